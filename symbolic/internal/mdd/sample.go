package mdd

import (
	"slices"

	"github.com/normsynth/normsynth/symbolic/internal/order"
)

// Layers returns the diagram of a set, as order.Sift takes it.
func (s *Space) Layers(set Set) []order.Layer {
	layers, nodes := make([]order.Layer, len(s.vars)), []Set{set}
	for k := range layers {
		l, number := order.Layer{Variable: k}, map[Set]int32{}
		var next []Set
		for _, node := range nodes {
			for _, b := range s.branches(node, k) {
				to, ok := number[b.child]
				if !ok {
					to = int32(len(next))
					number[b.child], next = to, append(next, b.child)
				}
				l.Arcs = append(l.Arcs, order.Arc{Value: b.value, To: to})
			}
			l.Ends = append(l.Ends, int32(len(l.Arcs)))
		}
		layers[k], nodes = l, next
	}
	return layers
}

// Sample returns the part of the closure of a set that a saturation has found after some work: the highest
// node under construction. The variables above that may have any value.
func (r *Relation) Sample(work uint, set Set) Set {
	closure, done := r.attempt(func() Set { return r.saturate(0, set, Empty, All) }, r.Work()+work, func() {
		if k := slices.IndexFunc(r.vars, func(v variable) bool { return len(v.used) > 0 }); k >= 0 {
			set = r.finish(&r.vars[k])
		}
		panic(turnOver{})
	})
	if done {
		set = closure
	}
	return r.hold(set)
}
