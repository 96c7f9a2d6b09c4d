// Package bdd makes the BDD library rudd safe to use: nodes are plain numbers
// that stay valid until Collect, nothing runs behind the caller's back, and an
// exhausted budget or an ended context stops any operation with an error.
package bdd

import (
	"context"
	"fmt"
	"math"

	"github.com/dalzilio/rudd"

	"github.com/normsynth/normsynth/internal/budget"
	"github.com/normsynth/normsynth/internal/meter"
	"github.com/normsynth/normsynth/internal/tuning"
)

// Node is a Boolean function in one Manager. Equal functions are equal nodes.
type Node int32

// The constant functions.
const (
	False Node = iota
	True
)

const (
	firstTable = 256     // spare nodes at the start: small, since most jobs are
	ampleCache = 1 << 17 // entries
	pollEvery  = 1 << 10 // operations between looks at the context

	pollWork, nodeWork budget.Work = 220, 200 // what a poll and a new node are charged
)

// Manager holds the nodes of one job. Its operations must run inside Do. It is
// not safe for concurrent use, but managers share nothing.
type Manager struct {
	kernel
	index
	ctx       context.Context
	limit     int // on live nodes
	collectAt int
	live      int // after the last collection
	peak      int
	steps     uint
	stopAt    uint        // of steps, within Bounded; else 0
	charged   budget.Work // the part of the steps and the nodes in use that has been spent
}

// New returns a manager for variables 0 to variables-1, tested in that order.
func New(variables int) (*Manager, error) {
	k, err := newKernel(max(variables, 1), firstTable+4*variables)
	if err != nil {
		return nil, err
	}
	m := &Manager{kernel: k}
	m.beside.Grow(m.Capacity())
	m.reindex() // rudd has made the literals
	return m, nil
}

// failure carries an error from the depths of a recursion up to Do.
type failure struct{ err error }

// Do runs work under the budget of ctx, and abandons it at the first failure.
// The manager stays usable afterwards. Calls must not nest.
func (m *Manager) Do(ctx context.Context, work func()) (err error) {
	m.ctx, m.limit = ctx, budget.Of(ctx).Nodes
	if m.limit == 0 {
		m.limit = math.MaxInt32 / 8
	}
	m.planCollection()
	defer func() {
		meter.Nodes(ctx, max(m.peak, m.Used()))
		m.ctx = nil
		switch r := recover().(type) {
		case nil:
		case failure:
			err = r.err
		default:
			panic(r)
		}
	}()
	m.Check(budget.Check(ctx))
	work()
	m.spend()
	return nil
}

// Check makes Do return err, unless it is nil.
func (m *Manager) Check(err error) {
	if err != nil {
		panic(failure{err})
	}
}

// Reserve fails if allocating bytes would pass the memory budget.
func (m *Manager) Reserve(bytes int64) { m.Check(budget.Reserve(m.ctx, bytes)) }

// Poll fails soon after the context has ended. It is cheap enough for inner loops.
func (m *Manager) Poll() {
	m.steps++
	if m.steps%pollEvery == 0 {
		m.spend()
		if m.stopAt > 0 && m.steps > m.stopAt {
			panic(stopped{})
		}
	}
}

// spend charges the polls and the new nodes since it was last called.
func (m *Manager) spend() {
	before := m.charged
	m.charged = budget.Work(m.steps)*pollWork + budget.Work(m.Used())*nodeWork
	m.Check(budget.Spend(m.ctx, max(0, m.charged-before)))
}

// stopped ends the work of Bounded.
type stopped struct{}

// Bounded runs work, and reports false if it abandoned that soon after a number of polls. Calls must not nest.
func (m *Manager) Bounded(polls uint, work func()) (done bool) {
	m.stopAt = m.steps + polls
	defer func() {
		m.stopAt = 0
		if done {
			return
		}
		if r := recover(); r != (stopped{}) {
			panic(r)
		}
	}()
	work()
	return true
}

// Work returns the number of polls so far: a measure of time that repeats exactly.
func (m *Manager) Work() uint { return m.steps }

// Level returns the variable that n tests first. That of a constant is past the last.
func (m *Manager) Level(n Node) int32 { return (*m.nodes)[n].level }

