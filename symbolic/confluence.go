package symbolic

import (
	"cmp"
	"maps"
	"math/bits"
	"slices"

	"github.com/normsynth/normsynth/controller/rules"
	"github.com/normsynth/normsynth/internal/system"
	"github.com/normsynth/normsynth/symbolic/internal/mdd"
)

// Commands that always end are confluent if any two steps from one state commute. Most do, by what they read and
// write. Where two do not, they may still join later. They fail to just if some state can end both with and without
// one bit of one variable, which takes two backward searches, among only the commands that can influence that variable.

// checkConfluence needs finite response to be decided.
func (x *examination) checkConfluence() {
	response := x.found.FiniteResponse
	if response == nil {
		return
	}
	f := x.footprintOf(x.commands, nil)
	conflicts, where := x.conflicts(f)
	var named [][2]string
	for _, pair := range conflicts {
		if pair[0] != pair[1] {
			named = append(named, [2]string{x.model.Events[pair[0]], x.model.Events[pair[1]]})
		}
	}
	x.found.Conflicts = named
	var check *rules.Check
	if !response.Holds {
		check = response
	} else if x.wide() {
		check = x.earlyFork(conflicts, where)
	}
	if check == nil {
		check = x.divergence(f, conflicts)
	}
	x.found.Confluent = check
	if x.found.Confluent.Passed() {
		x.found.Conflicts = nil
	}
}

// bitsOf returns, for each bit of some variables, the states in which it is set.
func (s *product) bitsOf(variables ...int) (sets []mdd.Set) {
	for _, k := range variables {
		for bit := range bits.Len(uint(s.components[k].States() - 1)) {
			sets = append(sets, s.Where(k, func(value int32) bool { return value>>bit&1 == 1 }))
		}
	}
	return sets
}

// conflicts returns the pairs of commands that do not commute in some reachable state, and for
// each the states in which they do not. A command with two outcomes conflicts with itself.
func (x *examination) conflicts(f *footprint) (pairs [][2]int, where []mdd.Set) {
	for _, pair := range f.dependent() {
		if pair[0] == pair[1] && !x.model.MayBranch(pair[0]) {
			continue
		}
		mark := x.Mark()
		apart := x.apart(pair[0], pair[1], gather(f.changed, pair[:]))
		if !x.reaches(apart) {
			x.Release(mark)
			continue
		}
		x.Release(mark, apart)
		pairs, where = append(pairs, pair), append(where, apart)
	}
	return pairs, where
}

// earlyFork runs the commands to their end after each side of a conflict that is near the start. It returns nil unless the ends differ in the model.
func (x *examination) earlyFork(conflicts [][2]int, where []mdd.Set) *rules.Check {
	if len(conflicts) == 0 {
		return nil
	}
	layers := x.bounded(x.tuned.TraceWork, func() []mdd.Set { return x.layers(x.starts, x.Among(x.reachable, where), mdd.All, 0) })
	if layers == nil {
		return nil
	}
	trace, at := x.pathThrough(layers)
	here := x.tuple(at)
	pair, m := conflicts[slices.IndexFunc(where, func(set mdd.Set) bool { return x.Has(set, here) })], x.machine()
	var runs [2][]string
	var ends [2][]int32
	for i, e := range pair {
		item, next := x.stepInto(m, at, []int{e}, x.reachable)
		rest, end := x.runWithin(m, next, x.reachable)
		runs[i], ends[i] = append([]string{item}, rest...), x.tuple(end)
	}
	for k := range x.components {
		if ends[0][k] != ends[1][k] && !x.estimates(k) {
			return forked(trace, runs[:]...)
		}
	}
	return nil
}

// apart returns the states in which a and b are enabled, and one disables the other or their order tells on some variables.
func (x *examination) apart(a, b int, changed []int) mdd.Set {
	both := x.And(x.can[a], x.can[b])
	if both == mdd.Empty {
		return both
	}
	before := func(first, second int, set mdd.Set) mdd.Set {
		if first != second {
			set = x.predecessors.Image(second, set, mdd.All)
		}
		return x.predecessors.Image(first, set, both)
	}
	apart := x.Minus(both, x.And(before(a, b, mdd.All), before(b, a, mdd.All)))
	for _, set := range x.bitsOf(changed...) {
		unset := x.Minus(mdd.All, set)
		apart = x.Or(apart, x.And(before(a, b, set), before(b, a, unset)), x.And(before(a, b, unset), before(b, a, set)))
	}
	return apart
}

// divergence searches the variables that a conflict can influence, those with the fewest influences first. It returns nil if it cannot decide.
func (x *examination) divergence(f *footprint, conflicts [][2]int) *rules.Check {
	if len(conflicts) == 0 {
		return &rules.Check{Holds: true}
	}
	cones := map[int][]int{}
	for k, writers := range f.writers {
		cone := f.cone(writers)
		inside := among(cone)
		if !x.mute(k) && slices.ContainsFunc(conflicts, func(pair [2]int) bool { return inside(pair[0]) && inside(pair[1]) }) {
			cones[k] = cone
		}
	}
	var doubtful []mdd.Set // the states that can end in different estimates
	for _, k := range slices.SortedFunc(maps.Keys(cones), func(k, l int) int { return cmp.Or(len(cones[k])-len(cones[l]), k-l) }) {
		mark := x.Mark()
		back, states := f.seenOn(gather(f.touched, cones[k]), cones[k], x.reachable)
		quiet := states
		for _, e := range cones[k] {
			quiet = x.Difference(quiet, x.can[e])
		}
		for _, set := range x.bitsOf(k) {
			with, without := back.Closure(x.And(quiet, set), states), back.Closure(x.Minus(quiet, set), states)
			if x.estimates(k) {
				doubtful = append(doubtful, x.And(with, without))
			} else if x.Meets(with, without) {
				return x.fork(with, without)
			}
		}
		x.Release(mark, doubtful...)
	}
	if states := x.Among(x.reachable, doubtful); states != mdd.Empty {
		futures := x.futures()
		if check := futures.forkIn(states); check != nil || futures.left < 0 {
			return check
		}
	}
	return &rules.Check{Holds: true}
}

// fork returns a trace to a state in both sets, from which every command leaves one of them, and the longest run that stays in each.
func (x *examination) fork(one, other mdd.Set) *rules.Check {
	m, both := x.machine(), x.And(x.reachable, one, other)
	trace, at := x.somePath(both)
	common, at := x.runWithin(m, at, both)
	first, _ := x.runWithin(m, at, one)
	second, _ := x.runWithin(m, at, other)
	return forked(append(trace, common...), first, second)
}

func forked(trace []string, ends ...[]string) *rules.Check {
	slices.SortFunc(ends, slices.Compare)
	return &rules.Check{Trace: trace, Ends: ends}
}

// runWithin fires the first command that stays in a set, until there is none.
func (x *examination) runWithin(m *system.Machine, from []int32, set mdd.Set) (run []string, end []int32) {
	for {
		x.Reserve(int64(len(run)))
		item, next := x.stepInto(m, from, x.commands, set)
		if item == "" {
			return run, from
		}
		run, from = append(run, item), next
	}
}
