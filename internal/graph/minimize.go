package graph

import (
	"cmp"
	"context"
	"math/bits"
	"sync/atomic"

	"github.com/normsynth/normsynth/internal/budget"
)

// Minimize returns the smallest graph with the generated and marked languages
// of g. Its states are numbered breadth first, so equal languages give equal
// arrays. O(m log n).
//
// Most models have no long distinguishing string, so Moore's refinement, done
// on hashes, settles them in a few passes through memory. After O(log n) passes
// the partition goes on to refine, which has the bound.
func (g *Graph) Minimize(ctx context.Context) (*Graph, error) {
	return g.minimize(ctx, 8+2*bits.Len(uint(g.States())))
}

func (g *Graph) minimize(ctx context.Context, passes int) (*Graph, error) {
	n := g.States()
	if n == 0 {
		return g, nil
	}
	if err := budget.Reserve(ctx, 24*int64(n)); err != nil {
		return nil, err
	}
	m := moore{Graph: g, hash: budget.Uncleared[uint64](n), next: budget.Uncleared[uint64](n), class: budget.Uncleared[int32](n), open: budget.Uncleared[int32](n)}
	m.indexes = make([]Index, coresFor(ctx, classifyWork*n))
	inParallel(ctx, n, len(g.Target), m.start)
	for pass, sift := 1, 2; pass <= passes; pass++ {
		before := len(m.open)
		transitions := len(g.Target) * before / n
		inParallel(ctx, before, transitions, m.pass)
		inParallel(ctx, before, before, m.advance)
		if err := budget.Spend(ctx, budget.Work(16*before+3*transitions)); err != nil {
			return nil, err
		}
		congruence, err := m.classify(ctx, pass < sift)
		switch {
		case err != nil:
			return nil, err
		case congruence:
			return g.quotient(ctx, m.class)
		case pass < sift:
			continue
		}
		m.settle()
		// A sifting costs about a pass, so one that settles few states puts off the next.
		if 4*len(m.open) > 3*before {
			sift = pass + 1 + pass/2
		}
	}
	for i, s := range m.open {
		m.next[i] = m.hash[s]
	}
	if _, err := m.classify(ctx, false); err != nil {
		return nil, err
	}
	if err := g.refine(ctx, m.class); err != nil {
		return nil, err
	}
	return g.quotient(ctx, m.class)
}

// moore gives each state a hash of its behaviour up to some depth. Equivalent
// states always share a hash, and a partition is accepted only once it has been
// checked to be a congruence, so a collision can cost time but not correctness.
type moore struct {
	*Graph
	open  []int32  // the states that may still have an equivalent
	hash  []uint64 // even for an open state; else odd, and like no other
	next  []uint64 // in the order of open
	class []int32  // the first state with the same hash
	// indexes has one for each core, which takes its share of the hashes.
	indexes []Index
}

// start hashes the marking and the labels, so that the passes need only the targets, in order.
func (m *moore) start(lo, hi int) {
	for s := lo; s < hi; s++ {
		sum := uint64(1)
		if m.Marked.Test(uint(s)) {
			sum = 2
		}
		for _, l := range m.Label[m.First[s]:m.First[s+1]] {
			sum = sum*0x9e3779b97f4a7c15 + uint64(l)
		}
		m.open[s], m.hash[s] = int32(s), evenHash(sum)
	}
}

// pass looks one step deeper from the open states in [lo, hi).
func (m *moore) pass(lo, hi int) {
	hash, next, first, target := m.hash, m.next[lo:hi], m.First, m.Target
	for i, s := range m.open[lo:hi] {
		sum := hash[s]
		for _, t := range target[first[s]:first[s+1]] {
			sum = bits.RotateLeft64(sum, 7) + hash[t]
		}
		next[i] = evenHash(sum)
	}
}

// advance takes up the hashes of the last pass.
func (m *moore) advance(lo, hi int) {
	for i, s := range m.open[lo:hi] {
		m.hash[s] = m.next[lo+i]
	}
}

func evenHash(sum uint64) uint64 {
	sum = Mix(sum)
	return (sum ^ sum>>29) &^ 1
}

// classifyWork is what classifying a state costs, in transitions of a pass.
const classifyWork = 8

// classify groups the open states by hash, and reports whether no two that share one can be
// told apart in one step. If it is hasty, it leaves the classes unfinished once two can.
func (m *moore) classify(ctx context.Context, hasty bool) (congruence bool, err error) {
	var differ atomic.Bool
	errs := make([]error, len(m.indexes))
	share(min(len(m.indexes), coresFor(ctx, classifyWork*len(m.open))), len(m.indexes), func(part int) {
		errs[part] = m.classifyPart(ctx, part, hasty, &differ)
	})
	return !differ.Load(), cmp.Or(errs...)
}

// classifyPart does so for the hashes of one index.
func (m *moore) classifyPart(ctx context.Context, part int, hasty bool, differ *atomic.Bool) error {
	const window = 256
	var states [window]int32
	var hashes [window]uint64
	index, parts, keys := &m.indexes[part], len(m.indexes), 0
	if err := index.Reserve(ctx, len(m.open)/parts); err != nil {
		return err
	}
	index.Clear(len(m.open) / parts)
	for lo := 0; lo < len(m.open) && !(hasty && differ.Load()); lo += window {
		mine := int32(0)
		for i, h := range m.next[lo:min(lo+window, len(m.open))] {
			states[mine], hashes[mine] = m.open[lo+i], h
			mine += IsZero(int32(int(uint16(h))*parts>>16 ^ part))
		}
		if err := index.Reserve(ctx, keys+int(mine)); err != nil {
			return err
		}
		index.Warm(hashes[:mine])
		for i, s := range states[:mine] {
			first := m.intern(index, s, hashes[i])
			m.class[s] = first
			if first == s {
				keys++
			} else if !differ.Load() && !m.alike(s, first) {
				differ.Store(true)
			}
		}
	}
	return nil
}

// intern returns the first state with a hash, which is s if there was none.
func (m *moore) intern(index *Index, s int32, hash uint64) int32 {
	at := index.Home(hash)
	for ; index.Taken(at); at = index.After(at) {
		if first, ok := index.Match(at, hash); ok && m.hash[first] == hash {
			return first
		}
	}
	index.Put(at, hash, s)
	return s
}

// settle takes the states that are alone in their class out of the later passes.
func (m *moore) settle() {
	shared := make([]uint8, m.States())
	for _, s := range m.open {
		later := uint8(1 - IsZero(s-m.class[s]))
		shared[s], shared[m.class[s]] = later, later
	}
	kept := 0
	for _, s := range m.open {
		m.open[kept] = s
		kept += int(shared[s])
		if shared[s] == 0 {
			m.hash[s] = Mix(uint64(s))>>32<<32 | uint64(s)<<1 | 1
		}
	}
	m.open = m.open[:kept]
}

func (m *moore) alike(s, r int32) bool {
	labels, targets := m.Out(s)
	otherLabels, otherTargets := m.Out(r)
	if len(labels) != len(otherLabels) || m.Marked.Test(uint(s)) != m.Marked.Test(uint(r)) {
		return false
	}
	for i, l := range labels {
		if l != otherLabels[i] || m.hash[targets[i]] != m.hash[otherTargets[i]] {
			return false
		}
	}
	return true
}
