package engine

import (
	"strings"

	"github.com/normsynth/normsynth/engine/internal/network"

	"cmp"
	"context"
	"errors"
	"slices"

	"github.com/normsynth/normsynth/problem"

	"github.com/normsynth/normsynth/automata"
	"github.com/normsynth/normsynth/engine/internal/branching"
	"github.com/normsynth/normsynth/engine/internal/model"
	"github.com/normsynth/normsynth/engine/internal/online"
	"github.com/normsynth/normsynth/engine/internal/schedule"
	"github.com/normsynth/normsynth/internal/budget"
)

// call is one call of an entry point, with its options complete and its problem checked.
type call struct {
	Options
	setting  *model.Setting
	asked    *model.Setting // the same, also where setting is replaced by a problem that stands for it
	sight    branching.Sight
	warnings []string
	usage    problem.Usage
	// solvedFrom has the automata of each supervisor's job, by its name.
	solvedFrom map[string][]*automata.Automaton
	// idle says, by its name, whether a supervisor is known to disable only what the specs forbid themselves.
	idle map[string]bool
}

// newCall completes the options, and checks the problem.
func newCall(p *Problem, o Options) (*call, error) {
	o, err := complete(o, p)
	if err != nil {
		return nil, err
	}
	if err := p.Validate(); err != nil {
		return nil, err
	}
	s := newSetting(p, o)
	c := &call{Options: o, setting: s, asked: s, warnings: warningsOf(p, s.Events), solvedFrom: map[string][]*automata.Automaton{}, idle: map[string]bool{}}
	if err := cmp.Or(refuseSlips(p, s.Events), c.checkSight(p)); err != nil {
		return nil, err
	}
	if divides(o.Strategy) && !s.FullObservation && slices.ContainsFunc(p.Specs, func(k Spec) bool { return k.Observable != nil }) {
		c.sight = branching.Less
	}
	return c, nil
}

// newSetting takes a valid problem and complete options.
func newSetting(p *Problem, o Options) *model.Setting {
	whole := p.Job(o.Property)
	whole.Estimator = o.Estimator
	return &model.Setting{
		Problem:         p,
		Whole:           whole,
		Events:          whole.Events(),
		Language:        "sup" + strings.ToUpper(string(o.Property)),
		FullObservation: o.Property == SupC,
		Observable:      o.Property == Observable,
		Backend:         online.Around(network.Apart{Backend: o.Backend}),
		Scheduler:       &schedule.Scheduler{Workers: o.Jobs, Notify: o.Progress},
	}
}

// refuseBranching fails if an event of the job has two outcomes where it must have one.
func (c *call) refuseBranching(ctx context.Context, job problem.Job) error {
	err := branching.Refuse(ctx, c.Backend.Branching, job, c.sight)
	if errors.Is(err, ErrBudget) && ctx.Err() != nil {
		return nil // the work that follows ends at once, and says so in its own way
	}
	return err
}

func (c *call) limits() budget.Limits { return budget.Limits{Memory: c.MaxMemory, Cores: c.Jobs} }

// within calls do under the options' limits, unless the model is refused, and records what it took.
func (c *call) within(ctx context.Context, do func(context.Context) error) error {
	ctx, stop := budget.Watch(budget.With(ctx, c.limits()))
	defer stop()
	err := schedule.Measure(ctx, "plan", &c.usage, func(ctx context.Context) error {
		if c.Property == Observable {
			if err := c.deterministic(ctx); err != nil {
				return err
			}
		}
		if err := c.refuseBranching(ctx, c.setting.Whole); err != nil {
			return err
		}
		return do(ctx)
	})
	c.usage.Backend = c.Backend.Name()
	if errors.Is(err, budget.ErrWithdrawn) { // a method also gives up when its context ends
		return cmp.Or(budget.Check(ctx), err)
	}
	return err
}

// answer is within for a function of the setting that has a result.
func answer[T any](ctx context.Context, c *call, ask func(context.Context, *model.Setting) (T, error)) (result T, err error) {
	err = c.within(ctx, func(ctx context.Context) (err error) {
		result, err = ask(ctx, c.setting)
		return err
	})
	return result, err
}
