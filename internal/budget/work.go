package budget

import (
	"context"
	"fmt"
	"sync"
	"sync/atomic"
	"time"
)

// Work is counted effort. A method charges a fixed amount for each of its steps,
// chosen so that one unit takes about a nanosecond. Unlike time, it repeats exactly.
type Work int64

// The work of about a microsecond, a millisecond and a second.
const (
	Microsecond Work = 1000
	Millisecond      = 1000 * Microsecond
	Second           = 1000 * Millisecond
)

// ErrWork says that a method has used the work that it is given. More memory or time would not help.
var ErrWork = fmt.Errorf("work %w", ErrExceeded)

// account is the work of one contender in Turns.
type account struct {
	spent, allowed atomic.Int64
	weight         atomic.Int64 // its share of the turns after the head starts
	waited         atomic.Int64 // nanoseconds between its turns
	mu             sync.Mutex   // held by the goroutine that waits for the next turn
	// pass ends the turn. It returns when the next begins or the contender's context has ended.
	pass func()
	// In Abreast it may go on past its turn, until it has spent lead. It then calls overtake in place of pass.
	lead     atomic.Int64
	overtake func()
}

// wait returns when the contender may go on, or its context has ended.
func (a *account) wait(ctx context.Context) {
	a.mu.Lock()
	defer a.mu.Unlock()
	for a.spent.Load() > a.allowed.Load() && ctx.Err() == nil {
		if a.spent.Load() <= a.lead.Load() {
			a.overtake()
			return
		}
		start := time.Now()
		a.pass()
		a.waited.Add(int64(time.Since(start)))
	}
}

type accountKey struct{}

// Spend charges for work, and fails if ctx has ended. Within Turns it blocks
// while the other contenders run, so the caller must hold no lock that they need.
//
// The sum that a computation spends must depend on its input alone. How the sum
// is divided among calls and goroutines does not matter.
func Spend(ctx context.Context, w Work) error {
	if a, ok := ctx.Value(accountKey{}).(*account); ok && a.spent.Add(int64(w)) > a.allowed.Load() {
		a.wait(ctx)
	}
	return Check(ctx)
}

// Allow makes the turn of ctx's contender end after some more work, so that one that makes
// progress can keep its turn. None of its other goroutines may be running.
func Allow(ctx context.Context, w Work) {
	if a, ok := ctx.Value(accountKey{}).(*account); ok {
		a.allowed.Store(a.spent.Load() + int64(w))
	}
}

// Reweigh replaces the weight of ctx's contender, from its next turn on. It is not for a contender of Abreast.
func Reweigh(ctx context.Context, weight int) {
	if a, ok := ctx.Value(accountKey{}).(*account); ok {
		a.weight.Store(int64(weight))
	}
}

// Stopwatch returns a function that tells the time since this call, less what the caller has waited for its turns.
func Stopwatch(ctx context.Context) func() time.Duration {
	start := time.Now()
	a, ok := ctx.Value(accountKey{}).(*account)
	if !ok {
		return func() time.Duration { return time.Since(start) }
	}
	before := a.waited.Load()
	return func() time.Duration { return max(0, time.Since(start)-time.Duration(a.waited.Load()-before)) }
}
