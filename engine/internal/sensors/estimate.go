package sensors

import (
	"math/rand/v2"
	"slices"

	"github.com/normsynth/normsynth/engine/internal/walk"
	"github.com/normsynth/normsynth/internal/system"
)

// step is an event of the closed loop, and which of its legal outcomes it has, counted from 1.
type step struct{ event, outcome int }

// difference is a state, given by the slots in which it may differ from another. They are sorted.
type difference []assignment

type assignment struct {
	slot  int
	value int32
}

// estimate follows a string of the closed loop with a few of the states that its lookalikes lead to.
// If a lookalike is illegal, no normal language has the string. A step that concerns neither a hidden
// event nor an uncertain slot costs what it does without an estimate.
type estimate struct {
	*footprints
	system *walk.System
	at     *system.Cursor // the state of the string itself
	others []difference   // from that state
	hidden []int          // the unobservable events that it tries
	most   int            // of others
	lost   bool           // a lookalike is illegal
	effort int            // what it has spent, in a pilot's units

	watched []int // for each slot, the last version in which it was uncertain or concerned a hidden event
	version int
	// Scratch.
	next     []outcome
	affected []int
}

// outcome is where a step of a lookalike leads.
type outcome struct {
	to    difference
	legal bool
}

// begin knows the present state for certain, and hides some events from there on.
func (x *estimate) begin(hidden []int, most int) {
	x.others, x.hidden, x.most, x.lost = nil, hidden, most, false
	x.close(hidden)
}

// advance moves the string's own state, if the step is legal.
func (x *estimate) advance(s step) bool {
	x.effort += x.cost[s.event]
	return x.at.Advance(s.event, func(n int) bool { return n == s.outcome })
}

// follow takes a step, and reports whether it is legal. If not, nothing has changed.
func (x *estimate) follow(s step) bool {
	if !slices.ContainsFunc(x.slots[s.event], func(slot int) bool { return x.watched[slot] == x.version }) {
		return x.advance(s)
	}
	x.next = x.next[:0]
	input := -1
	if slices.Contains(x.hidden, s.event) { // the lookalikes stay behind, and the string so far becomes one
		x.next = append(x.next, outcome{x.with(nil, s.event, x.at.State), true})
		for _, d := range x.others {
			mark := x.suppose(d)
			x.next = append(x.next, outcome{x.with(d, s.event, x.at.State), true})
			x.at.Back(mark)
		}
	} else {
		input = x.system.Slot(x.system.Input(s.event))
		for _, d := range x.others {
			if x.concerns(s.event, d) || x.system.MayBranch(s.event) {
				x.appendNext(d, s.event)
			} else {
				x.next = append(x.next, outcome{d, true})
			}
		}
	}
	if !x.advance(s) {
		return false
	}
	x.others = x.others[:0]
	for _, o := range x.next {
		// The new value of an input is observed with its event.
		if input < 0 || slices.Contains(o.to, assignment{input, x.at.State[input]}) {
			x.add(o)
		}
	}
	x.affected = x.affected[:0]
	for _, e := range x.hidden {
		if slices.ContainsFunc(x.written[s.event], func(slot int) bool { return x.depends(e, slot) }) {
			x.affected = append(x.affected, e)
		}
	}
	x.close(x.affected)
	return true
}

// concerns reports whether event e depends on a slot of one of some differences.
func (x *estimate) concerns(e int, some ...difference) bool {
	for _, d := range some {
		if slices.ContainsFunc(d, func(a assignment) bool { return x.depends(e, a.slot) }) {
			return true
		}
	}
	return false
}

// telling returns an event that is legal after the string and illegal after a lookalike, or -1. It tries only a few.
func (x *estimate) telling(random *rand.Rand) int {
	const tries = 12
	for range min(tries, tries*len(x.others)) {
		d, e := x.reader(random)
		mark := x.at.Mark()
		if !x.advance(step{e, 1}) {
			continue
		}
		x.at.Back(mark)
		x.next = x.next[:0]
		x.appendNext(d, e)
		if slices.ContainsFunc(x.next, func(o outcome) bool { return !o.legal }) {
			return e
		}
	}
	return -1
}

// reader draws one of the others, and an event that depends on how it differs.
func (x *estimate) reader(random *rand.Rand) (difference, int) {
	d := x.others[random.IntN(len(x.others))]
	readers := x.events[d[random.IntN(len(d))].slot]
	return d, readers[random.IntN(len(readers))]
}

// close adds the states that hidden events lead to. From the states that it has, only some events can lead to new ones.
func (x *estimate) close(events []int) {
	old := len(x.others)
	for i := -1; i < len(x.others) && !x.lost; i++ {
		var from difference
		if i >= 0 {
			from = x.others[i]
		}
		if i == old {
			events = x.hidden
		}
		x.next = x.next[:0]
		for _, e := range events {
			x.appendNext(from, e)
		}
		for _, o := range x.next {
			x.add(o)
		}
	}
	x.version++
	for _, e := range x.hidden {
		for _, slot := range x.slots[e] {
			x.watched[slot] = x.version
		}
	}
	for _, d := range x.others {
		for _, a := range d {
			x.watched[a.slot] = x.version
		}
	}
	x.effort += len(x.hidden) + len(x.others)
}

// add takes in the outcome of a lookalike, if it is new and there is room.
func (x *estimate) add(o outcome) {
	x.lost = x.lost || !o.legal
	if len(x.others) == x.most {
		return
	}
	d := slices.DeleteFunc(o.to, func(a assignment) bool { return x.at.State[a.slot] == a.value })
	if len(d) > 0 && !slices.ContainsFunc(x.others, func(other difference) bool { return slices.Equal(other, d) }) {
		x.others = append(x.others, d)
	}
}

// appendNext adds to next the outcomes of event e from a state.
func (x *estimate) appendNext(from difference, e int) {
	x.effort += 2 + len(from) + x.cost[e]
	defer x.at.Back(x.suppose(from))
	x.at.Steps(e, func(y []int32, blame int) {
		x.effort += 4
		x.next = append(x.next, outcome{x.with(from, e, y), blame == system.Legal})
	})
}

// suppose moves the cursor to a state, and returns the mark from which to go back.
func (x *estimate) suppose(d difference) (mark int) {
	mark = x.at.Mark()
	for _, a := range d {
		x.at.Suppose(a.slot, a.value)
	}
	return mark
}

// with returns the values in y of the slots of d, and of those that event e can change.
func (x *estimate) with(d difference, e int, y []int32) difference {
	all := make(difference, 0, len(d)+len(x.written[e]))
	for _, slot := range x.written[e] {
		for len(d) > 0 && d[0].slot <= slot {
			if d[0].slot < slot {
				all = append(all, d[0])
			}
			d = d[1:]
		}
		all = append(all, assignment{slot, y[slot]})
	}
	return append(all, d...)
}
