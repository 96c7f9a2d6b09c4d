package engine_test

import (
	"context"
	"flag"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/normsynth/normsynth/problem"

	"github.com/normsynth/normsynth/automata"
	"github.com/normsynth/normsynth/engine"
	"github.com/normsynth/normsynth/internal/budget"
	"github.com/normsynth/normsynth/internal/testkit/reference"
	"github.com/normsynth/normsynth/internal/tuning"
	"github.com/normsynth/normsynth/portfolio"
)

var compositionalSeeds = flag.Int("compositional-seeds", 200, "how many random problems the compositional methods are tested on")

// compositionalFirst makes auto project every plant, and gives the compositional check the first turn.
func compositionalFirst(ctx context.Context) context.Context {
	return tuning.With(ctx, func(t *tuning.Thresholds) {
		t.AbstractEvents, t.Compose.HeadStart = 0, budget.Second
		t.Small.Explicit.HeadStart, t.Narrow.Explicit.HeadStart, t.Wide.Explicit.HeadStart = 0, 0, 0
	})
}

func TestCompositionalMethodsOnRandomProblems(t *testing.T) {
	t.Parallel()
	ctx, projected, checked := compositionalFirst(t.Context()), 0, 0
	for seed := range *compositionalSeeds {
		p := reference.Problem(reference.Rand(seed))
		o := engine.Options{
			Property: []engine.Property{engine.SupCN, engine.SupCN, engine.SupCN, engine.SupC, engine.SupN}[seed%5],
			Form:     []engine.Form{engine.FormClosedLoop, engine.FormSupervisor, engine.FormReduced}[seed%3], Count: true,
		}
		for _, o.Strategy = range []engine.Strategy{engine.Auto, engine.PerSpec, engine.Hierarchical} {
			o.Backend = portfolio.New()
			r, err := engine.Solve(ctx, p, o)
			if err == nil {
				err = checkVerdict(p.Job(o.Property), r)
			}
			if err != nil {
				t.Fatalf("seed %d, %s: %v", seed, o.Strategy, err)
			}
			if slices.ContainsFunc(r.Checks, func(c problem.Task) bool { return c.Usage.Backend == "compositional" }) {
				checked++
			}
			if o.Strategy != engine.Auto {
				continue
			} else if r.Verdict != engine.Optimal && r.Verdict != engine.Empty {
				t.Fatalf("seed %d: auto is %s", seed, r.Verdict)
			} else if strings.Contains(r.Proof, "Lemmas 2 and 15") {
				projected++
			}
			o.Backend = allBackends[seed%2]
			if got, want := answer(reference.Must(engine.Solve(ctx, p, o))), answer(r); got != want {
				t.Fatalf("seed %d on %s:\n%s\nbut on the portfolio:\n%s", seed, o.Backend.Name(), got, want)
			}
		}
	}
	if 10*min(projected, checked) < *compositionalSeeds {
		t.Errorf("only %d results have a projection, and %d a compositional check", projected, checked)
	}
}

// crewed is a line of machines that fail unseen, must then be repaired, and share one crew.
func crewed(machines int) *engine.Problem {
	type edge struct {
		from  automata.State
		event string
		to    automata.State
	}
	build := func(name string, states int, edges ...edge) []*automata.Automaton {
		b := automata.NewBuilder(name)
		for s := range states {
			b.AddState("", s == 0)
		}
		for _, e := range edges {
			b.AddTransition(e.from, e.event, e.to)
		}
		return []*automata.Automaton{reference.Must(b.Build())}
	}
	p := &engine.Problem{Name: "crewed"}
	spec := func(name string, states int, edges ...edge) {
		p.Specs = append(p.Specs, engine.Spec{Name: name, Components: build(name, states, edges...)})
	}
	var crew []edge
	for i := range machines {
		name := func(what string) string { return fmt.Sprint(what, i) }
		start, done, fail, repair, ready := name("start"), name("done"), name("fail"), name("repair"), name("ready")
		p.Plants = append(p.Plants, engine.Module{Name: name("M"), Components: build(name("M"), 5, edge{0, start, 1}, edge{1, done, 0}, edge{1, fail, 2},
			edge{2, done, 3}, edge{3, start, 2}, edge{3, repair, 4}, edge{0, repair, 4}, edge{4, ready, 0})})
		spec(name("Q"), 2, edge{0, start, 0}, edge{0, ready, 0}, edge{0, fail, 1}, edge{1, ready, 0})
		if before := fmt.Sprint("done", i-1); i > 0 {
			spec(name("B"), 3, edge{0, before, 1}, edge{1, before, 2}, edge{2, start, 1}, edge{1, start, 0})
		}
		crew = append(crew, edge{0, repair, 1}, edge{1, ready, 0})
		p.Uncontrollable, p.Unobservable = p.Uncontrollable.Union([]string{done, fail, ready}), p.Unobservable.Union([]string{fail})
	}
	spec("Crew", 2, crew...)
	return p
}

func TestSharedCrewStaysSmall(t *testing.T) {
	const machines = 20
	// No list of this size, and no diagram, holds the closed loop.
	ctx := budget.With(t.Context(), budget.Limits{States: 1 << 12, Nodes: 1 << 8})
	r := reference.Must(engine.Solve(ctx, crewed(machines), engine.Options{Backend: portfolio.New(), Form: engine.FormClosedLoop}))
	if crew := r.Supervisors[len(r.Supervisors)-1]; r.Verdict != engine.Optimal || crew.Name != "Crew" || crew.Automaton.States() != machines+1 {
		t.Errorf("got %s, and %d states for %s; want optimal, and %d for Crew", r.Verdict, crew.Automaton.States(), crew.Name, machines+1)
	}
}
