package symbolic

// The states within so many steps are a diagram that counts, which is large where many components move
// side by side. A check needs only some trace, so a search through single states takes turns with that.

import (
	"slices"
	"sort"

	"github.com/normsynth/normsynth/symbolic/internal/mdd"
)

// somePath is shortestPath if that is quick, and may otherwise return a longer trace.
func (l *closedLoop) somePath(targets mdd.Set) (path []string, end []int32) {
	const descentShare = 16
	for turn := l.tuned.TraceWork; ; turn = 4*turn + 1 {
		layers := l.bounded(turn, func() []mdd.Set { return l.layers(l.starts, targets, mdd.All, 0) })
		if layers == nil {
			layers = l.bounded(descentShare*turn, func() []mdd.Set { return l.descent(targets) })
		}
		if layers != nil {
			return l.pathThrough(layers)
		}
	}
}

// bounded returns the layers that a search finds, or nil if it takes more than some work.
func (l *closedLoop) bounded(work uint, search func() []mdd.Set) (layers []mdd.Set) {
	l.Bounded(work, func() mdd.Set {
		layers = search()
		return mdd.Empty
	})
	return layers
}

// lead is a set of states that have a step to one which the descent has met.
type lead struct {
	states   mdd.Set
	next     *lead // whose state that is; nil for the targets
	nearest  []int32
	distance int64
}

// descent returns the states of a path from a start to one of the targets, which must be reachable. It searches
// backwards through the reachable states, and takes first the one that is most like the start.
// It undoes only events that change what differs from that, unless those lead nowhere. Each state costs a few passes over the variables.
func (l *closedLoop) descent(targets mdd.Set) (path []mdd.Set) {
	back, home := l.backward(anyEvent, everything), l.tuple(l.least(l.starts))
	f, met := l.footprintOf(l.allEvents(), nil), map[mdd.Set]bool{}
	var open []lead // the nearest last and, among equals, the latest
	offer := func(states mdd.Set, next *lead) {
		if states == mdd.Empty {
			return
		}
		own := lead{states: states, next: next}
		own.nearest, own.distance = l.Nearest(states, home)
		open = slices.Insert(open, sort.Search(len(open), func(i int) bool { return open[i].distance < own.distance }), own)
	}
	offer(l.And(targets, l.reachable), nil)
	var narrowed []*lead // the states at which some events are still to be undone
	for {
		for ; len(open) == 0; narrowed = narrowed[1:] {
			offer(back.Step(narrowed[0].states, l.reachable), narrowed[0])
		}
		from := open[len(open)-1]
		open = open[:len(open)-1]
		at := &lead{states: l.Tuple(from.nearest), next: from.next}
		if l.Has(l.starts, from.nearest) {
			for ; at != nil; at = at.next {
				path = append(path, at.states)
			}
			return path
		}
		offer(l.Difference(from.states, at.states), from.next)
		if met[at.states] {
			continue
		}
		met[at.states], narrowed = true, append(narrowed, at)
		var events []int
		for k, value := range from.nearest {
			if value != home[k] {
				events = append(events, f.writers[k]...)
			}
		}
		var before []mdd.Set
		for _, e := range sortedSet(events) {
			before = append(before, back.Image(e, at.states, l.reachable))
		}
		offer(l.Union(before...), at)
	}
}

func (s *product) allEvents() []int {
	events := make([]int, len(s.model.Events))
	for e := range events {
		events[e] = e
	}
	return events
}
