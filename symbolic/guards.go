package symbolic

import (
	"context"
	"slices"

	"github.com/normsynth/normsynth/automata"
	"github.com/normsynth/normsynth/guards"
	"github.com/normsynth/normsynth/internal/alphabet"
	"github.com/normsynth/normsynth/internal/expr"
	"github.com/normsynth/normsynth/internal/meter"
	"github.com/normsynth/normsynth/internal/system"
	"github.com/normsynth/normsynth/symbolic/internal/encode"
	"github.com/normsynth/normsynth/symbolic/internal/mdd"
)

func (r *result) Guards(ctx context.Context) (*guards.Supervisor, error) {
	if r.guarded != nil {
		return r.guarded, nil
	}
	if r.Empty() {
		none, err := automata.NewBuilder(r.job.Name, automata.EventsOf(r.automata()...).Minus(r.job.Unobservable)...).Build()
		if err != nil {
			return nil, err
		}
		return guards.FromAutomaton(none), nil
	}
	defer meter.Phase(ctx, "guards")()
	export := r.feedback
	if system.Tracked(r.automata()...) {
		export = r.standalone
	}
	var err error
	r.guarded, err = export(ctx)
	return r.guarded, err
}

// eachGuard calls found with the guard of each event that needs one. open gives the
// estimates in which a guard decides, and Empty for an event that it has no say in.
func (r *result) eachGuard(open func(e int) mdd.Set, found func(name string, guard mdd.Set)) {
	estimates := r.Suffixes(r.estimatesOf(r.states))
	predecessors, reach := r.backward(anyEvent, onlyVisible), r.guardReach(estimates)
	for e, name := range r.model.Events {
		mark, guard := r.Mark(), mdd.All
		if !r.sight.unobservable.Has(name) {
			guard = r.guard(e, open(e), estimates, predecessors, reach)
		}
		if r.Release(mark, guard); guard != mdd.All {
			found(name, guard)
		}
	}
}

// guardReach returns the reach for guard, which is none if the suffixes are too many to unite.
func (s *product) guardReach(estimates [][]mdd.Set) int {
	if slices.ContainsFunc(estimates, func(suffixes []mdd.Set) bool { return len(suffixes) > s.tuned.GuardWidth }) {
		return 0
	}
	return s.tuned.GuardReach
}

// standalone returns guards that need only the events: copies of the visible
// automata are their observers, and the model's predicates join the diagrams.
func (r *result) standalone(ctx context.Context) (*guards.Supervisor, error) {
	x := exporter{product: r.product, observerOf: make([]int, len(r.all)), known: map[mdd.Set]guards.Diagram{mdd.Empty: guards.False, mdd.All: guards.True}}
	var observers []*automata.Automaton
	for k, p := range r.all {
		if p.uncertain || isPredicate(p) {
			continue
		}
		o, err := skeleton(p, r.sight.unobservable)
		if err != nil {
			return nil, err
		}
		x.observerOf[k], observers = len(observers), append(observers, o)
	}
	if slices.ContainsFunc(r.all, isPredicate) || r.onWindows() { // they have no observer, and may know further events
		unknown := map[string]*expr.Expr{}
		for _, name := range automata.Alphabet(r.sight.unobservable.Reject(r.model.Events)).Minus(automata.EventsOf(observers...)) {
			unknown[name] = expr.True
		}
		if len(unknown) > 0 || len(observers) == 0 {
			observers = append(observers, system.Conditions("other events", unknown, nil))
		}
	}
	diagrams := map[string]guards.Diagram{}
	if err := r.Do(ctx, func() {
		mark := r.Mark()
		r.eachGuard(func(e int) mdd.Set {
			predicated := slices.ContainsFunc(r.model.Involved(e), func(i int) bool { return r.all[i].Extended || isPredicate(r.all[i]) })
			if predicated {
				return r.enabled(e, visible)
			} else if r.sight.unpreventable.Has(r.model.Events[e]) || len(r.uses[e]) == 0 {
				return mdd.Empty
			}
			return r.And(r.enabledIf[e], r.enabled(e, visible))
		}, func(name string, guard mdd.Set) { diagrams[name] = x.export(guard) })
		r.Release(mark)
	}); err != nil {
		return nil, err
	}
	return guards.New(r.job.Name, observers, x.nodes, diagrams)
}

