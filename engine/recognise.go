package engine

// Verify's checks search the whole closed loop, which synthesis may never have needed to. So
// synthesis takes turns with them, and supervisors that control as its own do get its verdict. So do
// supervisors that are written as its export is: a search under those can be far slower than under synthesis's own sets.

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/normsynth/normsynth/automata"
	"github.com/normsynth/normsynth/engine/internal/export"
	"github.com/normsynth/normsynth/engine/internal/model"
	"github.com/normsynth/normsynth/engine/internal/never"
	"github.com/normsynth/normsynth/engine/internal/verdict"
	"github.com/normsynth/normsynth/guards"
	"github.com/normsynth/normsynth/internal/budget"
	"github.com/normsynth/normsynth/internal/tuning"
	"github.com/normsynth/normsynth/problem"
)

// recognise solves p, and returns the report if the supervisors are its own, or give the same closed loop. Otherwise it withdraws.
func (c *call) recognise(ctx context.Context, p *Problem, supervisors []Supervisor, given []model.Given, o Options) (*Report, error) {
	o.Strategy, o.Form, o.NoGuards, o.NameStates, o.Progress = "", FormGuards, false, false, nil
	if slices.ContainsFunc(supervisors, isExtendedAutomaton) {
		if r, err := c.recogniseExport(ctx, p, given, o); !errors.Is(err, budget.ErrWithdrawn) {
			return r, err
		}
	}
	// The form auto lists closed loops, which are plain.
	if slices.ContainsFunc(supervisors, func(u Supervisor) bool { return u.Automaton != nil }) && !slices.ContainsFunc(supervisors, isExtendedAutomaton) {
		o.Form = FormAuto
	}
	synthesis, err := newCall(p, o)
	if err != nil {
		return nil, withdrawn(ctx)
	}
	solved, err := synthesis.report(ctx)
	if err != nil || solved.Verdict != Optimal && (solved.Verdict != Safe || o.Property == Observable) {
		return nil, withdrawn(ctx)
	}
	// An error here is one that the checks report too, if it matters.
	same, _ := sameSupervisors(ctx, c.asked, supervisors, solved.Supervisors)
	if !same && solved.Verdict == Optimal {
		same, _ = c.sameLoop(ctx, given, slices.DeleteFunc(solved.Supervisors, func(u Supervisor) bool { return synthesis.idle[u.Name] }))
	}
	if !same {
		return nil, withdrawn(ctx)
	}
	return c.reportLike(solved), nil
}

// reportLike returns the report on supervisors that have the closed loop of a synthesis.
func (c *call) reportLike(solved *Report) *Report {
	r := &Report{Verdict: solved.Verdict, Proof: "the closed loop is the one that synthesis gives: " + solved.Proof,
		Warnings: solved.Warnings, Never: solved.Never, NeverCauses: solved.NeverCauses, Checks: []problem.Task{{Name: "synthesis", Usage: solved.Usage}}}
	if c.Count {
		r.ClosedLoopStates = solved.ClosedLoopStates
	}
	return r
}

// asExported is the reason that every verdict on a recognised export gives.
const asExported = "the rules are those that it exports"

// recogniseExport exports p, and returns the report if the supervisors say just the same. Otherwise it withdraws.
func (c *call) recogniseExport(ctx context.Context, p *Problem, given []model.Given, o Options) (*Report, error) {
	candidate := export.NewCandidate(given, c.asked.Whole)
	if candidate == nil {
		return nil, withdrawn(ctx)
	}
	tuned := tuning.Of(ctx)
	budget.Reweigh(ctx, tuned.VerifyExport)
	defer budget.Reweigh(ctx, tuned.VerifySynthesis.Weight)
	exporting, err := newExportCall(p, Options{Property: o.Property, Estimator: o.Estimator, Jobs: o.Jobs, MaxMemory: o.MaxMemory})
	if err != nil {
		return nil, withdrawn(ctx)
	}
	exported, err := exporting.export(ctx, p)
	if err != nil || !candidate.Matches(exported) {
		return nil, withdrawn(ctx)
	}
	if exported.Undecided != "" {
		j, err := verdict.Verify(ctx, c.asked, given, verdict.Request{SpecsInForce: o.SpecsInForce, Count: o.Count, Sound: true})
		if err != nil {
			return nil, err
		}
		j.Proof += "; all but maximality rests on synthesis, since " + asExported
		return c.reportOf(ctx, j)
	}
	// Only the count and the events that never occur are left. Mostly the export or a walk shows that there are none such.
	r, _, err := budget.Turns(ctx,
		budget.Contender[*Report]{HeadStart: tuned.WalkWork, Weight: 1, Run: func(ctx context.Context) (*Report, error) {
			if o.Count || !c.hasEveryEvent(ctx, exported) {
				return nil, withdrawn(ctx)
			}
			return c.reportLike(&Report{Verdict: Optimal, Proof: asExported, Warnings: c.warnings, Never: automata.Alphabet{}, Usage: exporting.usage}), nil
		}},
		budget.Contender[*Report]{Weight: 4, Run: func(ctx context.Context) (*Report, error) {
			o.Strategy, o.Form = Auto, FormNone
			solved, err := Solve(ctx, p, o)
			if err != nil || solved.Verdict != Optimal {
				return nil, withdrawn(ctx)
			}
			solved.Proof = asExported + "; " + solved.Proof
			return c.reportLike(solved), nil
		}})
	return r, err
}

