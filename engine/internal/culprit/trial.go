package culprit

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/normsynth/normsynth/guards"
	"github.com/normsynth/normsynth/problem"

	"github.com/normsynth/normsynth/automata"
	"github.com/normsynth/normsynth/engine/internal/model"
	"github.com/normsynth/normsynth/engine/internal/network"
	"github.com/normsynth/normsynth/engine/internal/observable"
	"github.com/normsynth/normsynth/engine/internal/schedule"
	"github.com/normsynth/normsynth/internal/budget"
)

// trial is the best closed loop of a part with some of its requirements.
type trial struct {
	closed problem.Loop
	empty  bool
}

// linkWork is what a trial costs for each automaton, besides the work that the back-end counts.
const linkWork = 50 * budget.Microsecond

// wholeWork bounds the try in one piece.
const wholeWork = 2 * budget.Millisecond

func keyOf(p network.Subset) string { return fmt.Sprint([]int(p)) }

// causes reports whether a part has a loss under some requirements alone.
func (f *Finder) causes(ctx context.Context, part network.Subset, kept group, loss Loss) (bool, error) {
	if err := budget.Spend(ctx, budget.Work(len(part))*linkWork); err != nil {
		return false, err
	}
	key := keyOf(part) + keyOf(kept)
	t, known := f.trials[key]
	if !known {
		s, err := f.restricted(part, kept)
		if err != nil {
			return false, err
		}
		t, err = solve(ctx, s)
		if err != nil {
			return false, err
		}
		f.trials[key] = t
	}
	if t.empty {
		return true, nil
	}
	return loss.In(ctx, t.closed)
}

// solve first tries a problem in one piece, briefly. A trial has no use for the small supervisors that auto searches for.
func solve(ctx context.Context, s *model.Setting) (t trial, err error) {
	if !s.Observable {
		t, err = budget.Within(ctx, wholeWork, func(ctx context.Context) (trial, error) {
			result, control, err := s.Control(ctx, s.Whole)
			if err != nil {
				return trial{}, err
			}
			return trial{problem.Loop{Components: s.Whole.Components(), Supervisors: []*guards.Supervisor{control}}, result.Empty()}, nil
		})
		if !errors.Is(err, budget.ErrExceeded) || ctx.Err() != nil {
			return t, err
		}
	}
	t.closed, t.empty, err = observable.Best(ctx, s)
	return t, err
}

// Only returns the whole plant with no requirements but those of a set.
func (f *Finder) Only(set Set) (*model.Setting, error) { return f.restricted(f.All(), set.kept) }

// Spares reports whether some of the automata belong to requirements that a set does without.
func (f *Finder) Spares(set Set, some []*automata.Automaton) bool {
	return slices.ContainsFunc(some, func(a *automata.Automaton) bool {
		i := slices.Index(f.Automata, a)
		return i >= 0 && !f.IsPlant(i) && !set.kept.Has(f.owner[i]) && !f.read.Has(f.owner[i])
	})
}

// restricted returns the problem of a part with some of its requirements. It has all the part's events.
func (f *Finder) restricted(part network.Subset, kept group) (*model.Setting, error) {
	whole, p := f.Job("", part), &problem.Problem{}
	var specs []*automata.Automaton
	for _, r := range kept.With(f.read...) {
		k := problem.Spec{Name: f.requirements[r].name}
		for _, i := range f.requirements[r].members {
			if part.Has(i) {
				k.Components = append(k.Components, f.Automata[i])
			}
		}
		if k.Components != nil {
			p.Specs, specs = append(p.Specs, k), append(specs, k.Components...)
		}
	}
	plants, events := whole.Plants, whole.Events()
	// An event that only the dropped requirements have stays possible.
	if orphans := events.Minus(automata.EventsOf(slices.Concat(plants, specs)...)); len(orphans) > 0 || len(plants) == 0 {
		free, err := model.Script(nil, orphans, orphans)
		if err != nil {
			return nil, err
		}
		plants = append(plants, free.Renamed("environment"))
	}
	for i, name := range f.label(plants) {
		p.Plants = append(p.Plants, problem.Module{Name: name, Components: plants[i : i+1]})
	}
	s := *f.setting
	s.Problem, s.Whole, s.Events = p, whole.Sub(s.Whole.Name, plants, specs), events
	s.Scheduler = &schedule.Scheduler{Workers: s.Scheduler.Workers} // trials are no progress to report
	return &s, nil
}
