package symbolic

import (
	"context"
	"slices"

	"github.com/normsynth/normsynth/problem"

	"github.com/normsynth/normsynth/automata"
	"github.com/normsynth/normsynth/guards"
	"github.com/normsynth/normsynth/internal/budget"
	"github.com/normsynth/normsynth/internal/graph"
	"github.com/normsynth/normsynth/internal/meter"
	"github.com/normsynth/normsynth/internal/system"
	"github.com/normsynth/normsynth/symbolic/internal/mdd"
)

// closedLoop is the product of a loop and of the supervisors that judge it.
type closedLoop struct {
	*product
	successors *mdd.Relation
	// The initial states that the judges admit, those that they do not, and all that the former lead to.
	starts, refusedStarts, reachable mdd.Set
}

// explore finds the reachable states of a loop and its judges, and then runs
// work on them. If one of the automata has no states, it does neither. Work may be
// started in several orders, in turns, so what it records must not depend on the order.
func explore(ctx context.Context, loop problem.Loop, judges []*guards.Supervisor, work func(*closedLoop)) error {
	both := guards.ExtendedLoop(loop.Components, loop.Supervisors, judges) && !ledByWorkpieces(loop.Components)
	_, err := inEitherOrder(ctx, both, func(ctx context.Context, by ordering) (struct{}, error) {
		return struct{}{}, exploreBy(ctx, loop, judges, by, work)
	})
	return err
}

func exploreBy(ctx context.Context, loop problem.Loop, judges []*guards.Supervisor, by ordering, work func(*closedLoop)) error {
	var pool pool
	for _, a := range loop.Components {
		pool.add(a, plant)
	}
	var controls []control
	var groups [][]*component
	for i, s := range slices.Concat(loop.Supervisors, judges) {
		r := supervisor
		if i >= len(loop.Supervisors) {
			r = judge
		}
		c := pool.control(s, r)
		controls, groups = append(controls, c), append(groups, c.supports()...)
	}
	model, err := link(pool.components)
	if err != nil {
		return err
	}
	if slices.ContainsFunc(pool.components, (*component).empty) {
		return budget.Check(ctx)
	}
	arranged, err := arrange(ctx, model, pool.components, groups, by)
	if err != nil {
		return err
	}
	defer meter.Phase(ctx, "fixpoint")()
	restrict := func(s *product) {
		for _, c := range controls {
			s.impose(c)
		}
	}
	_, err = orSifted(ctx, arranged, restrict, func(ctx context.Context, arranged []*component) (struct{}, error) {
		return struct{}{}, withProduct(ctx, arranged, !model.ChecksRanges(), func(s *product) {
			restrict(s)
			work(s.close())
		})
	})
	return err
}

// withArranged runs work on the product of the components of a model, unless one has no states.
func withArranged(ctx context.Context, model *system.System, components []*component, by ordering, work func(*product)) error {
	if slices.ContainsFunc(components, (*component).empty) {
		return budget.Check(ctx)
	}
	arranged, err := arrange(ctx, model, components, nil, by)
	if err != nil {
		return err
	}
	defer meter.Phase(ctx, "fixpoint")()
	return withProduct(ctx, arranged, false, work)
}

// close finds the states that legal steps reach.
func (s *product) close() *closedLoop {
	all, legal := s.initial()
	l := &closedLoop{product: s, successors: s.forward(anyEvent, everything), starts: legal, refusedStarts: s.Minus(all, legal)}
	l.reachable = l.successors.Reach(legal, mdd.All)
	return l
}

// pool collects the components of a loop. Automata with the same transitions are
// always in the same state, and so share a component; most observers in a guards
// supervisor are copies of components.
type pool struct {
	components []*component
	byHash     map[uint64][]*component
}

// add returns the component for a. Components must come first, and judges last.
func (p *pool) add(a *automata.Automaton, r role) *component {
	n := system.Open(a)
	hash := uint64(n.States())
	for i, t := range n.Target {
		hash = graph.Mix(hash + uint64(t)<<16 + uint64(n.Label[i]))
	}
	for _, name := range n.Events {
		for i := range len(name) {
			hash = 31*hash + uint64(name[i])
		}
	}
	for _, q := range p.byHash[hash] {
		if q.Named == n && r == judge {
			return q
		} else if n.Extension == nil && q.Tracked() && slices.Equal(q.Events, n.Events) && slices.Equal(q.First, n.First) && slices.Equal(q.Label, n.Label) &&
			slices.Equal(q.Target, n.Target) && (r != plant || q.Marked.SymmetricDifferenceCardinality(n.Marked) == 0) {
			return q
		}
	}
	if p.byHash == nil {
		p.byHash = map[uint64][]*component{}
	}
	q := newComponent(a, r)
	p.byHash[hash], p.components = append(p.byHash[hash], q), append(p.components, q)
	return q
}

// control is a supervisor in a loop.
type control struct {
	*guards.Supervisor
	role       role
	components []*component // one for each observer
}

// control adds the observers of a supervisor.
func (p *pool) control(s *guards.Supervisor, r role) control {
	c := control{Supervisor: s, role: r}
	for _, o := range s.Observers() {
		c.components = append(c.components, p.add(o, r))
	}
	return c
}

// supports returns, for each guard, the components that it reads and one that knows its event.
func (c control) supports() (groups [][]*component) {
	guarded := c.Guarded()
	if len(guarded) == 0 {
		return nil
	}
	knows := map[string]*component{}
	for i, o := range c.Observers() {
		for _, name := range o.Events() {
			knows[name] = c.components[i]
		}
	}
	seen := make([]int, len(c.Nodes())+2)
	for i, name := range guarded {
		group := []*component{knows[name]}
		for stack := []guards.Diagram{c.Guard(name)}; len(stack) > 0; {
			d := stack[len(stack)-1]
			if stack = stack[:len(stack)-1]; d > guards.True && seen[d] <= i {
				seen[d] = i + 1
				group, stack = append(group, c.components[c.Nodes()[d-2].Observer]), append(stack, c.Nodes()[d-2].Next...)
			}
		}
		groups = append(groups, group)
	}
	return groups
}

// impose adds a supervisor's guards to the loop's, and returns them by event.
func (s *product) impose(c control) map[string]mdd.Set {
	sets := []mdd.Set{guards.False: mdd.Empty, guards.True: mdd.All}
	for _, n := range c.Nodes() {
		cases := make([]mdd.Set, len(n.Next))
		for q, d := range n.Next {
			cases[q] = sets[d]
		}
		sets = append(sets, s.choose(c.components[n.Observer], cases))
	}
	imposed := map[string]mdd.Set{}
	for _, name := range c.Guarded() {
		imposed[name] = sets[c.Guard(name)]
		s.require(s.model.Events.Index(name), imposed[name], c.role != judge)
	}
	return imposed
}
