package order

import (
	"maps"
	"math/rand/v2"
	"testing"
)

// tuplesOf lists a diagram of up to eight variables.
func tuplesOf(layers []Layer) map[[8]int32]bool {
	found := map[[8]int32]bool{}
	var walk func(k int, node int32, tuple [8]int32)
	walk = func(k int, node int32, tuple [8]int32) {
		if k == len(layers) {
			found[tuple] = true
			return
		}
		for _, a := range layers[k].arcsOf(node) {
			tuple[layers[k].Variable] = a.Value
			walk(k+1, a.To, tuple)
		}
	}
	walk(0, 0, [8]int32{})
	return found
}

// twins returns the diagram in which each of the first four variables, of two values, equals one of the last four.
func twins(r *rand.Rand) (layers []Layer) {
	for k := range 4 { // a node is the values so far, as bits
		l := Layer{Variable: k}
		for node := range int32(1 << k) {
			l.Arcs = append(l.Arcs, Arc{0, node}, Arc{1, node | 1<<k})
			l.Ends = append(l.Ends, int32(len(l.Arcs)))
		}
		layers = append(layers, l)
	}
	for k, twin := range r.Perm(4) {
		l := Layer{Variable: 4 + twin}
		for node := range int32(16 >> k) {
			l.Arcs = append(l.Arcs, Arc{node & 1, node >> 1})
			l.Ends = append(l.Ends, int32(len(l.Arcs)))
		}
		layers = append(layers, l)
	}
	return layers
}

func TestSiftingKeepsTheTuplesAndJoinsTwins(t *testing.T) {
	for seed := range uint64(10) {
		layers := twins(rand.New(rand.NewPCG(seed, 0)))
		before := tuplesOf(layers)
		if err := Sift(t.Context(), layers); err != nil {
			t.Fatal(err)
		}
		if !maps.Equal(tuplesOf(layers), before) {
			t.Fatalf("seed %d: the tuples have changed", seed)
		}
		if got := Size(layers); got != 16 {
			t.Errorf("seed %d: %d arcs; want 4 for each pair of twins", seed, got)
		}
	}
}
