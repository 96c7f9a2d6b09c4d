package symbolic

// Where neighbours share unobservable events, one observer for all of them is too large to
// list. The methods here, with their proofs, are in docs/reference/partial-observation.md.

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math/big"
	"slices"
	"sync/atomic"

	"github.com/normsynth/normsynth/automata"
	"github.com/normsynth/normsynth/internal/budget"
	"github.com/normsynth/normsynth/internal/meter"
	"github.com/normsynth/normsynth/internal/system"
	"github.com/normsynth/normsynth/internal/tuning"
	"github.com/normsynth/normsynth/problem"
)

// solve picks the estimator. By default the clusters' observers and the windows take turns, until the former are listed.
func (v sight) solve(ctx context.Context, job problem.Job, by ordering) (problem.Result, error) {
	var components []*component
	w := &widening{sight: v, job: job, by: by, tuned: &tuning.Of(ctx).Windows}
	observers := func(ctx context.Context) (_ problem.Result, err error) {
		defer w.alone.Store(true)
		components, err = v.withObservers(ctx, by)
		return nil, err
	}
	var shares tuning.Rivals
	switch {
	case len(v.clusters) == 0 || job.Estimator == problem.EstimatorWhole:
		if _, err := observers(ctx); err != nil {
			return nil, err
		}
		return v.supremalOf(ctx, job, components)
	case job.Estimator == problem.EstimatorWindows:
		w.alone.Store(true)
		shares.Windows.Weight = 1 // the observers wait for a job that only they can settle
	case slices.ContainsFunc(v.clusters, func(cluster []int) bool { return v.bitsOf(cluster) > w.tuned.SmallClusterBits }):
		shares = w.tuned.LargeClusters
	default:
		shares = w.tuned.SmallClusters
		shares.Observers.HeadStart += budget.Work(len(v.clusters)) * w.tuned.ClusterWork
	}
	solved, _, err := budget.Turns(ctx,
		budget.Contender[problem.Result]{HeadStart: shares.Observers.HeadStart, Weight: shares.Observers.Weight, Run: func(ctx context.Context) (problem.Result, error) {
			if err := budget.Spend(ctx, 1); err != nil { // with no share, this waits
				return nil, err
			}
			return observers(ctx)
		}},
		budget.Contender[problem.Result]{HeadStart: shares.Windows.HeadStart, Weight: shares.Windows.Weight, Run: w.solve})
	if solved != nil || err != nil {
		return solved, err
	}
	return v.supremalOf(ctx, job, components)
}

func (v sight) bitsOf(cluster []int) float64 {
	members := make([]*automata.Automaton, len(cluster))
	for j, i := range cluster {
		members[j] = v.model.Components[i].Automaton()
	}
	return system.Bits(members)
}

// widening solves a job on ever wider windows, until it has a proof.
type widening struct {
	sight sight
	job   problem.Job
	by    ordering
	tuned *tuning.Windows
	alone atomic.Bool // the clusters' observers are out of the race

	bound      *bound
	bare       *cells // with no window
	twinsTried bool   // on bare
	hadCells   bool   // of some windows

	best      *result // the largest nonblocking supervisor so far
	bestCount *big.Int
}

// solve withdraws if it has no proof, and the job accepts no less.
func (w *widening) solve(ctx context.Context) (problem.Result, error) {
	if solved, err := w.withoutWindows(ctx); solved != nil || err != nil {
		return solved, err
	}
	early, cancel := w.sparingTime(ctx, 3./4)
	defer cancel()
	solved, limit := w.widen(early)
	switch {
	case solved != nil:
		return solved, nil
	case limit != nil && (!errors.Is(limit, budget.ErrExceeded) || ctx.Err() != nil):
		return nil, limit
	case !w.job.Accepts.Unproved:
		return nil, cmp.Or(limit, budget.ErrWithdrawn)
	case limit == nil:
		limit = w.waitForObservers(early)
	}
	return w.unproved(ctx, limit)
}

