package system

import (
	"cmp"
	"context"
	"slices"

	"github.com/normsynth/normsynth/automata"
	"github.com/normsynth/normsynth/internal/budget"
	"github.com/normsynth/normsynth/internal/expr"
)

// Initial returns the predicates that an initial state satisfies. Besides them,
// a component without AnyLocation starts in its state 0.
func (s *System) Initial() (all []*expr.Expr) {
	for _, c := range s.Components {
		if !c.Extended {
			continue
		}
		all = append(all, expr.Conjuncts(c.Extension.Initial)...)
		if c.Physical {
			all = append(all, expr.Conjuncts(expr.And(c.Extension.Invariant, c.Extension.Start))...)
		}
	}
	return all
}

// Origin returns the state with the values that the model gives outright and the
// least for all others, and the slots of those others, in the canonical order.
func (s *System) Origin() (x []int32, open []int) { return s.originUnder(s.Initial()) }

func (s *System) originUnder(initial []*expr.Expr) (x []int32, open []int) {
	x = make([]int32, len(s.Variables))
	if !s.Extended() {
		return x, nil
	}
	given := make([]bool, len(x))
	for slot := range x {
		x[slot], _ = s.Domain(slot)
		given[slot] = slot < len(s.Components) && !(s.Components[slot].Extended && s.Components[slot].Extension.AnyLocation)
	}
	for _, p := range initial {
		if p.Op != expr.OpEq || p.Args[0].Op != expr.OpRef || !p.Args[1].Constant() {
			continue
		}
		if v, value := p.Args[0].Var, p.Args[1].Low; !given[s.Slot(v)] && v.Holds(value) {
			x[s.Slot(v)], given[s.Slot(v)] = value, true
		}
	}
	return x, slices.DeleteFunc(s.Canonical(), func(slot int) bool { return given[slot] })
}

// WidestFree returns the most values of a variable that nothing constrains at the start, or 1.
// A system that has one legal initial state has at least that many.
func (s *System) WidestFree() int {
	const wide = 1 << 20 // fewer are not worth a walk over the predicates
	if !slices.ContainsFunc(s.Variables, func(v *expr.Var) bool { return v != nil && v.Size() > wide }) {
		return 1
	}
	conditions := s.Initial()
	for _, c := range s.Components {
		if c.Extended {
			conditions = append(conditions, c.Extension.Start, c.Extension.Invariant)
		}
	}
	read := expr.Reads(conditions...)
	widest := 1
	for _, v := range s.Variables[len(s.Components):] {
		if v.Kind == expr.Int && !slices.Contains(read, v) {
			widest = max(widest, v.Size())
		}
	}
	return widest
}

// OpenAtStart returns the first variable of some automata whose initial value they do not give
// outright. If there is none, they have at most one initial state. A value that a spec demands is not given.
func OpenAtStart(plants, specs []*automata.Automaton) *expr.Var {
	if Tracked(plants...) && Tracked(specs...) {
		return nil
	}
	s, err := New(plants, specs)
	if err != nil {
		return nil
	}
	_, open := s.Origin()
	if i := slices.IndexFunc(open, func(slot int) bool { return s.Variables[slot].Size() > 1 }); i >= 0 {
		return s.Variables[open[i]]
	}
	return nil
}

// Admitted returns the predicate for the initial states that none of the automata objects to.
func Admitted(as []*automata.Automaton) *expr.Expr {
	var all []*expr.Expr
	for _, a := range as {
		if x := Open(a).Extension; x != nil {
			all = append(all, x.Start, x.Invariant)
		}
	}
	return expr.And(all...)
}

// SeveralStarts reports whether some automata have more than one initial state, counting those that a spec objects to.
func SeveralStarts(ctx context.Context, plants, specs []*automata.Automaton) (bool, error) {
	if OpenAtStart(plants, specs) == nil {
		return false, nil
	}
	s, err := New(plants, specs)
	if err != nil {
		return false, err
	}
	return s.Machine().SeveralStarts(ctx)
}

// SeveralStarts reports whether m has more than one initial state.
func (m *Machine) SeveralStarts(ctx context.Context) (bool, error) {
	starts := 0
	err := m.Starts(ctx, nil, func([]int32, int) bool { starts++; return starts < 2 })
	return starts > 1, err
}

// Canonical returns the slots that have a variable, in the order by which states
// are compared: by name, and the observers' last. It depends on no numbering, so
// every back-end picks the same among several states.
func (s *System) Canonical() (slots []int) {
	for slot, v := range s.Variables {
		if v != nil {
			slots = append(slots, slot)
		}
	}
	late := func(v *expr.Var) int32 { return expr.Truth(v.Kind == expr.Estimate).Low }
	slices.SortStableFunc(slots, func(i, j int) int {
		v, w := s.Variables[i], s.Variables[j]
		return cmp.Or(cmp.Compare(late(v), late(w)), cmp.Compare(v.Name, w.Name))
	})
	return slots
}

// Starts calls visit for each initial state that satisfies also, in the canonical
// order, until it returns false. The blame is as in Steps. The search backtracks,
// and tests each predicate as soon as its variables have values.
func (m *Machine) Starts(ctx context.Context, also *expr.Expr, visit func(x []int32, blame int) bool) error {
	return m.StartsFrom(ctx, also, func(int) int { return 0 }, visit)
}

// StartsFrom is Starts in another order. Each time that it tries the values of a variable, first picks the one to begin with.
func (m *Machine) StartsFrom(ctx context.Context, also *expr.Expr, first func(size int) int, visit func(x []int32, blame int) bool) error {
	if slices.ContainsFunc(m.Components, func(c *Component) bool { return c.States() == 0 }) {
		return nil
	}
	x, open := m.Origin()
	depth := make([]int, len(x))
	for i, slot := range open {
		depth[slot] = i + 1
	}
	tests := make([][]expr.Program, len(open)+1)
	for _, p := range append(m.Initial(), expr.Conjuncts(also)...) {
		last := 0
		for _, v := range expr.Reads(p) {
			last = max(last, depth[m.Slot(v)])
		}
		tests[last] = append(tests[last], m.compiler.Compile(p))
	}
	var err error
	var tried uint
	var search func(at int) bool
	search = func(at int) bool {
		tried++
		if tried%(1<<10) == 0 {
			// A try costs a fraction of what a listed state does.
			err = cmp.Or(budget.CheckStates(ctx, int(tried>>6)), budget.Spend(ctx, 20*budget.Microsecond))
			if err != nil {
				return false
			}
		}
		if slices.ContainsFunc(tests[at], func(p expr.Program) bool { return !m.holdsIn(x, p) }) {
			return true
		} else if at == len(open) {
			return visit(x, m.ObjectorToStart(x))
		}
		low, size := m.Domain(open[at])
		shift := first(size)
		for i := range size {
			x[open[at]] = low + int32((shift+i)%size)
			if !search(at + 1) {
				return false
			}
		}
		return true
	}
	search(0)
	return err
}

// ObjectorToStart returns the first spec that forbids starting in x, or Legal.
func (m *Machine) ObjectorToStart(x []int32) int {
	return slices.IndexFunc(m.Components, func(c *Component) bool {
		return c.Extended && !c.Physical && !(m.Holds(c.Extension.Invariant, x) && m.Holds(c.Extension.Start, x))
	})
}
