package mdd

import (
	"slices"

	"github.com/normsynth/normsynth/internal/graph"
)

// Move is the part that one variable plays in an event: it follows the
// transitions of its graph that carry the label or, if Primed, takes any next
// value that the event's guard permits.
type Move struct {
	Variable int
	Label    graph.Label
	Primed   bool
}

// Event changes some variables at once and leaves the others alone. It is
// enabled in the tuples of Guard where each of its moves is possible.
type Event struct {
	Label int    // by which Image knows it; several may share one
	Moves []Move // in the order of their variables
	Guard Set
}

// Relation is the union of some events. Each is kept as the transitions of the
// graphs it moves, so only the primed variables need a second copy.
type Relation struct {
	*Space
	graphs   []*graph.Graph
	backward bool
	events   []event
	rooted   [][]*event // for each variable, the events that involve no earlier one
	nextRoot []int32    // for each variable, the first from there on at which an event is rooted
	lastRoot int
	stages   []*stage // of the scope nil, for each variable; made on first use
	scopes   map[string]*scope
	task     int32 // the first of two for each variable: of saturate and of step
	pairings map[pairing][][]int32
	tangled  bool // Reach has looked for autonomous groups in vain

	given, reflected []Event   // as Forward got them, and as many as are in the mirror
	twin             *Relation // in the mirror
	favourite        int       // 1 if the mirror won the last race
}

type event struct {
	label       int
	top, bottom int // the first variable that it reads, and the last that it moves
	effect      *effect
	firing      *effect // the effect, and then a saturation from end on
	end         int     // the variable after the last that it involves
	guard       Set
}

// Forward returns the relation from a tuple to its successors. The values of
// variable k are the states of graphs[k]. The events must be in the order of their
// labels, and their guards must outlive the relation.
func (s *Space) Forward(graphs []*graph.Graph, events []Event) *Relation {
	return s.relation(graphs, events, false)
}

// Backward returns the relation from a tuple to its predecessors. reversed holds
// the result of Reverse for each graph.
func (s *Space) Backward(reversed []*graph.Graph, events []Event) *Relation {
	return s.relation(reversed, events, true)
}

func (s *Space) relation(graphs []*graph.Graph, events []Event, backward bool) *Relation {
	n := len(s.vars)
	r := &Relation{Space: s, graphs: graphs, backward: backward, given: events, events: make([]event, len(events)), rooted: make([][]*event, n), task: s.memo.newTasks(2 * (n + 1))}
	r.stages, r.scopes = make([]*stage, n), map[string]*scope{}
	lastRead, firings := s.lastVariables(), map[action]*effect{}
	for i, e := range events {
		to := &r.events[i]
		*to = event{label: e.Label, top: s.Top(e.Guard), bottom: -1, guard: e.Guard}
		if len(e.Moves) == 0 || e.Guard == Empty {
			continue
		}
		to.top, to.bottom = min(to.top, e.Moves[0].Variable), e.Moves[len(e.Moves)-1].Variable
		to.effect, to.end = r.effectOf(e.Moves), max(to.bottom, lastRead(e.Guard))+1
		to.firing = r.firingOf(firings, to.effect, to.end)
		r.rooted[to.top] = append(r.rooted[to.top], to)
	}
	r.nextRoot, r.lastRoot = make([]int32, n+1), -1
	r.nextRoot[n] = int32(n)
	for k, rooted := range slices.Backward(r.rooted) {
		r.nextRoot[k] = r.nextRoot[k+1]
		if len(rooted) > 0 {
			r.nextRoot[k], r.lastRoot = int32(k), max(r.lastRoot, k)
		}
	}
	return r
}

// Reverse returns g with its transitions turned round. They are in the order of
// their labels, but a label may repeat.
func (s *Space) Reverse(g *graph.Graph) *graph.Graph {
	s.m.Reserve(14*int64(len(g.Target)) + 8*int64(len(g.First)))
	r := &graph.Graph{First: make([]uint32, len(g.First)), Label: make([]graph.Label, len(g.Label)), Target: make([]int32, len(g.Target))}
	for _, t := range g.Target {
		r.First[t+1]++
	}
	for q := range g.States() {
		r.First[q+1] += r.First[q]
	}
	next, packed := slices.Clone(r.First), make([]uint64, len(g.Target))
	for q := range int32(g.States()) {
		labels, targets := g.Out(q)
		for i, t := range targets {
			packed[next[t]] = uint64(labels[i])<<32 | uint64(q)
			next[t]++
		}
	}
	for q := range g.States() {
		s.m.Poll()
		slices.Sort(packed[r.First[q]:r.First[q+1]])
	}
	for i, p := range packed {
		r.Label[i], r.Target[i] = graph.Label(p>>32), int32(p)
	}
	return r
}

// guardAfter returns what remains of a guard once variable k has gone from one
// value to another. A guard speaks of the tuple before the event really happens.
func (r *Relation) guardAfter(guard Set, k int, from, to int32) Set {
	if guard == All {
		return All
	}
	if r.backward {
		from, to = to, from
	}
	if guard = r.Branch(guard, k, from); guard > All && r.Top(guard) == k {
		return r.descend(guard, r.vars[k].next, r.vars[k].size, to)
	}
	return guard
}

