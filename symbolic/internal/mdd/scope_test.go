package mdd

import (
	"testing"

	"github.com/normsynth/normsynth/internal/graph"
)

// switchboard returns the work of closing n switches above n lamps, of which each toggles while its switch is on.
func switchboard(t *testing.T, n int) uint {
	toggle := graph.New()
	for q := range int32(2) {
		toggle.Add(0, 1-q)
		toggle.EndState(false)
	}
	variables, graphs := make([]Variable, 2*n), make([]*graph.Graph, 2*n)
	for k := range variables {
		variables[k], graphs[k] = Variable{Size: 2}, toggle
	}
	s, err := NewSpace(variables)
	if err != nil {
		t.Fatal(err)
	}
	if err := s.Do(t.Context(), func() {
		var events []Event
		for k := range variables {
			e := Event{Label: k, Moves: []Move{{Variable: k}}, Guard: All}
			if k >= n {
				e.Guard = s.Is(k-n, 1)
			}
			events = append(events, e)
		}
		if s.Forward(graphs, events).Closure(s.Origin(), All) != All {
			t.Error("some tuple is not reached")
		}
	}); err != nil {
		t.Fatal(err)
	}
	return s.Work()
}

func TestScopesDoNotMultiplyWithTheVariablesThatAreRead(t *testing.T) {
	if small, large := switchboard(t, 30), switchboard(t, 60); large > 10*small {
		t.Errorf("twice the switches take %d steps in place of %d", large, small)
	}
}
