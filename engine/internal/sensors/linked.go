package sensors

import (
	"context"
	"slices"

	"github.com/normsynth/normsynth/automata"
	"github.com/normsynth/normsynth/engine/internal/model"
	"github.com/normsynth/normsynth/engine/internal/strategy"
	"github.com/normsynth/normsynth/internal/budget"
	"github.com/normsynth/normsynth/internal/system"
	"github.com/normsynth/normsynth/internal/tuning"
	"github.com/normsynth/normsynth/problem"
)

// neededInLinked is Needed where unobservable events link many automata. An event that walks and neighbourhoods
// do not decide gets a share of some work on the whole problem, and is then left undecided.
func neededInLinked(ctx context.Context, in *model.Setting, candidates automata.Alphabet) (*problem.SensorSet, error) {
	plan, err := synthesise(ctx, in, problem.Leeway{OnLine: true, Unproved: true})
	if err != nil {
		return nil, err
	}
	// Only an exact closed loop with observers can be compared with. The plant under the specs is an upper bound.
	exact := !slices.ContainsFunc(plan.Units, func(u *strategy.Unit) bool { return u.Argument.OnLine || u.Argument.Undecided != "" })
	best := &solution{}
	if exact && plan.AnyEmpty() != nil {
		return allSpare(in, candidates, true), nil
	} else if exact {
		best.supervisors = plan.Loop().Supervisors
	}
	t, test := tuning.Of(ctx), failing(errUndecided)
	// A plant that is watched only for faults needs no sensor at all.
	var lost []string
	blind, err := model.Bounded(ctx, t.BlindSensorWork, func(ctx context.Context) (err error) {
		lost, err = byWhole(in, best, solveAsOneJob)(ctx, in.Whole.Unobservable.Union(candidates), candidates)
		return err
	})
	if err != nil {
		return nil, err
	} else if blind && lost == nil {
		return allSpare(in, candidates, false), nil
	} else if !exact {
		return by(in, test).run(ctx, candidates)
	}
	test = byWhole(in, best, solveAsOneJob).within(t.LinkedSensorWork / budget.Work(1+len(candidates))).orElse(test)
	if len(plan.Units) > 1 && !system.Extended(in.Whole.Plants, in.Whole.Specs) {
		n, err := newNearby(ctx, in, plan.Units)
		if err != nil {
			return nil, err
		}
		test = lossTest(n.lost).orElse(n.walkers.test(t.FirstWalks)).orElse(test)
	}
	return by(in, test).run(ctx, candidates)
}
