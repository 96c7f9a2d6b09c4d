package mdd

import (
	"cmp"
	"encoding/binary"
	"slices"
	"unsafe"

	"github.com/bits-and-blooms/bitset"
)

// An event that leaves a variable as it is need not be fired there. What remains of it
// is handed down, and the child is saturated under it as under its own events. This is
// conditional locality (Molnár and Majzik, 2019). An event thus counts as rooted where it
// first changes something, whatever it reads above. A counter's low bits run through all their
// values in one step of the high ones, which takes time logarithmic in its range (Brand, Bäck and Laarman, 2023).

// remnant is what remains of an event once the variables before some point have values.
type remnant struct {
	firing *effect
	guard  Set
	end    int32 // the variable after the last that it involves
}

// scope is the events under which a saturation closes the nodes from some variable on:
// those that are rooted there or below, and some remnants. nil is the scope with no remnants.
type scope struct {
	remnants []remnant
	first    int // the first variable that one of them involves
	task     int32
	stages   []*stage
	singles  []*scope // one for each remnant; made on first use
}

// stage is what the events of a scope do at one variable.
type stage struct {
	variable int
	events   []remnant
	fans     []fan // for each value
}

// fan is what the events of a stage do from one value.
type fan struct {
	known bool
	below *scope // with those that leave the value as it is
	jumps []jump // the others
}

type jump struct {
	to int32
	remnant
}

// stageOf returns the stage of a scope at variable k, or nil if it has no events.
func (r *Relation) stageOf(in *scope, k int) *stage {
	if in == nil {
		if r.stages[k] == nil && len(r.rooted[k]) > 0 {
			r.stages[k] = r.newStage(k, nil)
		}
		return r.stages[k]
	}
	for _, st := range in.stages {
		if st.variable == k {
			return st
		}
	}
	st := r.newStage(k, in.remnants)
	in.stages = append(in.stages, st)
	return st
}

func (r *Relation) newStage(k int, handed []remnant) *stage {
	r.Reserve(int64(r.vars[k].size) * int64(unsafe.Sizeof(fan{})))
	st := &stage{variable: k, events: slices.Clip(handed), fans: make([]fan, r.vars[k].size)}
	for _, e := range r.rooted[k] {
		st.events = append(st.events, remnant{e.firing, e.guard, int32(e.end)})
	}
	return st
}

// below returns the scope of the child for a value.
func (r *Relation) below(st *stage, value int32) *scope {
	if st == nil {
		return nil
	}
	return r.fanOf(st, value).below
}

func (r *Relation) fanOf(st *stage, value int32) *fan {
	if !st.fans[value].known {
		st.fans[value] = r.newFan(st, value)
	}
	return &st.fans[value]
}

func (r *Relation) newFan(st *stage, from int32) fan {
	var self [1]int32
	k, jumps, staying := st.variable, r.jumps[:0], r.staying[:0]
	for _, e := range st.events {
		for _, to := range r.targets(e.firing, k, from, e.guard, &self) {
			rest := remnant{e.firing.after(k), r.guardAfter(e.guard, k, from, to), e.end}
			switch {
			case rest.guard == Empty:
			case to != from:
				jumps = append(jumps, jump{to, rest})
			case rest.firing.settling == nil:
				staying = append(staying, rest)
			}
		}
	}
	r.jumps, r.staying = jumps, staying
	slices.SortFunc(staying, func(a, b remnant) int {
		return cmp.Or(cmp.Compare(a.firing.task, b.firing.task), cmp.Compare(a.guard, b.guard))
	})
	return fan{true, r.scopeOf(k+1, slices.Compact(staying)), slices.Clone(jumps)}
}

// scopeOf returns the one scope, from variable k on, that has some sorted remnants.
func (r *Relation) scopeOf(k int, remnants []remnant) *scope {
	if len(remnants) == 0 {
		return nil
	}
	key := binary.AppendUvarint(r.effects.key[:0], uint64(r.nextRoot[k]))
	for _, e := range remnants {
		key = binary.AppendUvarint(binary.AppendUvarint(key, uint64(e.firing.task)), uint64(e.guard))
	}
	r.effects.key = key
	if in := r.scopes[string(key)]; in != nil {
		return in
	}
	in := &scope{remnants: slices.Clone(remnants), first: len(r.vars), task: r.memo.newTasks(1)}
	for _, e := range remnants {
		r.m.Poll()
		in.first = min(in.first, e.firing.variable, r.Top(e.guard))
	}
	r.scopes[string(key)] = in
	return in
}

// singlesOf returns a scope for each remnant of one that is from variable k on.
func (r *Relation) singlesOf(in *scope, k int) []*scope {
	for i := len(in.singles); i < len(in.remnants); i++ {
		in.singles = append(in.singles, r.scopeOf(k, in.remnants[i:i+1]))
	}
	return in.singles
}

// ration bounds in how many scopes a node is saturated, on average.
type ration struct {
	perNode, left int
	seen          bitset.BitSet
}

// affords reports whether a node may be saturated in one more scope.
func (a *ration) affords(node Set) bool {
	if !a.seen.Test(uint(node)) {
		a.seen.Set(uint(node))
		a.left += a.perNode
	}
	if a.left == 0 {
		return false
	}
	a.left--
	return true
}
