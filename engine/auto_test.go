package engine_test

import (
	"context"
	"fmt"
	"math/big"
	"slices"
	"strings"
	"testing"

	"github.com/normsynth/normsynth/automata"
	"github.com/normsynth/normsynth/engine"
	"github.com/normsynth/normsynth/explicit"
	"github.com/normsynth/normsynth/internal/budget"
	"github.com/normsynth/normsynth/internal/family"
	"github.com/normsynth/normsynth/internal/testkit/reference"
	"github.com/normsynth/normsynth/internal/tuning"
	"github.com/normsynth/normsynth/portfolio"
)

// crossings has one unconnected cell for each delay. After that many steps, two processes take two tools in opposite order.
func crossings(delays ...int) *engine.Problem {
	p := &engine.Problem{}
	for i, delay := range delays {
		cycle := func(name string, lead int, events ...string) []*automata.Automaton {
			b := automata.NewBuilder(fmt.Sprint(name, i))
			events = append(slices.Repeat([]string{"wait"}, lead), events...)
			for q := range events {
				b.AddState("", q == 0)
			}
			for q, e := range events {
				b.AddTransition(automata.State(q), fmt.Sprint(e, i), automata.State((q+1)%len(events)))
			}
			return []*automata.Automaton{reference.Must(b.Build())}
		}
		p.Plants = append(p.Plants,
			engine.Module{Name: fmt.Sprint("P", i), Components: cycle("P", delay, "pa", "pb", "pfree")},
			engine.Module{Name: fmt.Sprint("Q", i), Components: cycle("Q", 0, "qb", "qa", "qfree")})
		for _, tool := range []string{"a", "b"} {
			b := automata.NewBuilder(fmt.Sprint(tool, i))
			free := b.AddState("", true)
			for _, process := range []string{"p", "q"} {
				taken := b.AddState("", false)
				b.AddTransition(free, fmt.Sprint(process, tool, i), taken)
				b.AddTransition(taken, fmt.Sprint(process, "free", i), free)
			}
			p.Specs = append(p.Specs, engine.Spec{Name: fmt.Sprint(tool, i), Components: []*automata.Automaton{reference.Must(b.Build())}})
		}
	}
	return p
}

// No listing of the whole would end.
func TestPartsAreSolvedAndCountedApart(t *testing.T) {
	p := crossings(make([]int, 40)...)
	for _, form := range []engine.Form{"", engine.FormAuto, engine.FormReduced} {
		r := solved(t, p, engine.Options{Backend: explicit.Backend{}, Form: form, Count: true})
		one := solved(t, crossings(0), engine.Options{Strategy: engine.Monolithic, Count: true}).ClosedLoopStates
		if want := new(big.Int).Exp(one, big.NewInt(40), nil); r.Verdict != engine.Optimal || r.ClosedLoopStates.Cmp(want) != 0 {
			t.Errorf("form %q: %s with %v states; want optimal with %v", form, r.Verdict, r.ClosedLoopStates, want)
		}
		if slices.ContainsFunc(r.Supervisors, func(s engine.Supervisor) bool { return s.Automaton == nil }) {
			t.Errorf("form %q: a supervisor is not listed", form)
		}
	}
}

func TestTheWitnessOfPartsIsThatOfTheWhole(t *testing.T) {
	for _, delays := range [][]int{{0, 0}, {2, 1, 1}, {1, 3, 0}} {
		p := crossings(delays...)
		whole := p.Job(engine.SupCN)
		blocking, err := explicit.Backend{}.Blocking(t.Context(), engine.Loop{Components: slices.Concat(whole.Plants, whole.Specs)})
		want := blocking.Witness
		for _, b := range allBackends {
			if r := solved(t, p, engine.Options{Strategy: engine.PerSpec, Backend: b}); err != nil || r.Verdict != engine.Conflicting || !slices.Equal(r.Witness, want) {
				t.Errorf("delays %v on %s: %s after %v; want a conflict after %v (%v)", delays, b.Name(), r.Verdict, r.Witness, want, err)
			}
		}
	}
}

