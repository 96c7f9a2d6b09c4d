package portfolio

import (
	"context"
	"errors"
	"fmt"
	"math/big"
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
	"github.com/normsynth/normsynth/symbolic"
)

func TestConformance(t *testing.T) { conformance.Run(t, New()) }

func TestTurnsDecideOnlyWhoAnswers(t *testing.T) {
	job := family.Worn(3).Job(problem.SupCN)
	for _, c := range []struct {
		turns tuning.Turns
		by    string
	}{
		{tuning.Turns{Explicit: tuning.Share{HeadStart: budget.Second}, Symbolic: tuning.Share{Weight: 1}}, "explicit"},
		{tuning.Turns{Explicit: tuning.Share{Weight: 1}, Symbolic: tuning.Share{HeadStart: budget.Second}}, "symbolic"},
		{tuning.Turns{Explicit: tuning.Share{Weight: 1}, Symbolic: tuning.Share{HeadStart: 1}}, "explicit"},
		{tuning.Turns{Explicit: tuning.Share{HeadStart: 1}, Symbolic: tuning.Share{Weight: 1}}, "symbolic"},
	} {
		ctx, m := meter.Start(tuning.With(t.Context(), func(all *tuning.Thresholds) { all.Small, all.Narrow = c.turns, c.turns }), "test")
		r := reference.Must(New().Solve(ctx, job))
		by := m.Read().Backend
		if n, err := r.Count(ctx); err != nil || n.Int64() != 3200 || by != c.by {
			t.Errorf("turns %v: %s counts %v, %v; want 3200 from %s", c.turns, by, n, err, c.by)
		}
	}
}

// The observer of these 2^40 states has one state estimate, so listing solves the job at once.
func TestMovesOnAfterSolving(t *testing.T) {
	var job problem.Job
	for i := range 40 {
		flip := fmt.Sprint("flip", i)
		b := automata.NewBuilder(flip)
		off, on := b.AddState("", true), b.AddState("", true)
		b.AddTransition(off, flip, on)
		b.AddTransition(on, flip, off)
		job.Plants, job.Unobservable = append(job.Plants, reference.Must(b.Build())), job.Unobservable.Union(automata.Alphabet{flip})
	}
	ctx := budget.With(t.Context(), budget.Limits{States: 1 << 13})
	r := reference.Must(New().Solve(ctx, job))
	if n, err := r.Count(ctx); err != nil || n.Int64() != 1<<40 {
		t.Errorf("count %v, %v; want 2^40", n, err)
	}
	if _, err := r.ClosedLoop(ctx); !errors.Is(err, budget.ErrStates) {
		t.Errorf("closed loop: %v; want it refused for its states", err)
	}
	if a, err := r.Supervisor(ctx); err != nil || a.States() != 1 {
		t.Errorf("supervisor %v, %v; want one state", a, err)
	}
}

// starved solves jobs, and then has no memory left to count.
type starved struct{ problem.Backend }

type starvedResult struct{ problem.Result }

func (b starved) Solve(ctx context.Context, job problem.Job) (problem.Result, error) {
	r, err := b.Backend.Solve(ctx, job)
	return starvedResult{r}, err
}

func (starvedResult) Count(context.Context) (*big.Int, error) { return nil, budget.ErrMemory }

func TestMovesOnFromEitherSide(t *testing.T) {
	ctx, job := t.Context(), family.Worn(3).Job(problem.SupCN)
	for _, c := range []struct {
		auto Backend
		by   problem.Backend
	}{
		{Backend{starved{explicit.Backend{}}, symbolic.Backend{}}, starved{explicit.Backend{}}},
		{Backend{explicit.Backend{}, starved{symbolic.Backend{}}}, starved{symbolic.Backend{}}},
	} {
		r := c.auto.newResult(job, c.by, reference.Must(c.by.Solve(ctx, job)))
		for range 2 {
			if n, err := r.Count(ctx); err != nil || n.Int64() != 3200 {
				t.Errorf("solved by %s: count %v, %v; want 3200", c.by.Name(), n, err)
			}
		}
	}
}
