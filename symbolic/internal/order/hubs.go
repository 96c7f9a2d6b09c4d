package order

import (
	"cmp"
	"slices"

	"github.com/normsynth/normsynth/internal/graph"
)

// ends returns the hubs that belong at the top and at the bottom, keeping ties in the order of the vertices.
//
// A hub, such as a robot or a crew, is tied to much of the plant. At the top it
// widens a diagram by the number of its values. At the bottom it may do so by
// that of their subsets, but its events are saturated with their other variables;
// so that is the place for one with few values.
func (h *hypergraph) ends(variables []Variable, vertices []int) (top, bottom []int) {
	const fewValues = 4
	if top = h.workpieces(variables, vertices); top != nil {
		return top, nil
	}
	hubs := h.hubs(vertices)
	if len(hubs) == 0 {
		return h.tally(variables, vertices), nil
	}
	slices.SortStableFunc(hubs, func(u, v int) int { return variables[v].Size - variables[u].Size })
	large := 0
	for large < len(hubs) && variables[hubs[large]].Size > fewValues {
		large++
	}
	return hubs[:large], hubs[large:]
}

// hubs returns the few vertices that have far more edges than most do. Of several,
// one that serves only its own stretch of the plant belongs in that stretch.
func (h *hypergraph) hubs(vertices []int) []int {
	const leastEdges, timesTheMedian, most = 8, 4, 4
	degree := func(v int) int { return len(h.of[v]) }
	hubs := atLeast(vertices, degree, max(leastEdges, timesTheMedian*median(vertices, degree), len(vertices)/8))
	if len(hubs) > most || len(vertices) <= most {
		return nil
	} else if len(hubs) > 1 {
		return slices.DeleteFunc(hubs, h.isLocal)
	}
	return hubs
}

// workpieces returns the few vertices that are far larger than most and travel through much of
// the plant, if there are several, each followed by those that meet no other workpiece.
// They determine the stations' states, which then add little to a diagram below them.
func (h *hypergraph) workpieces(variables []Variable, vertices []int) (line []int) {
	const leastValues, timesTheMedian, most = 16, 4, 12
	size := func(v int) int { return variables[v].Size }
	large := slices.DeleteFunc(atLeast(vertices, size, max(leastValues, timesTheMedian*median(vertices, size))), func(v int) bool { return variables[v].Tracks })
	roaming := slices.IndexFunc(large, func(v int) bool { return !h.isLocal(v) })
	if roaming < 0 {
		return nil
	}
	// Many workpieces with their flags make the plant look large, so each is measured by another.
	reach := func(v int) int { return len(h.neighbours(v)) }
	pieces := atLeast(large, reach, min(reach(large[roaming])*2/3, (len(vertices)+2)/3))
	if len(pieces) < 2 || len(pieces) > most {
		return nil
	}
	slices.SortStableFunc(pieces, func(u, v int) int {
		return cmp.Or(size(v)-size(u), variables[u].Onset-variables[v].Onset)
	})
	met := make([]int, len(vertices))
	for _, piece := range pieces {
		met[piece] += len(pieces) + 1
		for _, v := range h.neighbours(piece) {
			met[v]++
		}
	}
	line = sequencers(vertices, met, len(pieces))
	for _, piece := range pieces {
		near := h.neighbours(piece)
		line = append(line, piece)
		for _, v := range vertices {
			if _, found := slices.BinarySearch(near, v); found && met[v] == 1 {
				line = append(line, v)
			}
		}
	}
	if len(line) == len(vertices) { // they share no station
		return nil
	}
	return line
}

// sequencers returns the few vertices that meet several workpieces, but not all as the many stations do. Such a one
// keeps their sequence, so the workpieces do not determine its state. Above them it rules out most of their combinations.
func sequencers(vertices, met []int, pieces int) []int {
	const timesAsMany = 4
	some := slices.DeleteFunc(slices.Clone(vertices), func(v int) bool { return met[v] < 2 || met[v] >= pieces })
	stations := slices.DeleteFunc(slices.Clone(vertices), func(v int) bool { return met[v] != pieces })
	if timesAsMany*len(some) > len(stations) {
		return nil
	}
	return some
}

// tally returns the one vertex that is far larger than the others, if they hang together without it. It then
// counts what is in a stretch of the plant, between whose ends it closes a ring. Taking it out opens the ring.
func (h *hypergraph) tally(variables []Variable, vertices []int) []int {
	const leastValues, timesTheMedian = 16, 4
	size := func(v int) int { return variables[v].Size }
	large := atLeast(vertices, size, max(leastValues, timesTheMedian*median(vertices, size), len(vertices)/8))
	if len(large) != 1 || len(vertices) < leastValues || variables[large[0]].Tracks || len(h.neighbours(large[0])) < 2 {
		return nil
	}
	rest := slices.DeleteFunc(slices.Clone(vertices), func(v int) bool { return v == large[0] })
	if len(graph.Linked(rest, func(v int) []int { return h.of[v] })) > 1 {
		return nil
	}
	return large
}

// isLocal reports whether v is tied to less than a third of the vertices.
func (h *hypergraph) isLocal(v int) bool { return 3*len(h.neighbours(v)) < len(h.of) }

// neighbours returns the other vertices of v's edges, sorted.
func (h *hypergraph) neighbours(v int) (all []int) {
	for _, e := range h.of[v] {
		all = append(all, h.edges[e]...)
	}
	slices.Sort(all)
	return slices.DeleteFunc(slices.Compact(all), func(u int) bool { return u == v })
}

func atLeast(vertices []int, measure func(int) int, least int) []int {
	return slices.DeleteFunc(slices.Clone(vertices), func(v int) bool { return measure(v) < least })
}

func median(vertices []int, measure func(int) int) int {
	values := make([]int, len(vertices))
	for i, v := range vertices {
		values[i] = measure(v)
	}
	slices.Sort(values)
	return values[len(values)/2]
}
