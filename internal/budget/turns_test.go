package budget

import (
	"context"
	"errors"
	"testing"

	"golang.org/x/sync/errgroup"
)

// worker spends a total in equal charges on some goroutines, and then returns err.
func worker(weight int, total, charge Work, goroutines int, err error) Contender[Work] {
	return Contender[Work]{Weight: weight, Run: func(ctx context.Context) (Work, error) {
		var group errgroup.Group
		for range goroutines {
			group.Go(func() (err error) {
				for left := total / Work(goroutines); left > 0 && err == nil; left -= charge {
					err = Spend(ctx, min(charge, left))
				}
				return err
			})
		}
		if failed := group.Wait(); failed != nil {
			return 0, failed
		}
		return total, err
	}}
}

func TestTurns(t *testing.T) {
	const ms = Millisecond
	plain := func(weight int, total Work, err error) Contender[Work] { return worker(weight, total, ms/10, 1, err) }
	early := plain(1, 50*ms, nil)
	early.HeadStart = 50 * ms
	late := plain(1, 300*ms, nil)
	late.LateWeight = 8
	reweighed := Contender[Work]{Weight: 1, Run: func(ctx context.Context) (Work, error) {
		Reweigh(ctx, 4)
		return plain(1, 90*ms, nil).Run(ctx)
	}}
	bad := errors.New("bad input")
	for _, c := range []struct {
		name       string
		contenders []Contender[Work]
		winner     int
		err        error
	}{
		{"less work", []Contender[Work]{plain(1, 90*ms, nil), plain(1, 1<<60, nil), plain(1, 30*ms, nil)}, 2, nil},
		{"weight", []Contender[Work]{plain(4, 90*ms, nil), plain(1, 30*ms, nil)}, 0, nil},
		{"late weight", []Contender[Work]{plain(2, 300*ms, nil), late}, 1, nil},
		{"late weight in a short race", []Contender[Work]{plain(4, 200*ms, nil), late}, 0, nil},
		{"new weight", []Contender[Work]{plain(1, 40*ms, nil), reweighed}, 1, nil},
		{"head start", []Contender[Work]{plain(9, ms, nil), early}, 1, nil},
		{"reserve waits", []Contender[Work]{plain(1, 90*ms, nil), plain(0, ms, nil)}, 0, nil},
		{"reserve steps in", []Contender[Work]{plain(1, 9*ms, ErrNodes), plain(0, ms, nil)}, 1, nil},
		{"all drop out", []Contender[Work]{plain(1, ms, ErrWithdrawn), plain(1, 9*ms, ErrStates), plain(1, ms, ErrMemory)}, 1, ErrStates},
		{"error", []Contender[Work]{plain(1, 90*ms, nil), plain(1, ms, bad)}, 1, bad},
	} {
		if _, winner, err := Turns(t.Context(), c.contenders...); winner != c.winner || err != c.err {
			t.Errorf("%s: winner %d, %v; want %d, %v", c.name, winner, err, c.winner, c.err)
		}
	}
}

// A race costs the same to the unit, however its contenders divide their work.
func TestNestedTurnsRepeat(t *testing.T) {
	var first int64
	for _, charge := range []Work{7001, Millisecond, 33 * Millisecond} {
		for _, goroutines := range []int{1, 4} {
			var spent int64
			_, winner, err := Turns(t.Context(), worker(1, Second, charge, goroutines, nil), Contender[Work]{Weight: 1, Run: func(ctx context.Context) (Work, error) {
				w, _, err := Turns(ctx, worker(2, Second, charge, goroutines, nil), worker(1, 40*Millisecond, charge, goroutines, nil))
				spent = ctx.Value(accountKey{}).(*account).spent.Load()
				return w, err
			}})
			if first == 0 {
				first = spent
			}
			if winner != 1 || err != nil || spent != first || spent < int64(110*Millisecond) || spent > int64(130*Millisecond) {
				t.Errorf("charges of %d on %d goroutines: winner %d, %v, spent %d; want 1 and %d, about 120 ms", charge, goroutines, winner, err, spent, first)
			}
		}
	}
}

func TestCrowdedContenderRunsAgainAlone(t *testing.T) {
	hogging := false
	hog := Contender[Work]{Weight: 1, Run: func(ctx context.Context) (Work, error) {
		hogging = true
		defer func() { hogging = false }()
		return worker(1, 9*Millisecond, Microsecond, 1, ErrMemory).Run(ctx)
	}}
	modest := Contender[Work]{Weight: 1, Run: func(context.Context) (Work, error) {
		if hogging {
			return 0, ErrMemory
		}
		return 1, nil
	}}
	if _, winner, err := Turns(t.Context(), hog, modest); winner != 1 || err != nil {
		t.Errorf("winner %d, %v; want 1", winner, err)
	}
}

func TestTurnsEndWithTheirContext(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	endless := worker(1, 1<<60, Millisecond, 2, nil)
	_, _, err := Turns(ctx, endless, endless, Contender[Work]{Weight: 1, Run: func(ctx context.Context) (Work, error) {
		cancel()
		return endless.Run(ctx)
	}})
	if !errors.Is(err, context.Canceled) {
		t.Errorf("got %v; want it cancelled", err)
	}
}
