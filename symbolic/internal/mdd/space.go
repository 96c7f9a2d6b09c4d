// Package mdd computes with sets of state tuples: it reads BDDs as multi-valued
// decision diagrams, and closes sets under the events of a product of automata.
//
// A variable with n values is a binary search tree over them, one BDD variable
// for each depth. Every bit pattern thus stands for a value, and a set that
// ignores a variable has no node for it.
package mdd

import (
	"context"
	"math/bits"
	"slices"

	"github.com/normsynth/normsynth/internal/tuning"
	"github.com/normsynth/normsynth/symbolic/internal/bdd"
)

// Set is a set of tuples in one Space. Equal sets are equal values.
type Set = bdd.Node

// The sets of no tuple and of every tuple.
const (
	Empty = bdd.False
	All   = bdd.True
)

// Space is a list of variables and the sets over them. Variable 0 is at the top
// of every diagram. A set that a method returns stays valid until a Release lets
// go of it. Methods must run inside Do. A Space is not safe for concurrent use.
type Space struct {
	m      *bdd.Manager
	vars   []variable
	owner  []int32 // the variable of each BDD level, then len(vars) for the constants
	held   []Set
	halves []Set // sets that a recursion will come back to
	memo   *memo // shared with the mirror

	effects effects
	jumps   []jump // scratch space for newFan, as is staying
	staying []remnant

	grouping   bool // see Groups
	groupsFrom uint

	mirror      *Space // made on first use
	mirrored    int    // the number of variables that it reverses
	mirrorFrom  uint
	interrupt   func() // see attempt
	interruptAt uint
	rival       bool // it is having a short turn
}

// variable also holds the node under construction at its level. Every recursion
// here only descends, so there is at most one.
type variable struct {
	size    int32
	level   int32 // of its first bit
	next    int32 // of the first bit of its next value, if it is primed
	primed  bool
	source  Set       // what the node is being made from
	in      []branch  // the branches of source
	known   []branch  // those of a part of it that is saturated
	out     []Set     // the node's child for each value
	used    []int32   // the values whose child is not Empty
	queue   []int32   // values whose child has grown
	waiting []waiting // for each value
}

type branch struct {
	value int32
	child Set
}

// Variable describes a variable with the values 0 to Size-1.
type Variable struct {
	Size   int
	Primed bool // guards may give its next value
}

// NewSpace returns a space with the variables in that order.
func NewSpace(variables []Variable) (s *Space, err error) {
	s = layOut(variables)
	s.m, err = bdd.New(len(s.owner) - 2)
	s.memo = &memo{m: s.m, tasks: sharedTasks}
	return s, err
}

func layOut(variables []Variable) *Space {
	s := &Space{vars: make([]variable, len(variables))}
	s.effects = effects{byAction: map[action]*effect{}, byLabel: map[labelled]*column{}, byTargets: map[string]*column{}}
	for k, v := range variables {
		level, depth := len(s.owner), bits.Len(uint(v.Size-1))
		s.vars[k] = variable{size: int32(v.Size), level: int32(level), next: int32(level + depth), primed: v.Primed, out: make([]Set, v.Size), waiting: make([]waiting, v.Size)}
		if v.Primed {
			depth *= 2
		}
		for range depth {
			s.owner = append(s.owner, int32(k))
		}
	}
	s.owner = append(s.owner, int32(len(variables)), int32(len(variables))) // a manager has at least one level
	return s
}

// Do runs work under the budget of ctx, and abandons it at the first failure.
// Sets made earlier stay valid. Calls must not nest.
func (s *Space) Do(ctx context.Context, work func()) error {
	s.memo.scoped.perNode = tuning.Of(ctx).NodeScopes
	err := s.m.Do(ctx, work)
	s.memo.clear() // it is most of the memory, and the space may be kept for long
	for _, space := range s.withMirror() {
		if err != nil {
			space.abandonNodes()
		}
	}
	return err
}

// Bounded returns the set that search makes, or false if that takes more than some work.
// What it has found stays in the memo, so a second call with more work does not start from nothing.
func (s *Space) Bounded(work uint, search func() Set) (set Set, done bool) {
	mark := s.Mark()
	if s.m.Bounded(work, func() { set = search() }) {
		return set, true
	}
	for _, space := range s.withMirror() {
		space.abandonNodes()
	}
	s.Release(mark)
	return Empty, false
}

// withMirror returns the spaces that share the nodes.
func (s *Space) withMirror() []*Space {
	if s.mirror == nil {
		return []*Space{s}
	}
	return []*Space{s, s.mirror}
}

// abandonNodes drops the nodes under construction.
func (s *Space) abandonNodes() {
	s.halves = s.halves[:0]
	for k := range s.vars {
		v := &s.vars[k]
		v.source, v.used, v.queue = Empty, v.used[:0], v.queue[:0]
		clear(v.out)
		clear(v.waiting)
	}
}

