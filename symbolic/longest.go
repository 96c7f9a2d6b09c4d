package symbolic

import (
	"fmt"
	"math"
	"slices"

	"github.com/normsynth/normsynth/controller/rules"
	"github.com/normsynth/normsynth/internal/graph"
	"github.com/normsynth/normsynth/symbolic/internal/mdd"
)

// run is what is known of the runs of some events.
type run struct {
	length int // at least that of the longest, if endless is Empty
	// From each state of endless, one of the events leads to another.
	events  []int
	endless mdd.Set
}

// longestRun studies the runs of the events from some states, which they must not leave. Independent
// groups of events add up. The exact length needs diagrams that count, which grow large where many
// components move side by side. Where that is dear, it adds up the most steps that each variable can take.
func (f *footprint) longestRun(states mdd.Set) (total run) {
	for _, group := range f.groups() {
		mark := f.Mark()
		slices.Sort(group)
		predecessors, own := f.seenOn(gather(f.touched, group), group, states)
		length, endless, exact := occurrences(predecessors, own, group, false, f.tuned.ExactRunWork)
		if endless != mdd.Empty {
			return run{events: group, endless: endless}
		}
		if !exact {
			for _, events := range graph.Linked(group, func(e int) []int { return f.changed[e][:min(1, len(f.changed[e]))] }) {
				part := f.mostOf(events, own)
				if part.endless != mdd.Empty {
					return part
				}
				length += part.length
			}
		}
		total.length += length
		f.Release(mark)
	}
	return total
}

// mostOf bounds how often some events occur in one run. Mostly the variables that they change
// tell that, so it starts with those, and takes in more only while the events seem to go on for ever.
func (f *footprint) mostOf(counted []int, states mdd.Set) run {
	mark, variables, known := f.Mark(), gather(f.changed, counted), mdd.All
	for hops := 1; ; hops *= 2 {
		events := sortedSet(append(gather(f.writers, variables), counted...))
		predecessors, own := f.seenOn(variables, events, known)
		length, endless, _ := occurrences(predecessors, own, counted, true, math.MaxUint)
		if endless != mdd.Empty && known == states && len(gather(f.touched, events)) == len(variables) {
			return run{events: events, endless: endless}
		}
		f.Release(mark)
		if endless == mdd.Empty {
			return run{length: length}
		}
		for range hops - 1 {
			events = f.influencing(events)
		}
		variables, known = gather(f.touched, events), states
	}
}

// occurrences returns how often some events can occur in one run within some states, with the
// relation's others in between if asked, or else the states from which they can for ever. It takes
// one round for each occurrence (Emerson and Lei, 1986), and reports false if that exceeds the effort.
func occurrences(back *mdd.Relation, states mdd.Set, events []int, withOthers bool, effort uint) (n int, endless mdd.Set, done bool) {
	mark, start := back.Mark(), back.Work()
	defer func() { back.Release(mark, endless) }()
	for alive := states; ; n++ {
		next := mdd.Empty
		for _, e := range events {
			next = back.Union(next, back.Image(e, alive, alive))
			if back.Work()-start > effort {
				return 0, mdd.Empty, false
			}
		}
		if withOthers && next != mdd.Empty {
			next = back.Closure(next, alive)
		}
		if next == alive || next == mdd.Empty {
			return n, next, true
		}
		alive = next
		back.Release(mark, alive)
	}
}

// lasso returns a trace into endless, and a cycle of some events that can follow it.
func (l *closedLoop) lasso(events []int, endless mdd.Set) *rules.Check {
	trace, at := l.somePath(l.And(l.reachable, endless))
	m, position := l.machine(), map[string]int{}
	for {
		state := fmt.Sprint(at)
		if first, seen := position[state]; seen {
			return &rules.Check{Trace: trace[:first:first], Cycle: trace[first:]}
		}
		position[state] = len(trace)
		l.Reserve(int64(len(state)))
		var item string
		item, at = l.stepInto(m, at, events, endless)
		trace = append(trace, item)
	}
}
