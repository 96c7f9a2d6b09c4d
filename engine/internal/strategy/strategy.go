// Package strategy splits a problem into jobs and has them solved: one supervisor for each job.
//
// It assumes that a job's plant allows at least what the whole plant does on the
// job's events, so that its supervisor is controllable and normal for the whole
// plant too. Whether the supervisors conflict or lose behaviour is for package
// verdict to say; only auto rules both out as it goes.
//
// The cost is that of the jobs. The strategies that search, for an alphabet or for
// a subset of the automata, solve one job for each candidate.
package strategy

import (
	"context"
	"math/big"
	"slices"

	"github.com/normsynth/normsynth/problem"

	"github.com/normsynth/normsynth/automata"
	"github.com/normsynth/normsynth/engine/internal/model"
	"github.com/normsynth/normsynth/engine/internal/schedule"
	"github.com/normsynth/normsynth/engine/internal/scope"
	"github.com/normsynth/normsynth/internal/budget"
	"github.com/normsynth/normsynth/internal/expr"
	"github.com/normsynth/normsynth/internal/system"
)

// Plan is a strategy at work on one problem.
type Plan struct {
	*model.Setting
	// Options gives the strategy and what is wanted of it. With no Form, nothing is built.
	Options     problem.Options
	Occurrences bool // Occurring will be called
	Piecewise   bool // the caller works on each unit, so that small ones are worth a longer search
	// Accepts is the leeway of a job that covers the problem or an independent part, and so is checked beside no other.
	Accepts problem.Leeway

	Division *scope.Division // nil for auto and monolithic
	Units    []*Unit
	Steps    []string // the choices of auto, for the report
	Checks   model.Checks

	occurring   []string       // events that the check for conflict saw in the closed loop
	amongOthers bool           // it is the plan of one of several independent parts
	names       map[string]int // for each name that a unit has had, the last number added to it
}

// New returns a plan with no units yet.
func New(s *model.Setting, o problem.Options) *Plan {
	return &Plan{Setting: s, Options: o, names: map[string]int{}}
}

// forPart returns a plan like p, with no units, for one part of its problem.
func (p *Plan) forPart(s *model.Setting) *Plan {
	part := New(s, p.Options)
	part.Occurrences, part.Piecewise, part.Accepts = p.Occurrences, p.Piecewise, p.Accepts
	return part
}

// Synthesise fills p.Units. If the budget ends it, they are there as far as they are solved.
func (p *Plan) Synthesise(ctx context.Context) (err error) {
	whole := p.Options.Strategy == problem.Monolithic
	if !whole { // a plant that cannot start empties the whole problem, yet might be in no local job
		whole, err = startsNowhere(ctx, p.Whole)
		if err != nil {
			return err
		}
	}
	if whole {
		return p.Scheduler.Run(ctx, p.solving(p.addUnit(p.covering(), true)))
	} else if p.Options.Strategy == problem.Auto {
		return synthesiseAuto(ctx, p)
	}
	p.Division, err = scope.Divide(ctx, p.Setting, p.Options.Strategy)
	if err != nil {
		return err
	}
	var tasks []*schedule.Task
	for _, s := range p.Division.Scopes {
		tasks = append(tasks, p.Tasks(s)...)
	}
	return p.Scheduler.Run(ctx, tasks...)
}

// covering returns the one job for all of the plan.
func (p *Plan) covering() problem.Job {
	job := p.Whole
	job.Accepts = p.Accepts
	return job
}

// startsNowhere reports whether a plant has no states, or predicates, such as its invariant, rule out every initial state.
func startsNowhere(ctx context.Context, job problem.Job) (bool, error) {
	if slices.ContainsFunc(job.Plants, model.HasNoStates) {
		return true, nil
	} else if !system.Extended(job.Plants, job.Specs) {
		return false, nil
	}
	s, err := system.New(job.Plants, job.Specs)
	if err != nil {
		return false, err
	}
	x, _, err := s.Machine().Least(ctx, expr.True)
	return x == nil, err
}

