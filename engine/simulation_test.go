package engine_test

import (
	"errors"
	"reflect"
	"slices"
	"testing"

	"github.com/normsynth/normsynth/engine"
	"github.com/normsynth/normsynth/explicit"
	"github.com/normsynth/normsynth/internal/family"
	"github.com/normsynth/normsynth/internal/testkit/reference"
	"github.com/normsynth/normsynth/problem"
	"github.com/normsynth/normsynth/symbolic"
)

func TestSimulationFollowsTheSupremalLanguage(t *testing.T) {
	for seed := range 240 {
		r := reference.Rand(seed)
		p := drawProblem(r)
		report := solved(t, p, engine.Options{
			Backend: []engine.Backend{explicit.Backend{}, symbolic.Backend{}}[seed%2],
			Form:    []engine.Form{engine.FormGuards, engine.FormClosedLoop, engine.FormReduced}[seed%3],
		})
		if report.Verdict == engine.Empty {
			continue
		}
		m, s := newReplay(p.Job(engine.SupCN)), reference.Must(engine.Simulate(p, report.Supervisors))
		for range 12 {
			now, trace := s.Situation(), s.Trace()
			if now.Marked != m.best.Marked(m.best.Run(trace)) {
				t.Fatalf("seed %d: wrong marking after %q", seed, trace)
			}
			for _, module := range slices.Concat(now.Plants, now.Specs) {
				if _, err := named(slices.Concat(m.job.Plants, m.job.Specs), module.States, trace); err != nil {
					t.Fatalf("seed %d: %v", seed, err)
				}
			}
			for _, e := range m.loop.Events() {
				next, err := append(slices.Clone(trace), e), s.Step(e)
				enabled, possible := generates(m.best, next), generates(m.plant, next)
				listed := slices.IndexFunc(now.Disabled, func(r problem.Refusal) bool { return r.Event == e })
				ok := enabled == (err == nil) && enabled == slices.Contains(now.Enabled, e) && (listed >= 0) == (possible && !enabled)
				if refusal, refused := errors.AsType[*problem.Refusal](err); !refused {
					ok = ok && s.Undo()
				} else if possible {
					ok = ok && reflect.DeepEqual(*refusal, now.Disabled[listed]) && (len(refusal.Specs) == 0) == generates(m.loop, next) &&
						slices.Equal(refusal.Supervisors, disabling(report.Supervisors, next))
				} else {
					ok = ok && len(refusal.Plants) > 0
				}
				if !ok || !reflect.DeepEqual(now, s.Situation()) {
					t.Fatalf("seed %d: wrong on %q: %v in %+v", seed, next, err, now)
				}
			}
			if len(now.Enabled) == 0 || s.Step(now.Enabled[r.IntN(len(now.Enabled))]) != nil {
				break
			}
		}
	}
}

func disabling(supervisors []engine.Supervisor, trace []string) (names []string) {
	for _, s := range supervisors {
		allows := s.Automaton != nil && generates(s.Automaton, trace)
		if s.Guards != nil {
			_, allows = s.Guards.Run(trace)
		}
		if !allows {
			names = append(names, s.Name)
		}
	}
	return names
}

func BenchmarkSituation(b *testing.B) {
	s := reference.Must(engine.Simulate(family.Worn(20), nil))
	for b.Loop() {
		s.Situation()
	}
}

func TestMovesAreTheChangesOfTheSituation(t *testing.T) {
	t.Parallel()
	p := family.Worn(3)
	r := reference.Must(engine.Solve(t.Context(), p, engine.Options{}))
	s, random := reference.Must(engine.Simulate(p, r.Supervisors)), reference.Rand(1)
	if moves := s.Moves(); len(moves) > 0 {
		t.Fatalf("before any step: %v", moves)
	}
	modules := func() []problem.ModuleState {
		now := s.Situation()
		return slices.Concat(now.Plants, now.Specs, now.Supervisors)
	}
	for range 50 {
		before, enabled := modules(), s.Enabled()
		if err := s.Step(enabled[random.IntN(len(enabled))]); err != nil {
			t.Fatal(err)
		}
		var want []problem.Move
		for k, m := range modules() {
			for i, now := range m.States {
				if was := before[k].States[i].State; was != now.State {
					want = append(want, problem.Move{Module: k, Name: now.Automaton, From: was, To: now.State})
				}
			}
		}
		if got := s.Moves(); len(got) == 0 || !slices.Equal(got, want) {
			t.Fatalf("after %v: got %v, want %v", s.Trace(), got, want)
		}
	}
}
