package engine

import (
	"github.com/normsynth/normsynth/guards"

	"context"
	"slices"

	"github.com/normsynth/normsynth/problem"

	"github.com/normsynth/normsynth/automata"
	"github.com/normsynth/normsynth/engine/internal/model"
	"github.com/normsynth/normsynth/engine/internal/verdict"
	"github.com/normsynth/normsynth/internal/budget"
	"github.com/normsynth/normsynth/internal/expr"
	"github.com/normsynth/normsynth/internal/system"
	"github.com/normsynth/normsynth/internal/tuning"
)

// Verify judges supervisors from any source, each given as an automaton or as guards.
//
// The closed loop generates the strings that the plant and all the supervisors
// do; the specs have no say in that, unless Options.SpecsInForce makes each one
// more supervisor, which must then be controllable and normal with the rest. It marks those that the plant, the specs and
// the supervisors' automata all mark, so guards, and an automaton with every state
// marked, only enable and disable. A supervisor may know unobservable events, as
// long as the closed loop is normal. It may read the model's variables and locations,
// which are matched by name, and one that is a copy of a spec stands for that spec.
//
// The verdict is the first of Empty, Unsafe, Uncontrollable, NotNormal,
// Conflicting, Restrictive and Optimal that fits, or Safe if the budget ends at
// the last step. Strategy, Form and NoVerify are ignored; for the specs' optional fields, see Spec.
//
// Under the property Observable, NotObservable takes the place of NotNormal, and the
// closed loop is compared with that of Solve. It is Restrictive if it is smaller,
// Optimal if it is proved to hold every observable language, and otherwise Safe.
func Verify(ctx context.Context, p *Problem, supervisors []Supervisor, o Options) (*Report, error) {
	o.Strategy, o.Form, o.NoVerify = Monolithic, FormNone, false
	c, err := newCall(readableBy(p, supervisors), o)
	if err != nil {
		return nil, err
	}
	given, err := model.Accept(supervisors, c.setting.Whole)
	if err != nil {
		return nil, err
	}
	r, err := answer(ctx, c, func(ctx context.Context, s *model.Setting) (*Report, error) {
		var j *verdict.Judgement
		shares := tuning.Of(ctx)
		known, _, err := budget.Turns(ctx,
			budget.Contender[*Report]{HeadStart: shares.VerifyChecks.HeadStart, Weight: shares.VerifyChecks.Weight, Run: func(ctx context.Context) (_ *Report, err error) {
				if err := budget.Spend(ctx, preparation(given)); err != nil {
					return nil, err
				}
				if err := c.refuseBranchingOf(ctx, given); err != nil {
					return nil, err
				}
				j, err = verdict.Verify(ctx, s, given, verdict.Request{SpecsInForce: o.SpecsInForce, Count: o.Count})
				return nil, err
			}},
			budget.Contender[*Report]{HeadStart: shares.VerifySynthesis.HeadStart, Weight: shares.VerifySynthesis.Weight, Run: func(ctx context.Context) (*Report, error) {
				return c.recognise(ctx, p, supervisors, given, o)
			}})
		if known != nil || err != nil {
			return known, err
		}
		return c.reportOf(ctx, j)
	})
	if err != nil {
		return nil, err
	}
	r.Usage = c.usage
	return r, nil
}

// preparation returns the work that the checks take to link, order and encode the conditions of some supervisors.
// No back-end counts that, and with large conditions it is most of a turn.
func preparation(given []model.Given) (work budget.Work) {
	const termWork = 30 * budget.Microsecond
	var conditions []*expr.Expr
	for _, u := range given {
		work += termWork * budget.Work(len(u.Guards.Seeing().Nodes()))
		for _, o := range u.Guards.Seeing().Observers() {
			if o.Extended() {
				conditions = append(conditions, system.Open(o).Extension.Expressions()...)
			}
		}
	}
	expr.Walk(func(*expr.Expr) { work += termWork }, conditions...)
	return work
}

// refuseBranchingOf is refuseBranching for the problem under supervisors, which must not branch either.
func (c *call) refuseBranchingOf(ctx context.Context, given []model.Given) error {
	var observers []*automata.Automaton
	for _, u := range given {
		if u.Spec == nil {
			observers = append(observers, guards.Controls(u.Guards.Seeing())...)
		}
	}
	if system.Tracked(observers...) {
		return nil
	}
	job := c.setting.Whole
	job.Specs = slices.Concat(job.Specs, observers)
	return c.refuseBranching(ctx, job)
}

// reportOf adds the warnings and the events that never occur to what Verify's checks found.
func (c *call) reportOf(ctx context.Context, j *verdict.Judgement) (_ *Report, err error) {
	absent := c.neverInEmpty()
	if j.Verdict != problem.Empty {
		absent, err = c.neverIn(ctx, j.Judged, automata.NewAlphabet(j.Occurring...), j.Verdict == problem.Optimal)
	}
	r := &j.Report
	r.Warnings, r.Never, r.NeverCauses = slices.Concat(c.warnings, r.Warnings), absent.events, absent.groups
	return r, err
}
