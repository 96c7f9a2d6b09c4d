package sensors

import (
	"cmp"
	"context"
	"errors"
	"math"

	"github.com/normsynth/normsynth/automata"
	"github.com/normsynth/normsynth/engine/internal/model"
	"github.com/normsynth/normsynth/engine/internal/strategy"
	"github.com/normsynth/normsynth/internal/budget"
	"github.com/normsynth/normsynth/internal/tuning"
	"github.com/normsynth/normsynth/problem"
)

// Needed finds a set of candidates that is minimal by inclusion. If a budget ends it, it returns
// what is known with the error.
func Needed(ctx context.Context, in *model.Setting, candidates automata.Alphabet) (*problem.SensorSet, error) {
	if in.Observable {
		best, err := solveUnder(ctx, in, in.Whole.Unobservable)
		if err != nil {
			return nil, err
		} else if best.empty {
			return allSpare(in, candidates, true), nil
		}
		return by(in, byWhole(in, best, solveUnder)).run(ctx, candidates)
	}
	if linked, err := in.WidelyLinked(ctx); err != nil {
		return nil, err
	} else if linked {
		return neededInLinked(ctx, in, candidates)
	}
	// The whole problem gives the shortest lost strings, so it is preferred while it is quick.
	var known *problem.SensorSet
	work := tuning.Of(ctx).WholeSensorWork
	single, err := budget.Within(ctx, work/budget.Work(1+len(candidates)), func(ctx context.Context) (*solution, error) { return solveAsOneJob(ctx, in, in.Whole.Unobservable) })
	if err == nil && single.empty {
		return allSpare(in, candidates, true), nil
	} else if err == nil {
		err = budget.DoWithin(ctx, work, func(ctx context.Context) (err error) {
			known, err = by(in, byWhole(in, single, solveAsOneJob)).run(ctx, candidates)
			return err
		})
	}
	if !errors.Is(err, budget.ErrExceeded) || ctx.Err() != nil {
		return known, err
	}
	set, err := neededInLarge(ctx, in, candidates, single)
	if known != nil && (set == nil || len(known.Undecided) < len(set.Undecided)) {
		return known, err
	}
	return set, err
}

// synthesise solves the problem by the strategy auto.
func synthesise(ctx context.Context, in *model.Setting, accepts problem.Leeway) (*strategy.Plan, error) {
	plan := strategy.New(in, problem.Options{Strategy: problem.Auto, Form: problem.FormGuards})
	plan.Piecewise, plan.Accepts = true, accepts
	return plan, plan.Synthesise(ctx)
}

// neededInLarge is Needed where the whole problem is too slow to solve for each sensor. Walks show that
// most are needed, and small subsets that most others are spare. The rest are tested in batches.
// The solution in one job is the quickest to compare with, and may be nil.
func neededInLarge(ctx context.Context, in *model.Setting, candidates automata.Alphabet, single *solution) (*problem.SensorSet, error) {
	counting, spent := budget.Count(ctx)
	plan, err := synthesise(counting, in, problem.Leeway{})
	if err != nil {
		return nil, err
	} else if plan.AnyEmpty() != nil {
		return allSpare(in, candidates, true), nil
	}
	m, err := newModular(ctx, in, plan, spent()/2+tuning.Of(ctx).WholeSensorWork/4)
	if err != nil {
		return nil, err
	}
	t, walk, postpone := tuning.Of(ctx), m.walkers.test, failing(errPostponed)
	whole := byWhole(in, cmp.Or(single, &solution{supervisors: m.supervisors}), solveAsOneJob)
	s := search{
		Setting: in,
		first:   walk(t.FirstWalks).orElse(postpone),
		quick:   lossTest(m.walkers.recall).orElse(briefly(t, m).once()).orElse(postpone),
		full:    inBatches(t, m, whole, t.BatchSensorWork+4*spent()),
		recall:  m.walkers.recall,
	}
	return s.run(ctx, candidates)
}

// briefly returns the test in which walks and subsets take a few turns: more for an event that lies far from the start.
func briefly(t *tuning.Thresholds, m *modular) lossTest {
	const perStep = 16 * budget.Microsecond
	test := inTurns([]lossTest{m.walkers.test(math.MaxInt), m.lost}, t.SensorWalks, t.SensorSubsets)
	return func(ctx context.Context, hidden, newly automata.Alphabet) ([]string, error) {
		work := t.QuickSensorWork
		if way := m.walkers.after[m.walkers.numbers(newly)[0]]; way != nil && way.length >= deep {
			work += budget.Work(way.length) * perStep
		}
		return test.within(work)(ctx, hidden, newly)
	}
}

// inBatches returns the test in which all methods take turns. A batch that hides much can be far dearer than its
// halves, so one of several sensors is postponed after some work. That grows each time, in case the halves are no cheaper.
func inBatches(t *tuning.Thresholds, m *modular, whole lossTest, most budget.Work) lossTest {
	walks := t.BatchWalks
	return func(ctx context.Context, hidden, newly automata.Alphabet) ([]string, error) {
		test := inTurns([]lossTest{m.walkers.test(math.MaxInt), m.lost, whole, m.byPairs}, walks, t.SensorSubsets, t.SensorWhole, t.SensorPairs)
		if len(newly) > 1 {
			test = test.within(most).orElse(failing(errPostponed))
		}
		known := m.walkers.latest
		lost, err := test(ctx, hidden, newly)
		if err == errPostponed {
			most += most / 2
		}
		// While wrong guesses keep turning up, the walks get ever longer before the proofs join them.
		if m.walkers.latest != known {
			m.walkers.lead = m.walkers.latest
			walks.HeadStart += t.BatchWalks.HeadStart
		} else {
			walks = t.BatchWalks
		}
		return lost, err
	}
}
