package meter

import (
	"context"
	"errors"
	"runtime"
	"testing"

	"github.com/normsynth/normsynth/internal/budget"
)

func TestARaceThatIsCalledOffHasTheSamePeakOnAnyCores(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(2))
	for _, cores := range []int{1, 2} {
		ctx, m := Start(budget.With(t.Context(), budget.Limits{Cores: cores}), "job")
		ctx, cancel := context.WithCancel(ctx)
		_, _, err := Abreast(ctx,
			budget.Contender[int]{Weight: 1, Run: func(ctx context.Context) (int, error) {
				err := budget.Spend(ctx, 1) // ends the head starts
				cancel()
				return 0, errors.Join(err, ctx.Err())
			}},
			budget.Contender[int]{Weight: 1, Run: func(ctx context.Context) (int, error) {
				States(ctx, 7)
				return 0, nil
			}})
		cancel()
		if peak := m.Read().States; peak != 0 || !errors.Is(err, context.Canceled) {
			t.Errorf("on %d cores: a peak of %d states, and %v; want no peak, and the cancellation", cores, peak, err)
		}
	}
}

func TestTurnsRecordsThePeakOfTheWinner(t *testing.T) {
	listing := func(states int, work budget.Work) budget.Contender[int] {
		return budget.Contender[int]{Weight: 1, Run: func(ctx context.Context) (int, error) {
			States(ctx, states)
			return 0, budget.Spend(ctx, work)
		}}
	}
	ctx, m := Start(t.Context(), "job")
	_, _, err := Turns(ctx, listing(9, budget.Second), listing(5, 1))
	if peak := m.Read().States; peak != 5 || err != nil {
		t.Errorf("a peak of %d states, and %v; want 5", peak, err)
	}
}
