// Package symbolic is the back-end that keeps sets of states as binary decision
// diagrams. Its cost follows the structure of a product and not its size, so it
// suits plants of many loosely coupled components. It lists states only to return an
// automaton.
//
// A job's automata become variables (arrange.go), except those whose state others
// determine (follower.go). Each cluster gets an observer, which is one more variable
// (observer.go). A fixpoint drops the bad and blocking estimates (synthesis.go), and
// guards are read off what is left (guards.go). Predicates become diagrams, and are
// never listed. A check searches by layers only once it knows that a witness exists.
package symbolic

import (
	"cmp"
	"context"
	"math/big"
	"slices"

	"github.com/normsynth/normsynth/problem"

	"github.com/normsynth/normsynth/automata"
	"github.com/normsynth/normsynth/guards"
	"github.com/normsynth/normsynth/internal/alphabet"
	"github.com/normsynth/normsynth/internal/budget"
	"github.com/normsynth/normsynth/internal/meter"
	"github.com/normsynth/normsynth/internal/system"
	"github.com/normsynth/normsynth/symbolic/internal/mdd"
)

// Backend implements problem.Backend on decision diagrams. The zero value is ready to use.
type Backend struct{}

// Name returns "symbolic".
func (Backend) Name() string { return "symbolic" }

// Solve implements engine.Backend.
func (Backend) Solve(ctx context.Context, job problem.Job) (problem.Result, error) {
	return solve(ctx, job, false)
}

// solve takes the flag sight.remembers.
func solve(ctx context.Context, job problem.Job, remembers bool) (problem.Result, error) {
	v, err := sightOf(job)
	v.remembers = remembers
	if err = cmp.Or(budget.Check(ctx), err); err != nil {
		return nil, err
	}
	if slices.ContainsFunc(v.model.Components, func(c *system.Component) bool { return c.States() == 0 }) {
		return &result{job: job, sight: v}, nil
	}
	both := v.model.Extended() && !ledByWorkpieces(job.Components())
	return inBothOrders(ctx, both, func(ctx context.Context, by ordering) (problem.Result, error) { return v.solve(ctx, job, by) })
}

// supremalOf solves a job whose components include the observers of its clusters.
func (v sight) supremalOf(ctx context.Context, job problem.Job, components []*component) (problem.Result, error) {
	if slices.ContainsFunc(components, (*component).empty) {
		return &result{job: job, sight: v}, nil
	}
	defer meter.Phase(ctx, "fixpoint")()
	return orSifted(ctx, components, func(*product) {}, func(ctx context.Context, components []*component) (problem.Result, error) {
		r := &result{job: job, sight: v}
		if err := withProduct(ctx, components, false, func(s *product) {
			r.product, r.states = s, s.supremal(ctx, func(e int) bool {
				return v.unpreventable.Has(s.model.Events[e]) && !v.unobservable.Has(s.model.Events[e])
			}, doomFirst)
		}); err != nil {
			return nil, err
		}
		return r, nil
	})
}

// Blocking implements engine.Backend.
func (Backend) Blocking(ctx context.Context, loop problem.Loop) (answer problem.Blocking, err error) {
	if !slices.ContainsFunc(loop.Components, func(a *automata.Automaton) bool { return system.Unblocking(a) != a }) {
		return answer, budget.Check(ctx)
	}
	err = explore(ctx, loop, nil, func(l *closedLoop) {
		blocking := l.Minus(l.reachable, l.coreachable(l.backward(anyEvent, everything), l.goals(), l.reachable))
		answer.Found = blocking != mdd.Empty
		if answer.Found {
			answer.Witness, _ = l.shortestPath(blocking, loop.LongestWitness)
		} else if loop.WantOccurring {
			answer.Occurring = l.occurring(l.successors, l.reachable)
		}
	})
	if err != nil {
		return problem.Blocking{}, err
	}
	return answer, nil
}

// Forbidden implements engine.Backend.
func (Backend) Forbidden(ctx context.Context, loop problem.Loop, by []*guards.Supervisor, among automata.Alphabet) (witness []string, found bool, err error) {
	if slices.ContainsFunc(by, guards.EnablesNothing) {
		if found, err = guards.HasStart(ctx, loop.Components, loop.Supervisors); found {
			witness = []string{}
		}
		return witness, found, err
	}
	watched := alphabet.Of(among)
	err = explore(ctx, loop, by, func(l *closedLoop) {
		if l.refusedStarts != mdd.Empty {
			witness = l.model.StartName(l.least(l.refusedStarts))
			return
		}
		refusing := make([]mdd.Set, len(l.model.Events))
		for e, name := range l.model.Events {
			if watched.Has(name) {
				refusing[e] = l.illegal(e)
			}
		}
		if path, end, e := l.pathInto(refusing); path != nil {
			witness = append(path, l.machine().IllegalName(end, e))
		}
	})
	return witness, witness != nil && err == nil, err
}

// Branching implements problem.Backend.
func (Backend) Branching(ctx context.Context, job problem.Job, among automata.Alphabet) (witness []string, found bool, err error) {
	model, err := system.New(job.Plants, job.Specs)
	if err != nil {
		return nil, false, err
	}
	suspects := slices.DeleteFunc(among.Intersect(automata.Alphabet(model.Events)), func(name string) bool { return !model.MayBranch(model.Events.Index(name)) })
	if len(suspects) == 0 {
		return nil, false, nil
	}
	witness, err = inEitherOrder(ctx, true, func(ctx context.Context, by ordering) (witness []string, err error) {
		err = withArranged(ctx, model, componentsOf(model), by, func(s *product) {
			c, branching := s.encoder(), make([]mdd.Set, len(model.Events))
			for _, name := range suspects {
				branching[model.Events.Index(name)] = s.branching(c, model.Events.Index(name))
			}
			// Mostly the guards exclude each other, and nothing need be explored.
			if slices.Max(branching) == mdd.Empty {
				return
			} else if path, _, e := s.close().pathInto(branching); path != nil {
				witness = append(path, model.Events[e])
			}
		})
		return witness, err
	})
	return witness, witness != nil && err == nil, err
}

// Count implements engine.Backend.
func (Backend) Count(ctx context.Context, loop problem.Loop) (*big.Int, error) {
	count := new(big.Int)
	if err := explore(ctx, loop, nil, func(l *closedLoop) { count = l.Count(l.reachable, l.variables(marks)) }); err != nil {
		return nil, err
	}
	return count, nil
}