// feedback returns guards that read the model's visible variables, and the states of the clusters' observers.
func (r *result) feedback(ctx context.Context) (*guards.Supervisor, error) {
	f, estimates := system.NewFeedback(), map[int]*expr.Var{}
	for k, p := range r.components {
		if p.role == observer {
			estimates[k] = f.Observe(r.sight.changes.Join(*p.Named))
		}
	}
	if err := r.Do(ctx, func() {
		mark := r.Mark()
		d := encode.NewDecoder(r.Space, func(k int) (*expr.Var, int) {
			switch p := r.components[k]; {
			case p.digit != nil:
				return p.digit.variable, p.digit.bit
			case p.role == observer:
				return estimates[k], encode.Whole
			case p.Location() != nil:
				return p.Location(), encode.Whole
			default:
				o, err := skeleton(p, r.sight.unobservable)
				r.Check(err)
				return f.Read(*system.Open(o)), encode.Whole
			}
		})
		r.eachGuard(func(e int) mdd.Set {
			if r.sight.unpreventable.Has(r.model.Events[e]) {
				return mdd.Empty
			}
			return r.And(r.possible(e), r.enabled(e, func(p *component) bool { return p.role == observer }))
		}, func(name string, guard mdd.Set) { f.Needs[name] = d.Predicate(guard) })
		all, legal := r.initial()
		kept := r.And(legal, r.states)
		start, _ := r.Separate([]mdd.Set{kept}, []mdd.Set{r.Minus(all, kept)})
		f.Start = d.Predicate(start)
		r.Release(mark)
	}); err != nil {
		return nil, err
	}
	return guards.New(r.job.Name, f.Observers(r.job.Name), nil, nil)
}

// guard returns a small condition that tells the estimates from which event e leads
// to another from those from which it does not. It is free wherever the
// supervisor never is, and outside open.
//
// estimates[k] holds the suffixes of the set of estimates from variable k on. The search
// starts at the event's first variable and looks further up only if it must, so
// a guard that is local costs nothing in the rest of a long line. Beyond its reach, the
// guard is built in one pass and not made as small.
func (s *product) guard(e int, open mdd.Set, estimates [][]mdd.Set, predecessors *mdd.Relation, reach int) mdd.Set {
	if open == mdd.Empty {
		return mdd.All
	}
	for k, stride := min(predecessors.First(e), s.Top(open)), 1; ; k, stride = max(k-stride, 0), 2*stride {
		if stride > reach {
			if !slices.ContainsFunc(estimates[k], func(suffix mdd.Set) bool { return !s.Covered(suffix, open, predecessors.Image(e, suffix, suffix)) }) {
				return mdd.All
			}
			return predecessors.Staying(e, estimates[0][0], open)
		}
		var in, out []mdd.Set
		for _, suffix := range estimates[k] {
			stays := predecessors.Image(e, suffix, suffix)
			in, out = append(in, stays), append(out, s.Difference(s.Intersection(suffix, open), stays))
		}
		// At the top there is one suffix, so this succeeds at the latest there.
		if guard, ok := s.Separate(in, out); ok {
			return guard
		}
	}
}

// exporter turns sets of estimates into the nodes of a guards.Supervisor.
type exporter struct {
	*product
	observerOf []int // for each visible variable
	nodes      []guards.Node
	known      map[mdd.Set]guards.Diagram
}

func (x *exporter) export(set mdd.Set) guards.Diagram {
	if d, ok := x.known[set]; ok {
		return d
	}
	k := x.Top(set)
	x.Reserve(4 * int64(x.components[k].States()))
	node := guards.Node{Observer: x.observerOf[k], Next: make([]guards.Diagram, x.components[k].States())}
	for q := range node.Next {
		node.Next[q] = x.export(x.Branch(set, k, int32(q)))
	}
	x.nodes = append(x.nodes, node)
	x.known[set] = guards.Diagram(len(x.nodes) + 1)
	return x.known[set]
}

// skeleton returns the graph of a visible component as a plain automaton, without the
// unobservable events, which loop on every state. It keeps the states as they are.
func skeleton(p *component, unobservable alphabet.Sorted) (*automata.Automaton, error) {
	n := *p.Named
	if n.Extension = nil; !unobservable.HasAny(n.Events) {
		return system.Seal(n), nil
	}
	a := system.Seal(n)
	b := automata.NewBuilder(a.Name(), unobservable.Reject(a.Events())...)
	for q := range automata.State(a.States()) {
		b.AddState(a.StateName(q), true)
		for l, to := range a.Out(q) {
			if name := a.Events()[l]; !unobservable.Has(name) {
				b.AddTransition(q, name, to)
			}
		}
	}
	return b.Build()
}
