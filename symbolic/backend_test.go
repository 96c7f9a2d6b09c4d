package symbolic

import (
	"context"
	"errors"
	"strings"
	"testing"

	"github.com/normsynth/normsynth/problem"

	"github.com/normsynth/normsynth/automata"
	"github.com/normsynth/normsynth/explicit"
	"github.com/normsynth/normsynth/internal/budget"
	"github.com/normsynth/normsynth/internal/family"
	"github.com/normsynth/normsynth/internal/meter"
	"github.com/normsynth/normsynth/internal/testkit/conformance"
	"github.com/normsynth/normsynth/internal/testkit/reference"
	"github.com/normsynth/normsynth/internal/tuning"
)

func TestConformance(t *testing.T) { conformance.Run(t, Backend{}) }

// asIfLarge makes small problems take the paths of large ones.
func asIfLarge(t *tuning.Thresholds) {
	t.FollowerBits, t.NarrowValues, t.MirrorVariables, t.MirrorWork, t.FirstOrderTurn, t.GuardWidth = 0, 2, 2, 1, 0, 3
}

func TestConformanceWithFollowersAndBits(t *testing.T) { conformance.RunTuned(t, Backend{}, asIfLarge) }

// siftAtOnce leaves the answer to the sifted order.
func siftAtOnce(t *tuning.Thresholds) {
	t.Unsifted, t.SampleWork, t.SiftingGain, t.FollowerBits = tuning.Share{}, 50, 0, 0
}

func TestConformanceInSiftedOrders(t *testing.T) { conformance.RunTuned(t, Backend{}, siftAtOnce) }

func TestConformanceOfTheFallback(t *testing.T) {
	conformance.RunTuned(t, Backend{}, func(t *tuning.Thresholds) { t.WholeObserver = true })
}

func TestExtendedJobsGetTheExplicitAnswers(t *testing.T) {
	for seed := range 300 {
		job := reference.ExtendedJob(reference.Rand(seed), seed%4 > 0)
		ctx := tuning.With(t.Context(), func(t *tuning.Thresholds) {
			if t.CollectAlways = seed%8 == 1; seed%3 == 0 {
				asIfLarge(t)
			} else if seed%3 == 1 {
				siftAtOnce(t)
			}
		})
		if got, want := conformance.Answers(ctx, Backend{}, job), conformance.Answers(ctx, explicit.Backend{}, job); got != want {
			t.Fatalf("seed %d: got\n%s\nwant\n%s", seed, got, want)
		}
	}
}

// The plant guesses, unseen, that an a is the 30th event from the end, so its own
// observer has 2^30 estimates. The spec allows just (ab)*.
func TestFallbackAvoidsAnExponentialObserver(t *testing.T) {
	const depth = 30
	guess := automata.NewBuilder("guess")
	for range depth + 2 {
		guess.AddState("", true)
	}
	guess.AddTransition(0, "guess", 1)
	guess.AddTransition(1, "a", 2)
	for _, e := range []string{"a", "b"} {
		guess.AddTransition(0, e, 0)
		for q := automata.State(2); q <= depth; q++ {
			guess.AddTransition(q, e, q+1)
		}
	}
	turns := automata.NewBuilder("turns")
	turns.AddTransition(turns.AddState("", true), "a", turns.AddState("", true))
	turns.AddTransition(1, "b", 0)
	job := problem.Job{Plants: []*automata.Automaton{reference.Must(guess.Build())}, Specs: []*automata.Automaton{reference.Must(turns.Build())}, Unobservable: []string{"guess"}}
	got := reference.Must(reference.Must(Backend{}.Solve(t.Context(), job)).Supervisor(t.Context()))
	if !reference.Same(got, job.Specs[0]) {
		t.Errorf("got %s, want the spec", reference.Text(got))
	}
}

func TestBudgets(t *testing.T) {
	expired, cancel := context.WithTimeout(t.Context(), 0)
	defer cancel()
	for want, ctx := range map[error]context.Context{
		budget.ErrNodes:  budget.With(t.Context(), budget.Limits{Nodes: 5000}),
		budget.ErrMemory: budget.With(t.Context(), budget.Limits{Memory: 8 << 20}),
		budget.ErrTime:   expired,
	} {
		if _, err := (Backend{}).Solve(ctx, family.Cluster(40).Job(problem.SupCN)); !errors.Is(err, want) || !errors.Is(err, budget.ErrExceeded) {
			t.Errorf("got %v, want %v", err, want)
		}
	}
}

func TestGarbageDoesNotCountAgainstTheBudget(t *testing.T) {
	peak := func(limit int) int {
		ctx, m := meter.Start(budget.With(t.Context(), budget.Limits{Nodes: limit}), "job")
		r := reference.Must(Backend{}.Solve(ctx, family.Transfer(15).Job(problem.SupCN)))
		if got := reference.Must(r.Count(ctx)); got.String() != "442183020103355564032" {
			t.Errorf("with a limit of %d nodes the count is %v", limit, got)
		}
		return m.Read().Nodes
	}
	if free := peak(0); peak(free/2) >= free {
		t.Errorf("a limit does not lower the peak of %d nodes", free)
	}
}

func TestResultOutlivesAFailure(t *testing.T) {
	job := family.Cluster(8).Job(problem.SupCN)
	r, want := reference.Must(Backend{}.Solve(t.Context(), job)), reference.Must(Backend{}.Solve(t.Context(), job))
	if _, err := r.Guards(budget.With(t.Context(), budget.Limits{Nodes: 10})); !errors.Is(err, budget.ErrNodes) {
		t.Fatalf("got %v, want ErrNodes", err)
	}
	if got, want := reference.Must(r.Guards(t.Context())), reference.Must(want.Guards(t.Context())); len(got.Nodes()) != len(want.Nodes()) {
		t.Errorf("the guards have %d nodes, want %d", len(got.Nodes()), len(want.Nodes()))
	}
}

func TestListingIsRefusedEarly(t *testing.T) {
	for _, c := range []struct {
		problem *problem.Problem
		memory  int64
	}{{family.Worn(30), 0}, {family.Worn(7), 1 << 30}} {
		ctx := budget.With(t.Context(), budget.Limits{Memory: c.memory})
		r := reference.Must(Backend{}.Solve(ctx, c.problem.Job(problem.SupCN)))
		_, loopErr := r.ClosedLoop(ctx)
		_, supervisorErr := r.Supervisor(ctx)
		for _, err := range []error{loopErr, supervisorErr} {
			if !errors.Is(err, budget.ErrTooLarge) || !strings.Contains(err.Error(), "states before minimisation") {
				t.Errorf("%s: got %v, want ErrTooLarge with the size", c.problem.Name, err)
			}
		}
	}
}
