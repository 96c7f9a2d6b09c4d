package diagnose

import (
	"slices"

	"github.com/normsynth/normsynth/automata"
	"github.com/normsynth/normsynth/engine/internal/network"
	"github.com/normsynth/normsynth/engine/internal/probe"
	"github.com/normsynth/normsynth/internal/alphabet"
	"github.com/normsynth/normsynth/internal/efa"
	"github.com/normsynth/normsynth/internal/expr"
	"github.com/normsynth/normsynth/internal/graph"
	"github.com/normsynth/normsynth/internal/system"
	"github.com/normsynth/normsynth/problem"
)

// twins is a twin plant. The faulty twin is the plant's own automata, which come first. The clean one has a
// copy of each uncertain automaton, without the fault. A monitor comes last, and does the marking.
type twins struct {
	*Plant
	Fault
	components []*automata.Automaton
	copyOf     map[int]int // the position of an automaton's copy
	variables  map[*expr.Var]*expr.Var
	parting    bool
}

// twins returns the twin plant of two complete subsets, the second within the first. It marks the states after the fault.
func (p *Plant) twins(f Fault, faulty, clean network.Subset) (*twins, error) {
	monitor, err := Memory("fault", f.Events)
	if err != nil {
		return nil, err
	}
	t := &twins{Plant: p, Fault: f}
	t.assemble(faulty, clean, monitor)
	return t, nil
}

// Lookalikes returns, for each automaton whose state is uncertain, a copy for a second run that looks the same. The
// others get nil, since both runs share them. The copies' unobservable events and variables have the names of twins.
func Lookalikes(components []*automata.Automaton, unobservable automata.Alphabet) ([]*automata.Automaton, probe.Twins, error) {
	p, err := New(Running{Loop: problem.Loop{Components: components}}, unobservable)
	if err != nil {
		return nil, probe.Twins{}, err
	}
	t, copies := &twins{Plant: p}, make([]*automata.Automaton, len(components))
	t.assemble(nil, p.network.All(), nil)
	for i, at := range t.copyOf {
		copies[i] = t.components[at]
	}
	return copies, p.names, nil
}

// Memory returns the automaton that is in its state 1, the only marked one, once one of the events has occurred.
func Memory(name string, events automata.Alphabet) (*automata.Automaton, error) {
	b := automata.NewBuilder(name)
	before, after := b.AddState("no", false), b.AddState("yes", true)
	for _, e := range events {
		b.AddTransition(before, e, after)
		b.AddTransition(after, e, after)
	}
	return b.Build()
}

// partingTwins returns twins that can part at any time after the fault. The faulty one, which is the whole plant,
// then runs on alone, and no state is marked until a counted event occurs. So parting leads to
// a blocking state just where the faulty twin is stuck.
func (p *Plant) partingTwins(f Fault, clean network.Subset) (*twins, error) {
	b := automata.NewBuilder("fault")
	sound, faulty := b.AddState("", true), b.AddState("", true)
	parted, moved := b.AddState("", false), b.AddState("", true)
	b.AddTransition(faulty, p.part, parted)
	for _, e := range f.Counted.Intersect(automata.Alphabet(p.network.System.Events)) {
		if f.Events.Has(e) {
			b.AddTransition(sound, e, faulty)
		} else {
			b.AddTransition(sound, e, sound)
		}
		b.AddTransition(faulty, e, faulty)
		b.AddTransition(parted, e, moved)
	}
	monitor, err := b.Build()
	if err != nil {
		return nil, err
	}
	t := &twins{Plant: p, Fault: f, parting: true}
	t.assemble(p.network.All(), clean, monitor)
	return t, nil
}

// loop returns the twins as a back-end takes them.
func (t *twins) loop(witnessed bool) problem.Loop {
	loop := problem.Loop{Components: t.components}
	events := alphabet.Sorted(automata.EventsOf(t.components...))
	for _, g := range t.supervisors {
		if events.HasAll(g.Events()) { // a neighbourhood does without the others
			loop.Supervisors = append(loop.Supervisors, g)
		}
	}
	if !witnessed {
		loop.LongestWitness = 1
	}
	return loop
}

