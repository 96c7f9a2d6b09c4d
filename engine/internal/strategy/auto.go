package strategy

import (
	"cmp"
	"context"
	"slices"

	"github.com/normsynth/normsynth/problem"

	"github.com/normsynth/normsynth/automata"
	"github.com/normsynth/normsynth/engine/internal/network"
	"github.com/normsynth/normsynth/engine/internal/schedule"
	"github.com/normsynth/normsynth/guards"
	"github.com/normsynth/normsynth/internal/budget"
	"github.com/normsynth/normsynth/internal/tuning"
)

// auto finds the supremal language in small pieces. It keeps one invariant:
// no job forbids a string of that language. By the locality lemma that holds for
// the job of any closed subset, by the neighbourhood lemma for any relaxed job, and so for
// any job that allows all that one of those does. Once the closed loop no longer blocks, it is the supremal language.
//
// Every choice of this search rests on languages and canonical witnesses, never on
// a budget, so its result is the same on every back-end.
type auto struct {
	*Plan
	net    *network.Network
	labels func([]*automata.Automaton) []string
	*pace
	projections *projections // nil where the plant is projected already
	checked     *check       // the last check for conflict
	unmarked    bool         // its jobs leave the marking of the plant to the check for conflict
}

// run fills the plan of one part with units. It withdraws if they would be one job for all of the part.
//
// The check for conflict is where most searches lose. So it comes before the jobs of the
// specs that restrict only commands: as a rule those add nothing to the loop that it checks.
func (a auto) run(ctx context.Context, seeds []seed) error {
	a.Units, a.Steps, a.Checks, a.projections, a.checked = nil, nil, nil, new(projections), new(check)
	clear(a.names)
	seeds = a.withUnits(seeds)
	var first, later []seed
	for _, s := range seeds {
		s.unit.Idle = a.restrictsOnlyCommands(s.subset)
		if s.unit.Idle {
			later = append(later, s)
		} else {
			first = append(first, s)
		}
	}
	if err := a.fitAll(ctx, first); err != nil {
		return err
	}
	if len(later) >= tuning.Of(ctx).PostponedSeeds && a.AnyEmpty() == nil {
		if err := a.checkConflict(ctx); err != nil {
			return err
		}
	}
	if err := a.fitAll(ctx, later); err != nil {
		return err
	}
	a.noteFitted(seeds, "started from one supervisor for each spec automaton, without the plant")
	if err := a.keepRanges(ctx); err != nil {
		return err
	}
	return a.resolveConflicts(ctx)
}

// keepRanges adds the units that keep variables in their ranges, where no other does.
func (a auto) keepRanges(ctx context.Context) error {
	seeds, err := a.rangeSeeds(ctx)
	if err != nil || len(seeds) == 0 {
		return err
	}
	seeds = a.withUnits(seeds)
	if err := a.fitAll(ctx, seeds); err != nil {
		return err
	}
	a.noteFitted(seeds, "added supervisors that keep the plant's variables within their ranges")
	return nil
}

// withUnits returns a copy of some seeds, each with a new unit.
func (a auto) withUnits(seeds []seed) []seed {
	seeds = slices.Clone(seeds)
	for i, s := range seeds {
		seeds[i].unit = a.addUnit(problem.Job{Name: s.name}, false)
	}
	return seeds
}

// fitAll gives the unit of each seed its job.
func (a auto) fitAll(ctx context.Context, seeds []seed) error {
	var tasks []*schedule.Task
	for _, s := range seeds {
		around, _ := a.net.SmallClosure(s.subset, shrinkAutomata)
		tasks = append(tasks, &schedule.Task{Name: s.unit.Name, Weight: bits(a.net, around), Usage: &s.unit.Usage,
			Do: func(ctx context.Context) error { return a.fit(ctx, s.unit, s.subset) }})
	}
	// The largest go first, in batches that double. A search that keeps pace thus keeps its turn, and one that does not soon loses it.
	slices.SortStableFunc(tasks, func(s, t *schedule.Task) int { return cmp.Compare(t.Weight, s.Weight) })
	for size := 2; len(tasks) > 0; size *= 2 {
		batch := tasks[:min(size, len(tasks))]
		tasks = tasks[len(batch):]
		a.allow(ctx, tuning.Of(ctx).BatchWork+budget.Work(len(batch))*tuning.Of(ctx).SeedWork)
		if err := a.Scheduler.Run(ctx, batch...); err != nil {
			return err
		}
	}
	return nil
}

// noteFitted reports a step, and then what each of its seeds has had to take in.
func (a auto) noteFitted(seeds []seed, step string) {
	a.Steps = append(a.Steps, step)
	for _, s := range seeds {
		if step := a.widened(s.unit, a.net.Job("", s.subset).Plants); step != "" {
			a.Steps = append(a.Steps, step)
		}
	}
}

