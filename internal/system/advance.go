package system

import (
	"slices"

	"github.com/normsynth/normsynth/internal/expr"
	"github.com/normsynth/normsynth/internal/graph"
)

// Cursor is one state that steps change in place, so that a step costs only what
// its event reads and writes. Its machine must serve nothing else meanwhile.
type Cursor struct {
	State   []int32 // for reading only
	machine *Machine
	written [][]int // for each event; made on first use
	outcome []int32
	undo    []assignment
}

type assignment struct {
	slot  int
	value int32
}

// Cursor returns a cursor at a copy of x.
func (m *Machine) Cursor(x []int32) *Cursor {
	copy(m.env.Next, x)
	return &Cursor{State: slices.Clone(x), machine: m, written: make([][]int, len(m.Events))}
}

// Written is System.Written, remembered.
func (c *Cursor) Written(e int) []int {
	if c.written[e] == nil {
		c.written[e] = c.machine.Written(e)
	}
	return c.written[e]
}

// Advance takes a legal step on event e, if there is one. Of several it takes
// the last for which prefer is true; that gets their number, from 2.
func (c *Cursor) Advance(e int, prefer func(n int) bool) bool {
	m, n := c.machine, 0
	if m.GroupsOf(e) == nil {
		c.outcome = c.outcome[:0]
		for _, u := range m.Uses[e] {
			to := m.Components[u.Component].Next(c.State[u.Component], u.Label)
			if to == graph.None {
				return false
			}
			c.outcome = append(c.outcome, to)
		}
		for i, u := range m.Uses[e] {
			c.set(u.Component, c.outcome[i])
		}
		return true
	}
	m.steps(c.State, e, false, func(y []int32, blame int) {
		if blame != Legal {
			return
		}
		n++
		if n == 1 || prefer(n) {
			c.outcome = c.outcome[:0]
			for _, slot := range c.Written(e) {
				c.outcome = append(c.outcome, y[slot])
			}
		}
	})
	if n > 0 {
		for i, slot := range c.Written(e) {
			c.set(slot, c.outcome[i])
		}
	}
	return n > 0
}

// Steps is Machine.Steps from the cursor's state, which it does not copy.
func (c *Cursor) Steps(e int, visit func(y []int32, blame int)) {
	c.machine.steps(c.State, e, false, visit)
}

func (c *Cursor) set(slot int, value int32) {
	if c.State[slot] != value {
		c.undo = append(c.undo, assignment{slot, c.State[slot]})
		c.State[slot], c.machine.env.Next[slot] = value, value
	}
}

// Mark returns the number of changes so far.
func (c *Cursor) Mark() int { return len(c.undo) }

// Changed returns the slot of the change after a mark.
func (c *Cursor) Changed(mark int) int { return c.undo[mark].slot }

// Back undoes the changes since a mark.
func (c *Cursor) Back(mark int) {
	for _, a := range slices.Backward(c.undo[mark:]) {
		c.State[a.slot], c.machine.env.Next[a.slot] = a.value, a.value
	}
	c.undo = c.undo[:mark]
}

// Jump moves to x. The changes so far can no longer be undone.
func (c *Cursor) Jump(x []int32) {
	copy(c.State, x)
	copy(c.machine.env.Next, x)
	c.undo = c.undo[:0]
}

// Suppose gives a slot a value, until Back undoes that.
func (c *Cursor) Suppose(slot int, value int32) { c.set(slot, value) }

// Value evaluates a term or a predicate. A next value counts as the present one.
func (c *Cursor) Value(p *expr.Expr) int32 {
	c.machine.env.Now = c.State
	return c.machine.env.Value(c.machine.compiler.Compile(p))
}
