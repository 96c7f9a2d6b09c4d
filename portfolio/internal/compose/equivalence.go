package compose

import (
	"context"
	"math"
	"slices"

	"github.com/normsynth/normsynth/internal/graph"
)

// marking stands for a state's mark among its edges, and starting for being initial.
const marking, starting = edge(math.MaxUint64), edge(math.MaxUint64)

// closureFactor bounds a silent closure, as a multiple of the size of its process. Past it a rule is left out.
const closureFactor = 64

// signer fills a table with what each state can do, in terms of the classes so far.
// It returns its work, and false if the table would grow too large.
type signer func(class []int32, signatures *table) (work int, ok bool)

// refined merges the states of an ordered process that no signature tells apart
// (Blom and Orzan 2003). A round takes one pass, and tells states apart by strings that are one event
// longer. So that the rounds need not count along a buffer, some also split by distances.
func (p *process) refined(ctx context.Context, sign signer) (*process, error) {
	class, classes := classify(&table{ends: make([]int, len(p.ends))}, p.distances(p.marked))
	var signatures table
	for round := 1; classes < p.states(); round++ {
		signatures.reset()
		work, ok := sign(class, &signatures)
		if err := spend(ctx, work+p.size()); err != nil || !ok {
			return p, err
		}
		old, before := class, classes
		class, classes = classify(&signatures, old)
		if classes == before {
			return p.quotient(class, classes).ordered(), nil
		}
		if round%plainRounds == 0 {
			signatures.reset()
			for _, d := range p.distances(splinters(old, class)) {
				signatures.add(newEdge(silent, d+1))
				signatures.endRow()
			}
			class, classes = classify(&signatures, class)
		}
	}
	return p, nil
}

// plainRounds is how often refined splits by signatures for each time that it does by distances.
const plainRounds = 4

// splinters returns the states whose class has at most half of their old one.
func splinters(old, class []int32) []bool {
	oldSize, size, small := make([]int, len(old)), make([]int, len(old)), make([]bool, len(old))
	for s := range old {
		oldSize[old[s]]++
		size[class[s]]++
	}
	for s := range small {
		small[s] = 2*size[class[s]] <= oldSize[old[s]]
	}
	return small
}

// distances returns for each state the fewest visible events that lead to a goal, or graph.None.
// Equivalent states agree on that, if the goals are the marked states or some whole classes.
func (p *process) distances(goals []bool) []int32 {
	into, distance := p.reversed(), slices.Repeat([]int32{graph.None}, len(p.ends))
	var layer, next []int32
	for s, goal := range goals {
		if goal {
			layer = append(layer, int32(s))
		}
	}
	for d := int32(0); len(layer) > 0; d, layer, next = d+1, next, layer[:0] {
		for i := 0; i < len(layer); i++ {
			if distance[layer[i]] != graph.None {
				continue
			}
			distance[layer[i]] = d
			for _, x := range into.row(layer[i]) {
				if x.event() == silent {
					layer = append(layer, x.state())
				} else {
					next = append(next, x.state())
				}
			}
		}
	}
	return distance
}

// branching is the signer of branching bisimulation. That is finer than observation
// equivalence, and needs no closure, so it goes first.
func (p *process) branching(class []int32, signatures *table) (work int, ok bool) {
	for s := range p.states() {
		for _, x := range p.row(s) {
			if t := x.state(); x.event() == silent && class[t] == class[s] {
				signatures.add(signatures.row(t)...)
			} else {
				signatures.add(newEdge(x.event(), class[t]))
			}
		}
		if p.marked[s] {
			signatures.add(marking)
		}
		work += signatures.endRow()
		if work > closureFactor*p.size() {
			return work, false
		}
	}
	return work, true
}

// observation is the signer of observation equivalence.
func (p *process) observation(class []int32, signatures *table) (work int, ok bool) {
	var closure table // the classes that each state reaches silently
	for s := range p.states() {
		closure.add(newEdge(silent, class[s]))
		for _, x := range p.on(s, silent) {
			closure.add(closure.row(x.state())...)
		}
		work += closure.endRow()
		if work > closureFactor*p.size() {
			return work, false
		}
	}
	for s := range p.states() {
		signatures.add(newEdge(silent, class[s]))
		for _, x := range p.row(s) {
			if x.event() == silent {
				signatures.add(signatures.row(x.state())...)
				continue
			}
			for _, y := range closure.row(x.state()) {
				signatures.add(newEdge(x.event(), y.state()))
			}
		}
		if p.marked[s] {
			signatures.add(marking)
		}
		work += signatures.endRow()
		if work > closureFactor*p.size() {
			return work, false
		}
	}
	return work, true
}

// mergedByIncoming applies the active events rule and the silent continuation rule
// to an ordered process. Two states are incoming equivalent if the same visible
// edges, followed by silent ones, lead to both. Such states are merged if both can
// be left silently, or if neither can and they agree on their events and their mark.
func (p *process) mergedByIncoming() (q *process, work int) {
	var active table
	for s := range p.states() {
		if !p.stable(s) {
			active.add(newEdge(silent, 0))
		} else {
			for _, x := range p.row(s) {
				active.add(newEdge(x.event(), 0))
			}
			if p.marked[s] {
				active.add(marking)
			}
		}
		active.endRow()
	}
	kind, _ := classify(&active, make([]int32, len(p.ends)))

	// The rows are in reverse, so that silent predecessors come first.
	var incoming table
	into, last := p.reversed(), p.states()-1
	for s := last; s >= 0; s-- {
		if s == p.start {
			incoming.add(starting)
		}
		for _, x := range into.row(s) {
			if x.event() == silent {
				incoming.add(incoming.row(last - x.state())...)
			} else {
				incoming.add(x)
			}
		}
		work += incoming.endRow()
		if work > closureFactor*p.size() {
			return p, work
		}
	}
	slices.Reverse(kind)
	class, classes := classify(&incoming, kind)
	if classes == p.states() {
		return p, work
	}
	slices.Reverse(class)
	return p.quotient(class, classes).ordered(), work
}
