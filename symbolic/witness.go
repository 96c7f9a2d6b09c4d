package symbolic

import (
	"slices"

	"github.com/normsynth/normsynth/internal/expr"
	"github.com/normsynth/normsynth/internal/system"
	"github.com/normsynth/normsynth/symbolic/internal/mdd"
)

// shortestPath returns the first of the shortest traces that lead to one of the
// targets, which must be reachable, and the state that it leads to. It returns
// nil if longest is positive and they are longer.
func (l *closedLoop) shortestPath(targets mdd.Set, longest int) (path []string, end []int32) {
	layers := l.layers(l.starts, targets, mdd.All, longest)
	if layers == nil {
		return nil, nil
	}
	return l.pathThrough(layers)
}

// pathThrough returns the first trace from a start through some layers, and the state that it leads to.
func (l *closedLoop) pathThrough(layers []mdd.Set) (path []string, end []int32) {
	m, start := l.machine(), l.least(layers[0])
	path, end = l.follow(m, start, layers)
	return append(m.StartName(start), path...), end
}

// layers returns the states that the shortest paths from the sources to the targets, within some states,
// can be in after 0, 1, … steps. There must be such a path. It returns nil if longest is positive and they are longer.
//
// It searches from both ends, each time on the side whose last step was cheaper,
// until they meet. The layers ahead are then cut down to the states that still
// arrive on time, so that the trace can be read off greedily.
func (l *closedLoop) layers(sources, targets, within mdd.Set, longest int) []mdd.Set {
	type side struct {
		*mdd.Relation
		bound  mdd.Set
		layers []mdd.Set // the states within 0, 1, … steps of its end
		cost   uint
	}
	ahead := &side{Relation: l.successors, bound: within, layers: []mdd.Set{sources}}
	behind := &side{Relation: l.backward(anyEvent, everything), bound: l.And(l.reachable, within), layers: []mdd.Set{targets}}
	last := func(s *side) mdd.Set { return s.layers[len(s.layers)-1] }
	for !l.Meets(last(ahead), last(behind)) {
		if longest > 0 && len(ahead.layers)+len(behind.layers)-2 == longest {
			return nil
		}
		s, before := ahead, l.Work()
		if behind.cost < ahead.cost {
			s = behind
		}
		s.layers = append(s.layers, s.Step(last(s), s.bound))
		s.cost = l.Work() - before
	}
	layers := ahead.layers
	layers[len(layers)-1] = l.And(last(ahead), last(behind))
	for i := len(layers) - 2; i >= 0; i-- {
		layers[i] = behind.Step(layers[i+1], layers[i])
	}
	slices.Reverse(behind.layers)
	return slices.Concat(layers, behind.layers[1:])
}

// follow returns the first trace from x, which is in the first layer, through the others, and the state that it leads to.
func (l *closedLoop) follow(m *system.Machine, x []int32, layers []mdd.Set) (path []string, end []int32) {
	events := l.allEvents()
	path = make([]string, len(layers)-1)
	for i, layer := range layers[1:] {
		path[i], x = l.stepInto(m, x, events, layer)
	}
	return path, x
}

// stepInto returns the first step from x on one of some events that leads into a set, as the item of a trace, and its target.
func (l *closedLoop) stepInto(m *system.Machine, x []int32, events []int, set mdd.Set) (item string, y []int32) {
	before := l.tuple(x)
	for _, e := range events {
		if !l.Has(l.enabledIf[e], before) {
			continue
		}
		if v := m.WideInput(e); v != nil {
			next := l.successors.Image(e, l.Tuple(before), set)
			if next == mdd.Empty {
				continue
			}
			value, _ := l.leastValue(next, v)
			m.Only(v, value)
		}
		outcomes := m.Outcomes(x, e)
		if i := slices.IndexFunc(outcomes, func(y []int32) bool { return l.Has(set, l.tuple(y)) }); i >= 0 {
			return m.StepName(e, outcomes[i], outcomes), outcomes[i]
		}
	}
	return "", x
}

// machine steps the model. It does not know the diagrams of supervisors, which are in enabledIf.
func (s *product) machine() *system.Machine {
	m := s.model.Machine()
	m.Lenient = s.lenient
	return m
}

// pathInto returns the first of the shortest traces to a state that is in the
// set of some event, that state, and the first such event. The trace is nil if there is none.
func (l *closedLoop) pathInto(sets []mdd.Set) (path []string, end []int32, event int) {
	targets := l.Among(l.reachable, sets)
	if targets == mdd.Empty {
		return nil, nil, 0
	}
	path, end = l.shortestPath(targets, 0)
	tuple := l.tuple(end)
	return path, end, slices.IndexFunc(sets, func(set mdd.Set) bool { return l.Has(set, tuple) })
}

// leastValue returns the least value that a variable has in some states, and those in which it has it.
func (s *product) leastValue(states mdd.Set, v *expr.Var) (least int32, _ mdd.Set) {
	least = v.Low
	for i, k := range slices.Backward(s.layout[v]) {
		value := int32(0)
		for !s.Meets(states, s.Is(k, value)) {
			value++
		}
		states = s.And(states, s.Is(k, value))
		least += value << i
	}
	return least, states
}
