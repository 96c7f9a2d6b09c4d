// Package portfolio is the back-end "auto": it lets the explicit and the symbolic
// back-end take turns of counted work, until one of them has the answer.
// Package compose joins them in the check for conflict. On a spare core they run
// side by side, with the same winner.
//
// It assumes that both give the same answers, so that the turns decide only the
// cost: that of the faster one, times a factor that the weights in package tuning bound.
package portfolio

import (
	"context"
	"math/big"
	"slices"

	"github.com/normsynth/normsynth/problem"

	"github.com/normsynth/normsynth/automata"
	"github.com/normsynth/normsynth/explicit"
	"github.com/normsynth/normsynth/guards"
	"github.com/normsynth/normsynth/internal/budget"
	"github.com/normsynth/normsynth/internal/meter"
	"github.com/normsynth/normsynth/internal/system"
	"github.com/normsynth/normsynth/internal/tuning"
	"github.com/normsynth/normsynth/symbolic"
)

// Backend races the explicit and the symbolic back-end on each job and each check.
type Backend struct{ explicit, symbolic problem.Backend }

var _ problem.Backend = Backend{}

// New returns the portfolio of the two built-in back-ends.
func New() Backend { return Backend{explicit.Backend{}, symbolic.Backend{}} }

// method is a named contender.
type method[T any] struct {
	name string
	tuning.Share
	run func(context.Context) (T, error)
}

// question is a call of a back-end.
type question[T any] func(context.Context, problem.Backend) (T, error)

// finding is the answer of a search.
type finding struct {
	witness []string
	found   bool
}

func findingOf(witness []string, found bool, err error) (finding, error) {
	return finding{witness, found}, err
}

// input is what a question is about.
type input struct {
	components []*automata.Automaton
	controls   []*guards.Supervisor
}

// A listing takes memory by the width of its states, and is the less likely to end. So the
// symbolic back-end's share grows with that width, up to mostWidths times the least that counts as wide.
const mostWidths = 12

// methods returns the two back-ends as contenders for a question. Each first pays for reading the input.
func methods[T any](ctx context.Context, b Backend, in input, ask question[T]) []method[T] {
	t, all := tuning.Of(ctx), slices.Clip(in.components)
	for _, s := range in.controls {
		all = append(all, s.Observers()...)
	}
	turns, size := t.Narrow, budget.Work(0)
	if bits := system.Bits(in.components); bits > t.WideBits {
		turns = t.Wide
		turns.Symbolic.Weight *= int(min(bits/t.WideBits, mostWidths))
	} else if bits <= t.SmallBits {
		turns = t.Small
	}
	for _, a := range all {
		size += budget.Work(8 + len(a.Events()))
		if a.States() > t.LargeAutomaton {
			turns = t.Flat
		}
	}
	by := func(backend problem.Backend, share tuning.Share, setup budget.Work) method[T] {
		return method[T]{backend.Name(), share, func(ctx context.Context) (answer T, err error) {
			if backend.Name() != b.explicit.Name() {
				meter.Cross(ctx, meter.NextTurn)
			}
			if err := budget.Spend(ctx, setup); err != nil {
				return answer, err
			}
			return ask(ctx, backend)
		}}
	}
	return []method[T]{by(b.explicit, turns.Explicit, 5000+200*size), by(b.symbolic, turns.Symbolic, 50000+2000*size)}
}

// race returns the answer of the first method to finish. The methods share nothing, so they may run side by side.
func race[T any](ctx context.Context, methods []method[T]) (T, error) {
	return raceBy(ctx, meter.Abreast, methods)
}

// raceBy is race under a given rule for the turns.
func raceBy[T any](ctx context.Context, turns func(context.Context, ...budget.Contender[T]) (T, int, error), methods []method[T]) (T, error) {
	contenders := make([]budget.Contender[T], len(methods))
	for i, m := range methods {
		contenders[i] = budget.Contender[T]{HeadStart: m.HeadStart, Weight: m.Weight, Run: m.run}
	}
	answer, winner, err := turns(ctx, contenders...)
	meter.Backend(ctx, methods[winner].name)
	return answer, err
}

func inputOf(job problem.Job) input { return input{components: slices.Concat(job.Plants, job.Specs)} }

// Name implements problem.Backend.
func (Backend) Name() string { return "auto" }

// Solve implements problem.Backend.
func (b Backend) Solve(ctx context.Context, job problem.Job) (problem.Result, error) {
	if job.Estimator == problem.EstimatorWindows {
		meter.Backend(ctx, b.symbolic.Name())
		return b.symbolic.Solve(ctx, job)
	}
	return race(ctx, methods(ctx, b, inputOf(job), func(ctx context.Context, by problem.Backend) (problem.Result, error) {
		solved, err := by.Solve(ctx, job)
		if err != nil {
			return nil, err
		}
		return b.newResult(job, by, solved), nil
	}))
}

// Blocking implements problem.Backend.
func (b Backend) Blocking(ctx context.Context, loop problem.Loop) (problem.Blocking, error) {
	all := methods(ctx, b, input{loop.Components, loop.Supervisors}, func(ctx context.Context, by problem.Backend) (problem.Blocking, error) {
		return by.Blocking(ctx, loop)
	})
	return race(ctx, slices.Insert(all, 1, compositional(ctx, loop)))
}

// Forbidden implements problem.Backend.
func (b Backend) Forbidden(ctx context.Context, loop problem.Loop, judges []*guards.Supervisor, among automata.Alphabet) (witness []string, found bool, err error) {
	f, err := race(ctx, methods(ctx, b, input{loop.Components, slices.Concat(loop.Supervisors, judges)}, func(ctx context.Context, by problem.Backend) (finding, error) {
		return findingOf(by.Forbidden(ctx, loop, judges, among))
	}))
	return f.witness, f.found, err
}

// Count implements problem.Backend.
func (b Backend) Count(ctx context.Context, loop problem.Loop) (*big.Int, error) {
	return race(ctx, methods(ctx, b, input{loop.Components, loop.Supervisors}, func(ctx context.Context, by problem.Backend) (*big.Int, error) {
		return by.Count(ctx, loop)
	}))
}

// Branching implements problem.Backend.
func (b Backend) Branching(ctx context.Context, job problem.Job, among automata.Alphabet) (witness []string, found bool, err error) {
	f, err := race(ctx, methods(ctx, b, inputOf(job), func(ctx context.Context, by problem.Backend) (finding, error) {
		return findingOf(by.Branching(ctx, job, among))
	}))
	return f.witness, f.found, err
}

// Longest implements problem.Backend.
func (b Backend) Longest(ctx context.Context, loop problem.Loop, counted automata.Alphabet) (problem.Run, error) {
	return race(ctx, methods(ctx, b, input{loop.Components, loop.Supervisors}, func(ctx context.Context, by problem.Backend) (problem.Run, error) {
		return by.Longest(ctx, loop, counted)
	}))
}

// Stranding implements problem.Backend.
func (b Backend) Stranding(ctx context.Context, loop problem.Loop, event string) (problem.Blocking, error) {
	return race(ctx, methods(ctx, b, input{loop.Components, loop.Supervisors}, func(ctx context.Context, by problem.Backend) (problem.Blocking, error) {
		return by.Stranding(ctx, loop, event)
	}))
}
