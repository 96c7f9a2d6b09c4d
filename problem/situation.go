package problem

import "math/big"

// Situation is one state of a closed loop.
type Situation struct {
	Marked        bool
	Plants, Specs []ModuleState // one for each of the Problem's
	Supervisors   []ModuleState // those that are automata; guards have no states to name
	Enabled       []string
	Disabled      []Refusal // the other events that the plant can do
}

// ModuleState is the state of a plant module, a spec or a supervisor.
type ModuleState struct {
	Name   string
	States []Position // of its components
	Marked bool
	Values []Value // of the variables that it declares
}

// Move is the change of an automaton's state, or of a variable's value, in one step.
type Move struct {
	Module         int // its place among the Situation's plants, specs and supervisors, in that order
	Name, From, To string
}

// Estimate is the states that some automata can be in, for all that the initial state and
// the observable events so far tell. A location counts as a value of its automaton.
type Estimate struct {
	Automata []string
	States   [][]Value // with only the values that differ among them; nil if there were too many to list
	Count    *big.Int  // of the states; nil if even a diagram of them was too large
	Summary  string    // the values that each variable can have, in a sentence; empty if Count is nil
}

// Refusal says who stands in the way of an event. One with specs and no
// supervisors shows that the supervisors are unsafe.
type Refusal struct {
	Event       string
	Plants      []Position // that cannot do it; if there are any, only Values is set besides
	Specs       []Position // that forbid it
	Supervisors []string   // that disable it
	Values      []Value    // that the conditions in Plants or Specs read
	OutOfRange  []Value    // that it would assign, outside their ranges
	Text        string     // all that in a sentence
}

// Error returns r.Text.
func (r *Refusal) Error() string { return r.Text }
