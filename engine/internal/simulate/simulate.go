// Package simulate steps through a closed loop, for engine.Simulation.
//
// It assumes supervisors that have been checked against the problem's events. It
// composes nothing: a step costs one copy of the state, and describing a situation
// one for each outcome of an event that branches or is disabled. It keeps every state of the trace.
// A supervisor that keeps its estimate on line adds one step of a diagram.
package simulate

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/normsynth/normsynth/automata"
	"github.com/normsynth/normsynth/problem"

	"github.com/normsynth/normsynth/engine/internal/describe"
	"github.com/normsynth/normsynth/engine/internal/model"
	"github.com/normsynth/normsynth/engine/internal/walk"
	"github.com/normsynth/normsynth/guards"
	"github.com/normsynth/normsynth/internal/budget"
	"github.com/normsynth/normsynth/internal/system"
	"github.com/normsynth/normsynth/internal/tuning"
)

// Simulation is a closed loop, and a trace of it.
type Simulation struct {
	problem     *problem.Problem
	job         problem.Job
	keepers     []*keeper
	supervisors []model.Given  // without the copies of specs
	copies      map[int]string // the names of those, by the spec's component
	system      *walk.System
	namer       *describe.Namer
	modules     []module
	moduleOf    []int    // for each component; -1 if it belongs to guards
	opening     []string // names the state that the simulation chose to start in, if that is not the least
	trace       []string
	states      []walk.State // before each item of trace, and now

	memories  []*automata.Automaton // the plants that remember faults
	estimator *estimator            // nil until an estimate is asked for
}

// New starts in the first initial state that the specs and supervisors admit.
func New(p *problem.Problem, job problem.Job, supervisors []model.Given) (*Simulation, error) {
	var controls []*guards.Supervisor
	copies := map[int]string{}
	supervisors = slices.DeleteFunc(slices.Clone(supervisors), func(u model.Given) bool {
		if u.Spec != nil {
			copies[len(job.Plants)+slices.Index(job.Specs, u.Spec)] = u.Name
		}
		return u.Spec != nil
	})
	for _, u := range supervisors {
		controls = append(controls, u.Guards.Seeing())
		if slices.ContainsFunc(u.Guards.Observers(), model.HasNoStates) {
			return nil, fmt.Errorf("the supervisor %s is empty, so there is nothing to step through", u.Guards.Name())
		}
	}
	loop, err := walk.New(job.Plants, job.Specs, controls...)
	if err != nil {
		return nil, err
	}
	loop.Sample(nil)
	s := &Simulation{problem: p, supervisors: supervisors, copies: copies, system: loop, job: job, namer: describe.New(p, job.Components(), loop)}
	if i := slices.IndexFunc(job.Components(), model.HasNoStates); i >= 0 {
		return nil, fmt.Errorf("%s has no initial state, so there is nothing to step through", s.namer.Names[i])
	}
	if err := loop.BeginLegal(searching()); err != nil {
		return nil, err
	} else if loop.Start == nil {
		return nil, errors.New("the specs and supervisors admit no initial state, so there is nothing to step through")
	}
	s.listModules()
	s.opening, s.states = loop.StartName(loop.Start), []walk.State{loop.Start}
	if err := s.startKeepers(); err != nil {
		return nil, err
	}
	return s, nil
}

// searching bounds the search for an initial state, since a simulation has no context of its own.
func searching() context.Context {
	ctx := context.Background()
	return budget.With(ctx, budget.Limits{States: tuning.Of(ctx).OptionalStates})
}

// Step takes one item of a trace. After an error nothing has changed. If the closed loop
// cannot take the step, the error is a *problem.Refusal.
func (s *Simulation) Step(item string) error {
	step, err := s.system.Parse(item)
	if err != nil {
		return err
	} else if step.Event == "" {
		return s.restart(item, step.Values)
	}
	o := s.system.Take(s.now(), step)
	if !o.Legal() || s.wary(step.Event) != nil {
		return new(s.refusal(item, step.Event, s.system.Obstacles(s.now(), step)))
	}
	return s.advance(s.system.Name(s.now(), step), o.To)
}

// advance adds an item that the closed loop allows, and the state that it leads to.
func (s *Simulation) advance(item string, x walk.State) error {
	if err := s.keep(item); err != nil {
		return err
	}
	s.trace, s.states = append(s.trace, item), append(s.states, x)
	return nil
}

// restart moves to the initial state that an item names.
func (s *Simulation) restart(item string, values []walk.Value) error {
	if len(s.trace) > 0 {
		return walk.ErrLateStart(item)
	} else if err := s.system.Begin(searching(), values); err != nil {
		return err
	}
	x := s.system.Start
	if x == nil {
		return fmt.Errorf("the plant has no initial state with %s", describe.Assignments(describe.Values(values)))
	} else if s.system.ObjectorToStart(x) != system.Legal {
		specs, supervisors := s.split(s.system.ObjectorsToStart(x))
		facts := s.namer.ObjectingToStart(x, specs)
		return new(worded(problem.Refusal{Event: item, Specs: facts.Positions, Supervisors: supervisors, Values: facts.Values}))
	}
	return s.advance(item, x)
}

// Undo takes back the last item. It reports false if there is none.
func (s *Simulation) Undo() bool {
	n := len(s.trace)
	if n > 0 {
		s.trace, s.states = s.trace[:n-1], s.states[:n]
		s.estimator.forget(n)
		forget(s.keepers)
	}
	return n > 0
}

// Trace returns the items that lead to the present state.
func (s *Simulation) Trace() []string {
	if len(s.opening) == 0 {
		return slices.Clone(s.trace)
	} else if len(s.trace) > 0 {
		if first, _ := s.system.Parse(s.trace[0]); first.Event == "" {
			return slices.Clone(s.trace)
		}
	}
	return slices.Concat(s.opening, s.trace)
}

func (s *Simulation) now() walk.State { return s.states[len(s.trace)] }

// split sorts components into specs, and the names of the supervisors that the others belong to.
func (s *Simulation) split(components []int) (specs []int, supervisors []string) {
	last := -1
	for _, i := range components {
		if owner := s.system.Supervisor(i); owner < 0 {
			specs = append(specs, i)
			if s.copies[i] != "" {
				supervisors = append(supervisors, s.copies[i])
			}
		} else if owner != last {
			supervisors, last = append(supervisors, s.supervisors[owner].Name), owner
		}
	}
	return specs, supervisors
}

func (s *Simulation) refusal(item, event string, o walk.Obstacles) problem.Refusal {
	if len(o.Plants) > 0 {
		facts := s.namer.Objecting(s.now(), o.Plants, event, nil)
		return worded(problem.Refusal{Event: item, Plants: facts.Positions, Values: facts.Values})
	}
	specs, supervisors := s.split(o.Specs)
	for _, name := range s.wary(event) {
		if !slices.Contains(supervisors, name) {
			supervisors = append(supervisors, name)
		}
	}
	facts := s.namer.Objecting(s.now(), specs, event, o.After)
	return worded(problem.Refusal{Event: item, Specs: facts.Positions, Supervisors: supervisors, Values: facts.Values, OutOfRange: describe.Values(o.OutOfRange)})
}
