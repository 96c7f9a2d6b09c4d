package graph

import (
	"context"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/normsynth/normsynth/internal/budget"
)

// grain is the least work, in transitions, that pays for waking another core.
const grain = 1 << 16

// coresFor returns how many cores some work deserves.
func coresFor(ctx context.Context, work int) int {
	if work < 2*grain {
		return 1
	}
	return min(budget.Cores(ctx), work/grain)
}

// share calls do for 0, …, n-1. The calls start in that order, each on the first of
// some cores to be free, so a core that wakes late or is taken away holds up little.
func share(cores, n int, do func(i int)) {
	if cores == 1 {
		for i := range n {
			do(i)
		}
		return
	}
	var next atomic.Int64
	var left sync.WaitGroup
	left.Add(n)
	work := func() {
		for i := next.Add(1); i <= int64(n); i = next.Add(1) {
			do(int(i - 1))
			left.Done()
		}
	}
	for range cores - 1 {
		go work()
	}
	work()
	left.Wait()
}

// piece is how many states a core takes at a time. Pieces share no word of a set of states.
const piece = 1 << 11

func piecesOf(n int) int { return (n + piece - 1) / piece }

// inParallel covers [0, n) with calls of do, on as many cores as the work deserves.
func inParallel(ctx context.Context, n, work int, do func(lo, hi int)) {
	share(coresFor(ctx, work), piecesOf(n), func(i int) { do(i*piece, min(n, (i+1)*piece)) })
}

// backwards calls do for each piece of the states, from the last to the first. Pieces overlap in time
// only where their steps lead far ahead, so a call nearly always finds its states' later successors done.
func (g *Graph) backwards(ctx context.Context, do func(lo, hi int)) {
	n, cores := g.States(), coresFor(ctx, len(g.Target))
	for top := piecesOf(n) - 1; top >= 0 && ctx.Err() == nil; {
		run := 1
		for cores > 1 && run <= top && run < longestRun && g.leadsPast(top-run, 2*cores) {
			run++
		}
		share(min(cores, run), run, func(i int) { do((top-i)*piece, min(n, (top-i+1)*piece)) })
		top -= run
	}
}

// longestRun spaces the checks for cancellation, in pieces.
const longestRun = 1 << 10

// leadsPast reports whether the last states of a whole piece step over so many pieces.
// In a graph numbered breadth first, that is about the width of their layer.
func (g *Graph) leadsPast(i, pieces int) bool {
	const sample = 64
	end := (i + 1) * piece
	targets := g.Target[g.First[end-sample]:g.First[end]]
	return slices.ContainsFunc(targets, func(t int32) bool { return int(t) >= end+pieces*piece })
}
