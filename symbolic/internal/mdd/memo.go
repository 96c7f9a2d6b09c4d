package mdd

import (
	"math"
	"unsafe"

	"github.com/normsynth/normsynth/internal/budget"
	"github.com/normsynth/normsynth/symbolic/internal/bdd"
)

// call names one step of a recursion. A recursion whose sets do not imply its
// variable has a task for each variable.
type call struct {
	task               int32 // never 0, which marks a free slot
	set, within, guard Set
}

// memo holds the results of calls. Unlike a cache it forgets only what mentions a
// freed node: saturation takes exponential time if it must redo work.
//
// A result is kept beside the youngest node of its call. Nodes are numbered as they
// are made, and most calls are about recent ones, so these look-ups stay in the
// processor's caches. What does not fit there goes to a hash table.
type memo struct {
	m        *bdd.Manager
	beside   bdd.Beside[line]
	overflow []overflowEntry
	count    int // of overflow
	tasks    int32
	scoped   ration
}

// line fills one cache line.
type line [4]entry

// entry is a call less its youngest node. The low bits of key say which that is.
type entry struct {
	key          int32
	a, b, result Set
}

type overflowEntry struct {
	call
	result Set
}

// newTasks returns the first of n numbers that no other user of the memo has.
func (t *memo) newTasks(n int) int32 {
	if int(t.tasks)+n >= math.MaxInt32/4 {
		t.m.Check(budget.ErrNodes)
	}
	t.tasks += int32(n)
	return t.tasks - int32(n) + 1
}

func (c call) split() (youngest Set, key int32, a, b Set) {
	switch {
	case c.set >= c.within && c.set >= c.guard:
		return c.set, c.task << 2, c.within, c.guard
	case c.within >= c.guard:
		return c.within, c.task<<2 | 1, c.set, c.guard
	}
	return c.guard, c.task<<2 | 2, c.set, c.within
}

func (t *memo) slot(c call) *overflowEntry {
	h := (uint64(c.set)<<32 | uint64(c.within)) * 0x9E3779B97F4A7C15
	h = (h ^ h>>32 + uint64(c.task)<<32 + uint64(c.guard)) * 0xD6E8FEB86659FD93
	mask := uint64(len(t.overflow) - 1)
	for i := h >> 32; ; i++ {
		if e := &t.overflow[i&mask]; e.task == 0 || e.call == c {
			return e
		}
	}
}

func (t *memo) get(c call) (Set, bool) {
	youngest, key, a, b := c.split()
	if int(youngest) >= t.beside.Len() {
		return Empty, false
	}
	line := t.beside.At(youngest)
	for i := range line {
		if e := &line[i]; e.key == key && e.a == a && e.b == b {
			return e.result, true
		} else if e.key == 0 {
			return Empty, false
		}
	}
	if t.count == 0 {
		return Empty, false
	}
	e := t.slot(c)
	return e.result, e.task != 0
}

func (t *memo) put(c call, result Set) Set {
	youngest, key, a, b := c.split()
	if int(youngest) >= t.beside.Len() {
		t.m.Reserve(int64(t.m.Capacity()-t.beside.Len()) * int64(unsafe.Sizeof(line{})))
		t.beside.Grow(t.m.Capacity())
	}
	line := t.beside.At(youngest)
	for i := range line {
		if line[i].key == 0 {
			line[i] = entry{key, a, b, result}
			return result
		}
	}
	if 3*t.count >= 2*len(t.overflow) {
		old, size := t.overflow, max(2*len(t.overflow), 64)
		t.m.Reserve(int64(size) * int64(unsafe.Sizeof(overflowEntry{})))
		t.overflow = budget.Make[overflowEntry](size)
		for _, e := range old {
			if e.task != 0 {
				*t.slot(e.call) = e
			}
		}
	}
	e := t.slot(c)
	if e.task == 0 {
		t.count++
	}
	*e = overflowEntry{c, result}
	return result
}

func (t *memo) clear() { *t = memo{m: t.m, tasks: t.tasks} }

// sweep drops the results that mention a freed node, and closes the gaps. In the
// hash table it starts at a free slot, so that no run of slots is cut in two.
func (t *memo) sweep() {
	t.scoped.seen.ClearAll()
	for node := range Set(t.beside.Len()) {
		line, kept := t.beside.At(node), 0
		if line[0].key == 0 {
			continue
		}
		for _, e := range line {
			if e.key != 0 && !t.m.Freed(node) && !t.m.Freed(e.a) && !t.m.Freed(e.b) && !t.m.Freed(e.result) {
				line[kept], kept = e, kept+1
			}
		}
		clear(line[kept:])
	}
	start := 0
	for start < len(t.overflow) && t.overflow[start].task != 0 {
		start++
	}
	for i := range t.overflow {
		slot := &t.overflow[(start+i)&(len(t.overflow)-1)]
		e := *slot
		if e.task == 0 {
			continue
		}
		*slot = overflowEntry{}
		if t.count--; !t.m.Freed(e.set) && !t.m.Freed(e.within) && !t.m.Freed(e.guard) && !t.m.Freed(e.result) {
			t.put(e.call, e.result)
		}
	}
}
