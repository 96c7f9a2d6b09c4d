package sensors

// The closed loop is normal unless it has a string with a lookalike that is illegal. One search of the plant, beside
// a copy of the closed loop that looks the same, decides that. It is at most quadratic in the states, where an
// observer is exponential, so it suits a batch that hides much. Its witness also tells which hidden events matter.

import (
	"context"
	"slices"
	"strings"

	"github.com/normsynth/normsynth/automata"
	"github.com/normsynth/normsynth/engine/internal/diagnose"
	"github.com/normsynth/normsynth/engine/internal/model"
	"github.com/normsynth/normsynth/engine/internal/probe"
	"github.com/normsynth/normsynth/engine/internal/walk"
	"github.com/normsynth/normsynth/internal/budget"
	"github.com/normsynth/normsynth/internal/efa"
	"github.com/normsynth/normsynth/internal/expr"
	"github.com/normsynth/normsynth/internal/system"
	"github.com/normsynth/normsynth/problem"
)

// byPairs is the lossTest that searches the pairs of strings that look alike.
func (m *modular) byPairs(ctx context.Context, hidden, _ automata.Alphabet) ([]string, error) {
	copies, names, err := diagnose.Lookalikes(m.net.Automata, hidden)
	if err != nil {
		return nil, err
	}
	var both problem.Loop
	var judges []*automata.Automaton
	overflows := false
	for i, a := range m.net.Automata {
		switch {
		case copies[i] == nil:
			both.Components = append(both.Components, withinRanges(a))
			continue
		case m.net.IsPlant(i):
			both.Components = append(both.Components, a)
		default:
			judges = append(judges, a)
		}
		both.Components, overflows = append(both.Components, withinRanges(copies[i])), overflows || withinRanges(a) != a
	}
	if overflows {
		judges = append(judges, system.Ranges())
	}
	witness, found, err := m.in.Backend.Forbidden(ctx, both, model.Judges(judges...), m.in.Events)
	if !found {
		return nil, err
	}
	return m.lostOf(ctx, witness, names, hidden)
}

// withinRanges returns an automaton in which a step that would leave the range of a variable is impossible.
func withinRanges(a *automata.Automaton) *automata.Automaton {
	n := system.Open(a)
	if n.Extension == nil {
		return a
	}
	x, changed := *n.Extension, false
	x.Edges = slices.Clone(x.Edges)
	for i, edge := range x.Edges {
		for _, u := range edge.Updates {
			if within := expr.Within(u.Value, u.Var); within != expr.True {
				x.Edges[i].Guard, changed = expr.And(x.Edges[i].Guard, within), true
			}
		}
	}
	if !changed {
		return a
	}
	x.Edges = slices.DeleteFunc(x.Edges, func(e efa.Edge) bool { return e.Guard == expr.False })
	return system.Seal(n.Extend(n.Events, &x))
}

// lostOf takes the copy's string out of a witness of byPairs. It withdraws if the closed loop cannot read that.
func (m *modular) lostOf(ctx context.Context, witness []string, names probe.Twins, hidden automata.Alphabet) ([]string, error) {
	s, suffix := walk.Of(m.net.System), names.Of("")
	var start []walk.Value
	var lost, illegal []walk.Step
	for i, item := range witness {
		if i == 0 && strings.HasPrefix(item, "@") { // the copy starts as the plant does
			values := slices.DeleteFunc(strings.Split(item, "@"), func(value string) bool { return strings.Contains(value, suffix) })
			item = strings.Join(values, "@")
		}
		taken, err := s.Parse(strings.ReplaceAll(item, suffix, ""))
		switch {
		case err != nil:
			return nil, budget.ErrWithdrawn
		case taken.Event == "":
			start = taken.Values
		case !hidden.Has(taken.Event):
			lost, illegal = append(lost, taken), append(illegal, taken)
		case strings.Contains(item, suffix):
			lost = append(lost, taken)
		default:
			illegal = append(illegal, taken)
		}
	}
	if err := s.Begin(ctx, start); err != nil {
		return nil, err
	} else if s.Start == nil || s.ObjectorToStart(s.Start) != system.Legal {
		return nil, budget.ErrWithdrawn
	} else if _, n := s.Run(lost); n < len(lost) {
		return nil, budget.ErrWithdrawn
	}
	items := append(s.StartName(s.Start), s.Spell(s.Start, lost)...)
	found := &loss{items: items, hidden: m.walkers.numbers(differing(lost, illegal, hidden, m.in.Whole.Unobservable)), start: newStart(s, s.Start)}
	for _, e := range m.walkers.numbers(walk.Events(lost)) {
		found.steps = append(found.steps, step{e, 1})
	}
	m.walkers.remember(found)
	return items, nil
}

// differing returns few of the hidden events that, with the unobservable ones, make two strings look alike.
func differing(a, b []walk.Step, hidden, unobservable automata.Alphabet) automata.Alphabet {
	erased := automata.NewAlphabet(walk.Events(slices.Concat(a, b))...).Intersect(hidden)
	for _, e := range erased.Minus(unobservable) {
		fewer := erased.Minus(automata.Alphabet{e})
		seen := func(steps []walk.Step) []walk.Step {
			return slices.DeleteFunc(slices.Clone(steps), func(s walk.Step) bool { return fewer.Has(s.Event) })
		}
		if slices.EqualFunc(seen(a), seen(b), walk.Step.Equal) {
			erased = fewer
		}
	}
	return erased
}