// Split returns n with the variable at level false and true. n must test no earlier one.
func (m *Manager) Split(n Node, level int32) (low, high Node) {
	if t := &(*m.nodes)[n]; t.level == level {
		return Node(t.low), Node(t.high)
	}
	return n, n
}

// And returns f ∧ g.
func (m *Manager) And(f, g Node) Node {
	f, g = min(f, g), max(f, g)
	if f == True {
		return g
	} else if f == False || f == g {
		return f
	}
	return m.run(rudd.OPand, ruddApply, f, g)
}

// Or returns f ∨ g.
func (m *Manager) Or(f, g Node) Node {
	f, g = min(f, g), max(f, g)
	if f == False {
		return g
	} else if f == True || f == g {
		return f
	}
	return m.run(rudd.OPor, ruddApply, f, g)
}

// Minus returns f ∧ ¬g.
func (m *Manager) Minus(f, g Node) Node {
	if f == False {
		return False
	}
	return m.run(rudd.OPless, ruddApply, g, f) // rudd's OPdiff is wrong where f is False
}

// Exist quantifies f over the variables of a conjunction of positive literals.
func (m *Manager) Exist(f, variables Node) Node {
	if variables == True {
		return f
	}
	m.Check(ruddSelect(m.bdd, int(variables)))
	return m.run(rudd.OPor, ruddExist, f, variables)
}

func (m *Manager) run(op rudd.Operator, operation func(*rudd.BDD, int, int) int, f, g Node) Node {
	m.Poll()
	for {
		result, done := m.try(op, operation, f, g)
		if m.bdd.Errored() {
			m.Check(fmt.Errorf("BDD library: %s", m.bdd.Error()))
		}
		if done {
			return m.adopt(result)
		}
		m.grow(1)
	}
}

// grow enlarges the table, and the caches to at least one entry for so many nodes.
func (m *Manager) grow(share int) {
	m.spend()
	size := len(*m.nodes)
	// Garbage cannot be told from live nodes in mid-operation, hence the slack.
	if m.Used() > 4*m.limit {
		m.overLimit()
	}
	// The old table is copied, and so is briefly held twice.
	m.Reserve(int64(min(size, maxGrowth))*nodeBytes + int64(size)*72)
	m.Check(m.resize())
	m.beside.Grow(m.Capacity())
	// An operation visits pairs of nodes, and takes exponential time if its cache is far too
	// small. In a large table, saturation has made most nodes without rudd's operations.
	wanted := max(min(m.Capacity(), ampleCache), m.Capacity()/share)
	wanted = min(wanted, maxGrowth)
	if len(*m.applyCache) < wanted {
		m.resetCaches(wanted)
	}
}

func (m *Manager) overLimit() {
	m.Check(fmt.Errorf("%w: more than %d BDD nodes needed", budget.ErrNodes, m.limit))
}

// Capacity returns the size of the table, which bounds every node.
func (m *Manager) Capacity() int { return len(*m.nodes) }

// Used returns the number of nodes in the table, live or not.
func (m *Manager) Used() int { return len(*m.nodes) - *m.free }

// Crowded reports whether it is time to Collect.
func (m *Manager) Crowded() bool { return m.Used() > m.collectAt }

func (m *Manager) planCollection() {
	tuned := tuning.Of(m.ctx)
	m.collectAt = max(min(max(tuned.CollectNodes, 3*m.live), m.limit), 2*m.live)
	if tuned.CollectAlways {
		m.collectAt = 0
	}
}

// Collect frees every node that no root reaches, and calls forget, which must
// drop all references to nodes that are Freed, before their numbers are reused.
// It fails if more nodes survive than the budget allows.
func (m *Manager) Collect(roots []Node, forget func()) {
	m.peak = max(m.peak, m.Used())
	m.collect(roots)
	meter.Cross(m.ctx, meter.Collection)
	m.reindex()
	clear(*m.applyCache)
	clear(*m.existCache)
	forget()
	m.live = m.Used()
	if m.live > m.limit {
		m.overLimit()
	}
	m.planCollection()
}

// Freed reports whether n was out of use right after the last collection.
func (m *Manager) Freed(n Node) bool { return n > True && !m.kept.Test(uint(n)) }
