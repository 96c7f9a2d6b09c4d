package product

import (
	"context"
	"slices"

	"github.com/normsynth/normsynth/internal/budget"
	"github.com/normsynth/normsynth/internal/graph"
)

// window is how many look-ups have their cache misses overlapped.
const window = 256

// numbering gives tuples the numbers 0, 1, … in the order in which it first meets them.
// It starts with a hash table. Once it has met a fair part of all possible tuples, it
// changes to a table with a place for each, which needs no hashes, probes or growth.
type numbering struct {
	Packing
	tuples []uint64
	index  graph.Index
	direct []int32 // the number of each tuple, plus one; nil while index is in use
}

// Found is the number of states met so far.
func (n *numbering) Found() int { return len(n.tuples) / n.words }

// reserve makes room for more tuples.
func (n *numbering) reserve(ctx context.Context, more int) (err error) {
	n.tuples, err = budget.Extend(ctx, n.tuples, more*n.words)
	if err != nil || n.direct != nil {
		return err
	}
	if keys := n.Found() + more; !n.index.Holds(keys) {
		if !n.dense(keys) || !budget.Ample(ctx, 4*int64(n.span)) {
			return n.index.Reserve(ctx, keys)
		}
		n.direct = budget.Make[int32](n.span)
		for s := range n.index.All {
			n.direct[n.tuples[s]] = s + 1
		}
		n.index = graph.Index{}
	}
	return nil
}

// dense reports whether so many tuples are worth a place for every possible one. A
// table that fits the second-level cache is cheap to clear, and is worth it sooner.
func (n *numbering) dense(tuples int) bool {
	const placesEach, cached, cachedPlacesEach = 96, 1 << 19, 128
	return n.span > 0 && (n.span/placesEach <= tuples || n.span <= cached && n.span/cachedPlacesEach <= tuples)
}

// number finds the state of each tuple, adding those that are new. There must be room for all.
// hashes may be nil once the table is direct.
func (n *numbering) number(states []int32, hashes, sought []uint64) {
	if n.direct != nil {
		n.numberDirectly(states, sought)
		return
	}
	for lo := 0; lo < len(hashes); lo += window {
		hi := min(lo+window, len(hashes))
		n.index.Warm(hashes[lo:hi])
		if n.words == 1 {
			n.numberWords(states[lo:hi], hashes[lo:hi], sought[lo:hi])
		} else {
			n.numberTuples(states[lo:hi], hashes[lo:hi], sought[lo*n.words:hi*n.words])
		}
	}
}

// numberDirectly has no branch that depends on the table, so its cache misses overlap.
func (n *numbering) numberDirectly(states []int32, sought []uint64) {
	direct, tuples, found := n.direct, n.tuples[:cap(n.tuples)], int32(len(n.tuples))
	states = states[:len(sought)]
	for i, tuple := range sought {
		id := direct[tuple]
		fresh := graph.IsZero(id)
		tuples[found] = tuple
		found += fresh
		id |= found & -fresh
		direct[tuple], states[i] = id, id-1
	}
	n.tuples = tuples[:found]
}

func (n *numbering) numberTuples(states []int32, hashes, sought []uint64) {
	index, tuples, words := n.index, n.tuples, n.words
	found := int32(n.Found())
next:
	for i, hash := range hashes {
		at := index.Home(hash)
		for ; index.Taken(at); at = index.After(at) {
			s, ok := index.Match(at, hash)
			if ok && slices.Equal(tuples[int(s)*words:][:words], sought[i*words:][:words]) {
				states[i] = s
				continue next
			}
		}
		index.Put(at, hash, found)
		for k := range words { // a few words: not worth a call to memmove
			tuples = append(tuples, sought[i*words+k])
		}
		states[i] = found
		found++
	}
	n.tuples = tuples
}

// numberWords is numberTuples for tuples of one word, which most products have.
func (n *numbering) numberWords(states []int32, hashes, sought []uint64) {
	index := n.index
next:
	for i, hash := range hashes {
		at := index.Home(hash)
		for ; index.Taken(at); at = index.After(at) {
			s, ok := index.Match(at, hash)
			if ok && (n.exact || n.tuples[s] == sought[i]) {
				states[i] = s
				continue next
			}
		}
		states[i] = int32(len(n.tuples))
		index.Put(at, hash, states[i])
		n.tuples = append(n.tuples, sought[i])
	}
}

// add numbers at most a window of tuples, for a caller that needs only their count.
func (n *numbering) add(ctx context.Context, tuples []uint64, states []int32, hashes []uint64) error {
	count := len(tuples) / n.words
	if err := n.reserve(ctx, count); err != nil {
		return err
	}
	n.hash(hashes[:count], tuples)
	n.number(states, hashes[:count], tuples)
	return nil
}