// candidate is a solved subset.
type candidate struct {
	subset   network.Subset
	job      problem.Job
	result   problem.Result
	control  *guards.Supervisor
	idle     bool
	unmarked bool
}

func (a auto) job(name string, p network.Subset) problem.Job {
	job := a.net.Job(name, p)
	if a.unmarked {
		for i, g := range job.Plants {
			job.Plants[i] = g.MarkAll()
		}
	}
	return job
}

func (a auto) try(ctx context.Context, name string, p network.Subset) (c candidate, err error) {
	c.subset, c.job, c.unmarked = p, a.job(name, p), a.unmarked
	c.result, c.control, err = a.Control(ctx, c.job)
	return c, err
}

func (a auto) adopt(u *Unit, c candidate) {
	u.Job, u.result, u.Control, u.Idle = c.job, c.result, c.control, c.idle
	u.origins, u.Unmarked = a.net.Job("", c.subset).Plants, c.unmarked
	u.Empty, u.Covers = c.result.Empty(), len(c.subset) == len(a.net.Automata) && !c.unmarked
}

// fit gives a seed a job with as little of the plant as loses nothing.
func (a auto) fit(ctx context.Context, u *Unit, seed network.Subset) error {
	closed, small := a.net.SmallClosure(seed, shrinkAutomata)
	if !small {
		if done, err := a.fitNearby(ctx, u, seed); done || err != nil {
			return err
		}
		closed = a.net.Closure(seed)
		if a.isWide(closed) {
			return errNotLocal
		}
	}
	if done, err := a.fitAbstracted(ctx, u, seed, closed); done || err != nil {
		return err
	}
	// The closure is the tighter bound, and so gives smaller jobs, but its observer can be large.
	if small && len(closed) > len(seed)+tuning.Of(ctx).SmallClosure && a.net.SharesUnobservable(closed) {
		if done, err := a.fitNearby(ctx, u, seed); done || err != nil {
			return err
		}
	}
	return a.fitClosed(ctx, u, seed, closed)
}

// completing returns the function that makes a subset a job for a seed.
func (a auto) completing(seed network.Subset) func(network.Subset) network.Subset {
	return func(p network.Subset) network.Subset { return a.net.Complete(p.With(seed...)) }
}

// fitClosed adds the plant neighbour by neighbour, until that allows all that the seed's closure does, and then drops what it can.
func (a auto) fitClosed(ctx context.Context, u *Unit, seed, closed network.Subset) error {
	var bound *problem.Loop // the closed loop of closed
	lossless := func(c *candidate) (ok bool, err error) {
		// Most specs need nothing disabled but what they forbid themselves.
		c.idle, err = isIdle(ctx, a.Backend, c.job, c.control)
		if err != nil || c.idle || len(c.subset) == len(closed) {
			return err == nil, err
		}
		if bound == nil {
			loop, err := a.ClosedLoop(ctx, a.net.Job(u.Name, closed))
			bound = &loop
			if err != nil {
				return false, err
			}
		}
		_, lost, err := a.LostFrom(ctx, *bound, []*guards.Supervisor{c.control})
		return !lost, err
	}
	c, err := a.search(ctx, u.Name, seed, a.net.TowardsClosure, a.completing(seed), nil, lossless)
	if err == nil {
		a.adopt(u, c)
	}
	return err
}

// search returns a small subset that the test good accepts. It first calls grow until good
// accepts, which must happen, and then shrinks the subset. The function complete adds to a subset the
// automata that must come with it. If the test small is given and rejects a subset, the search withdraws.
func (a auto) search(ctx context.Context, name string, p network.Subset, grow, complete func(network.Subset) network.Subset, small func(network.Subset) bool, good func(*candidate) (bool, error)) (candidate, error) {
	for p = complete(p); small == nil || small(p); p = complete(grow(p)) {
		if c, ok, err := a.attempt(ctx, name, p, good); err != nil {
			return c, err
		} else if ok {
			return a.shrink(ctx, c, complete, good)
		}
	}
	return candidate{}, budget.ErrWithdrawn
}

// shrink drops each automaton without which good still accepts.
func (a auto) shrink(ctx context.Context, best candidate, complete func(network.Subset) network.Subset, good func(*candidate) (bool, error)) (candidate, error) {
	if len(best.subset) > shrinkAutomata {
		return best, nil
	}
	for _, i := range a.net.DropOrder(best.subset) {
		smaller := complete(best.subset.Without(i))
		if len(smaller) >= len(best.subset) {
			continue
		}
		if c, ok, err := a.attempt(ctx, best.job.Name, smaller, good); err != nil {
			return best, err
		} else if ok {
			best = c
		}
	}
	return best, nil
}

// attempt solves a subset, and reports whether good accepts it.
func (a auto) attempt(ctx context.Context, name string, p network.Subset, good func(*candidate) (bool, error)) (c candidate, ok bool, err error) {
	c, err = a.try(ctx, name, p)
	if err == nil {
		ok, err = good(&c)
	}
	return c, ok, err
}