func (r *Relation) labelled(label int) []event {
	lo, _ := slices.BinarySearchFunc(r.events, label, func(e event, label int) int { return e.label - label })
	hi := lo
	for hi < len(r.events) && r.events[hi].label == label {
		hi++
	}
	return r.events[lo:hi]
}

// First returns the first variable that the events with a label involve, or the number of variables.
func (r *Relation) First(label int) int {
	first := len(r.vars)
	for _, e := range r.labelled(label) {
		first = min(first, e.top)
	}
	return first
}

// Image returns the tuples of within that the events with a label lead to from set.
func (r *Relation) Image(label int, set, within Set) Set {
	return r.hold(r.imageOf(label, set, within))
}

func (r *Relation) imageOf(label int, set, within Set) Set {
	image, events := Empty, r.labelled(label)
	for i := range events {
		image = r.union(image, r.image(events[i].effect, set, Empty, within, events[i].guard))
	}
	return image
}

// image returns the tuples of within that an effect leads to from those of set that a guard permits.
// If set is known to lie in some origin, passing that in place of Empty saves work, and changes no result.
func (r *Relation) image(f *effect, set, origin, within, guard Set) Set {
	if set == Empty || within == Empty || guard == Empty {
		return Empty
	}
	task, moved := int32(confineTask), len(r.vars)
	switch {
	case f != nil && f.settling != nil && guard == All && (origin == within || set == within):
		return set
	case f != nil && f.settling != nil && min(r.Top(set), r.Top(within), r.Top(guard)) >= f.variable:
		return r.resaturate(f.variable, set, r.from(origin, r.levelOf(f.variable)), within)
	case f != nil:
		task, moved = f.task, f.variable
	case origin == within || set == within || within == All:
		return r.intersect(set, guard)
	case set == All:
		return r.intersect(within, guard)
	}
	c := call{task, set, within, guard}
	if result, ok := r.memo.get(c); ok {
		return result
	}
	if k := r.owner[min(r.m.Level(set), r.m.Level(within), r.m.Level(guard))]; int(k) < moved {
		r.m.Poll()
		return r.memo.put(c, r.imageBelow(f, k, set, origin, within, guard))
	}
	origin = r.from(origin, r.vars[moved].level)
	for _, b := range r.open(moved, set) {
		r.addImage(f, moved, b, origin, within, guard)
	}
	return r.memo.put(c, r.finish(&r.vars[moved]))
}

// imageBelow is image for a caller that is at variable k, which stays as it is.
func (r *Relation) imageBelow(f *effect, k int32, set, origin, within, guard Set) Set {
	if set == Empty || within == Empty || guard == Empty {
		return Empty
	}
	level := min(r.m.Level(set), r.m.Level(within), r.m.Level(guard))
	if r.owner[level] != k {
		return r.image(f, set, origin, within, guard)
	}
	set0, set1 := r.m.Split(set, level)
	origin0, origin1 := r.m.Split(r.from(origin, level), level)
	within0, within1 := r.m.Split(within, level)
	guard0, guard1 := r.m.Split(guard, level)
	low := r.imageBelow(f, k, set0, origin0, within0, guard0)
	r.halves = append(r.halves, low) // a saturation further down may collect
	high := r.imageBelow(f, k, set1, origin1, within1, guard1)
	r.halves = r.halves[:len(r.halves)-1]
	switch {
	case low == within0 && high == within1:
		return within
	case low == set0 && high == set1:
		return set
	}
	return r.m.Make(level, low, high)
}

// levelOf returns the first level of variable k, which may be one past the last.
func (s *Space) levelOf(k int) int32 {
	if k == len(s.vars) {
		return int32(len(s.owner))
	}
	return s.vars[k].level
}

// from returns a part of an origin that tests nothing before a level, where its subset tests nothing either.
func (s *Space) from(origin Set, level int32) Set {
	for origin > All && s.m.Level(origin) < level {
		origin, _ = s.m.Split(origin, s.m.Level(origin))
	}
	return origin
}

// addImage adds the image of one branch to the node under construction.
func (r *Relation) addImage(f *effect, k int, b branch, origin, within, guard Set) {
	var self [1]int32
	origin = r.Branch(origin, k, b.value)
	for _, to := range r.targets(f, k, b.value, guard, &self) {
		r.add(&r.vars[k], to, r.image(f.after(k), b.child, origin, r.Branch(within, k, to), r.guardAfter(guard, k, b.value, to)))
	}
}

// Step returns the tuples of within that are in set or one event away from it.
func (r *Relation) Step(set, within Set) Set { return r.hold(r.step(0, set, within)) }

func (r *Relation) step(k int, set, within Set) Set {
	if set == Empty || within == Empty {
		return Empty
	}
	if set == All || set == within {
		return within
	}
	c := call{task: r.task + 2*int32(k) + 1, set: set, within: within}
	if result, ok := r.memo.get(c); ok {
		return result
	}
	for _, b := range r.open(k, set) {
		r.add(&r.vars[k], b.value, r.step(k+1, b.child, r.Branch(within, k, b.value)))
		for _, e := range r.rooted[k] {
			r.addImage(e.effect, k, b, Empty, within, e.guard)
		}
		r.tidy()
	}
	return r.memo.put(c, r.finish(&r.vars[k]))
}
