// Package meter records what a task used: its peak size, the time of each phase,
// and the thresholds that it crossed. It also sets the pprof labels "job" and "phase".
package meter

import (
	"context"
	"maps"
	"runtime/pprof"
	"sync"
	"time"

	"github.com/normsynth/normsynth/internal/budget"
)

// Reading is what a Meter has recorded.
type Reading struct {
	Backend string // that gave the last answer, if one of several was picked
	States  int    // of the largest listed graph
	Nodes   int    // most live BDD nodes at once
	Phases  map[string]time.Duration
	Crossed map[Threshold]int // how often; nil if none was
}

// Threshold names a change of method that package tuning sets off.
type Threshold string

// The thresholds that are counted.
const (
	Merge         Threshold = "merge"          // explicit: a search started over on merged components
	OneCluster    Threshold = "one cluster"    // explicit: a cluster was too large, so the job became one
	Follower      Threshold = "follower"       // symbolic: a component was replaced by conditions on its leaders
	WholeObserver Threshold = "whole observer" // symbolic: the clusters' observers lost the race to that of the job
	Sifting       Threshold = "sifting"        // symbolic: an order found by sifting joined the turns
	Collection    Threshold = "collection"     // symbolic: the garbage among the BDD nodes was collected
	NextTurn      Threshold = "next turn"      // portfolio: the first back-end did not finish within its head start
)

// Meter collects one task's figures and passes them on to the meter of the
// task that started it. It is safe for concurrent use.
type Meter struct {
	parent  *Meter
	mu      sync.Mutex
	reading Reading
	// contending keeps the peak sizes from the parent.
	contending bool
}

type meterKey struct{}

// Start returns a context whose work is recorded, and profiled, as the named job.
func Start(ctx context.Context, job string) (context.Context, *Meter) {
	m := &Meter{reading: Reading{Phases: map[string]time.Duration{}}}
	m.parent, _ = ctx.Value(meterKey{}).(*Meter)
	ctx = pprof.WithLabels(context.WithValue(ctx, meterKey{}, m), pprof.Labels("job", job))
	pprof.SetGoroutineLabels(ctx)
	return ctx, m
}

// Read returns the figures so far.
func (m *Meter) Read() Reading {
	m.mu.Lock()
	defer m.mu.Unlock()
	r := m.reading
	r.Phases, r.Crossed = maps.Clone(r.Phases), maps.Clone(r.Crossed)
	return r
}

func (m *Meter) update(change func(*Reading)) {
	m.mu.Lock()
	defer m.mu.Unlock()
	change(&m.reading)
}

func record(ctx context.Context, change func(*Reading)) {
	for m, _ := ctx.Value(meterKey{}).(*Meter); m != nil; m = m.parent {
		m.update(change)
	}
}

func recordPeak(ctx context.Context, change func(*Reading)) {
	for m, _ := ctx.Value(meterKey{}).(*Meter); m != nil; m = m.parent {
		m.update(change)
		if m.contending {
			return
		}
	}
}

// Backend notes which back-end answered.
func Backend(ctx context.Context, name string) {
	record(ctx, func(r *Reading) { r.Backend = name })
}

// States notes that a graph of n states was listed.
func States(ctx context.Context, n int) {
	recordPeak(ctx, func(r *Reading) { r.States = max(r.States, n) })
}

// Nodes notes that n BDD nodes were live at once.
func Nodes(ctx context.Context, n int) {
	recordPeak(ctx, func(r *Reading) { r.Nodes = max(r.Nodes, n) })
}

// Cross notes that a threshold was crossed.
func Cross(ctx context.Context, t Threshold) {
	record(ctx, func(r *Reading) {
		if r.Crossed == nil {
			r.Crossed = map[Threshold]int{}
		}
		r.Crossed[t]++
	})
}

// Phase times the caller until the returned function is called. Phases must not nest.
//
//	defer meter.Phase(ctx, "minimize")()
func Phase(ctx context.Context, name string) (end func()) {
	pprof.SetGoroutineLabels(pprof.WithLabels(ctx, pprof.Labels("phase", name)))
	elapsed := budget.Stopwatch(ctx)
	return func() {
		spent := elapsed()
		record(ctx, func(r *Reading) { r.Phases[name] += spent })
		pprof.SetGoroutineLabels(ctx)
	}
}