// hasEveryEvent reports whether every event of the plant is known to occur under an export's rules.
func (c *call) hasEveryEvent(ctx context.Context, exported *export.Solution) bool {
	left := never.Candidates(c.asked.Whole).Minus(automata.NewAlphabet(exported.Occurring...))
	loop := problem.Loop{Components: exported.Job.Components(), Supervisors: model.Judges(exported.Supervisors()...)}
	absent, err := never.Events(ctx, c.asked.Backend, loop, left)
	return err == nil && absent != nil && len(absent) == 0
}

func isExtendedAutomaton(u Supervisor) bool { return u.Automaton != nil && u.Automaton.Extended() }

// sameLoop reports whether the given supervisors have the closed loop of those that synthesis gave.
func (c *call) sameLoop(ctx context.Context, given []model.Given, solved []Supervisor) (bool, error) {
	var own []*guards.Supervisor
	for _, u := range solved {
		if u.Automaton != nil {
			u.Guards = guards.FromAutomaton(u.Automaton)
		}
		own = append(own, u.Guards)
	}
	if err := c.refuseBranchingOf(ctx, given); err != nil {
		return false, err
	}
	return verdict.SameLoop(ctx, c.asked, given, c.SpecsInForce, own)
}

// withdrawn returns the error of a contender that has no answer.
func withdrawn(ctx context.Context) error {
	if ctx.Err() != nil {
		return budget.Check(ctx)
	}
	return budget.ErrWithdrawn
}

// sameSupervisors reports whether two lists pair off into supervisors that are the same.
func sameSupervisors(ctx context.Context, s *model.Setting, given, solved []Supervisor) (bool, error) {
	if len(given) != len(solved) || slices.ContainsFunc(given, isExtendedAutomaton) {
		return false, nil
	}
	key := func(u Supervisor) string {
		if u.Automaton != nil {
			return fmt.Sprintf("automaton %q", u.Automaton.Events())
		} else if u.Guards.IsOnLine() {
			return "on line"
		}
		return fmt.Sprintf("guards %q", u.Guards.Events())
	}
	unpaired := map[string][]Supervisor{}
	for _, u := range solved {
		unpaired[key(u)] = append(unpaired[key(u)], u)
	}
	for _, u := range given {
		var err error
		k := key(u)
		i := slices.IndexFunc(unpaired[k], func(own Supervisor) (same bool) {
			same, err = sameSupervisor(ctx, s, u, own)
			return same || err != nil
		})
		if i < 0 || err != nil {
			return false, err
		}
		unpaired[k] = slices.Delete(unpaired[k], i, i+1)
	}
	return true, nil
}

// sameSupervisor compares two of one kind: automata by their languages, and guards as they are stored.
func sameSupervisor(ctx context.Context, s *model.Setting, given, own Supervisor) (bool, error) {
	if own.Automaton != nil {
		same, _, err := automata.Equal(ctx, given.Automaton, own.Automaton)
		return same, err
	}
	var a, b bytes.Buffer
	if guards.Write(&a, given.Guards) == nil && guards.Write(&b, own.Guards) == nil && bytes.Equal(a.Bytes(), b.Bytes()) {
		return true, nil
	} else if !own.Guards.IsOnLine() {
		return false, nil
	}
	return seeAlike(ctx, s, given, own.Guards)
}

// seeAlike reports whether the seeing supervisors of two on-line ones allow the same strings of
// the plant. They then keep the same estimates, however they are written.
func seeAlike(ctx context.Context, s *model.Setting, given Supervisor, own *guards.Supervisor) (bool, error) {
	bound, err := model.Accept([]Supervisor{given}, s.Whole)
	if err != nil {
		return false, err
	}
	pair := guards.Seeing([]*guards.Supervisor{bound[0].Guards, own})
	for range pair {
		loop, judges := problem.Loop{Components: s.Whole.Plants, Supervisors: pair[:1]}, pair[1:]
		if guards.ExtendedLoop(s.Whole.Components(), pair) {
			judges = slices.Concat(judges, model.Following(s.Whole))
		}
		if _, found, err := s.Backend.Forbidden(ctx, loop, judges, s.Events); found || err != nil {
			return false, err
		}
		slices.Reverse(pair)
	}
	return true, nil
}