func (t *twins) assemble(faulty, clean network.Subset, monitor *automata.Automaton) {
	t.components, t.copyOf, t.variables = t.automata(faulty), map[int]int{}, map[*expr.Var]*expr.Var{}
	s := t.network.System
	open := map[int][]*expr.Var{} // by declarer, the variables that can start with several values
	_, slots := s.Origin()
	for _, slot := range slots {
		open[s.Declarer(slot)] = append(open[s.Declarer(slot)], s.Variables[slot])
	}
	rewrite := expr.Substitution(t.cleanLeaf)
	for _, i := range clean {
		if t.uncertain[i] {
			t.copyOf[i] = len(t.components)
			t.components = append(t.components, t.cleanCopy(s.Components[i].Named, open[i], rewrite))
		}
	}
	t.components = append(t.components, monitor)
}

// cleanVariable returns the clean twin's variable for one of the plant's.
func (t *twins) cleanVariable(v *expr.Var) *expr.Var {
	if !t.varying[v] {
		return v
	}
	if t.variables[v] == nil {
		w := *v
		w.Name = t.names.Of(v.Name)
		if t.parting && t.isLocation(v) {
			w.High, w.Labels = v.High+1, append(slices.Clip(v.Labels), "")
		}
		t.variables[v] = &w
	}
	return t.variables[v]
}

func (t *twins) isLocation(v *expr.Var) bool {
	s := t.network.System
	return slices.Contains(s.Variables[:len(s.Components)], v)
}

// cleanLeaf returns what the clean twin reads in place of a variable or its next value.
func (t *twins) cleanLeaf(leaf *expr.Expr) *expr.Expr {
	w := t.cleanVariable(leaf.Var)
	value := expr.Ref(w)
	if leaf.Primed {
		value = expr.Next(w)
	}
	if w.High > leaf.Var.High { // terms keep the range that they were made for
		return expr.Min(value, expr.Const(int64(leaf.Var.High)))
	}
	return value
}

// cleanCopy returns an automaton as the clean twin has it. The open variables start as the faulty twin's do.
func (t *twins) cleanCopy(n *graph.Named, open []*expr.Var, rewrite func(*expr.Expr) *expr.Expr) *automata.Automaton {
	x := system.Spelt(n).Rewritten(rewrite)
	x.Location = nil
	if n.Extension != nil && n.Extension.Location != nil {
		x.Location = t.cleanVariable(n.Extension.Location)
	}
	x.Variables = slices.Clone(x.Variables)
	for i, v := range x.Variables {
		x.Variables[i] = t.cleanVariable(v)
	}
	for _, v := range open {
		x.Initial = expr.And(x.Initial, expr.Eq(expr.Ref(t.cleanVariable(v)), expr.Ref(v)))
	}
	x.Edges = slices.DeleteFunc(x.Edges, func(e efa.Edge) bool { return t.Events.Has(e.Event) })
	for i, e := range x.Edges {
		if t.hidden.Has(e.Event) {
			x.Edges[i].Event = t.names.Of(e.Event)
		}
		for j, u := range e.Updates {
			e.Updates[j].Var = t.cleanVariable(u.Var)
		}
	}
	own := automata.Alphabet(n.Events).Minus(t.Events)
	seen := own.Minus(t.hidden)
	events, states := seen.Union(t.names.All(own.Minus(seen))), n.States()
	name := t.names.Of(n.Name)
	if t.parting {
		t.letGo(x, name, int32(states), seen)
		events, states = append(events, t.part), states+1
	}
	copied := graph.Named{Graph: graph.New(), Name: name}
	for range states {
		copied.EndState(true)
	}
	copied = copied.Extend(events, x)
	if n.Extension == nil {
		copied.Extension = nil
	}
	return system.Seal(copied)
}

// letGo gives a copy one more state, gone, to which parting leads. There it has forgotten all, and stands in nobody's way.
func (t *twins) letGo(x *efa.Extension, name string, gone int32, seen automata.Alphabet) {
	var forget []efa.Update
	for _, v := range x.Variables {
		forget = append(forget, efa.Update{Var: v, Value: expr.Const(int64(v.Low))})
	}
	for q := range gone {
		x.Edges = append(x.Edges, efa.Edge{From: q, To: gone, Event: t.part, Updates: forget})
	}
	for _, e := range seen {
		x.Edges = append(x.Edges, efa.Edge{From: gone, To: gone, Event: e})
	}
	if x.Location == nil {
		x.Location = &expr.Var{Name: name, Kind: expr.Estimate, High: gone}
	}
	if x.Invariant != nil {
		x.Invariant = expr.Or(expr.Is(x.Location, gone), x.Invariant)
	}
}
