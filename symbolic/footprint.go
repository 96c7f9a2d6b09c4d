package symbolic

import (
	"slices"

	"github.com/normsynth/normsynth/internal/graph"
	"github.com/normsynth/normsynth/symbolic/internal/mdd"
)

// footprint says which variables some events read and write. Two events are
// independent if neither changes a variable that the other touches.
type footprint struct {
	*product
	events  []int
	steps   map[int][]mdd.Event // of each event
	touched map[int][]int       // by each event, sorted
	changed map[int][]int       // by each event, sorted
	writers map[int][]int       // the events that change each variable
}

// footprintOf counts an event as also touching what its set in reads depends on.
func (s *product) footprintOf(events []int, reads map[int]mdd.Set) *footprint {
	f := &footprint{s, events, map[int][]mdd.Event{}, map[int][]int{}, map[int][]int{}, map[int][]int{}}
	for _, step := range s.moves(among(events), everything) {
		if step.Guard != mdd.Empty {
			f.steps[step.Label] = append(f.steps[step.Label], step)
		}
	}
	for _, e := range events {
		touched := s.Support(reads[e])
		var changed []int
		for _, step := range f.steps[e] {
			touched = append(touched, s.Support(step.Guard)...)
			for _, m := range step.Moves {
				touched = append(touched, m.Variable)
				if m.Primed || s.components[m.Variable].Changes(int(m.Label)) {
					changed = append(changed, m.Variable)
				}
			}
		}
		f.touched[e], f.changed[e] = sortedSet(touched), sortedSet(changed)
		for _, k := range f.changed[e] {
			f.writers[k] = append(f.writers[k], e)
		}
	}
	return f
}

func sortedSet(list []int) []int {
	slices.Sort(list)
	return slices.Compact(list)
}

// among returns the test for membership of a list.
func among(list []int) func(int) bool {
	member := make(map[int]bool, len(list))
	for _, i := range list {
		member[i] = true
	}
	return func(i int) bool { return member[i] }
}

// gather returns the sorted union of the lists that some keys have.
func gather(lists map[int][]int, keys []int) (all []int) {
	for _, key := range keys {
		all = append(all, lists[key]...)
	}
	return sortedSet(all)
}

// groups splits the events into the least sets that are independent of each other.
func (f *footprint) groups() [][]int {
	return graph.Linked(f.events, func(e int) []int {
		return slices.DeleteFunc(slices.Clone(f.touched[e]), func(k int) bool { return f.writers[k] == nil })
	})
}

// influencing returns some events with all those that change what they touch, sorted.
func (f *footprint) influencing(events []int) []int {
	return sortedSet(append(gather(f.writers, gather(f.touched, events)), events...))
}

// dependent returns the sorted pairs of events of which one changes what the other touches, and each event with itself.
func (f *footprint) dependent() (pairs [][2]int) {
	for _, a := range f.events {
		for _, b := range f.influencing([]int{a}) {
			f.Poll() // there can be millions
			pairs = append(pairs, [2]int{min(a, b), max(a, b)})
		}
	}
	slices.SortFunc(pairs, func(p, q [2]int) int { return slices.Compare(p[:], q[:]) })
	return slices.Compact(pairs)
}

// cone returns some events with all that can influence them, however indirectly, sorted. No other event changes what those touch.
func (f *footprint) cone(events []int) []int {
	var cone []int
	taken, followed := make([]bool, len(f.model.Events)), make([]bool, len(f.components))
	take := func(events []int) {
		for _, e := range events {
			if !taken[e] {
				taken[e], cone = true, append(cone, e)
			}
		}
	}
	take(events)
	for i := 0; i < len(cone); i++ {
		for _, k := range f.touched[cone[i]] {
			if !followed[k] {
				followed[k] = true
				take(f.writers[k])
			}
		}
	}
	return sortedSet(cone)
}

// seenOn returns the predecessors under some sorted events, and some states, with all but the given variables forgotten.
// Every run of the events is one of the result. The converse holds if those are all that they touch.
func (f *footprint) seenOn(variables, events []int, states mdd.Set) (*mdd.Relation, mdd.Set) {
	kept := among(variables)
	forget := f.Forgetting(func(k int) bool { return !kept(k) })
	var steps []mdd.Event
	for _, e := range events {
		for _, step := range f.steps[e] {
			step = f.Moving(f.graphs, step, kept)
			step.Guard = forget(step.Guard)
			steps = append(steps, step)
		}
	}
	return f.Backward(f.reversed, steps), forget(states)
}
