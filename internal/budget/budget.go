// Package budget carries a computation's limits in its context, so that
// exceeding one is an ordinary error and never an out-of-memory kill.
// It also shares out counted work among rival methods, and cores among tasks.
package budget

import (
	"context"
	"errors"
	"fmt"
)

// ErrExceeded is wrapped by every error that reports an exhausted budget.
var ErrExceeded = errors.New("budget exceeded")

// The kinds of budget. Each wraps ErrExceeded.
var (
	ErrMemory   = fmt.Errorf("memory %w", ErrExceeded)
	ErrTime     = fmt.Errorf("time %w", ErrExceeded)
	ErrStates   = fmt.Errorf("state %w", ErrExceeded)
	ErrNodes    = fmt.Errorf("node %w", ErrExceeded)
	ErrTooLarge = fmt.Errorf("too large to list: %w", ErrExceeded)
)

// Limits bounds a computation. Zero means no bound.
type Limits struct {
	Memory int64 // bytes of heap, for the whole process
	States int   // states of any one listed graph
	Nodes  int   // live nodes of any one BDD manager
	Cores  int   // goroutines that one computation may keep busy
}

// mostMemory is beyond any machine, and leaves room to add a margin without overflow.
// The Go runtime gives the largest int64 for no limit.
const mostMemory = 1 << 60

type limitsKey struct{}

// Of returns the limits that ctx carries.
func Of(ctx context.Context) Limits {
	l, _ := ctx.Value(limitsKey{}).(Limits)
	return l
}

// With tightens the limits of ctx by l; it never loosens one.
func With(ctx context.Context, l Limits) context.Context {
	old := Of(ctx)
	return context.WithValue(ctx, limitsKey{}, Limits{
		Memory: min(tighter(old.Memory, l.Memory), mostMemory),
		States: tighter(old.States, l.States),
		Nodes:  tighter(old.Nodes, l.Nodes),
		Cores:  tighter(old.Cores, l.Cores),
	})
}

func tighter[T int | int64](a, b T) T {
	if a == 0 || b == 0 {
		return max(a, b)
	}
	return min(a, b)
}

// CheckStates fails if a graph of n states is over the limit of ctx, or if ctx has ended.
func CheckStates(ctx context.Context, n int) error {
	if limit := Of(ctx).States; limit > 0 && n > limit {
		return fmt.Errorf("%w: more than %d states", ErrStates, limit)
	}
	return Check(ctx)
}

// Check returns why ctx has ended, or nil. A passed deadline is ErrTime.
func Check(ctx context.Context) error {
	if ctx.Err() == nil {
		return nil
	}
	err := context.Cause(ctx)
	if errors.Is(err, context.DeadlineExceeded) {
		return timedOut{}
	}
	return err
}

// timedOut is both ErrTime and context.DeadlineExceeded, and says it once.
type timedOut struct{}

func (timedOut) Error() string   { return ErrTime.Error() }
func (timedOut) Unwrap() []error { return []error{ErrTime, context.DeadlineExceeded} }