// Check makes Do return err, unless it is nil.
func (s *Space) Check(err error) { s.m.Check(err) }

// Reserve fails if allocating bytes would pass the memory budget.
func (s *Space) Reserve(bytes int64) { s.m.Reserve(bytes) }

// Work measures the effort spent so far.
func (s *Space) Work() uint { return s.m.Work() }

// Mark is a moment in the life of a Space.
type Mark int

// Mark returns the present moment.
func (s *Space) Mark() Mark { return Mark(len(s.held)) }

// Release lets go of every set made since a mark, apart from those to keep.
func (s *Space) Release(since Mark, keep ...Set) {
	s.held = append(s.held[:since], keep...)
	s.tidy()
}

func (s *Space) hold(set Set) Set {
	if set > All {
		s.held = append(s.held, set)
	}
	return set
}

// tidy collects garbage if there may be much. Whatever is neither held nor part
// of a node under construction is lost.
func (s *Space) tidy() {
	if !s.m.Crowded() {
		return
	}
	var roots []Set
	for _, space := range s.withMirror() {
		roots = slices.Concat(roots, space.held, space.halves)
		for k := range space.vars {
			v := &space.vars[k]
			roots = append(roots, v.source)
			for _, value := range v.used {
				roots = append(roots, v.out[value], v.waiting[value].closed)
			}
		}
	}
	s.m.Collect(roots, s.memo.sweep)
}

// Top returns the first variable that set depends on, or the number of variables.
func (s *Space) Top(set Set) int { return int(s.owner[s.m.Level(set)]) }

// Branch returns the part of set in which variable k has the given value, as a
// set over the later variables. set must depend on no earlier one. The result is
// valid for as long as set is.
func (s *Space) Branch(set Set, k int, value int32) Set {
	v := &s.vars[k]
	if s.m.Level(set) >= v.next {
		return set
	}
	return s.descend(set, v.level, v.size, value)
}

// descend follows the bits of a value from a level on.
func (s *Space) descend(set Set, level, size, value int32) Set {
	for lo, hi := int32(0), size; hi-lo > 1 && set > All; level++ {
		low, high := s.m.Split(set, level)
		if mid := lo + (hi-lo)/2; value < mid {
			set, hi = low, mid
		} else {
			set, lo = high, mid
		}
	}
	return set
}

// open starts a node at variable k and returns the branches of source that are not Empty.
func (s *Space) open(k int, source Set) []branch {
	s.m.Poll()
	v := &s.vars[k]
	v.source, v.in = source, s.appendBranches(v.in[:0], source, v.level, 0, v.size)
	const usual = 32 // a poll stands for a node of up to so many branches; an observer's can have thousands
	for extra := len(v.in) - usual; extra > 0; extra-- {
		s.m.Poll()
	}
	return v.in
}

func (s *Space) branches(set Set, k int) []branch {
	s.m.Poll()
	return s.appendBranches(nil, set, s.vars[k].level, 0, s.vars[k].size)
}

func (s *Space) appendBranches(to []branch, set Set, level, lo, hi int32) []branch {
	for ; set != Empty; level++ {
		if hi-lo == 1 {
			return append(to, branch{lo, set})
		}
		low, high := s.m.Split(set, level)
		mid := lo + (hi-lo)/2
		if low != Empty {
			to = s.appendBranches(to, low, level+1, lo, mid)
		}
		set, lo = high, mid
	}
	return to
}

// add unites child with the branch for value of the node under construction,
// and reports whether that grew.
func (s *Space) add(v *variable, value int32, child Set) bool {
	old := v.out[value]
	if child == Empty || child == old {
		return false
	}
	if old == Empty {
		v.used = append(v.used, value)
	}
	v.out[value] = s.union(old, child)
	return v.out[value] != old
}

// finish returns the node under construction at v.
func (s *Space) finish(v *variable) Set { return s.finishAt(v, v.level) }

func (s *Space) finishAt(v *variable, level int32) Set {
	slices.Sort(v.used)
	set := s.join(v.out, v.used, level, 0, v.size)
	for _, value := range v.used {
		v.out[value] = Empty
	}
	v.source, v.used = Empty, v.used[:0]
	return set
}

func (s *Space) join(children []Set, values []int32, level, lo, hi int32) Set {
	if len(values) == 0 {
		return Empty
	}
	if hi-lo == 1 {
		return children[lo]
	}
	mid, cut := lo+(hi-lo)/2, 0
	for cut < len(values) && values[cut] < mid {
		cut++
	}
	return s.m.Make(level, s.join(children, values[:cut], level+1, lo, mid), s.join(children, values[cut:], level+1, mid, hi))
}

// Poll counts a step of work that makes no diagram, and fails within Do once the budget has ended.
func (s *Space) Poll() { s.m.Poll() }
