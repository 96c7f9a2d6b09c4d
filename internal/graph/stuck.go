package graph

import (
	"cmp"
	"context"
	"math"
	"sync/atomic"

	"github.com/bits-and-blooms/bitset"

	"github.com/normsynth/normsynth/internal/budget"
)

// Stuck returns, in order, the states outside dead that reach no marked state without
// entering dead, which may be nil. O(n + m).
//
// Each state keeps the lowest state that it is known to reach, and a marked state counts as
// lower than all. In a graph numbered breadth first most steps lead to later states, so one sweep
// backwards follows every path up to its first step back. Pointer jumping then joins those paths.
// A few such rounds mostly settle all, reading memory in order and on any number of cores.
// Only if they do not are the predecessors indexed.
func (g *Graph) Stuck(ctx context.Context, dead *bitset.BitSet) ([]int32, error) {
	return g.stuck(ctx, dead, stuckRounds)
}

// stuckRounds is about what a search through an index of predecessors costs, in rounds.
const stuckRounds = 12

func (g *Graph) stuck(ctx context.Context, dead *bitset.BitSet, rounds int) ([]int32, error) {
	n := g.States()
	if err := cmp.Or(budget.Spend(ctx, budget.Work(12*n+3*len(g.Target))), budget.Reserve(ctx, 4*int64(n))); err != nil {
		return nil, err
	}
	if dead == nil {
		dead = bitset.MustNew(0)
	}
	if int(g.Marked.UnionCardinality(dead)) == n {
		return nil, nil
	}
	d := descent{g, budget.Uncleared[int32](n)}
	inParallel(ctx, n, 2*n, func(lo, hi int) { d.start(lo, hi, dead) })
	for range rounds {
		if !d.sweep(ctx) || ctx.Err() != nil {
			return d.open(), budget.Check(ctx)
		}
		if !d.jump(ctx) {
			return nil, nil
		}
	}
	return d.searchBack(ctx)
}

// descent is the state of Stuck. An entry of low is a state that this one reaches, or else live or barred.
// Each is a fact, so it does not matter which core sees it, or when.
type descent struct {
	*Graph
	low []int32
}

const (
	live   = -1            // the state reaches a marked one
	barred = math.MaxInt32 // the state is dead
)

// isOpen reports whether an entry of low is neither live nor barred.
func isOpen(low int32) bool { return uint32(low) < barred }

func (d descent) start(lo, hi int, dead *bitset.BitSet) {
	for s := lo; s < hi; s++ {
		switch {
		case dead.Test(uint(s)):
			d.low[s] = barred
		case d.Marked.Test(uint(s)):
			d.low[s] = live
		default:
			d.low[s] = int32(s)
		}
	}
}

// sweep gives each open state the lowest entry of its successors, and reports whether one became live.
func (d descent) sweep(ctx context.Context) bool {
	var found atomic.Bool
	d.backwards(ctx, func(lo, hi int) {
		if d.sweepPiece(lo, hi) && !found.Load() {
			found.Store(true)
		}
	})
	return found.Load()
}

func (d descent) sweepPiece(lo, hi int) (found bool) {
	low, first, target := d.low, d.First, d.Target
	for s := hi - 1; s >= lo; s-- {
		old := low[s]
		if !isOpen(old) {
			continue
		}
		least := old
		for _, t := range target[first[s]:first[s+1]] {
			least = min(least, atomic.LoadInt32(&low[t]))
		}
		if least != old {
			atomic.StoreInt32(&low[s], least)
			found = found || least == live
		}
	}
	return found
}

// jump follows each open entry to the end of its chain, and reports whether any is still open.
// The lower states have gone before, so the chains are short.
func (d descent) jump(ctx context.Context) bool {
	var left atomic.Bool
	inParallel(ctx, d.States(), 2*d.States(), func(lo, hi int) {
		low, open := d.low, false
		for s := lo; s < hi; s++ {
			old := low[s]
			if !isOpen(old) {
				continue
			}
			at, end := old, atomic.LoadInt32(&low[old])
			for end != at && end != live {
				at, end = end, atomic.LoadInt32(&low[end])
			}
			if end != old {
				atomic.StoreInt32(&low[s], end)
			}
			open = open || end != live
		}
		if open && !left.Load() {
			left.Store(true)
		}
	})
	return left.Load()
}

// searchBack settles the open states by a search from the live ones.
func (d descent) searchBack(ctx context.Context) ([]int32, error) {
	back, err := d.Reverse(ctx, bitset.MustNew(MaxLabels+1).SetAll())
	if err != nil {
		return nil, err
	}
	found := budget.Uncleared[int32](d.States())[:0]
	for s, low := range d.low {
		if low == live {
			found = append(found, int32(s))
		}
	}
	for i := 0; i < len(found); i++ {
		for _, s := range back.Sources(found[i]) {
			if isOpen(d.low[s]) {
				d.low[s] = live
				found = append(found, s)
			}
		}
	}
	return d.open(), budget.Check(ctx)
}

// open lists the open states, in the room of low.
func (d descent) open() []int32 {
	states := d.low[:0]
	for s, low := range d.low {
		if isOpen(low) {
			states = append(states, int32(s))
		}
	}
	return states
}