// sparingTime returns a context that ends after a share of the time, while there is still enough to hand over a supervisor without a proof.
func (w *widening) sparingTime(ctx context.Context, share float64) (context.Context, context.CancelFunc) {
	if w.job.Accepts.Unproved {
		return budget.ShareOfTime(ctx, share)
	}
	return ctx, func() {}
}

// withoutWindows finds the bound, which is the answer if it is empty or if the visible automata tell all that it needs.
func (w *widening) withoutWindows(ctx context.Context) (_ problem.Result, err error) {
	if w.bound, err = w.sight.boundOf(ctx, w.job, w.by); err != nil {
		return nil, err
	}
	if w.bound.Empty() {
		return &result{job: w.job, sight: w.sight}, nil
	}
	if w.bare, err = w.bound.bareCells(ctx); err != nil || w.sight.remembers {
		return nil, err
	}
	return w.lossless(ctx, w.bare)
}

func (w *widening) lossless(ctx context.Context, c *cells) (solved problem.Result, err error) {
	err = c.proving(ctx, func() {
		if c.losesNothing() {
			c.states, solved = c.within, c.result
			c.argument.Proof = "the supervisor allows all that one could which saw every event"
		}
	})
	return solved, err
}

// widen returns nil if no windows short of the clusters give a proof.
func (w *widening) widen(ctx context.Context) (problem.Result, error) {
	windows := w.bound.narrowest()
	if solved, err := w.first(ctx, windows); solved != nil || err != nil {
		return solved, err
	}
	rest := func(ctx context.Context) (problem.Result, error) {
		for reach := 2 * w.tuned.Reach; ; reach *= 2 {
			wider := w.bound.wider(windows)
			if len(wider) <= len(w.sight.clusters) || slices.EqualFunc(wider, windows, slices.Equal) {
				return nil, nil
			}
			windows = wider
			if solved, err := w.attempt(ctx, windows, reach); solved != nil || err != nil {
				return solved, err
			}
		}
	}
	if !w.job.Accepts.Unproved || w.best.Empty() {
		return rest(ctx)
	}
	return budget.Within(ctx, w.patience(), rest)
}

// first tries the narrowest windows. An exact supervisor on those is worth more than one that
// estimates on line, so twins get turns only if the windows are slow. Each turn starts afresh, and is four times the last.
func (w *widening) first(ctx context.Context, windows []window) (problem.Result, error) {
	narrow := func(ctx context.Context) (problem.Result, error) { return w.attempt(ctx, windows, w.tuned.Reach) }
	for turn := w.tuned.FirstTurn + budget.Work(w.bound.Work())*w.tuned.BoundTurn; w.job.Accepts.OnLine && !w.twinsTried; turn *= 4 {
		solved, err := budget.Within(ctx, turn, narrow)
		if !errors.Is(err, budget.ErrExceeded) || ctx.Err() != nil {
			return solved, err
		}
		solved, err = budget.Within(ctx, turn, w.byBareTwins)
		if solved != nil || err != nil && !errors.Is(err, budget.ErrWithdrawn) {
			return solved, err
		}
	}
	return narrow(ctx)
}

// attempt solves on the cells of some windows, and tries each proof, the cheapest first.
func (w *widening) attempt(ctx context.Context, windows []window, reach int) (problem.Result, error) {
	c, err := w.bound.cellsOf(ctx, windows)
	if err != nil {
		return nil, err
	}
	w.hadCells = true
	if solved, err := w.lossless(ctx, c); solved != nil || err != nil {
		return solved, err
	}
	var exact, sure bool
	if err := c.proving(ctx, func() {
		pairs := c.permitByCells(reach)
		exact = c.exact(pairs)
		c.states = c.nonblocking(pairs)
	}); err != nil {
		return nil, err
	}
	if exact {
		c.argument.Proof = fmt.Sprintf("the observers of %d windows give the exact state estimate", len(windows))
		return c.result, nil
	}
	if err := w.keep(ctx, c.result); err != nil || !w.job.Accepts.OnLine {
		return nil, err
	}
	if err := c.proving(ctx, func() { sure = c.neverBlocks() }); err != nil {
		return nil, err
	}
	if sure {
		return w.onLine(c, fmt.Sprintf("the observers of %d windows", len(windows))), nil
	}
	if solved, err := w.byBareTwins(ctx); solved != nil || err != nil {
		return solved, err
	}
	return w.byTwins(ctx, c)
}

