package budget

import (
	"cmp"
	"context"
	"math/rand/v2"
	"runtime"
	"sync/atomic"
	"testing"
)

type turnsFunc func(context.Context, ...Contender[Work]) (Work, int, error)

// randomField returns contenders of which some drop out, and some are races themselves.
func randomField(r *rand.Rand, turns turnsFunc, depth int) (field []Contender[Work]) {
	for range 2 + r.IntN(2) {
		errs := []error{nil, nil, nil, ErrWithdrawn, ErrStates}
		c := worker(r.IntN(4), Work(r.Int64N(int64(20*Millisecond))), Work(20000+r.IntN(2000000)), 1+r.IntN(2), errs[r.IntN(len(errs))])
		c.HeadStart = Work(r.IntN(3)) * Millisecond
		if depth > 0 && r.IntN(3) == 0 {
			inner := randomField(r, turns, depth-1)
			c.Run = func(ctx context.Context) (Work, error) {
				answer, _, err := turns(ctx, inner...)
				return answer, err
			}
		}
		field = append(field, c)
	}
	return field
}

func TestAbreastEndsAsTurnsDoes(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(4))
	type outcome struct {
		answer, charged Work
		winner          int
		err             error
	}
	run := func(seed uint64, turns turnsFunc, cores int) (o outcome) {
		ctx, spent := Count(With(t.Context(), Limits{Cores: cores}))
		o.answer, o.winner, o.err = turns(ctx, randomField(rand.New(rand.NewPCG(seed, 0)), turns, 2)...)
		o.charged = spent()
		return o
	}
	for seed := range uint64(200) {
		want := run(seed, Turns, 1)
		for _, cores := range []int{1, 2, 4} {
			if got := run(seed, Abreast, cores); got != want {
				t.Fatalf("seed %d on %d cores: %+v, want %+v", seed, cores, got, want)
			}
		}
	}
	if held := running.Load(); held != 0 {
		t.Errorf("%d cores are still held", held)
	}
}

func TestAbreastRunsAheadButWinsOnlyInTurn(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(2))
	finished := make(chan struct{})
	_, winner, err := Abreast(t.Context(),
		Contender[Work]{Weight: 1, Run: func(ctx context.Context) (Work, error) {
			err := Spend(ctx, 1)
			<-finished // in turns, this would wait for ever
			return 0, err
		}},
		Contender[Work]{Weight: 1, Run: func(ctx context.Context) (Work, error) {
			defer close(finished)
			return 0, Spend(ctx, 1)
		}})
	if winner != 0 || err != nil {
		t.Errorf("the winner is %d, with %v; want the first, whose turn it was", winner, err)
	}
}

func TestContenderCrowdedWhileAheadRunsAgainAlone(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(2))
	var hogging atomic.Bool
	refused := make(chan struct{})
	hog := Contender[Work]{Weight: 1, Run: func(ctx context.Context) (Work, error) {
		hogging.Store(true)
		defer hogging.Store(false)
		err := Spend(ctx, 1)
		<-refused
		return 0, cmp.Or(err, ErrMemory)
	}}
	modest := Contender[Work]{Weight: 1, Run: func(context.Context) (Work, error) {
		if hogging.Load() {
			close(refused)
			return 0, ErrMemory
		}
		return 1, nil
	}}
	if _, winner, err := Abreast(t.Context(), hog, modest); winner != 1 || err != nil {
		t.Errorf("winner %d, %v; want 1", winner, err)
	}
}
