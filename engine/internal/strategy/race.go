package strategy

import (
	"context"
	"errors"
	"math"
	"math/big"
	"sync/atomic"

	"github.com/normsynth/normsynth/problem"

	"github.com/normsynth/normsynth/engine/internal/network"
	"github.com/normsynth/normsynth/engine/internal/schedule"
	"github.com/normsynth/normsynth/internal/budget"
	"github.com/normsynth/normsynth/internal/meter"
	"github.com/normsynth/normsynth/internal/tuning"
)

// pace tells the monolithic job how the modular search, which takes turns with it, is getting on.
type pace struct {
	ended atomic.Bool
	// fitted says that it has come as far as the check for conflict.
	fitted atomic.Bool
	// conflicted says that the search has found a conflict, and stalled that they keep turning up.
	conflicted, stalled atomic.Bool
}

// solve lets the modular search and one job for the whole part take turns. Neither
// is always the faster, and which is cannot be told beforehand.
func (t *part) solve(ctx context.Context) (err error) {
	if t.net == nil {
		t.net, err = network.New(t.Whole)
		if err != nil {
			return err
		}
	}
	tuned, search := tuning.Of(ctx), auto{Plan: t.Plan, net: t.net, labels: t.labels, pace: new(pace)}
	withdrew := false
	whole, _, err := meter.Turns(ctx,
		budget.Contender[*Unit]{HeadStart: tuned.Modular.HeadStart, Weight: tuned.Modular.Weight, LateWeight: tuned.LateWeight, Run: func(ctx context.Context) (*Unit, error) {
			defer search.ended.Store(true)
			if t.needsSmall() {
				budget.Reweigh(ctx, tuned.FavouredWeight)
			}
			err := search.run(ctx, t.seeds)
			withdrew = errors.Is(err, budget.ErrWithdrawn) && !errors.Is(err, errNotLocal)
			return nil, err
		}},
		budget.Contender[*Unit]{HeadStart: tuned.Monolithic.HeadStart, Weight: tuned.Monolithic.Weight, Run: search.monolithic},
	)
	t.net = nil
	if err != nil || whole == nil {
		return err
	}
	t.Units = []*Unit{whole}
	if !withdrew {
		t.Steps, t.Checks = []string{"solved " + t.extent() + " in one piece, which was quicker than the search for small supervisors"}, nil
	}
	return nil
}

// needsSmall reports whether small supervisors are worth more than a quick answer.
func (p *Plan) needsSmall() bool { return p.Piecewise || mustList(p.Options.Form) }

// allow lets the search keep its turn for its next step, unless it has met a conflict.
func (a auto) allow(ctx context.Context, step budget.Work) {
	if a.conflicted.Load() {
		return
	}
	if a.Piecewise {
		step += tuning.Of(ctx).PiecewiseWork
	}
	budget.Allow(ctx, step)
}

// extent names what a plan of auto is about, for a step.
func (p *Plan) extent() string {
	if p.amongOthers {
		return p.Whole.Name
	}
	return "the whole problem"
}

// monolithic solves the part as one job. The search's supervisors are smaller, so it then
// lets the search go on: briefly or, if the job's result is to be listed, for about as long as that would take.
func (a auto) monolithic(ctx context.Context) (*Unit, error) {
	tuned := tuning.Of(ctx)
	// If the supervisors must be listed as automata, the one job's is often too large.
	// So the search goes first, until it ends or stalls.
	if err := a.wait(ctx, math.MaxInt64, func() bool { return mustList(a.Options.Form) && !a.stalled.Load() }); err != nil {
		return nil, err
	}
	u := &Unit{Name: a.Whole.Name, Job: a.covering(), Covers: true, Usage: problem.Usage{Backend: a.Backend.Name()}}
	err := a.Scheduler.RunNow(ctx, &schedule.Task{Name: u.Name, Usage: &u.Usage, Do: func(ctx context.Context) (err error) {
		u.result, err = a.Backend.Solve(ctx, u.Job)
		if err != nil {
			return err
		}
		u.Empty, u.Argument = u.result.Empty(), u.result.Argument()
		if u.Empty || a.ended.Load() {
			return nil
		}
		return u.count(ctx)
	}})
	if err == nil && u.Argument.Undecided != "" && !errors.Is(u.Argument.Limit, budget.ErrTime) {
		// A search that has only the check for conflict left is close to supervisors with a proof.
		return u, a.wait(ctx, tuned.LongestWait, func() bool { return a.fitted.Load() && !a.conflicted.Load() })
	}
	if err != nil || u.bounds().Most == nil || u.Argument.Limit != nil {
		return u, err
	}
	states, _ := new(big.Float).SetInt(u.bounds().Most).Float64()
	listing := budget.Work(min(states*float64(tuned.StateWork), float64(tuned.LongestWait)))
	if !mustList(a.Options.Form) && states > float64(tuned.ListedStates) {
		listing = min(listing, tuned.BriefWait)
	}
	return u, a.wait(ctx, listing, func() bool { return mustList(a.Options.Form) || !a.conflicted.Load() })
}

// wait idles, and so gives its turns to the search. It returns when the search ends,
// the condition fails, or the search has had the given work for each unit of its weight.
func (a auto) wait(ctx context.Context, most budget.Work, while func() bool) error {
	const step = budget.Millisecond / 4
	for ; most > 0 && !a.ended.Load() && while(); most -= step {
		if err := budget.Spend(ctx, min(most, step)*budget.Work(tuning.Of(ctx).Monolithic.Weight)); err != nil {
			return err
		}
	}
	return nil
}
