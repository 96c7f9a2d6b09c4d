package graph

import (
	"math/rand/v2"
	"runtime"
	"slices"
	"testing"

	"github.com/bits-and-blooms/bitset"

	"github.com/normsynth/normsynth/internal/budget"
)

// localGraph has mostly steps shorter than a stride, and so many components, some of them stuck. Its second half is a copy of the first.
func localGraph(r *rand.Rand, half, stride int) *Graph {
	g := New()
	for range half {
		for l := range Label(4) {
			if r.IntN(8) < 5 {
				g.Add(l, int32(min(half-1, max(0, g.States()+r.IntN(stride)-stride/3))))
			}
		}
		g.EndState(r.IntN(300) == 0)
	}
	for s := range int32(half) {
		labels, targets := g.Out(s)
		for i, l := range labels {
			g.Add(l, targets[i]+int32(half))
			targets[i] += int32(r.IntN(2) * half)
		}
		g.EndState(g.Marked.Test(uint(s)))
	}
	return g
}

// closure adds to a set every state outside barred from which some labels lead into it.
func closure(t *testing.T, g *Graph, set, barred, via *bitset.BitSet) *bitset.BitSet {
	back, err := g.Reverse(t.Context(), via)
	if err != nil {
		t.Fatal(err)
	}
	set = set.Union(barred)
	for from := membersOf(set.Difference(barred)); len(from) > 0; {
		from = back.spread(from, nil, set, nil)
	}
	return set
}

func TestAnyNumberOfCoresGivesTheSameGraphs(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(4))
	t.Run("short steps", func(t *testing.T) { compareCores(t, 60) })
	t.Run("long steps", func(t *testing.T) { compareCores(t, 20*piece) })
}

func compareCores(t *testing.T, stride int) {
	r := rand.New(rand.NewPCG(1, 2))
	g, none := localGraph(r, 60001, stride), bitset.MustNew(0)
	bad, unpreventable := bitset.MustNew(0), bitset.MustNew(4).Set(1)
	for range 3000 {
		bad.Set(uint(1000 + r.IntN(g.States()-1000)))
	}
	wantStuck := membersOf(g.SetOf(nil).SetAll().Difference(closure(t, g, g.Marked, bad, bitset.MustNew(4).SetAll())))
	wantDead := closure(t, g, bad, none, unpreventable)
	wantMinimal, err := g.minimize(t.Context(), 0)
	if err != nil || len(wantStuck) == 0 || wantDead.Count() == bad.Count() || wantMinimal.States() < 1000 {
		t.Fatalf("the graph tests too little: %d stuck, %d minimal, %v", len(wantStuck), wantMinimal.States(), err)
	}
	for cores := 1; cores <= 4; cores++ {
		ctx := budget.With(t.Context(), budget.Limits{Cores: cores})
		stuck, err := g.Stuck(ctx, bad)
		if err != nil || !slices.Equal(stuck, wantStuck) {
			t.Errorf("%d cores find %d stuck states, want %d: %v", cores, len(stuck), len(wantStuck), err)
		}
		for _, sweeps := range []int{1, 100} {
			dead := bad.Clone()
			err := g.prune(ctx, dead, Pruning{Unpreventable: unpreventable, Done: func() bool { return true }}, sweeps)
			if err != nil || dead.SymmetricDifferenceCardinality(wantDead) > 0 {
				t.Errorf("%d cores and %d sweeps kill %d states, want %d: %v", cores, sweeps, dead.Count(), wantDead.Count(), err)
			}
		}
		minimal, err := g.Minimize(ctx)
		if err != nil || !slices.Equal(minimal.First, wantMinimal.First) || !slices.Equal(minimal.Target, wantMinimal.Target) {
			t.Errorf("%d cores give another minimal graph: %v", cores, err)
		}
	}
}

func TestReachedHasTheStatesThatWithoutKeeps(t *testing.T) {
	r := rand.New(rand.NewPCG(3, 4))
	for range 200 {
		g := localGraph(r, 1+r.IntN(200), 60)
		starts, dead := []int32{r.Int32N(int32(g.States()))}, g.SetOf([]int32{r.Int32N(int32(g.States()))})
		reached, err := g.Reached(t.Context(), starts, dead)
		_, kept, failed := g.WithoutFrom(t.Context(), starts, dead)
		if err != nil || failed != nil || !reached.Equal(g.SetOf(kept)) {
			t.Fatalf("reached %v, kept %v: %v, %v", reached, kept, err, failed)
		}
	}
}

func TestStuckAgreesAfterAnyNumberOfRounds(t *testing.T) {
	r := rand.New(rand.NewPCG(5, 6))
	for i := range 600 {
		g := randomGraph(r, 1+r.IntN(60), 1+r.IntN(4))
		if i%2 == 0 {
			g = localGraph(r, 1+r.IntN(600), 6+r.IntN(30))
		}
		dead := g.SetOf([]int32{r.Int32N(int32(g.States())), r.Int32N(int32(g.States()))})
		want := membersOf(g.SetOf(nil).SetAll().Difference(closure(t, g, g.Marked, dead, bitset.MustNew(4).SetAll())))
		for _, rounds := range []int{0, 1, g.States()} {
			got, err := g.stuck(t.Context(), dead, rounds)
			if err != nil || !slices.Equal(got, want) {
				t.Fatalf("graph %d, %d rounds: got %v and %v, want %v", i, rounds, got, err, want)
			}
		}
	}
}
