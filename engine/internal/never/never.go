// Package never finds the events of the plant that never occur in a closed loop, and why.
//
// It assumes that in most problems every event occurs, and makes that cheap to
// show: what a result in hand does not show, a guided walk does, at a cost that is
// linear in the model. Only the rest is put to the back-end, within a counted budget.
// A cause costs the same search on the plant, on the plant with its specs, and on supC.
package never

import (
	"github.com/normsynth/normsynth/guards"

	"context"
	"fmt"
	"slices"

	"github.com/normsynth/normsynth/problem"

	"github.com/normsynth/normsynth/automata"
	"github.com/normsynth/normsynth/engine/internal/model"
	"github.com/normsynth/normsynth/engine/internal/network"
	"github.com/normsynth/normsynth/engine/internal/walk"
	"github.com/normsynth/normsynth/internal/alphabet"
	"github.com/normsynth/normsynth/internal/budget"
	"github.com/normsynth/normsynth/internal/graph"
	"github.com/normsynth/normsynth/internal/system"
	"github.com/normsynth/normsynth/internal/tuning"
)

// Candidates returns the events of a job's plants. The change of an input is no event.
func Candidates(job problem.Job) automata.Alphabet {
	var inputs []string
	for _, a := range job.Components() {
		if x := system.Open(a).Extension; x != nil {
			for _, v := range x.Variables {
				if v.Input {
					inputs = append(inputs, v.Name)
				}
			}
		}
	}
	return automata.EventsOf(job.Plants...).Minus(automata.NewAlphabet(inputs...))
}

// Events returns those of some events that never occur in a loop. The list is nil if that is undecided.
func Events(ctx context.Context, b problem.Backend, loop problem.Loop, among automata.Alphabet) (automata.Alphabet, error) {
	if len(among) == 0 {
		return automata.Alphabet{}, nil
	}
	var absent automata.Alphabet
	if done, err := bounded(ctx, func(ctx context.Context) (err error) {
		absent, err = absentFrom(ctx, b, loop, among)
		return err
	}); !done {
		return nil, err
	}
	return append(automata.Alphabet{}, absent...), nil
}

// bounded runs one of the searches of this package on its counted work.
func bounded(ctx context.Context, do func(context.Context) error) (done bool, _ error) {
	return model.Bounded(ctx, tuning.Of(ctx).NeverWork, do)
}

// absentFrom returns those of some events that never occur in a loop.
func absentFrom(ctx context.Context, b problem.Backend, loop problem.Loop, among automata.Alphabet) (automata.Alphabet, error) {
	if len(among) == 0 || slices.ContainsFunc(loop.Components, model.HasNoStates) || slices.ContainsFunc(loop.Supervisors, guards.EnablesNothing) {
		return among, nil
	}
	w, err := walk.New(loop.Components, nil, guards.Seeing(loop.Supervisors)...)
	if err != nil {
		return nil, err
	} else if err := w.BeginLegal(ctx); err != nil || w.Start == nil {
		return among, err
	}
	absent := banned(w, among)
	left := among.Minus(absent)
	if !guards.AnyOnLine(loop.Supervisors) { // a walk knows no estimate
		left = strikeOff(ctx, w, w.Start, left)
	}
	if len(left) == 0 {
		return absent, nil
	} else if none, err := absentNearby(ctx, b, loop, w, left); none || err != nil {
		return absent.Union(left), err
	}
	for _, part := range network.Parts(loop) {
		own, err := absentByBackend(ctx, b, part, alphabet.Sorted(left).Select(automata.EventsOf(part.Components...)))
		absent = append(absent, own...)
		if err != nil {
			return nil, err
		}
	}
	return automata.NewAlphabet(absent...), nil
}

// banned returns those of some events that a plain automaton knows and has no transition for.
func banned(w *walk.System, events automata.Alphabet) automata.Alphabet {
	return slices.DeleteFunc(slices.Clone(events), func(e string) bool {
		return !slices.ContainsFunc(w.Uses[w.Events.Index(e)], func(u system.Use) bool {
			c := w.Components[u.Component]
			return !c.Extended && c.EnabledIn(int(u.Label)) == 0
		})
	})
}

// strikeOff returns some events, less those that a walk from x comes upon.
func strikeOff(ctx context.Context, w *walk.System, x walk.State, events automata.Alphabet) automata.Alphabet {
	wanted := make([]bool, len(w.Events))
	for _, e := range events {
		wanted[w.Events.Index(e)] = true
	}
	w.Start = x
	w.Sample(nil)
	pilot := w.Pilot()
	t := tuning.Of(ctx)
	pilot.Effort = min(t.PilotEffort*w.Size(), int(t.NeverWork/4/walk.EffortWork))
	spent := pilot.Effort
	pilot.StrikeOff(wanted)
	// The next question to the back-end reports an end of the budget.
	_ = budget.Spend(ctx, budget.Work(spent-pilot.Effort)*walk.EffortWork)
	return slices.DeleteFunc(slices.Clone(events), func(e string) bool { return !wanted[w.Events.Index(e)] })
}

// absentNearby reports whether the automata that have a say in some events rule them all out on their own.
func absentNearby(ctx context.Context, b problem.Backend, loop problem.Loop, w *walk.System, events automata.Alphabet) (bool, error) {
	var members []int
	for _, e := range events {
		members = append(members, w.Involved(w.Events.Index(e))...)
	}
	var near problem.Loop
	for _, i := range w.Dependencies(members) {
		near.Components = append(near.Components, w.Components[i].Automaton())
	}
	if 2*len(near.Components) > len(w.Components) || !events.Within(automata.EventsOf(near.Components...)) ||
		system.Extended(near.Components) && !guards.ExtendedLoop(loop.Components, loop.Supervisors) { // the back-end may take only plain automata
		return false, nil
	}
	_, found, err := firstOf(ctx, b, near, events)
	return !found && err == nil, model.UnlessBudget(err)
}

// absentByBackend asks for one occurrence after another, and walks on from each.
func absentByBackend(ctx context.Context, b problem.Backend, loop problem.Loop, left automata.Alphabet) (automata.Alphabet, error) {
	var w *walk.System
	for len(left) > 0 {
		witness, found, err := firstOf(ctx, b, loop, left)
		if !found || err != nil {
			return left, err
		} else if w == nil {
			w, err = walk.New(loop.Components, nil, guards.Seeing(loop.Supervisors)...)
			if err != nil {
				return nil, err
			}
		}
		last, err := w.Parse(witness[len(witness)-1])
		if err != nil {
			return nil, err
		} else if !left.Has(last.Event) {
			return nil, fmt.Errorf("the witness %v does not end in an event that was asked for", witness)
		}
		left = left.Minus(automata.Alphabet{last.Event})
		if guards.AnyOnLine(loop.Supervisors) {
			continue
		}
		x, err := w.Replay(ctx, witness)
		if err != nil {
			return nil, err
		} else if x != nil && w.ObjectorToStart(w.Start) == system.Legal {
			left = strikeOff(ctx, w, x, left)
		}
	}
	return nil, nil
}

// firstOf finds a string of the loop that ends in one of the events.
func firstOf(ctx context.Context, b problem.Backend, loop problem.Loop, events automata.Alphabet) ([]string, bool, error) {
	return b.Forbidden(ctx, loop, model.Judges(ban(events)), events)
}

// ban returns the automaton that enables none of its events.
func ban(events automata.Alphabet) *automata.Automaton {
	n := graph.Named{Graph: graph.New(), Name: "ban", Events: events}
	n.EndState(true)
	return system.Seal(n)
}
