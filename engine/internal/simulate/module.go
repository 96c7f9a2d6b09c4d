package simulate

import (
	"slices"

	"github.com/normsynth/normsynth/automata"
	"github.com/normsynth/normsynth/internal/system"
	"github.com/normsynth/normsynth/problem"
)

// module is a plant module, a spec, or a supervisor that is an automaton.
type module struct {
	name       string
	members    []int               // its components
	supervisor *automata.Automaton // nil for the others
}

// listModules sets the modules, in the order of a Situation, and the owner of each component.
func (s *Simulation) listModules() {
	s.moduleOf = slices.Repeat([]int{-1}, len(s.system.Components))
	add := func(m module, first, size int) (end int) {
		for i := first; i < first+size; i++ {
			m.members, s.moduleOf[i] = append(m.members, i), len(s.modules)
		}
		s.modules = append(s.modules, m)
		return first + size
	}
	next := 0
	for _, m := range s.problem.Plants {
		next = add(module{name: m.Name}, next, len(m.Components))
	}
	for _, k := range s.problem.Specs {
		next = add(module{name: k.Name}, next, len(k.Components))
	}
	for i, u := range s.supervisors {
		if u.Automaton != nil {
			add(module{name: u.Name, supervisor: u.Automaton}, s.system.FirstOf(i), 1)
		}
	}
}

// stateOf describes a module as it stands in x.
func (s *Simulation) stateOf(m module, x []int32) problem.ModuleState {
	a := m.supervisor
	if a == nil {
		facts := s.namer.State(x, m.members)
		unmarked := slices.ContainsFunc(m.members, func(i int) bool { return !s.system.Marks(i, x) })
		return problem.ModuleState{Name: m.name, States: facts.Positions, Marked: !unmarked, Values: facts.Values}
	}
	at := automata.State(x[m.members[0]])
	state := problem.ModuleState{Name: m.name, States: []problem.Position{{Automaton: m.name, State: a.StateName(at)}}, Marked: a.Marked(at)}
	if a.Extended() {
		extension := system.Open(a).Extension
		state.States[0].Text = extension.Text
		state.Marked = state.Marked && s.system.Holds(extension.Marked, x)
		for _, v := range extension.Variables {
			state.Values = append(state.Values, problem.Value{Name: v.Name, Value: v.Format(x[s.system.Slot(v)])})
		}
	}
	return state
}

// Moves returns what the last item of the trace changed. It describes only the modules that moved.
func (s *Simulation) Moves() (moves []problem.Move) {
	before, now := s.states[max(0, len(s.trace)-1)], s.now()
	var moved []int
	for slot := range now {
		if before[slot] != now[slot] && s.moduleOf[s.system.Declarer(slot)] >= 0 {
			moved = append(moved, s.moduleOf[s.system.Declarer(slot)])
		}
	}
	slices.Sort(moved)
	for _, k := range slices.Compact(moved) {
		from, to := s.stateOf(s.modules[k], before), s.stateOf(s.modules[k], now)
		for i, p := range to.States {
			moves = append(moves, problem.Move{Module: k, Name: p.Automaton, From: from.States[i].State, To: p.State})
		}
		for i, v := range to.Values {
			moves = append(moves, problem.Move{Module: k, Name: v.Name, From: from.Values[i].Value, To: v.Value})
		}
	}
	return slices.DeleteFunc(moves, func(m problem.Move) bool { return m.From == m.To })
}
