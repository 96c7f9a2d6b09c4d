package budget

import (
	"context"
	"errors"
	"runtime/debug"
	"sync/atomic"
	"time"
)

// ErrAbandoned is wrapped by the error of Enforce if the work is still running.
// The program must then exit, and touch nothing that the work uses.
var ErrAbandoned = errors.New("work abandoned")

type abandoned struct{ error }

func (a abandoned) Unwrap() []error { return []error{a.error, ErrAbandoned} }

const (
	// overtime is how long work has after its deadline to report what it found.
	overtime = 700 * time.Millisecond
	// outsideHeap is about what the program's code and the collector's lag add to the Go runtime's memory.
	outsideHeap = 16 << 20
	// fastestGrowth is how many bytes a process can touch for the first time in a millisecond.
	fastestGrowth = 4 << 20
)

// ceiling is the resident size at which work is abandoned. It lies above the
// point where Reserve fails, since work can recover from that, and leaves room for the growth between two looks.
func ceiling(limit int64) int64 { return max(limit+limit/6-fastestGrowth, 3*outsideHeap) }

// heapRoom is what the heap may take of a limit. Under a small one it is less than all, or the ceiling would come first.
func heapRoom(limit int64) int64 { return min(limit, ceiling(limit)-outsideHeap) }

// enforced is the memory limit of the latest Enforce.
var enforced atomic.Int64

// ProcessMemory is the limit for code that has no context: that of Enforce, or else the Go runtime's.
func ProcessMemory() int64 {
	if limit := enforced.Load(); limit > 0 {
		return limit
	}
	return debug.SetMemoryLimit(-1)
}

// watchdog is what work can tell the Enforce that runs it.
type watchdog struct {
	spared  atomic.Bool
	resumed atomic.Bool // the work has a new overtime coming
	explain atomic.Pointer[func(error) error]
}

type watchdogKey struct{}

// Enforce runs a command's work under the memory limit and the deadline of ctx.
// It is the last resort for code that does not look at its context, such as a
// parser: it returns without the work soon after the deadline, or as soon as the
// process is about a sixth over its memory. It also sets the collector's limit.
func Enforce(ctx context.Context, work func(context.Context) error) error {
	if limit := Of(ctx).Memory; limit > 0 {
		enforced.Store(max(limit, outsideHeap))
		// The collector must hand garbage back before the process passes the limit.
		debug.SetMemoryLimit(max(heapRoom(limit), outsideHeap))
	}
	return enforce(ctx, overtime, residentBytes, work)
}

func enforce(ctx context.Context, overtime time.Duration, resident func() int64, work func(context.Context) error) error {
	w, done := new(watchdog), make(chan error, 1)
	watched, stop := Watch(context.WithValue(ctx, watchdogKey{}, w))
	defer stop()
	go func() { done <- work(watched) }()

	var late, look <-chan time.Time
	if deadline, ok := ctx.Deadline(); ok {
		late = time.After(max(0, time.Until(deadline)) + overtime)
	}
	limit := Of(ctx).Memory
	if limit > 0 {
		look = lookAgain(ceiling(limit) - outsideHeap)
	}
	for {
		select {
		case err := <-done:
			return err
		case <-late:
			if !w.spared.Load() && !w.resumed.Swap(false) {
				return w.abandon(timedOut{})
			}
			late = time.After(overtime)
		case <-look:
			room := ceiling(limit) - resident()
			if room < 0 {
				return w.abandon(overMemory(limit))
			}
			look = lookAgain(room)
		}
	}
}

// lookAgain fires before the process can have used up some room.
func lookAgain(room int64) <-chan time.Time {
	return time.After(time.Duration(min(1+room/fastestGrowth, 100)) * time.Millisecond)
}

func (w *watchdog) abandon(err error) error {
	if explain := w.explain.Load(); explain != nil {
		err = (*explain)(err)
	}
	return abandoned{err}
}

// Spare keeps Enforce from abandoning the work at its deadline, until resume is
// called. It is for saving a result that would otherwise be lost.
func Spare(ctx context.Context) (resume func()) {
	w, ok := ctx.Value(watchdogKey{}).(*watchdog)
	if !ok {
		return func() {}
	}
	w.spared.Store(true)
	return func() {
		w.resumed.Store(errors.Is(Check(ctx), ErrTime))
		w.spared.Store(false)
	}
}

// Explained runs work, and passes the error of an exhausted budget through
// explain, also if Enforce abandons the work. Another goroutine then calls explain.
func Explained(ctx context.Context, explain func(error) error, work func() error) error {
	if w, ok := ctx.Value(watchdogKey{}).(*watchdog); ok {
		defer w.explain.Store(w.explain.Swap(&explain))
	}
	err := work()
	if errors.Is(err, ErrExceeded) {
		return explain(err)
	}
	return err
}
