// Package walk follows a system one state at a time, from one initial state.
//
// It composes nothing, so its cost depends on the states that are visited and not
// on how many there are. A step costs one copy of the state for each outcome; an
// input has an outcome for each of its values, unless they are sampled. It assumes that an automaton whose
// edges branch has a variable for its location, by which a trace tells them apart.
package walk

import (
	"context"
	"encoding/binary"
	"slices"

	"github.com/normsynth/normsynth/automata"
	"github.com/normsynth/normsynth/guards"
	"github.com/normsynth/normsynth/internal/expr"
	"github.com/normsynth/normsynth/internal/system"
)

// State holds a value for each slot of a system.
type State []int32

// Key returns x in a form that a map accepts.
func (x State) Key() string { return string(x.AppendKey(make([]byte, 0, len(x)))) }

// AppendKey appends the bytes of Key, for a look-up that allocates nothing.
func (x State) AppendKey(key []byte) []byte {
	for _, value := range x {
		key = binary.AppendUvarint(key, uint64(uint32(value)))
	}
	return key
}

// Outcome is where a step leads. To is nil if the plant cannot take the step.
type Outcome struct {
	To    State
	Blame int // system.Legal, or a component that makes the step illegal
}

// Legal reports whether the step is possible, and no spec or supervisor objects to it.
func (o Outcome) Legal() bool { return o.To != nil && o.Blame == system.Legal }

// System is a plant with its specs and supervisors, whose components come in
// that order. It is not safe for concurrent use.
type System struct {
	*system.Machine
	// Start is the initial state that Run starts from. Begin sets it.
	Start State

	firstControl []int // for each supervisor, its first component
	compare      func(x, y []int32) int
	outcomes     []Outcome // what Next last returned
	branches     []bool    // MayBranch, for each event; nil until it is needed

	sampled, partial bool
	sampledFor       []Step
}

// New links a system. It fails if a variable is read and none of the automata declares it.
func New(plants, specs []*automata.Automaton, supervisors ...*guards.Supervisor) (*System, error) {
	var firstControl []int
	specs = slices.Clone(specs)
	for _, g := range supervisors {
		firstControl, specs = append(firstControl, len(plants)+len(specs)), append(specs, guards.Controls(g)...)
	}
	linked, err := system.New(plants, specs)
	if err != nil {
		return nil, err
	}
	s := Of(linked)
	s.firstControl = firstControl
	return s, nil
}

// Of returns a system that is linked already, with no supervisors.
func Of(linked *system.System) *System {
	return &System{Machine: linked.Machine(), compare: linked.Comparison()}
}

// Subsystem returns the system of some components, which must be sorted and closed
// under Dependencies. It starts where s does, and compiles no automaton again.
func (s *System) Subsystem(members []int) (*System, error) {
	components := make([]*system.Component, len(members))
	for i, member := range members {
		components[i] = s.Components[member]
	}
	linked, err := system.Link(components)
	if err != nil {
		return nil, err
	}
	sub := Of(linked)
	sub.Start = make(State, len(linked.Variables))
	for slot, v := range linked.Variables {
		if slot < len(members) {
			sub.Start[slot] = s.Start[members[slot]]
		} else {
			sub.Start[slot] = s.Start[s.Slot(v)]
		}
	}
	if s.sampled {
		sub.Sample(s.sampledFor)
	}
	return sub, nil
}

// Begin sets Start to the first initial state that has the values, or to nil if there is none.
func (s *System) Begin(ctx context.Context, values []Value) (err error) {
	var all []*expr.Expr
	for _, v := range values {
		if s.Slot(v.Var) >= 0 {
			all = append(all, expr.Is(v.Var, v.Value))
		}
	}
	s.Start, _, err = s.Least(ctx, expr.And(all...))
	return err
}

// BeginLegal sets Start to the first initial state that no spec or supervisor objects to, or to nil.
func (s *System) BeginLegal(ctx context.Context) (err error) {
	s.Start, _, err = s.Least(ctx, s.Admitted())
	return err
}

// Admitted returns the predicate for the initial states that no spec or supervisor objects to.
func (s *System) Admitted() *expr.Expr {
	var admitted []*expr.Expr
	for _, c := range s.Components {
		if c.Extended {
			admitted = append(admitted, c.Extension.Invariant, c.Extension.Start)
		}
	}
	return expr.And(admitted...)
}

// Supervisor returns the index of the supervisor that a component belongs to, or -1.
func (s *System) Supervisor(component int) int {
	after, _ := slices.BinarySearch(s.firstControl, component+1)
	return after - 1
}

// FirstOf returns the first component of a supervisor: its automaton, if it is one.
func (s *System) FirstOf(supervisor int) int { return s.firstControl[supervisor] }

// Next returns the distinct outcomes of event e in x: the legal ones first, and
// each kind in the canonical order. The list is valid until the next call; its states stay valid.
func (s *System) Next(x State, e int) []Outcome {
	s.outcomes = s.outcomes[:0]
	s.Steps(x, e, func(y []int32, blame int) {
		s.outcomes = append(s.outcomes, Outcome{append(make(State, 0, len(y)), y...), blame})
	})
	if len(s.outcomes) < 2 {
		return s.outcomes
	}
	slices.SortStableFunc(s.outcomes, func(a, b Outcome) int {
		if a.Legal() == b.Legal() {
			return s.compare(a.To, b.To)
		} else if a.Legal() {
			return -1
		}
		return 1
	})
	return slices.CompactFunc(s.outcomes, func(a, b Outcome) bool { return a.Legal() == b.Legal() && slices.Equal(a.To, b.To) })
}

// Each calls visit for each outcome that Next would return, and copies a state only where the event may branch.
// So the state is valid only during the call, which must take no step itself.
func (s *System) Each(x State, e int, visit func(Outcome)) {
	if s.branches == nil {
		for e := range s.Events {
			s.branches = append(s.branches, s.MayBranch(e))
		}
	}
	if s.branches[e] {
		for _, o := range s.Next(x, e) {
			visit(o)
		}
		return
	}
	first := true
	s.Steps(x, e, func(y []int32, blame int) {
		if first { // a second edge has the same outcome
			visit(Outcome{y, blame})
		}
		first = false
	})
}

// Shortfall is 0 if x attains a goal. Otherwise it counts the components that stand in the way.
func (s *System) Shortfall(goal system.Goal, x State) (n int) {
	if goal != system.Marking {
		if s.Attains(goal, x) {
			return 0
		}
		return 1
	}
	for i := range s.Components {
		if !s.Marks(i, x) {
			n++
		}
	}
	return n
}
