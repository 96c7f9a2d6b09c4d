package mdd

import (
	"encoding/binary"
	"slices"

	"github.com/normsynth/normsynth/internal/graph"
)

// effect is what an event does from some variable on. Events that do the same from there
// on share one, and so its results in the memo: all workpieces have the same effect on a station.
type effect struct {
	action
	task int32 // of image, and then those of closedImage by its distance from the variable
}

// action is a change of one variable, and the effect on the later ones, which is nil if they all stay.
type action struct {
	variable int
	column   *column // nil if the guard gives the next value
	backward bool    // a guard then reads the value after the change
	rest     *effect
	// The last action of a firing changes nothing. It saturates what is left from its variable on, under this relation.
	settling *Relation
}

// column is the transitions of a graph that carry one label.
type column struct {
	labelled
	targets [][]int32 // for each state; nil for a large graph
	loops   bool      // every state has just a self-loop
}

type labelled struct {
	graph *graph.Graph
	label graph.Label
}

func (l labelled) from(state int32) []int32 {
	labels, targets := l.graph.Out(state)
	lo, _ := slices.BinarySearch(labels, l.label)
	hi := lo
	for hi < len(labels) && labels[hi] == l.label {
		hi++
	}
	return targets[lo:hi]
}

// effects holds one copy of each effect and column of a space.
type effects struct {
	byAction  map[action]*effect
	byLabel   map[labelled]*column
	byTargets map[string]*column
	key       []byte
}

// tabledStates is the size of the largest graph whose columns are compared, and kept as tables.
const tabledStates = 256

func (x *effects) columnOf(l labelled) *column {
	states := int32(l.graph.States())
	if states > tabledStates {
		if x.byLabel[l] == nil {
			x.byLabel[l] = &column{labelled: l}
		}
		return x.byLabel[l]
	}
	x.key = x.key[:0]
	for q := range states {
		for _, to := range l.from(q) {
			x.key = binary.AppendUvarint(x.key, uint64(to)+1)
		}
		x.key = append(x.key, 0)
	}
	c := x.byTargets[string(x.key)]
	if c == nil {
		c = &column{labelled: l, targets: make([][]int32, states), loops: true}
		for q := range states {
			c.targets[q] = l.from(q)
			c.loops = c.loops && len(c.targets[q]) == 1 && c.targets[q][0] == q
		}
		x.byTargets[string(x.key)] = c
	}
	return c
}

// effectOf returns the effect of some moves, or nil if they have none.
func (r *Relation) effectOf(moves []Move) (rest *effect) {
	for _, m := range slices.Backward(moves) {
		a := action{variable: m.Variable, backward: r.backward, rest: rest}
		if !m.Primed {
			a.column = r.effects.columnOf(labelled{r.graphs[m.Variable], m.Label})
			if a.column.loops {
				continue
			}
		}
		rest = r.intern(r.effects.byAction, a)
	}
	return rest
}

func (r *Relation) intern(known map[action]*effect, a action) *effect {
	f := known[a]
	if f == nil {
		f = &effect{a, r.memo.newTasks(1 + shortEvent)}
		known[a] = f
	}
	return f
}

// firingOf returns an effect followed by a saturation from a later variable on.
func (r *Relation) firingOf(known map[action]*effect, f *effect, end int) *effect {
	if f == nil {
		return r.intern(known, action{variable: end, settling: r})
	}
	a := f.action
	a.rest = r.firingOf(known, f.rest, end)
	return r.intern(known, a)
}

// lastVariables returns a function that gives the last variable that a guard reads, or -1. Its calls share their work.
func (s *Space) lastVariables() func(guard Set) int {
	known := map[Set]int{Empty: -1, All: -1}
	var last func(Set) int
	last = func(guard Set) int {
		k, ok := known[guard]
		if !ok {
			low, high := s.m.Split(guard, s.m.Level(guard))
			k = max(s.Top(guard), last(low), last(high))
			known[guard] = k
		}
		return k
	}
	return last
}

// after returns the effect on the variables after k. It must have none on those before.
func (f *effect) after(k int) *effect {
	if f != nil && f.variable == k {
		return f.rest
	}
	return f
}

// targets returns the values that an effect takes variable k to from a value. self has room for one.
func (r *Relation) targets(f *effect, k int, value int32, guard Set, self *[1]int32) []int32 {
	switch {
	case f == nil || f.variable != k:
		self[0] = value
		return self[:]
	case f.column == nil:
		return r.related(guard, k)[value]
	case f.column.targets == nil:
		return f.column.from(value)
	}
	return f.column.targets[value]
}
