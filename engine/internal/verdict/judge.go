package verdict

import (
	"context"
	"errors"
	"math/big"
	"slices"

	"github.com/normsynth/normsynth/problem"

	"github.com/normsynth/normsynth/engine/internal/model"
	"github.com/normsynth/normsynth/engine/internal/schedule"
	"github.com/normsynth/normsynth/engine/internal/strategy"
	"github.com/normsynth/normsynth/engine/internal/theorem"
	"github.com/normsynth/normsynth/internal/budget"
	"github.com/normsynth/normsynth/internal/tuning"
)

// Judge gives the verdict on a plan that has been synthesised.
func Judge(ctx context.Context, p *strategy.Plan) (_ *Judgement, err error) {
	j := judge{p, &Judgement{}}
	var noStart bool
	if u := p.AnyEmpty(); u != nil && u.Argument.Undecided != "" {
		j.conclude(problem.Empty, nil, "no %s was found, and whether one exists is undecided: %s", j.Setting.Supervisors(), u.Argument.Undecided)
		j.Warnings = append(j.Warnings, u.Argument.Advice(u.Name+" is optimal"))
		if j.Options.Count {
			j.ClosedLoopStates = new(big.Int)
		}
	} else if u != nil {
		err = j.empty(ctx, u.Covers, "the supervisor "+u.Name+" is empty")
	} else if j.DroppedStart, noStart, err = droppedStart(ctx, p); noStart {
		err = j.empty(ctx, false, "the supervisors have no initial state in common")
	} else if err == nil {
		err = j.nonempty(ctx)
	}
	j.Judgement.Checks = p.Checks
	return j.Judgement, err
}

// judge is the state of one call of Judge.
type judge struct {
	*strategy.Plan
	*Judgement
}

func (j judge) count(ctx context.Context) (err error) {
	j.ClosedLoopStates, err = j.CountStates(ctx)
	if bounds, ok := errors.AsType[*problem.Uncounted](err); ok {
		j.warnUncounted(bounds)
		return nil
	}
	return err
}

// nonempty decides the verdict when no supervisor is empty. Every job's result is
// controllable and normal for the whole plant too, so a closed loop that does
// not block lies within the supremal language; what remains is whether it fills it.
func (j judge) nonempty(ctx context.Context) error {
	language := j.Language
	one := len(j.Units) == 1 && j.Units[0].Covers
	var err error
	switch {
	case one && j.Options.Count:
		err = j.count(ctx)
	case one && j.Units[0].Unlisted != nil:
		j.ClosedLoopStates = j.Units[0].Count
	case j.Options.Count:
		err = j.AfterSynthesis(ctx, true, func() error { return j.Plan.Checks.Run(ctx, j.Setting, "count", j.count) })
	}
	if err != nil {
		return err
	}
	unproved := slices.DeleteFunc(slices.Clone(j.Units), func(u *strategy.Unit) bool { return u.Argument.Undecided == "" })
	switch {
	case len(unproved) > 0: // only auto and monolithic accept those, and neither leaves a conflict
		j.conclude(problem.Safe, nil, "the closed loop is safe and nonblocking; whether it is all of %s is undecided, since %s", language, unproved[0].Argument.Undecided)
		for _, u := range unproved {
			j.Warnings = append(j.Warnings, u.Argument.Advice(u.Name+" is optimal"))
		}
	case one && j.Units[0].Argument.Proof != "":
		j.conclude(problem.Optimal, nil, "%s, so the closed loop is %s", j.Units[0].Argument.Proof, language)
	case one:
		j.conclude(problem.Optimal, nil, "one supervisor covers the whole problem, so its closed loop is %s", language)
	case j.Options.NoVerify:
		j.conclude(problem.Unverified, nil, "the supervisors are safe; conflict and maximality were left undecided on request")
	case slices.ContainsFunc(j.Units, func(u *strategy.Unit) bool { return u.Abstracted }):
		j.conclude(problem.Optimal, nil, "each supervisor was computed with all the automata that bear on it, or by Lemmas 2 and 15 their projections, so none forbids a string of %s, and the closed loop is nonblocking", language)
	case j.Plan.Options.Strategy == problem.Auto:
		j.conclude(problem.Optimal, nil, "each supervisor was computed with all the automata that bear on it, so none forbids a string of %s, and the closed loop is nonblocking", language)
	default:
		return j.byChecks(ctx)
	}
	return nil
}