// Tasks adds the units of a scope of p.Division, and returns the tasks that solve
// them. If there are several, the first sets s.Alphabet and can be run ahead of the others.
func (p *Plan) Tasks(s *scope.Scope) []*schedule.Task {
	switch p.Options.Strategy {
	case problem.Hierarchical:
		return p.planHierarchical(s)
	case problem.Coordinated:
		return p.planCoordinated(s)
	}
	return []*schedule.Task{p.solving(p.addUnit(s.Job, p.Division.Covers(s)))}
}

// Loop returns the whole plant under all the units. One that is Apart, or Covers, must have its Control.
func (p *Plan) Loop() problem.Loop {
	loop := problem.Loop{Components: p.Whole.Components()}
	for _, u := range p.Units {
		if !u.Idle {
			loop.Supervisors = append(loop.Supervisors, u.Control)
		}
	}
	return loop
}

// CountStates counts the combinations of plant and spec states that the closed loop reaches.
// If only bounds are known for a part, the error is a *problem.Uncounted.
func (p *Plan) CountStates(ctx context.Context) (*big.Int, error) {
	if len(p.Units) == 1 && p.Units[0].Covers {
		if bounds := p.Units[0].Uncounted; bounds != nil {
			return nil, bounds
		}
		return p.Units[0].Count, nil
	}
	counted, least, most := map[*automata.Automaton]bool{}, big.NewInt(1), big.NewInt(1)
	var rest problem.Loop
	for _, u := range p.Units {
		if u.Apart {
			bounds := u.bounds()
			least.Mul(least, bounds.Least)
			most.Mul(most, bounds.Most)
			for _, a := range u.Job.Components() {
				counted[a] = true
			}
		} else if !u.Idle {
			rest.Supervisors = append(rest.Supervisors, u.Control)
		}
	}
	rest.Components = slices.DeleteFunc(p.Whole.Components(), func(a *automata.Automaton) bool { return counted[a] })
	if len(rest.Components) > 0 {
		n, err := p.Backend.Count(ctx, rest)
		if err != nil {
			return nil, err
		}
		least.Mul(least, n)
		most.Mul(most, n)
	}
	if least.Cmp(most) < 0 {
		return nil, &problem.Uncounted{Least: least, Most: most}
	}
	return most, nil
}

// AnyEmpty returns the first unit whose supervisor is empty, or nil.
func (p *Plan) AnyEmpty() *Unit {
	if i := slices.IndexFunc(p.Units, func(u *Unit) bool { return u.Empty }); i >= 0 {
		return p.Units[i]
	}
	return nil
}

// Blocking checks the closed loop for conflict.
func (p *Plan) Blocking(ctx context.Context, beside ...*schedule.Task) (witness []string, blocks bool, err error) {
	answer, err := p.checkLoop(ctx, p.Loop(), beside...)
	p.occurring = answer.Occurring
	return answer.Witness, answer.Found, err
}

// checkLoop checks a loop of the units for conflict, and lists that among the checks.
func (p *Plan) checkLoop(ctx context.Context, loop problem.Loop, beside ...*schedule.Task) (answer problem.Blocking, err error) {
	loop.WantOccurring = p.Occurrences
	err = p.AfterSynthesis(ctx, false, func() error {
		return p.Checks.Run(ctx, p.Setting, "nonconflict", func(ctx context.Context) (err error) {
			answer, err = p.Backend.Blocking(ctx, loop)
			return err
		}, beside...)
	})
	if err != nil || answer.Found {
		answer.Occurring = nil
	}
	return answer, err
}

// AfterSynthesis runs a check of the closed loop, once every job so far is solved.
// If the budget ends it, the error says that the supervisors were finished.
func (p *Plan) AfterSynthesis(ctx context.Context, counting bool, check func() error) error {
	if p.amongOthers {
		return check() // the other parts are not finished
	}
	finished := len(p.Units)
	return budget.Explained(ctx, func(err error) error {
		return &problem.Halt{Err: err, Strategy: p.Options.Strategy, Finished: finished, Counting: counting}
	}, check)
}
