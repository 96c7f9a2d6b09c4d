package observable

import (
	"context"
	"slices"
	"strings"

	"github.com/normsynth/normsynth/problem"

	"github.com/normsynth/normsynth/automata"
	"github.com/normsynth/normsynth/engine/internal/model"
	"github.com/normsynth/normsynth/engine/internal/network"
	"github.com/normsynth/normsynth/engine/internal/schedule"
	"github.com/normsynth/normsynth/internal/system"
)

// observerSuffix ends the name of a filter.
const observerSuffix = ".observer"

// round is the test of a closed loop for observability, with the filters that mend what it finds.
type round struct {
	earlier []*automata.Automaton // the filters that the closed loop has
	groups  []group
	filters []filter // one for each group
	// lost is nil if the closed loop is observable. Otherwise it is its first
	// string whose last event is refused after a string that looks alike.
	lost []string
}

func (k *candidate) round(ctx context.Context, unobservable automata.Alphabet) (*round, error) {
	restrictions, err := k.restrictions(ctx, unobservable)
	if err != nil {
		return nil, err
	}
	job := k.unfiltered.Whole
	job.Specs, job.Unobservable = restrictions, unobservable
	return newRound(ctx, k.unfiltered, job, k.loop(), k.filters)
}

// newRound tests a controllable loop, which allows what the job's automata do
// but for restrictions that depend on nothing unobservable.
func newRound(ctx context.Context, s *model.Setting, job problem.Job, loop problem.Loop, earlier []*automata.Automaton) (_ *round, err error) {
	r := &round{earlier: earlier}
	r.groups, err = groupsOf(job)
	if err != nil {
		return nil, err
	}
	r.filters = make([]filter, len(r.groups))
	tasks, label := make([]*schedule.Task, len(r.groups)), s.Problem.Labeller()
	for i, g := range r.groups {
		name := strings.TrimSuffix(label([]*automata.Automaton{g.subject})[0], observerSuffix) + observerSuffix
		tasks[i] = &schedule.Task{Name: name, Weight: system.Bits(g.Components()), Do: func(ctx context.Context) (err error) {
			r.filters[i], r.groups[i], err = g.filter(ctx, name)
			return err
		}}
	}
	if err := s.Scheduler.Run(ctx, tasks...); err != nil {
		return nil, err
	}
	var narrowing []*automata.Automaton
	for i := range r.filters {
		// A group that only follows does not hold its earlier filter, and may find it again.
		f := &r.filters[i]
		f.narrows = f.narrows && !slices.ContainsFunc(earlier, f.identical)
		if f.narrows {
			narrowing = append(narrowing, f.Automaton)
		}
	}
	// A group alone can reach estimates that the closed loop does not.
	if len(narrowing) > 0 {
		r.lost, err = network.FirstForbidden(ctx, s.Backend, loop, narrowing, s.Events)
	}
	return r, err
}

// identical compares canonically numbered automata.
func (f *filter) identical(other *automata.Automaton) bool {
	a, b := system.Open(f.Automaton), system.Open(other)
	return slices.Equal(a.Events, b.Events) && slices.Equal(a.First, b.First) && slices.Equal(a.Label, b.Label) && slices.Equal(a.Target, b.Target)
}

// narrowing returns the filters of the next candidate.
func (r *round) narrowing() []*automata.Automaton {
	return r.adopting(func(f filter) bool { return f.narrows })
}

// enforcing returns the filters that disable each unobservable event wherever an observable closed loop does.
func (r *round) enforcing() []*automata.Automaton {
	return r.adopting(func(f filter) bool { return f.withholds })
}

// adopting adds some of the new filters to the earlier ones. Each refuses all that
// the members of its group do, so it replaces the filters among those.
func (r *round) adopting(wanted func(filter) bool) []*automata.Automaton {
	var adopted []*automata.Automaton
	replaced := map[*automata.Automaton]bool{}
	for i, f := range r.filters {
		if !wanted(f) {
			continue
		}
		if !slices.ContainsFunc(adopted, f.identical) { // two groups can widen to one
			adopted = append(adopted, f.Automaton)
		}
		for _, a := range r.groups[i].Specs {
			replaced[a] = replaced[a] || r.groups[i].shaping
		}
	}
	return append(slices.DeleteFunc(slices.Clone(r.earlier), func(a *automata.Automaton) bool { return replaced[a] }), adopted...)
}
