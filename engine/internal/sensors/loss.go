package sensors

import (
	"context"
	"errors"
	"fmt"
	"sync"

	"github.com/normsynth/normsynth/automata"
	"github.com/normsynth/normsynth/engine/internal/model"
	"github.com/normsynth/normsynth/internal/budget"
	"github.com/normsynth/normsynth/internal/tuning"
)

// lossTest returns a string that is lost if some events are the unobservable ones, or nil.
// It may assume that none is lost while a few of them, the newly hidden, are observed.
type lossTest func(ctx context.Context, hidden, newly automata.Alphabet) ([]string, error)

// errUndecided is the answer of a test that leaves its event open, and lets the search go on.
var errUndecided = fmt.Errorf("%w: unobservable events link too many automata to decide every sensor; --estimator whole goes on, but may take exponential time and memory", budget.ErrWork)

// errPostponed is the answer of a test that leaves its event to a dearer one.
var errPostponed = errors.New("postponed")

// failing returns the test that always ends in an error.
func failing(err error) lossTest {
	return func(context.Context, automata.Alphabet, automata.Alphabet) ([]string, error) { return nil, err }
}

// byWhole returns the test that solves the whole problem again.
func byWhole(in *model.Setting, best *solution, solve func(context.Context, *model.Setting, automata.Alphabet) (*solution, error)) lossTest {
	return func(ctx context.Context, hidden, _ automata.Alphabet) ([]string, error) {
		less, err := solve(ctx, in, hidden)
		if err != nil {
			return nil, err
		}
		return beyond(ctx, in, best, less)
	}
}

// within returns the test that withdraws after some work.
func (test lossTest) within(most budget.Work) lossTest {
	return func(ctx context.Context, hidden, newly automata.Alphabet) ([]string, error) {
		return budget.Within(ctx, most, func(ctx context.Context) ([]string, error) { return test(ctx, hidden, newly) })
	}
}

// orElse returns the test that asks another where this one gives up.
func (test lossTest) orElse(other lossTest) lossTest {
	return func(ctx context.Context, hidden, newly automata.Alphabet) ([]string, error) {
		lost, err := test(ctx, hidden, newly)
		if !errors.Is(err, budget.ErrExceeded) {
			return lost, err
		}
		if ended := budget.Check(ctx); ended != nil {
			return nil, ended
		}
		return other(ctx, hidden, newly)
	}
}

// once returns the test that is not tried again on an event from which it has withdrawn.
func (test lossTest) once() lossTest {
	var withdrawn sync.Map
	return func(ctx context.Context, hidden, newly automata.Alphabet) ([]string, error) {
		if _, before := withdrawn.Load(newly[0]); before {
			return nil, budget.ErrWithdrawn
		}
		lost, err := test(ctx, hidden, newly)
		if err != nil {
			withdrawn.Store(newly[0], true)
		}
		return lost, err
	}
}

// inTurns returns the test in which others take turns, each with its share.
func inTurns(tests []lossTest, shares ...tuning.Share) lossTest {
	return func(ctx context.Context, hidden, newly automata.Alphabet) ([]string, error) {
		var contenders []budget.Contender[[]string]
		for i, test := range tests {
			run := func(ctx context.Context) ([]string, error) { return test(ctx, hidden, newly) }
			contenders = append(contenders, budget.Contender[[]string]{HeadStart: shares[i].HeadStart, Weight: shares[i].Weight, Run: run})
		}
		lost, _, err := budget.Turns(ctx, contenders...)
		return lost, err
	}
}
