// Package order puts the variables of a decision diagram in a line, so that few
// groups of related variables straddle any point of it. A diagram's width at a
// point tends to grow exponentially with their number.
package order

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/normsynth/normsynth/internal/budget"
	"github.com/normsynth/normsynth/internal/graph"
)

// hypergraph has the variables as vertices and the groups as edges.
type hypergraph struct {
	edges [][]int // each sorted, with at least two vertices, and no two alike
	of    [][]int // the edges of each vertex
	pins  int     // the total size of the edges
}

// leftOut is the number of a variable that is no vertex.
const leftOut = -1

// verticesOf returns the vertices of some variables, sorted.
func verticesOf(variables, number []int) []int {
	vertices := make([]int, 0, len(variables))
	for _, v := range variables {
		if number[v] != leftOut {
			vertices = append(vertices, number[v])
		}
	}
	slices.Sort(vertices)
	return slices.Compact(vertices)
}

func (h *hypergraph) ties(weight int) []tie {
	ties := make([]tie, len(h.edges))
	for e, edge := range h.edges {
		ties[e] = tie{edge, len(edge), weight}
	}
	return ties
}

func newHypergraph(vertices int, groups [][]int, number []int) *hypergraph {
	h := &hypergraph{of: make([][]int, vertices)}
	for _, group := range groups {
		if edge := verticesOf(group, number); len(edge) > 1 {
			h.edges = append(h.edges, edge)
		}
	}
	slices.SortFunc(h.edges, slices.Compare)
	h.edges = slices.CompactFunc(h.edges, slices.Equal)
	for e, edge := range h.edges {
		h.pins += len(edge)
		for _, v := range edge {
			h.of[v] = append(h.of[v], e)
		}
	}
	return h
}

// Variable describes one variable.
type Variable struct {
	Size    int  // its number of values
	Onset   int  // about how many steps from the start it first changes
	Written int  // its place in the model as written
	Tracks  bool // it only keeps track of others, as an observer does, and belongs beside them
}

// Arrange returns the indices of the variables from first to last, and those of the
// hubs. Each group lists variables that belong together. successions returns the
// groups of other variables that a hub ties by serving them in turn.
//
// The hubs go to the ends. The rest are lined up greedily and along spanning trees, from several starts;
// each line is improved by local search, and the best is kept. The numbering of the input only breaks
// ties between variables that the structure does not tell apart. Where there are
// flows, that line and the model's own order are both improved for their direction.
func Arrange(ctx context.Context, variables []Variable, groups [][]int, flows []Flow, successions func(hub int) [][]int) (line, hubs []int, err error) {
	n, bits := len(variables), 0.0
	for _, v := range variables {
		bits += math.Log2(float64(v.Size))
	}
	identity := make([]int, n)
	for v := range identity {
		identity[v] = v
	}
	if n <= 2 {
		return identity, nil, nil
	}
	whole := newHypergraph(n, groups, identity)
	byColour := whole.sortByColour(variables, identity)
	top, bottom := whole.ends(variables, byColour)
	hubs = slices.Concat(top, bottom)
	var rest []int
	number := slices.Repeat([]int{leftOut}, n)
	for _, v := range byColour {
		if slices.Contains(hubs, v) {
			groups = append(slices.Clip(groups), successions(v)...)
		} else {
			number[v], rest = len(rest), append(rest, v)
		}
	}
	h, directions := newHypergraph(len(rest), groups, number), tiesOf(flows, number)
	tries := attempts(bits, h.pins)
	if directions != nil {
		tries = min(tries, 2)
	}
	best, err := h.bestLine(ctx, bits, tries)
	if err != nil {
		return nil, nil, err
	} else if directions != nil && bits > smallSpace {
		written := slices.Clone(best.at)
		slices.SortStableFunc(written, func(u, v int) int { return variables[rest[u]].Written - variables[rest[v]].Written })
		best = directed(ctx, append(h.ties(fullWeight), directions...), best.at, written)
	} else if best.upsideDown(func(v int) int { return variables[rest[v]].Onset }) {
		slices.Reverse(best.at)
	}
	for i, v := range best.at {
		best.at[i] = rest[v]
	}
	return slices.Concat(top, best.at, bottom), hubs, nil
}

func (h *hypergraph) bestLine(ctx context.Context, bits float64, tries int) (best *line, err error) {
	ties, found := h.ties(1), 0
	for i, start := range h.starts(tries) {
		lines := [][]int{h.grow(start)}
		if i < 2 && bits > smallSpace {
			lines = append(lines, h.alongTrees(start))
		}
		for _, at := range lines {
			if err := budget.Check(ctx); err != nil {
				return nil, err
			}
			l := newLine(ties, at)
			if bits > smallSpace && (best == nil || l.cost < hopeless*best.cost) {
				l.improve(ctx, nearby, mostPasses)
			}
			if best == nil || l.cost < best.cost {
				best, found = l, 0
			}
			if l.cost == best.cost {
				found++
			}
			if found == convincing {
				return best, nil
			}
		}
	}
	return best, nil
}

const (
	nearby, mostPasses = 24, 12 // how far and how often the local search moves a vertex
	hopeless           = 8      // a line with this many times the best cost is not improved
	convincing         = 3      // the search ends once this many lines have the best cost
)