func (w *widening) byBareTwins(ctx context.Context) (problem.Result, error) {
	if w.twinsTried {
		return nil, nil
	}
	solved, err := w.byTwins(ctx, w.bare)
	w.twinsTried = err == nil
	return solved, err
}

func (w *widening) byTwins(ctx context.Context, c *cells) (solved problem.Result, err error) {
	c = c.copied()
	err = c.proving(ctx, func() {
		c.permitByTwins(ctx, w.tuned.TwinReach)
		if c.neverBlocks() {
			solved = w.onLine(c, "two copies of the plant that look alike")
		}
	})
	return solved, err
}

// keep remembers a nonblocking supervisor, if it reaches as many states as the best so far.
func (w *widening) keep(ctx context.Context, r *result) error {
	n, err := r.Count(ctx)
	if err == nil && (w.best == nil || n.Cmp(w.bestCount) >= 0) {
		w.best, w.bestCount = r, n
	}
	return err
}

// patience is the work that a proof is still worth once there is a supervisor. Code can
// use no proof but exactness, which wider windows seldom give.
func (w *widening) patience() budget.Work {
	if w.job.Accepts.OnLine {
		return w.tuned.Patience
	}
	return w.tuned.BriefPatience
}

// waitForObservers passes its turns to the clusters' observers, which may still settle the job.
func (w *widening) waitForObservers(ctx context.Context) error {
	for left := w.patience(); left > 0 && !w.alone.Load(); left -= budget.Millisecond {
		if err := budget.Spend(ctx, budget.Millisecond); err != nil {
			return err
		}
	}
	return nil
}

// unproved returns the best supervisor so far. The limit, if any, is what ended the search for a proof.
func (w *widening) unproved(ctx context.Context, limit error) (problem.Result, error) {
	if w.best == nil {
		if err := w.fallBack(ctx); err != nil {
			return nil, err
		}
	}
	if w.best.Empty() && w.job.Estimator != problem.EstimatorWindows { // that is no answer while the observers may have one
		if limit == nil || errors.Is(limit, budget.ErrTime) { // they may use the time that was spared
			return nil, budget.ErrWithdrawn
		}
		return nil, limit
	}
	w.best.argument.Undecided = "no windows that were tried give the exact state estimate"
	if w.job.Accepts.OnLine {
		w.best.argument.Undecided += ", and a supervisor that keeps it on line was not shown to be nonblocking"
	}
	if !errors.Is(limit, budget.ErrWithdrawn) {
		w.best.argument.Limit = limit
	}
	return w.best, nil
}

// fallBack finds a supervisor when a limit has ended the first attempt. With no window it may well start nothing. So if the
// narrowest windows could be built, they get a brief try with permits that read little, whose diagrams are far smaller.
func (w *widening) fallBack(ctx context.Context) error {
	if err := w.keepSafe(ctx, w.bare.copied(), w.tuned.Reach); err != nil || !w.hadCells {
		return err
	}
	brief, cancel := w.sparingTime(ctx, 1./3)
	defer cancel()
	_, err := budget.Within(brief, w.tuned.BriefPatience, func(ctx context.Context) (*cells, error) {
		c, err := w.bound.cellsOf(ctx, w.bound.narrowest())
		if err != nil {
			return nil, err
		}
		return c, w.keepSafe(ctx, c, w.tuned.ShortReach)
	})
	if errors.Is(err, budget.ErrExceeded) {
		return budget.Check(ctx)
	}
	return err
}

// keepSafe is keep for the supervisor on some cells.
func (w *widening) keepSafe(ctx context.Context, c *cells, reach int) error {
	if err := c.proving(ctx, func() { c.states = c.nonblocking(c.permitByCells(reach)) }); err != nil {
		return err
	}
	return w.keep(ctx, c.result)
}

// proving runs work in the space of the cells.
func (c *cells) proving(ctx context.Context, work func()) error {
	defer meter.Phase(ctx, "fixpoint")()
	return c.Do(ctx, work)
}
