package graph

import (
	"context"
	"math/bits"
	"sync/atomic"

	"github.com/bits-and-blooms/bitset"

	"github.com/normsynth/normsynth/internal/budget"
)

// Pruning has the rules by which states die in synthesis.
type Pruning struct {
	// A state dies if one of the Unpreventable labels leads from it to a dead one.
	Unpreventable *bitset.BitSet
	// Doomed returns states that must die for another reason, such as that they
	// block. It is asked whenever the first rule has run its course.
	Doomed func(ctx context.Context, dead *bitset.BitSet) ([]int32, error)
	// Complete says that the deaths which Doomed asks for never doom another state by themselves.
	Complete bool
	// Done is asked before Doomed, and ends the pruning short of the fixpoint.
	Done func() bool
	// Cause, if set, is told of each death by the first rule: s has an unpreventable
	// step to t, which died before it. A chain of such causes is a shortest one.
	Cause func(s, t int32)
}

// pruneSweeps is about what an index of predecessors costs, in sweeps.
const pruneSweeps = 5

// Prune grows dead to the fixpoint of Wonham and Ramadge (1987). The first rule
// costs O(m) for the whole run; each round adds the cost of Doomed.
func (g *Graph) Prune(ctx context.Context, dead *bitset.BitSet, rules Pruning) error {
	if rules.Cause != nil {
		return g.prune(ctx, dead, rules, 0) // sweeps do not find the shortest chains
	}
	return g.prune(ctx, dead, rules, pruneSweeps)
}

func (g *Graph) prune(ctx context.Context, dead *bitset.BitSet, rules Pruning, sweeps int) (err error) {
	x := contagion{Graph: g, Pruning: rules, dead: dead, sweeps: sweeps}
	var dying []int32
	for {
		before := dead.Count()
		if before > 0 {
			if err := x.spread(ctx, dying); err != nil {
				return err
			}
		}
		if rules.Done() || rules.Complete && dying != nil && dead.Count() == before {
			return nil
		}
		dying, err = rules.Doomed(ctx, dead)
		if err != nil || len(dying) == 0 {
			return err
		}
		words := g.shared(dead)
		for _, s := range dying {
			words[s>>6] |= 1 << (s & 63)
		}
	}
}

// contagion applies the first rule. A sweep looks at every living state, needs no memory and can be split among
// cores. In a graph numbered breadth first a few mostly do. Once they are used up, it indexes the predecessors.
type contagion struct {
	*Graph
	Pruning
	dead   *bitset.BitSet
	sweeps int
	back   *Reverse
}

// spread runs the first rule to its end, given the states that have died since it last did.
func (x *contagion) spread(ctx context.Context, dying []int32) (err error) {
	if x.back == nil {
		for x.sweeps > 0 {
			x.sweeps--
			if !x.sweep(ctx) || ctx.Err() != nil {
				return budget.Check(ctx)
			}
		}
		x.back, err = x.Reverse(ctx, x.Unpreventable)
		if err != nil {
			return err
		}
		dying = membersOf(x.dead)
	}
	for next := []int32(nil); len(dying) > 0; {
		next = x.back.spread(dying, next, x.dead, x.Cause)
		dying, next = next, dying[:0]
	}
	return nil
}

// sweep reports whether it killed a state. It goes backwards, since most steps lead to later states.
func (x *contagion) sweep(ctx context.Context) bool {
	dead, via := x.shared(x.dead), indicator(x.Unpreventable)
	var killed atomic.Bool
	x.backwards(ctx, func(lo, hi int) {
		for w := (hi - 1) >> 6; w >= lo>>6; w-- {
			if x.sweepWord(w, dead, via) && !killed.Load() {
				killed.Store(true)
			}
		}
	})
	return killed.Load()
}

// sweepWord runs through the steps of all living states of a word in one loop, since few are fatal.
func (g *Graph) sweepWord(w int, dead sharedSet, via []uint8) (killed bool) {
	living := g.wordOf(w) &^ dead.word(w)
	if living == 0 {
		return false
	}
	s, from := int32(w<<6|(bits.Len64(living)-1)), g.First[w<<6|bits.TrailingZeros64(living)]
	labels, targets := g.Label[from:g.First[s+1]], g.Target[from:g.First[s+1]]
	for i := len(targets) - 1; i >= 0; i-- {
		t := targets[i]
		if dead.word(int(t>>6))>>(t&63)&uint64(via[labels[i]]) == 0 {
			continue
		}
		for g.First[s] > from+uint32(i) {
			s--
		}
		if !dead.has(s) {
			dead.add(s)
			killed = true
		}
	}
	return killed
}

// spread kills the living sources of some states, and appends them to killed.
func (r *Reverse) spread(from, killed []int32, dead *bitset.BitSet, cause func(s, t int32)) []int32 {
	for _, t := range from {
		before := len(killed)
		for _, s := range r.Sources(t) {
			if !dead.Test(uint(s)) {
				dead.Set(uint(s))
				killed = append(killed, s)
			}
		}
		for i := before; cause != nil && i < len(killed); i++ {
			cause(killed[i], t)
		}
	}
	return killed
}