func TestFormsThatChoose(t *testing.T) {
	for _, c := range []struct {
		machines int
		asked    engine.Options
		want     engine.Form
		warns    bool
	}{
		{3, engine.Options{Form: engine.FormAuto}, engine.FormClosedLoop, false},
		{3, engine.Options{}, engine.FormClosedLoop, false},
		{5, engine.Options{Form: engine.FormAuto}, engine.FormGuards, false},
		{20, engine.Options{Form: engine.FormAuto, NoGuards: true}, engine.FormGuards, false},
		{20, engine.Options{}, engine.FormGuards, false},
	} {
		p, o := family.Worn(c.machines), c.asked
		o.Strategy, o.Backend = engine.Monolithic, portfolio.New()
		r := solved(t, p, o)
		s, warned := r.Supervisors[0], strings.Contains(strings.Join(r.Warnings, ""), "comes as guards")
		if listed := c.want == engine.FormClosedLoop; s.Form != c.want || warned != c.warns || (s.Automaton != nil) != listed || (s.Guards != nil) != (!listed && !o.NoGuards) {
			t.Errorf("worn(%d), form %q: got %s, warnings %q, automaton %t, guards %t", c.machines, o.Form, s.Form, r.Warnings, s.Automaton != nil, s.Guards != nil)
		}
		o.Form, o.Count = engine.FormNone, true
		if want := solved(t, p, o).ClosedLoopStates; c.want == engine.FormGuards && s.ClosedLoopStates.Cmp(want) != 0 {
			t.Errorf("worn(%d): %v states; want %v", c.machines, s.ClosedLoopStates, want)
		}
	}
}

// Each method wins at some weight, and it is the same one on any number of cores.
func TestTheWinnerDoesNotDependOnCores(t *testing.T) {
	p, splits := family.Worn(3), map[int]bool{}
	for _, weight := range []int{1, 30, 1000} {
		ctx := tuning.With(t.Context(), func(all *tuning.Thresholds) {
			all.Modular, all.Monolithic = tuning.Share{Weight: weight}, tuning.Share{Weight: 30}
			all.SeedWork, all.CheckWork, all.StateWork = 0, 0, 0
			all.BatchWork = budget.Work(weight) * 10 * budget.Microsecond
			all.AutomatonWork = all.BatchWork
		})
		var first string
		for _, jobs := range []int{1, 2, 8} {
			r := reference.Must(engine.Solve(ctx, p, engine.Options{Backend: portfolio.New(), Form: engine.FormAuto, Count: true, Jobs: jobs}))
			got := fmt.Sprint(r.Verdict, r.ClosedLoopStates, len(r.Supervisors), r.Steps)
			if jobs == 1 {
				first = got
			}
			if splits[len(r.Supervisors)] = true; got != first || r.ClosedLoopStates.Int64() != 3200 {
				t.Errorf("weight %d on %d cores: %s; on one: %s; want 3200 states", weight, jobs, got, first)
			}
		}
	}
	if len(splits) != 2 {
		t.Errorf("numbers of supervisors %v; want each method to win", splits)
	}
}

// The early check for conflict is about a loop that later supervisors may change, and its search may still lose.
func TestTheCheckForConflictMayComeFirst(t *testing.T) {
	t.Parallel()
	ctx, repeated := tuning.With(t.Context(), func(all *tuning.Thresholds) { all.PostponedSeeds = 1 }), 0
	for seed := range 400 {
		p := reference.Problem(reference.Rand(seed))
		commands := automata.EventsOf(p.Specs[0].Components...)
		p.Uncontrollable, p.Unobservable = p.Uncontrollable.Minus(commands), p.Unobservable.Minus(commands)
		job := p.Job(engine.SupCN)
		r := reference.Must(engine.Solve(ctx, p, engine.Options{Backend: portfolio.New(), Form: engine.FormAuto}))
		best := reference.SupCN(job)
		if !reference.Same(controlled(job, r), best) {
			t.Fatalf("seed %d: the closed loop is not supCN", seed)
		}
		if err := checkNever(job, best, r); err != nil {
			t.Fatalf("seed %d: %v", seed, err)
		}
		if len(r.Checks) > 1 {
			repeated++
		}
	}
	if repeated == 0 {
		t.Error("no check was repeated")
	}
}

// Telling a buffer's states apart one by one would take many times this work.
func TestLongBuffersAreCheckedInFewRounds(t *testing.T) {
	r, err := budget.Within(t.Context(), 500*budget.Millisecond, func(ctx context.Context) (*engine.Report, error) {
		return engine.Solve(ctx, reference.Must(family.New("store", 1000)), engine.Options{Backend: portfolio.New(), Form: engine.FormAuto})
	})
	if err != nil || r.Verdict != engine.Optimal || len(r.Supervisors) != 3 {
		t.Fatalf("got %+v, %v; want a supervisor for each buffer", r, err)
	}
}
