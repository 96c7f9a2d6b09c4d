package symbolic

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"math/big"
	"slices"

	"github.com/normsynth/normsynth/problem"

	"github.com/normsynth/normsynth/automata"
	"github.com/normsynth/normsynth/guards"
	"github.com/normsynth/normsynth/internal/budget"
	"github.com/normsynth/normsynth/internal/meter"
	"github.com/normsynth/normsynth/internal/system"
	"github.com/normsynth/normsynth/symbolic/internal/mdd"
)

// result is a solved job.
type result struct {
	*product // may be nil if the language is empty
	job      problem.Job
	sight    sight
	states   mdd.Set // those that the closed loop reaches

	argument problem.Argument

	// Forms that others are built from, each made on first use.
	guarded *guards.Supervisor
	listed  *automata.Automaton
}

func (r *result) Empty() bool { return r.states == mdd.Empty }

func (r *result) Argument() problem.Argument { return r.argument }

// onWindows reports whether its observers are those of windows. They then allow events that the plant cannot do, and so
// do its guards, so its automata must be listed beside the plant.
func (r *result) onWindows() bool { return r.product != nil && r.permitted != nil }

func (r *result) automata() []*automata.Automaton { return slices.Concat(r.job.Plants, r.job.Specs) }

func (r *result) Count(ctx context.Context) (*big.Int, error) { return r.count(ctx, marks) }

func (r *result) count(ctx context.Context, counted func(*component) bool) (*big.Int, error) {
	if r.Empty() {
		return new(big.Int), nil
	}
	defer meter.Phase(ctx, "count")()
	var n *big.Int
	err := r.Do(ctx, func() {
		mark := r.Mark()
		n = r.Space.Count(r.states, r.variables(counted))
		r.Release(mark)
	})
	if err != nil {
		return nil, err
	}
	return n, nil
}

// leastStateBytes is less than any state costs to list and minimise.
const leastStateBytes = 48

// listable fails if the combinations of the counted components' states cannot be listed.
func (r *result) listable(ctx context.Context, counted func(*component) bool) error {
	n, err := r.count(ctx, counted)
	if err != nil {
		return err
	}
	return listable(ctx, n, "states before minimisation")
}

// listable fails if n states, which the message calls so, cannot be listed.
func listable(ctx context.Context, n *big.Int, called string) error {
	room := int64(math.MaxInt32)
	if memory := budget.Of(ctx).Memory; memory > 0 {
		room = min(room, memory/leastStateBytes)
	}
	if n.Cmp(big.NewInt(room)) <= 0 {
		return nil
	}
	size := n.String()
	if !n.IsInt64() {
		size = new(big.Float).SetInt(n).Text('e', 2)
	}
	return fmt.Errorf("%w: %s %s", budget.ErrTooLarge, size, called)
}

func (r *result) Supervisor(ctx context.Context) (*automata.Automaton, error) {
	if r.listed != nil {
		return r.listed, nil
	}
	if !r.Empty() && (!system.Tracked(r.automata()...) || r.onWindows()) {
		b, err := r.behaviour(ctx)
		if err != nil {
			return nil, err
		}
		return b.MarkAll().Minimal(ctx, r.job.Unobservable)
	} else if err := r.listable(ctx, visible); err != nil {
		return nil, err
	}
	g, err := r.Guards(ctx)
	if err != nil {
		return nil, err
	}
	defer meter.Phase(ctx, "list")()
	r.listed, err = g.Automaton(ctx)
	return r.listed, err
}

func (r *result) ClosedLoop(ctx context.Context) (*automata.Automaton, error) {
	if r.Empty() {
		return automata.NewBuilder(r.job.Name, automata.EventsOf(r.automata()...)...).Build()
	}
	if system.Extended(r.automata()) || r.onWindows() {
		b, err := r.behaviour(ctx)
		if err != nil {
			return nil, err
		}
		return b.Minimal(ctx, nil)
	} else if err := r.listable(ctx, marks); err != nil {
		return nil, err
	}
	if len(r.job.Unobservable) == 0 { // the observers of its guards are then the job's own automata
		g, err := r.Guards(ctx)
		if err != nil {
			return nil, err
		}
		defer meter.Phase(ctx, "list")()
		return g.MarkedAutomaton(ctx)
	}
	supervisor, err := r.Supervisor(ctx)
	if err != nil {
		return nil, err
	}
	defer meter.Phase(ctx, "list")()
	loop, err := automata.Product(ctx, append(r.automata(), supervisor)...)
	if err != nil {
		return nil, err
	}
	return automata.Minimize(ctx, loop.Renamed(r.job.Name))
}

// behaviour lists the closed loop of a job with guards or variables.
func (r *result) behaviour(ctx context.Context) (b system.Behaviour, err error) {
	if err := cmp.Or(system.RefuseInputs(r.automata()), r.listable(ctx, marks)); err != nil {
		return b, err
	}
	g, err := r.Guards(ctx)
	if err != nil {
		return b, err
	}
	return system.BehaviourOf(ctx, r.job.Name, append(r.automata(), guards.Controls(g)...))
}
