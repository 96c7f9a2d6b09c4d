package guards

import (
	"context"

	"github.com/normsynth/normsynth/automata"
	"github.com/normsynth/normsynth/internal/graph"
	"github.com/normsynth/normsynth/internal/product"
)

// Automaton lists the supervisor: it returns the minimal automaton of the
// strings that it enables, with every state marked.
func (s *Supervisor) Automaton(ctx context.Context) (*automata.Automaton, error) {
	return s.list(ctx, (*automata.Automaton).MarkAll)
}

// MarkedAutomaton is Automaton, but marks only the strings that every observer marks.
func (s *Supervisor) MarkedAutomaton(ctx context.Context) (*automata.Automaton, error) {
	return s.list(ctx, func(o *automata.Automaton) *automata.Automaton { return o })
}

func (s *Supervisor) list(ctx context.Context, marked func(observer *automata.Automaton) *automata.Automaton) (*automata.Automaton, error) {
	if s.extended {
		return nil, s.errNoAutomaton()
	}
	search := product.Search{Events: product.Events(s.Events())}
	for _, o := range s.observers {
		part, err := search.Events.Plant(ctx, (*graph.Sealed)(marked(o)).Open())
		if err != nil {
			return nil, err
		}
		search.Operands = append(search.Operands, part)
	}
	guard := make([]Diagram, len(search.Events))
	for l, e := range search.Events {
		guard[l] = s.Guard(e)
	}
	search.Guard = func(states []int32, l graph.Label) bool { return holds(s.nodes, guard[l], states) }
	p, err := search.Explore(ctx)
	if err != nil {
		return nil, err
	}
	listed := graph.Seal(graph.Named{Graph: p.Graph, Name: s.name, Events: search.Events})
	return automata.Minimize(ctx, (*automata.Automaton)(listed))
}
