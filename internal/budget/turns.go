package budget

import (
	"cmp"
	"context"
	"errors"
	"fmt"
)

// ErrWithdrawn is how a contender leaves the answer to the others.
var ErrWithdrawn = fmt.Errorf("method withdrawn: %w", ErrExceeded)

// Contender is one way to compute an answer.
type Contender[T any] struct {
	// HeadStart is its first turn, which comes before any turn by weight.
	HeadStart Work
	// Weight is its share of the later turns. With none, it waits until all that have one are out.
	Weight int
	// LateWeight replaces a smaller Weight once the turns have grown to their longest.
	LateWeight int
	// Run must call Spend as it goes, and end all its goroutines before it returns.
	Run func(context.Context) (T, error)
}

// A turn of weight 1 grows with the race, so that a short race wastes little and a long one seldom refills the caches.
const (
	shortestTurn = 200 * Microsecond
	longestTurn  = 8 * Millisecond
)

// A head start comes in pieces of this size, so that an outer race is charged in time.
const headStartPiece = Millisecond

// Turns runs the contenders as coroutines, one at a time, and returns the answer and
// the index of the first to finish. The others are cancelled, and have ended by then.
// A turn ends when its work is spent, so the winner is the same on every run and on
// any number of cores, unless memory runs out. Nothing restarts: the cost is the
// winner's, times the sum of the weights over its own, plus the head starts.
//
// A contender that exceeds a budget other than time drops out; if all do, the error is that of the
// first in the list that did not withdraw. Any other error ends the race. Races nest:
// each turn is charged to ctx. A first contender that ends within its first turn costs no goroutine.
func Turns[T any](ctx context.Context, contenders ...Contender[T]) (answer T, winner int, err error) {
	return (&race[T]{ctx: ctx}).decide(contenders)
}

func (r *race[T]) decide(contenders []Contender[T]) (answer T, winner int, err error) {
	ctx := r.ctx
	r.lanes, r.winner = make([]lane[T], len(contenders)), -1
	for i, c := range contenders {
		r.lanes[i].Contender = c
		r.lanes[i].weight.Store(int64(c.Weight))
	}
	r.run()
	if r.winner >= 0 {
		return r.lanes[r.winner].answer, r.winner, r.lanes[r.winner].err
	} else if err := Check(ctx); err != nil {
		// A contender's error may say how far it had come.
		for i := range r.lanes {
			if errors.Is(r.lanes[i].err, err) {
				return answer, i, r.lanes[i].err
			}
		}
		return answer, 0, err
	}
	for i := range r.lanes {
		l := &r.lanes[i]
		if l.crowded && errors.Is(l.err, ErrMemory) {
			// The memory that it lacked may have been the others'.
			if l.answer, l.err = l.Run(ctx); !errors.Is(l.err, ErrExceeded) {
				return l.answer, i, l.err
			}
		}
		if err == nil && !errors.Is(l.err, ErrWithdrawn) {
			winner, err = i, l.err
		}
	}
	return answer, winner, cmp.Or(err, ErrWithdrawn)
}

// Within runs a method for at most some work, and fails with ErrWithdrawn if that is not enough.
func Within[T any](ctx context.Context, most Work, run func(context.Context) (T, error)) (answer T, err error) {
	var none T
	_, winner, ended := Turns(ctx,
		Contender[T]{HeadStart: most, Run: func(ctx context.Context) (T, error) {
			answer, err = run(ctx)
			return none, nil
		}},
		Contender[T]{Weight: 1, Run: func(context.Context) (T, error) { return none, nil }})
	if ended != nil || winner != 0 {
		return none, cmp.Or(ended, ErrWithdrawn)
	}
	return answer, err
}

// DoWithin is Within for a method that has no answer to return.
func DoWithin(ctx context.Context, most Work, run func(context.Context) error) error {
	_, err := Within(ctx, most, func(ctx context.Context) (struct{}, error) { return struct{}{}, run(ctx) })
	return err
}

// race is the state of one call of Turns or Abreast. The first lane runs on the caller's
// goroutine, and gives the others their turns from within its calls of Spend.
type race[T any] struct {
	ctx    context.Context
	lanes  []lane[T]
	at     int  // the lane whose turn it is
	turn   Work // of weight 1 in this round; 0 in the round of head starts
	winner int

	abreast  bool
	borrowed int // cores that lanes run ahead on
}

// lane is a contender in a race.
type lane[T any] struct {
	Contender[T]
	account
	paid           int64 // of its work, to the race's context
	cancel         context.CancelFunc
	resume, paused chan struct{} // nil for the first lane; paused is closed when it ends
	ended          bool
	crowded        bool  // another lane was under way when it ended
	sharedUntil    int64 // how far it may have run ahead beside a lane that has ended since
	answer         T
	err            error
}

