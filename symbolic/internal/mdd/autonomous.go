package mdd

import (
	"slices"

	"github.com/normsynth/normsynth/internal/graph"
)

// Some variables are autonomous if the events that move one of them move and read no other:
// they are a sink of the dependency graph. A mode and the buttons
// that set it are an example. If they can always return to where they are, they are free
// together, except that they keep to their own cycle and need not take all combinations.
// The closure is then the product of that cycle and of a closure on the other variables.

// group is some autonomous variables, sorted, and the events that move them.
type group struct {
	variables []int
	events    []int // as in Relation.given
}

// autonomousGroups returns the sinks of the dependency graph, by Tarjan's search. It leaves out
// one that has most of the events, since nothing is gained by closing that on its own.
func (r *Relation) autonomousGroups() (groups []group) {
	// Vertex k is a variable, and leads to the events that move it. An event leads to all that it involves.
	n, active := len(r.vars), 0
	next := make([][]int, n+len(r.given))
	for i, e := range r.given {
		if len(e.Moves) == 0 || e.Guard == Empty {
			continue
		}
		active++
		next[n+i] = r.Support(e.Guard)
		for _, m := range e.Moves {
			next[m.Variable], next[n+i] = append(next[m.Variable], n+i), append(next[n+i], m.Variable)
		}
	}
	const unseen, complete = 0, -1
	place := make([]int, len(next)) // on the stack, from 1
	var stack []int
	var visit func(v int) (lowest int, leaves bool)
	visit = func(v int) (lowest int, leaves bool) {
		stack = append(stack, v)
		place[v], lowest = len(stack), len(stack)
		for _, w := range next[v] {
			if place[w] == unseen {
				low, left := visit(w)
				lowest, leaves = min(lowest, low), leaves || left
			}
			if place[w] == complete {
				leaves = true
			} else {
				lowest = min(lowest, place[w])
			}
		}
		if lowest < place[v] {
			return lowest, leaves
		}
		var g group
		for _, w := range stack[lowest-1:] {
			place[w] = complete
			if w < n {
				g.variables = append(g.variables, w)
			} else {
				g.events = append(g.events, w-n)
			}
		}
		stack = stack[:lowest-1]
		if !leaves && 2*len(g.events) <= active {
			slices.Sort(g.variables)
			groups = append(groups, g)
		}
		return lowest, leaves
	}
	for k := range n {
		if place[k] == unseen && len(next[k]) > 0 {
			visit(k)
		}
	}
	return groups
}

// cycle is what a group does on its own from one tuple.
type cycle struct {
	variables []int
	reached   Set
	returning Set // those of reached that lead back
}

// groupWork is the most work, for each of a group's events, that either search for its cycle may take.
const groupWork = 512

// cycles returns those of some groups that are quickly found.
func (r *Relation) cycles(groups []group, tuple []int32) (cycles []cycle) {
	reversed, events := make([]*graph.Graph, len(r.graphs)), make([]Event, len(r.given))
	for _, g := range groups {
		for _, i := range g.events {
			events[i] = r.given[i]
		}
		for _, k := range g.variables {
			reversed[k] = r.Reverse(r.graphs[k])
		}
	}
	// The groups share no variable, so their searches can share the tasks of one relation.
	onward, back := r.relation(r.graphs, events, r.backward), r.relation(reversed, events, !r.backward)
	clear(onward.rooted)
	clear(back.rooted)
	for _, g := range groups {
		values := make([]int32, len(g.variables))
		for i, k := range g.variables {
			values[i] = tuple[k]
		}
		start := r.Table(g.variables, [][]int32{values})
		reached, done := onward.closeGroup(g, start, All)
		if !done {
			continue
		}
		if returning, done := back.closeGroup(g, start, reached); done {
			cycles = append(cycles, cycle{g.variables, reached, returning})
		}
	}
	return cycles
}

// closeGroup is Closure under a group's events, for a relation in which none is rooted.
func (r *Relation) closeGroup(g group, set, within Set) (Set, bool) {
	for _, i := range g.events {
		e := &r.events[i]
		r.rooted[e.top] = append(r.rooted[e.top], e)
		r.stages[e.top] = nil
	}
	closure, done := r.brief(groupWork*uint(len(g.events)), func() Set { return r.saturate(g.variables[0], set, Empty, within) })
	for _, k := range g.variables {
		r.rooted[k], r.stages[k] = nil, nil
	}
	return closure, done
}

