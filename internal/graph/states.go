package graph

import (
	"math/bits"
	"sync/atomic"

	"github.com/bits-and-blooms/bitset"

	"github.com/normsynth/normsynth/internal/budget"
)

// sharedSet is the words of a set of states that several cores read and add to.
type sharedSet []uint64

// shared extends a set to all states, and returns its words.
func (g *Graph) shared(set *bitset.BitSet) sharedSet {
	if n := uint(g.States()); set.Len() < n {
		set.Set(n - 1).Clear(n - 1)
	}
	return set.Words()
}

func (set sharedSet) word(w int) uint64 { return atomic.LoadUint64(&set[w]) }
func (set sharedSet) has(s int32) bool  { return atomic.LoadUint64(&set[s>>6])&(1<<(s&63)) != 0 }
func (set sharedSet) add(s int32)       { atomic.OrUint64(&set[s>>6], 1<<(s&63)) }

// wordOf has a bit for each state of g that belongs in word w of a set.
func (g *Graph) wordOf(w int) uint64 { return 1<<min(64, g.States()-w<<6) - 1 }

// SetOf returns the given states of g as a set.
func (g *Graph) SetOf(states []int32) *bitset.BitSet {
	set := bitset.MustNew(uint(g.States()))
	for _, s := range states {
		set.Set(uint(s))
	}
	return set
}

// membersOf lists a set of states in order.
func membersOf(set *bitset.BitSet) []int32 {
	members := budget.Uncleared[int32](int(set.Count()))[:0]
	for w, word := range set.Words() {
		for ; word != 0; word &= word - 1 {
			members = append(members, int32(w<<6|bits.TrailingZeros64(word)))
		}
	}
	return members
}