func (l *lane[T]) underWay() bool { return l.cancel != nil && !l.ended }

func (r *race[T]) over() bool { return r.winner >= 0 || r.ctx.Err() != nil }

func (r *race[T]) enter(l *lane[T]) (ctx context.Context) {
	ctx, l.cancel = context.WithCancel(context.WithValue(r.ctx, accountKey{}, &l.account))
	return ctx
}

func (r *race[T]) run() {
	first := &r.lanes[0]
	ctx := r.enter(first)
	defer r.stop()
	first.allowed.Store(int64(r.share(first)))
	first.pass = func() {
		if r.rotate(); r.over() {
			first.cancel()
		}
	}
	first.answer, first.err = first.Run(ctx)
	r.finish(0)
	r.rotate()
}

// finish records that a lane's Run has returned.
func (r *race[T]) finish(i int) {
	l := &r.lanes[i]
	if l.ended = true; r.over() && (r.winner >= 0 || l.err != nil) {
		return
	} else if !errors.Is(l.err, ErrExceeded) || errors.Is(l.err, ErrTime) {
		r.winner = i
	}
	l.crowded = l.sharedUntil > 0 && l.spent.Load() <= l.sharedUntil
	for j := range r.lanes {
		if other := &r.lanes[j]; other.underWay() {
			l.crowded, other.sharedUntil = true, other.lead.Load()
		}
	}
}

// rotate ends the first lane's turn, and runs the others until it has another or the race is decided.
func (r *race[T]) rotate() {
	for r.pay(&r.lanes[0]); !r.over() && r.has(func(l *lane[T]) bool { return !l.ended }); {
		if l := &r.lanes[r.at]; r.turn > 0 || l.ended || r.share(l) == 0 {
			if r.at = (r.at + 1) % len(r.lanes); r.at == 0 {
				r.turn = min(max(shortestTurn, r.turn+r.turn/8), longestTurn)
			}
		}
		l := &r.lanes[r.at]
		share := r.share(l)
		if l.ended || share == 0 || l.allowed.Add(int64(share)) < l.spent.Load() {
			r.pay(l)
			continue
		}
		r.letAhead()
		if r.at == 0 {
			return
		}
		if !r.step(l) {
			r.finish(r.at)
		}
		r.pay(l)
	}
}

func (r *race[T]) has(such func(*lane[T]) bool) bool {
	for i := range r.lanes {
		if such(&r.lanes[i]) {
			return true
		}
	}
	return false
}

// share returns the length of a lane's next turn.
func (r *race[T]) share(l *lane[T]) Work {
	switch {
	case r.turn == 0:
		return min(max(0, l.HeadStart-Work(l.allowed.Load())), headStartPiece)
	case r.has(func(l *lane[T]) bool { return !l.ended && l.weight.Load() > 0 }):
		return r.turn * r.weightOf(l)
	}
	return r.turn
}

func (r *race[T]) weightOf(l *lane[T]) Work {
	if r.turn == longestTurn {
		return Work(max(l.weight.Load(), int64(l.LateWeight)))
	}
	return Work(l.weight.Load())
}

// pay charges a lane's turns to the race's context. What it has spent beyond them
// depends on the sizes of its charges, so that waits for its next turn.
func (r *race[T]) pay(l *lane[T]) {
	if due := min(l.spent.Load(), l.allowed.Load()) - l.paid; due > 0 {
		l.paid += due
		_ = Spend(r.ctx, Work(due)) // over tells if the context has ended
	}
}

// step lets a lane other than the first run until its turn ends, and reports whether it is still under way.
func (r *race[T]) step(l *lane[T]) bool {
	if r.abreast {
		return r.follow(l)
	}
	if l.cancel != nil {
		l.resume <- struct{}{}
	} else {
		l.resume, l.paused = make(chan struct{}), make(chan struct{})
		l.pass = func() {
			l.paused <- struct{}{}
			<-l.resume
		}
		r.launch(l)
	}
	_, paused := <-l.paused
	return paused
}

func (r *race[T]) launch(l *lane[T]) {
	ctx := r.enter(l)
	go func() {
		defer close(l.paused)
		l.answer, l.err = l.Run(ctx)
	}()
}

// stop cancels all lanes, and waits for them.
func (r *race[T]) stop() {
	defer r.vacate()
	for i := range r.lanes {
		l := &r.lanes[i]
		if l.cancel == nil {
			continue
		}
		l.cancel()
		if i > 0 && r.abreast {
			l.recall()
			continue
		}
		for i > 0 && !l.ended {
			l.ended = !r.step(l)
		}
	}
}
