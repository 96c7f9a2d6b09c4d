package network

import (
	"context"
	"slices"

	"github.com/normsynth/normsynth/automata"
	"github.com/normsynth/normsynth/engine/internal/model"
	"github.com/normsynth/normsynth/engine/internal/walk"
	"github.com/normsynth/normsynth/guards"
	"github.com/normsynth/normsynth/internal/system"
	"github.com/normsynth/normsynth/problem"
)

// fewAutomata is the size up to which a loop is asked as a whole.
const fewAutomata = 16

// FirstForbidden returns the witness that Backend.Forbidden gives for some judges, or nil.
//
// A subset allows all that the loop does, so a judge's witness there comes no later than its witness in the loop.
// If the first of those is a string of the loop, it is the answer. Otherwise its subset takes on the automata that
// refuse it. Where a short witness exists, the cost is linear in the number of judges.
func FirstForbidden(ctx context.Context, b problem.Backend, loop problem.Loop, judges []*automata.Automaton, events automata.Alphabet) ([]string, error) {
	plain := !guards.ExtendedLoop(loop.Components, loop.Supervisors) && !system.Extended(judges)
	if plain && len(loop.Components) > fewAutomata {
		if witness, decided, err := firstNearby(ctx, b, loop, judges, events); decided || err != nil {
			return witness, err
		}
	}
	witness, _, err := b.Forbidden(ctx, loop, model.Judges(judges...), events)
	return witness, err
}

func firstNearby(ctx context.Context, b problem.Backend, loop problem.Loop, judges []*automata.Automaton, events automata.Alphabet) (_ []string, decided bool, err error) {
	job := problem.Job{Plants: slices.Concat(loop.Components, guards.Controls(loop.Supervisors...)), Specs: judges}
	if slices.ContainsFunc(job.Components(), model.HasNoStates) {
		return nil, false, nil
	}
	n, err := New(job)
	if err != nil {
		return nil, false, err
	}
	whole := walk.Of(n.System)
	if err := whole.Begin(ctx, nil); err != nil || whole.Start == nil {
		return nil, false, err
	}
	type bound struct {
		subset  Subset
		witness []string
	}
	var bounds []bound // sorted by their witnesses
	ask := func(p Subset) error {
		near := n.Job("", p)
		witness, found, err := b.Forbidden(ctx, problem.Loop{Components: near.Plants}, model.Judges(near.Specs...), near.Events().Intersect(events))
		if found {
			at, _ := slices.BinarySearchFunc(bounds, witness, func(x bound, w []string) int { return compareWitnesses(x.witness, w) })
			bounds = slices.Insert(bounds, at, bound{p, witness})
		}
		return err
	}
	for i := len(job.Plants); i < len(n.Automata); i++ {
		if err := ask(Subset{i}); err != nil {
			return nil, false, err
		}
	}
	// Each judge may be widened a few times, on average.
	for range 2 * mostRings * len(judges) {
		if len(bounds) == 0 {
			return nil, true, nil
		}
		first := bounds[0]
		bounds = bounds[1:]
		steps := walk.Steps(first.witness)
		at, taken := whole.Run(steps)
		refusing := whole.Obstacles(at, steps[taken]).Plants
		if len(refusing) == 0 {
			return first.witness, taken == len(steps)-1, nil
		}
		wider := n.Complete(first.subset.With(refusing...))
		if len(wider) > fewAutomata {
			break
		} else if err := ask(wider); err != nil {
			return nil, false, err
		}
	}
	return nil, false, nil
}