// byChecks looks for a conflict, and then for a lost string. The second
// search gets a small head start beside the first.
func (j judge) byChecks(ctx context.Context) error {
	usage, decided := problem.Usage{Backend: j.Backend.Name()}, false
	headStart := &schedule.Task{Name: "maximality", Usage: &usage, Do: func(ctx context.Context) error {
		err := j.maximality(budget.With(ctx, budget.Limits{States: tuning.Of(ctx).HeadStartStates, Nodes: tuning.Of(ctx).HeadStartNodes}))
		decided = err == nil
		return model.UnlessBudget(err)
	}}
	witness, blocks, err := j.Blocking(ctx, headStart)
	if err != nil {
		return err
	} else if blocks {
		witness, missed, err := missedGoal(ctx, j.Setting, j.Loop(), witness)
		if err != nil {
			return err
		}
		j.conclude(problem.Conflicting, witness, "%s; the strategy %s resolves conflicts", missed, problem.Auto)
		j.Conflict, err = blame(ctx, j.Setting, j.Units, j.Plan.Options.Strategy == problem.Coordinated, witness)
		return err
	}
	if !decided {
		err = j.Scheduler.Run(ctx, &schedule.Task{Name: "maximality", Usage: &usage, Do: j.maximality})
	}
	j.Plan.Checks = append(j.Plan.Checks, problem.Task{Name: "maximality", Usage: usage})
	return j.safeIfUndecided(err)
}

// maximality concludes the verdict that holds if the closed loop is nonblocking.
func (j judge) maximality(ctx context.Context) error {
	proof, err := theorem.Maximal(ctx, j.Division)
	if err != nil {
		return err
	} else if proof != "" {
		j.conclude(problem.Optimal, nil, "%s, and the closed loop is nonblocking", proof)
		return nil
	}
	best, err := j.ClosedLoop(ctx, j.Whole)
	if err != nil {
		return err
	}
	witness, lost, err := j.LostFrom(ctx, best, j.Loop().Supervisors)
	switch {
	case err != nil:
	case lost:
		j.concludeLost(witness, j.Language)
	default:
		j.conclude(problem.Optimal, nil, "by comparison, the closed loop is nonblocking and allows every string of the monolithic %s", j.Language)
	}
	return err
}

// empty says whether an empty closed loop is the problem's fault or the strategy's. The
// reason is a clause, and covers says that it is about a job for the whole problem.
func (j judge) empty(ctx context.Context, covers bool, reason string) error {
	if j.Options.Count {
		j.ClosedLoopStates = new(big.Int)
	}
	none := covers || j.Plan.Options.Strategy == problem.Auto
	if !none && j.Options.NoVerify {
		j.conclude(problem.Empty, nil, "%s; whether another strategy finds one was left undecided on request", reason)
		return nil
	}
	var err error
	if !none {
		err = j.Plan.Checks.Run(ctx, j.Setting, "existence", func(ctx context.Context) error {
			result, err := j.Backend.Solve(ctx, j.Whole)
			none = err == nil && result.Empty()
			return err
		})
	}
	switch {
	case errors.Is(err, budget.ErrExceeded):
		j.conclude(problem.Empty, nil, "%s; whether another strategy finds one is undecided (%v)", reason, err)
	case err != nil:
		return err
	case none:
		j.conclude(problem.Empty, nil, "no %s exists: %s of the whole problem is empty", j.Setting.Supervisors(), j.Language)
	default:
		j.conclude(problem.Empty, nil, "only this strategy found none: %s, but the strategy %s finds one", reason, problem.Auto)
	}
	j.Unsolvable = none
	return nil
}
