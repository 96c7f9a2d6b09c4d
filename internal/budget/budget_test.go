package budget

import (
	"errors"
	"math"
	"runtime"
	"testing"
)

func TestParseBytes(t *testing.T) {
	for text, want := range map[string]int64{
		"2GiB": 2 << 30, "1.5 GB": 1_500_000_000, "512m": 512 << 20, "4096": 4096,
		"": 0, "lots": 0, "-1GiB": 0, "0": 0, "1BG": 0, "NaN": 0, "1e30": 0,
	} {
		if got, err := ParseBytes(text); got != want || (err != nil) != (want == 0) {
			t.Errorf("%q: got %d, %v; want %d", text, got, err, want)
		}
	}
}

func TestWithOnlyTightens(t *testing.T) {
	ctx := With(With(t.Context(), Limits{Memory: 10, States: 5}), Limits{Memory: 20, States: 3, Nodes: 7})
	if got, want := Of(ctx), (Limits{Memory: 10, States: 3, Nodes: 7}); got != want {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestGrowRefusesBeforeAllocating(t *testing.T) {
	ctx := With(t.Context(), Limits{Memory: 1 << 30})
	if _, err := Grow(ctx, []int64{}, 1<<40); !errors.Is(err, ErrMemory) {
		t.Errorf("got %v", err)
	}
}

func TestWatchSeesWhatWasNotReserved(t *testing.T) {
	ctx, stop := Watch(With(t.Context(), Limits{Memory: 1 << 20}))
	defer stop()
	held := make([]byte, 8<<20)
	<-ctx.Done()
	runtime.KeepAlive(held)
	if err := Check(ctx); !errors.Is(err, ErrMemory) {
		t.Errorf("got %v", err)
	}
}

func TestTheLargestLimitRefusesNothing(t *testing.T) {
	ctx := With(t.Context(), Limits{Memory: math.MaxInt64})
	if err := Reserve(ctx, 1<<40); err != nil {
		t.Error(err)
	}
}