// brief returns the set that a saturation makes, or false if that takes more than some work.
func (s *Space) brief(work uint, saturation func() Set) (Set, bool) {
	return s.attempt(func() Set { return s.hold(saturation()) }, s.Work()+work, func() { panic(turnOver{}) })
}

// someTuple returns a tuple of a set that is not Empty.
func (s *Space) someTuple(set Set) []int32 {
	tuple := make([]int32, len(s.vars))
	for set > All {
		k := s.Top(set)
		first := s.branches(set, k)[0]
		tuple[k], set = first.value, first.child
	}
	return tuple
}

// freeGroups forgets the groups whose cycles are factors of the closure, and reports whether there are any.
func (q *search) freeGroups(groups []group) bool {
	// A check takes a pass over the sets, so the cycles are checked together, and in halves if that fails.
	const mostChecks = 15
	var factors []Set
	batches := [][]cycle{q.cycles(groups, q.someTuple(q.set))}
	for i := 0; i < min(len(batches), mostChecks) && len(batches[i]) > 0; i++ {
		batch := batches[i]
		if factor, ok := q.divide(batch); ok {
			factors = append(factors, factor)
		} else if len(batch) > 1 {
			batches = append(batches, batch[:len(batch)/2], batch[len(batch)/2:])
		}
	}
	if len(factors) == 0 {
		return false
	}
	factor := q.And(factors...)
	q.factors = append(q.factors, factor)
	q.Relation = q.beside(factor, q.free).without(q.free)
	return true
}

// divide takes some cycles out of the search's sets, and returns their product. It returns false
// if the search may leave them, or if its bound tells their tuples apart.
func (q *search) divide(cycles []cycle) (Set, bool) {
	chosen := make([]bool, len(q.vars))
	var returning []Set
	for _, c := range cycles {
		if !q.Within(q.set, c.returning) || !q.Covered(q.within, c.reached, c.returning) {
			return Empty, false
		}
		returning = append(returning, c.returning)
		for _, k := range c.variables {
			chosen[k] = true
		}
	}
	factor, forget := q.And(returning...), q.Forgetting(func(k int) bool { return chosen[k] })
	inside := q.Intersection(q.within, factor)
	within := forget(inside)
	if !q.Covered(within, factor, inside) {
		return Empty, false
	}
	q.set, q.within = forget(q.set), within
	for k, is := range chosen {
		q.free[k] = q.free[k] || is
	}
	return factor, true
}

// beside returns the events of r that move no free variable, each enabled where
// some tuple of a factor enables it. The factor reads only free variables.
func (r *Relation) beside(factor Set, free []bool) *Relation {
	// below[k] is the factor with the variables before k forgotten.
	below := []Set{factor}
	for k := range r.vars {
		below = append(below, r.Union(r.appendChildren(nil, below[k], k)...))
	}
	done := map[[2]Set]Set{}
	var project func(guard, factor Set) Set
	project = func(guard, factor Set) Set {
		if factor == Empty {
			return Empty
		} else if guard <= All || factor == All {
			return guard
		}
		result, ok := done[[2]Set{guard, factor}]
		if ok {
			return result
		}
		r.m.Poll()
		level := min(r.m.Level(guard), r.m.Level(factor))
		guard0, guard1 := r.m.Split(guard, level)
		factor0, factor1 := r.m.Split(factor, level)
		if low, high := project(guard0, factor0), project(guard1, factor1); free[r.owner[level]] {
			result = r.union(low, high)
		} else {
			result = r.m.Make(level, low, high)
		}
		done[[2]Set{guard, factor}] = result
		return result
	}
	rest := *r
	rest.given = nil
	for _, e := range r.given {
		if len(e.Moves) > 0 && !free[e.Moves[0].Variable] {
			e.Guard = r.hold(project(e.Guard, below[r.Top(e.Guard)]))
			rest.given = append(rest.given, e)
		}
	}
	return &rest
}
