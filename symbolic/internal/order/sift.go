package order

import (
	"cmp"
	"context"
	"slices"

	"github.com/normsynth/normsynth/internal/budget"
	"github.com/normsynth/normsynth/internal/graph"
)

// Layer is the nodes of a diagram at one variable. No path skips a layer.
type Layer struct {
	Variable int
	Arcs     []Arc
	Ends     []int32 // node i has the arcs from Ends[i-1] to Ends[i], in the order of their values
}

// Arc leads to a node of the next layer.
type Arc struct{ Value, To int32 }

func (l *Layer) arcsOf(node int32) []Arc {
	if node == 0 {
		return l.Arcs[:l.Ends[0]]
	}
	return l.Arcs[l.Ends[node-1]:l.Ends[node]]
}

// Size returns the number of arcs of a diagram.
func Size(layers []Layer) (n int) {
	for _, l := range layers {
		n += len(l.Arcs)
	}
	return n
}

// Sift reorders the layers of a diagram to make it smaller. Each variable in turn, the one with the most
// arcs first, is moved up and down by swaps with its neighbour, and left where the diagram was smallest (Rudell, 1993).
func Sift(ctx context.Context, layers []Layer) error {
	s := sifter{layers: layers, size: Size(layers)}
	byArcs := slices.Clone(layers)
	slices.SortStableFunc(byArcs, func(a, b Layer) int { return len(b.Arcs) - len(a.Arcs) })
	for _, l := range byArcs {
		if err := s.place(ctx, slices.IndexFunc(layers, func(other Layer) bool { return other.Variable == l.Variable })); err != nil {
			return err
		}
	}
	return nil
}

// What a swap is charged, and each path through its two layers.
const swapWork, pathWork budget.Work = 500, 60

type sifter struct {
	layers []Layer
	size   int

	steps []step // scratch space for swap, as is table
	table []int32
}

// step is a path through two layers.
type step struct {
	lower int32
	Arc   // with the upper value
}

// place moves the layer at p to the best place that it reaches before the diagram grows much.
func (s *sifter) place(ctx context.Context, p int) error {
	start, size := slices.Clone(s.layers), s.size
	best, least := slices.Clone(start), size
	const mostGrowth = 1.25
	const mostPaths = 4 // for each arc of the diagram: two variables of many values are dear to swap
	for _, by := range [...]int{-1, 1} {
		for at := p; 0 <= at+by && at+by < len(s.layers) && float64(s.size) <= mostGrowth*float64(least); at += by {
			k := min(at, at+by)
			paths := s.pathsThrough(k)
			if paths > mostPaths*s.size {
				break
			}
			if err := cmp.Or(budget.Spend(ctx, swapWork+budget.Work(paths)*pathWork), budget.Reserve(ctx, 32*int64(paths))); err != nil {
				return err
			}
			s.swap(k, paths)
			if s.size < least {
				least = s.size
				copy(best, s.layers)
			}
		}
		copy(s.layers, start)
		s.size = size
	}
	copy(s.layers, best)
	s.size = least
	return nil
}

// pathsThrough counts the paths through layers k and k+1.
func (s *sifter) pathsThrough(k int) (paths int) {
	for _, a := range s.layers[k].Arcs {
		paths += len(s.layers[k+1].arcsOf(a.To))
	}
	return paths
}

// swap exchanges the variables of layers k and k+1. The nodes of layers k and k+2 keep their numbers.
func (s *sifter) swap(k, paths int) {
	upper, lower := s.layers[k], s.layers[k+1]
	first, second := Layer{Variable: lower.Variable}, Layer{Variable: upper.Variable}
	s.table = slices.Grow(s.table[:0], 2*paths)[:2*paths]
	clear(s.table)
	for node := range int32(len(upper.Ends)) {
		steps := s.steps[:0]
		for _, a := range upper.arcsOf(node) {
			for _, b := range lower.arcsOf(a.To) {
				steps = append(steps, step{b.Value, Arc{a.Value, b.To}})
			}
		}
		slices.SortFunc(steps, func(a, b step) int { return cmp.Or(int(a.lower-b.lower), int(a.Value-b.Value)) })
		from := len(second.Arcs)
		for i, st := range steps {
			second.Arcs = append(second.Arcs, st.Arc)
			if i+1 == len(steps) || steps[i+1].lower != st.lower {
				first.Arcs = append(first.Arcs, Arc{st.lower, s.intern(&second, from)})
				from = len(second.Arcs)
			}
		}
		first.Ends, s.steps = append(first.Ends, int32(len(first.Arcs))), steps
	}
	s.size += len(first.Arcs) + len(second.Arcs) - len(upper.Arcs) - len(lower.Arcs)
	s.layers[k], s.layers[k+1] = first, second
}

// intern makes a node of the last arcs of a layer, or drops them if it has that node already.
func (s *sifter) intern(l *Layer, from int) int32 {
	var hash uint64
	for _, a := range l.Arcs[from:] {
		hash = graph.Mix(hash + uint64(a.Value)<<32 + uint64(a.To) + 1)
	}
	for i := hash % uint64(len(s.table)); ; i = (i + 1) % uint64(len(s.table)) {
		if s.table[i] == 0 {
			l.Ends = append(l.Ends, int32(len(l.Arcs)))
			s.table[i] = int32(len(l.Ends))
			return s.table[i] - 1
		}
		if node := s.table[i] - 1; slices.Equal(l.arcsOf(node), l.Arcs[from:]) {
			l.Arcs = l.Arcs[:from]
			return node
		}
	}
}
