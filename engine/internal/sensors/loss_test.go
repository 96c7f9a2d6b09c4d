package sensors

import (
	"context"
	"errors"
	"testing"

	"github.com/normsynth/normsynth/automata"
	"github.com/normsynth/normsynth/internal/budget"
)

func TestAWithdrawalAfterTheDeadlineIsATimeout(t *testing.T) {
	ctx, cancel := context.WithTimeout(t.Context(), 0)
	defer cancel()
	var withdraws lossTest = func(context.Context, automata.Alphabet, automata.Alphabet) ([]string, error) {
		return nil, budget.ErrWithdrawn
	}
	if _, err := withdraws.orElse(withdraws)(ctx, nil, nil); !errors.Is(err, budget.ErrTime) {
		t.Errorf("got %v", err)
	}
}