// alongTrees lines the vertices up in the preorder of a breadth-first spanning
// forest, the largest subtree last. On a tree of n vertices with few children
// each, only O(log n) edges then straddle any point.
func (h *hypergraph) alongTrees(start int) []int {
	n := len(h.of)
	children, size, crossed := make([][]int, n), make([]int, n), make([]bool, len(h.edges))
	at, seen := make([]int, 0, n), make([]bool, n)
	for root, unreached := start, 0; ; root = h.farthest(unreached, seen) {
		queue := []int{root}
		size[root] = 1
		for i := 0; i < len(queue); i++ {
			for _, e := range h.of[queue[i]] {
				for j := 0; !crossed[e] && j < len(h.edges[e]); j++ {
					if v := h.edges[e][j]; size[v] == 0 {
						size[v], children[queue[i]], queue = 1, append(children[queue[i]], v), append(queue, v)
					}
				}
				crossed[e] = true
			}
		}
		for _, v := range slices.Backward(queue) {
			for _, child := range children[v] {
				size[v] += size[child]
			}
			slices.SortStableFunc(children[v], func(a, b int) int { return size[b] - size[a] })
		}
		for stack := []int{root}; len(stack) > 0; {
			v := stack[len(stack)-1]
			at, stack = append(at, v), append(stack[:len(stack)-1], children[v]...)
		}
		if len(at) == n {
			return at
		}
		for size[unreached] > 0 {
			unreached++
		}
	}
}

// With fewer bits of state than this, any order will do.
const smallSpace = 12

// attempts is the number of starts that a problem is worth, and can afford.
func attempts(bits float64, pins int) int {
	return max(1, min(int(bits/smallSpace*bits/smallSpace), 32, 1+16_000/(pins+1)))
}

// sortByColour sorts the vertices by colour refinement: a colour is a hash of
// ever larger surroundings, and so says nothing of the numbering.
func (h *hypergraph) sortByColour(variables []Variable, vertices []int) []int {
	colour := make([]uint64, len(variables))
	for i, v := range variables {
		colour[i] = graph.Mix(uint64(v.Size)<<32 + uint64(v.Onset))
	}
	const rounds = 8
	for range min(rounds, len(variables)) {
		next := slices.Clone(colour)
		for _, edge := range h.edges {
			var sum uint64
			for _, v := range edge {
				sum += colour[v]
			}
			for _, v := range edge {
				next[v] += graph.Mix(sum)
			}
		}
		for v := range colour {
			colour[v] = graph.Mix(next[v])
		}
	}
	sorted := slices.Clone(vertices)
	slices.SortStableFunc(sorted, func(u, v int) int { return cmp.Compare(colour[u], colour[v]) })
	return sorted
}

// starts returns the two ends of a long path, then vertices spread over the rest.
func (h *hypergraph) starts(count int) []int {
	seen := make([]bool, len(h.of))
	first := h.farthest(h.farthest(0, seen), seen)
	starts := []int{first, h.farthest(first, seen)}
	for i := range min(count, len(h.of)) {
		if v := i * len(h.of) / min(count, len(h.of)); !slices.Contains(starts, v) {
			starts = append(starts, v)
		}
	}
	return starts[:min(count, len(starts))]
}

// farthest returns the last vertex of a breadth-first search. It leaves seen all false.
func (h *hypergraph) farthest(from int, seen []bool) int {
	queue, crossed := []int{from}, map[int]bool{}
	seen[from] = true
	for i := 0; i < len(queue); i++ {
		for _, e := range h.of[queue[i]] {
			if crossed[e] {
				continue
			}
			crossed[e] = true
			for _, v := range h.edges[e] {
				if !seen[v] {
					seen[v], queue = true, append(queue, v)
				}
			}
		}
	}
	for _, v := range queue {
		seen[v] = false
	}
	return queue[len(queue)-1]
}

// grow lines the vertices up from start. Much as in Sloan's profile reduction,
// the next is a neighbour of the line that closes most edges and opens fewest.
// Neighbours gain priority as they wait, so that none is left behind.
func (h *hypergraph) grow(start int) []int {
	n := len(h.of)
	placed, reached, seen := make([]int, len(h.edges)), make([]bool, n), make([]bool, n)
	gain, since := make([]int, n), make([]int, n)
	for v := range gain {
		gain[v] = -len(h.of[v])
	}
	at, front, unreached := make([]int, 0, n), []int{start}, 0
	reached[start] = true
	for len(at) < n {
		if len(front) == 0 {
			for reached[unreached] {
				unreached++
			}
			v := h.farthest(unreached, seen)
			reached[v], front = true, append(front, v)
		}
		const patience = 8 // steps of waiting that are worth one edge
		next := slices.MaxFunc(front, func(u, v int) int {
			return cmp.Compare(patience*gain[u]-since[u], patience*gain[v]-since[v])
		})
		front, at = slices.DeleteFunc(front, func(v int) bool { return v == next }), append(at, next)
		for _, e := range h.of[next] {
			placed[e]++
			for _, change := range [...]bool{placed[e] == 1, placed[e] == len(h.edges[e])-1} {
				for i := 0; change && i < len(h.edges[e]); i++ {
					v := h.edges[e][i]
					if gain[v]++; !reached[v] {
						reached[v], since[v], front = true, len(at), append(front, v)
					}
				}
			}
		}
	}
	return at
}
