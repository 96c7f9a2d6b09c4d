package symbolic

import (
	"context"
	"slices"

	"github.com/normsynth/normsynth/internal/meter"
	"github.com/normsynth/normsynth/internal/tuning"
	"github.com/normsynth/normsynth/problem"
	"github.com/normsynth/normsynth/symbolic/internal/mdd"
)

// bound is a job solved as if every event were seen, and the unobservable ones could not
// be disabled. No normal supervisor leaves its states. Its methods must run inside Do.
type bound struct {
	*result
	// The job as it is: its components, which are uncertain where the bound's own are not, and its sight.
	arranged []*component
	partial  result

	stepsOf   [][]mdd.Event // for each event
	involved  []window      // the variables that each event reads or moves
	involving [][]int       // the converse
	// For each event, the states in which the plant can take it, and those of them in which the bound does.
	// Both are small, and say nothing about states outside the bound. For an unpreventable event they are Empty and All.
	plantCan, allowed []mdd.Set

	starts                  mdd.Set
	suffixes, startSuffixes [][]mdd.Set // of its states and of its starts
}

// exposed returns copies of components that are all visible.
func exposed(components []*component) []*component {
	components = slices.Clone(components)
	for i, p := range components {
		if p.uncertain {
			copied := *p
			copied.uncertain, components[i] = false, &copied
		}
	}
	return components
}

// boundOf returns the bound of a job, which may be empty.
func (v sight) boundOf(ctx context.Context, job problem.Job, by ordering) (*bound, error) {
	components := componentsOf(v.model)
	for _, i := range slices.Concat(v.clusters...) {
		components[i].uncertain = true
	}
	arranged, err := arrange(ctx, v.model, components, nil, by)
	if err != nil {
		return nil, err
	}
	b := &bound{arranged: arranged, partial: result{job: job, sight: v}}
	job.Unobservable, v.unobservable, v.clusters = nil, nil, nil
	defer meter.Phase(ctx, "fixpoint")()
	return b, withProduct(withRoomFor(ctx, arranged), exposed(arranged), false, func(s *product) {
		b.result = &result{product: s, job: job, sight: v}
		if b.states = b.supremal(ctx, b.unpreventable, s.eitherFirst); !b.Empty() {
			b.describe()
		}
	})
}

// withRoomFor puts off collecting garbage while a search may still need it. Where one automaton counts what all the
// others hold, a diagram has a node for each of its states at each variable. A search makes several such
// diagrams, and starts much of its work again if they are collected.
func withRoomFor(ctx context.Context, components []*component) context.Context {
	const diagrams = 8
	widest := 0
	for _, p := range components {
		widest = max(widest, min(p.States(), len(components)))
	}
	return tuning.With(ctx, func(t *tuning.Thresholds) { t.CollectNodes = max(t.CollectNodes, diagrams*widest*len(components)) })
}

// describe fills in what the windows and the cells need to know of the bound.
func (b *bound) describe() {
	_, legal := b.initial()
	b.starts = b.And(legal, b.states)
	b.suffixes, b.startSuffixes = b.Suffixes(b.states), b.Suffixes(b.starts)

	events := len(b.model.Events)
	b.stepsOf, b.involved, b.involving = make([][]mdd.Event, events), make([]window, events), make([][]int, len(b.components))
	for _, step := range b.moves(anyEvent, everything) {
		e, variables := step.Label, b.Support(step.Guard)
		for _, m := range step.Moves {
			variables = append(variables, m.Variable)
		}
		b.stepsOf[e], b.involved[e] = append(b.stepsOf[e], step), windowOf(b.involved[e], variables)
	}
	b.plantCan, b.allowed = make([]mdd.Set, events), slices.Repeat([]mdd.Set{mdd.All}, events)
	for e, variables := range b.involved {
		for _, k := range variables {
			b.involving[k] = append(b.involving[k], e)
		}
		if !b.unpreventable(e) {
			b.plantCan[e], b.allowed[e] = b.possible(e), mdd.Empty
			for _, step := range b.stepsOf[e] {
				b.allowed[e] = b.Or(b.allowed[e], b.Moving(b.graphs, step, func(int) bool { return false }).Guard)
			}
		}
	}
	b.eachGuard(func(e int) mdd.Set { return b.And(b.plantCan[e], b.allowed[e]) }, func(name string, guard mdd.Set) {
		e := b.model.Events.Index(name)
		b.allowed[e] = b.And(b.allowed[e], guard)
	})
}

func (b *bound) uncertain(k int) bool { return b.arranged[k].uncertain }

func (b *bound) hidden(e int) bool { return b.partial.sight.unobservable.Has(b.model.Events[e]) }

func (r *result) hidden(e int) bool { return r.sight.unobservable.Has(r.model.Events[e]) }

func (r *result) unpreventable(e int) bool { return r.sight.unpreventable.Has(r.model.Events[e]) }
