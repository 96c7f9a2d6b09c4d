package sensors

import (
	"slices"

	"github.com/normsynth/normsynth/internal/system"
)

// footprints says which events concern which slots of a system's state. It leaves out the slots that have only one value.
type footprints struct {
	slots, written [][]int // for each event, those that it depends on or changes, and the latter alone
	events         [][]int // the converse of slots
	cost           []int   // of a step on each event, in a pilot's units
}

func footprintsOf(s *system.System) *footprints {
	f := &footprints{events: make([][]int, len(s.Variables))}
	constant := func(slot int) bool {
		_, size := s.Domain(slot)
		return size == 1
	}
	for e := range s.Events {
		written := slices.DeleteFunc(s.Written(e), constant)
		slots := slices.Clone(written)
		for _, g := range s.GroupsOf(e) {
			slots = append(slots, g.Reads...)
		}
		slices.Sort(slots)
		slots = slices.DeleteFunc(slices.Compact(slots), constant)
		f.slots, f.written = append(f.slots, slots), append(f.written, written)
		f.cost = append(f.cost, 1+len(s.Uses[e])+len(slots)/2)
		for _, slot := range slots {
			f.events[slot] = append(f.events[slot], e)
		}
	}
	return f
}

// depends reports whether a slot is one of event e's.
func (f *footprints) depends(e, slot int) bool {
	_, found := slices.BinarySearch(f.slots[e], slot)
	return found
}

// around returns event e and then the others that shared slots link it to, the nearest first, up to some number in all.
func (f *footprints) around(e, most int) []int {
	near, known, crossed := []int{e}, map[int]bool{e: true}, map[int]bool{}
	for i := 0; i < len(near) && len(near) < most; i++ {
		// A slot that few events concern links them more closely than one that all do.
		slots := slices.Clone(f.slots[near[i]])
		slices.SortStableFunc(slots, func(a, b int) int { return len(f.events[a]) - len(f.events[b]) })
		for _, slot := range slots {
			if crossed[slot] {
				continue
			}
			crossed[slot] = true
			for _, other := range f.events[slot] {
				if len(near) == most {
					return near
				} else if !known[other] {
					known[other], near = true, append(near, other)
				}
			}
		}
	}
	return near
}
