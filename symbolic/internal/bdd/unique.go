package bdd

import (
	"github.com/bits-and-blooms/bitset"

	"github.com/normsynth/normsynth/internal/budget"
)

// rudd finds a node by a Go map, which would take half the time of a saturation.
// So Make has an index of its own, and puts its nodes into rudd's table without
// telling that map. rudd's operations may then make a twin of such a node. That is
// harmless to them, and adopt replaces the twins in their results.

// index finds the nodes that a caller may hold by their level and children. Nodes are
// numbered as they are made, and most have a recent child, so a node is listed
// beside its younger child, where the look-up stays in the processor's caches.
type index struct {
	beside   Beside[parents]
	overflow []link        // a hash table of the nodes that do not fit there
	count    int           // of overflow
	kept     bitset.BitSet // the nodes in use at the last reindex; far quicker to ask than the table
}

type parents struct {
	first [2]struct {
		key         int32 // twice the level, plus 1 if the younger child is the high one
		other, node Node
	}
	twin Node // the node of the same function that the index has; False if that is not known yet
	_    int32
}

type link struct {
	level           int32
	low, high, node Node
}

// Make is the inverse of Split: low and high must test only later variables.
func (m *Manager) Make(level int32, low, high Node) Node {
	if low == high {
		return low
	} else if *m.free == 0 {
		m.grow(8)
	}
	place := m.find(level, low, high)
	if *place == False {
		*place = m.put(level, low, high)
		m.beside.At(*place).twin = *place
	}
	return *place
}

// find returns the place of a node in the index. If that holds False, the caller must fill it.
func (x *index) find(level int32, low, high Node) *Node {
	key, younger, other := 2*level, low, high
	if high > low {
		key, younger, other = key+1, high, low
	}
	first := &x.beside.At(younger).first
	for i := range first {
		if p := &first[i]; p.node == False {
			p.key, p.other = key, other
			return &p.node
		} else if p.key == key && p.other == other {
			return &p.node
		}
	}
	if 3*x.count >= 2*len(x.overflow) {
		old := x.overflow
		x.overflow = budget.Make[link](max(2*len(old), 64))
		for _, l := range old {
			if l.node != False {
				*x.slot(l.level, l.low, l.high) = l
			}
		}
	}
	l := x.slot(level, low, high)
	if l.node == False {
		*l, x.count = link{level, low, high, False}, x.count+1
	}
	return &l.node
}

func (x *index) slot(level int32, low, high Node) *link {
	h := (uint64(low)<<32 | uint64(high)) * 0x9E3779B97F4A7C15
	h = (h ^ h>>32 + uint64(level)) * 0xD6E8FEB86659FD93
	for i, mask := h>>32, uint64(len(x.overflow)-1); ; i++ {
		if l := &x.overflow[i&mask]; l.node == False || l.low == low && l.high == high && l.level == level {
			return l
		}
	}
}

// adopt returns the node of the index for one that rudd has returned. Each node of rudd's is visited once.
func (m *Manager) adopt(n Node) Node {
	if n <= True {
		return n
	} else if twin := m.beside.At(n).twin; twin != False {
		return twin
	}
	t, twin := (*m.nodes)[n], n
	if low, high := m.adopt(Node(t.low)), m.adopt(Node(t.high)); low != Node(t.low) || high != Node(t.high) {
		twin = m.Make(t.level, low, high)
	} else if place := m.find(t.level, low, high); *place == False {
		*place = n
	} else {
		twin = *place
	}
	m.beside.At(n).twin = twin
	return twin
}

// reindex lists the nodes of a table that has no twins.
func (m *Manager) reindex() {
	m.beside.clear()
	clear(m.overflow)
	m.count = 0
	m.kept.ClearAll()
	for n := True + 1; int(n) < len(*m.nodes); n++ {
		if t := &(*m.nodes)[n]; t.low >= 0 {
			m.kept.Set(uint(n))
			*m.find(t.level, Node(t.low), Node(t.high)), m.beside.At(n).twin = n, n
		}
	}
}
