// Package explain says why the supremal supervisor disables an event, or why there is none.
//
// It looks for a chain of causes in the closed subsets of the automata around the
// event, small ones first. By the locality lemma, what a closed subset must avoid,
// the whole must too. So the cost depends on how far away the cause lies, and not
// on the size of the plant. Every search is bounded by a count of steps from
// package tuning; the clock matters only under a deadline that the caller has set.
//
// It assumes that the supervisor knows the initial state, so all the strings of a
// chain start in the same one.
package explain

import (
	"context"
	"fmt"
	"slices"

	"github.com/normsynth/normsynth/problem"

	"github.com/normsynth/normsynth/automata"
	"github.com/normsynth/normsynth/engine/internal/describe"
	"github.com/normsynth/normsynth/engine/internal/model"
	"github.com/normsynth/normsynth/engine/internal/network"
	"github.com/normsynth/normsynth/engine/internal/online"
	"github.com/normsynth/normsynth/engine/internal/strategy"
	"github.com/normsynth/normsynth/engine/internal/walk"
	"github.com/normsynth/normsynth/guards"
	"github.com/normsynth/normsynth/internal/budget"
	"github.com/normsynth/normsynth/internal/system"
	"github.com/normsynth/normsynth/internal/tuning"
)

// refineSize is the largest subset whose automata are left out one by one for a plainer cause, at one search each.
const refineSize = 48

// explainer holds one question about one job.
type explainer struct {
	*network.Network
	setting *model.Setting
	system  *walk.System
	namer   *describe.Namer

	opening, asked []string // the trace's item that picks the initial state, if any, and its other items
	severalStarts  bool
	solved         []*strategy.Unit
	seeing         bool // the searches take the unobservable events as uncontrollable and observable

	least, quick, full walk.Effort
	tooLittle          map[string]walk.Effort // for each search that ran out of effort
}

func newExplainer(ctx context.Context, s *model.Setting, job problem.Job) (*explainer, error) {
	for _, a := range job.Plants { // no supervisor controls an input, whatever the property
		if x := system.Open(a).Extension; x != nil && len(x.Variables) == 1 && x.Variables[0].Input {
			job.Uncontrollable = job.Uncontrollable.Union(automata.Alphabet{x.Variables[0].Name})
		}
	}
	n, err := network.New(job)
	if err != nil {
		return nil, err
	}
	t, whole := tuning.Of(ctx), walk.Of(n.System)
	return &explainer{
		Network: n, setting: s, system: whole, namer: describe.New(s.Problem, n.Automata, whole),
		least: walk.Effort(t.LeastEffort), quick: walk.Effort(t.QuickEffort), full: walk.Effort(t.FullEffort), tooLittle: map[string]walk.Effort{},
	}, nil
}

// read parses a trace and sets the initial state. If there is none, it returns the explanation of that.
func (q *explainer) read(ctx context.Context, items []string) (trace []walk.Step, _ *draft, err error) {
	var start []walk.Value
	for i, item := range items {
		switch step, err := q.system.Parse(item); {
		case err != nil:
			return nil, nil, err
		case step.Event != "":
			trace, q.asked = append(trace, step), append(q.asked, item)
		case i > 0:
			return nil, nil, walk.ErrLateStart(item)
		default:
			start, q.opening = step.Values, []string{item}
		}
	}
	starts := 0
	if err := q.system.Starts(ctx, nil, func([]int32, int) bool { starts++; return starts < 2 }); err != nil {
		return nil, nil, err
	} else if q.severalStarts = starts > 1; starts == 0 {
		return nil, q.noStart(), nil
	}
	if err := q.system.Begin(ctx, start); err != nil {
		return nil, nil, err
	} else if q.system.Start == nil {
		return nil, q.impossibleStart(start), nil
	}
	q.system.Sample(trace)
	q.system.Complete(trace)
	return trace, nil, nil
}

// supremalChain explains what the supremal supervisor does with a trace. It first looks for
// a reason near the trace, which is cheap and may settle the matter on a plant too
// large to solve. The supervisors then show whether the trace goes wrong earlier, or not at all.
func supremalChain(ctx context.Context, s *model.Setting, items []string) (*draft, error) {
	q, err := newExplainer(ctx, s, s.Whole)
	if err != nil {
		return nil, err
	}
	trace, x, err := q.read(ctx, items)
	if x != nil || err != nil {
		return x, err
	}
	possible := trace // as much of it as the plant can do, up to its first illegal step
	if _, n := q.system.Run(trace); n < len(trace) {
		possible = trace[:n+1]
		x = q.impossible(possible)
		if x != nil {
			possible = trace[:n]
		}
	}
	if near, err := q.refute(ctx, possible, q.quick, nil); err != nil {
		return nil, err
	} else if near != nil {
		x = near
	}
	if x != nil && x.steps == 0 && !q.severalStarts {
		return x, nil
	}

	solved, unfinished := synthesise(ctx, s, x != nil)
	if model.UnlessBudget(unfinished) != nil {
		return nil, unfinished
	}
	q.solved = solved
	empty := slices.ContainsFunc(solved, func(u *strategy.Unit) bool { return u.Empty })
	if len(items) == 0 && q.severalStarts && !empty { // one initial state that is kept would do
		if unfinished == nil {
			return q.outcome(problem.OutcomeEnabled, nil), nil
		}
		return q.undecided(nil, unfinished), nil
	}
	lost, by, err := q.firstLoss(ctx, solved, possible)
	switch {
	case err != nil:
	case by != nil && (x == nil || len(lost) < x.steps):
		choice := q.lastChoice(lost)
		x, err = q.justify(ctx, choice, q.narrowed(ctx, choice, q.subsetOf(by.Job)))
	case x == nil && unfinished == nil:
		x = q.outcome(problem.OutcomeEnabled, trace)
	case x == nil:
		x, err = q.refute(ctx, possible, q.full, nil)
		if x == nil {
			return q.undecided(trace, unfinished), err
		}
	}
	if err != nil {
		return nil, err
	} else if empty {
		q.concludeEmpty(x)
	} else if unfinished != nil && x.steps > 0 {
		x.Undecided = append(x.Undecided, fmt.Sprintf("Whether the supervisor lets the plant get that far is undecided (%v).", unfinished))
	} else if unfinished == nil {
		x.closed = &problem.Loop{Components: s.Whole.Components()}
		for _, u := range solved {
			if !u.Idle {
				x.closed.Supervisors = append(x.closed.Supervisors, u.Control)
			}
		}
	}
	return x, nil
}

// synthesise returns the jobs that the budget lets the strategy auto solve. With an answer in hand and no
// deadline, it does not try hard. Under a deadline it leaves a quarter of the time for the search that follows.
func synthesise(ctx context.Context, s *model.Setting, answered bool) ([]*strategy.Unit, error) {
	ctx, cancel := budget.ShareOfTime(ctx, 0.75)
	defer cancel()
	if _, limited := ctx.Deadline(); answered && !limited {
		ctx = model.Optional(ctx)
	}
	plan := strategy.New(s, problem.Options{Strategy: problem.Auto, Form: problem.FormGuards, NoVerify: true})
	plan.Accepts.OnLine = true
	err := plan.Synthesise(ctx)
	return slices.DeleteFunc(plan.Units, func(u *strategy.Unit) bool { return !u.Empty && u.Control == nil }), err
}

// firstLoss returns the shortest prefix of a trace that a solved job's supervisor forbids, and that job.
func (q *explainer) firstLoss(ctx context.Context, solved []*strategy.Unit, trace []walk.Step) (lost []walk.Step, by *strategy.Unit, err error) {
	var controls []*guards.Supervisor
	for _, u := range solved {
		controls = append(controls, u.Control)
		if u.Empty {
			return nil, u, nil
		}
	}
	loop, err := walk.New(q.Whole.Plants, q.Whole.Specs, guards.Seeing(controls)...)
	if err != nil {
		return nil, nil, err
	}
	// The search for the initial state is small, and is wanted even after the deadline.
	if err := loop.Begin(context.WithoutCancel(ctx), q.startValues()); err != nil || loop.Start == nil {
		return nil, nil, err
	}
	loop.Sample(trace)
	objectors := loop.ObjectorsToStart(loop.Start)
	at, n := loop.Run(trace)
	if objectors == nil && guards.AnyOnLine(controls) {
		items := q.items(trace[:n])
		allowed, owner, err := online.FirstRefusal(ctx, controls, items)
		if err != nil {
			return nil, nil, err
		} else if owner >= 0 {
			return trace[:n-len(items)+allowed+1], solved[owner], nil
		}
	}
	if objectors == nil && n < len(trace) {
		lost, objectors = trace[:n+1], loop.Obstacles(at, trace[n]).Specs
	}
	for _, i := range objectors {
		if owner := loop.Supervisor(i); owner >= 0 {
			return lost, solved[owner], nil
		}
	}
	return nil, nil, nil
}

// startValues returns the values of the initial state that the model leaves open.
func (q *explainer) startValues() []walk.Value {
	_, open := q.system.Origin()
	return q.system.ValuesAt(q.system.Start, open)
}

// emptyChain says, at a bounded cost, why a problem has no supervisor. It looks first among the automata of a job that has none.
func emptyChain(ctx context.Context, s *model.Setting, empty problem.Job) (*draft, error) {
	q, err := newExplainer(ctx, s, s.Whole)
	if err != nil {
		return nil, err
	}
	_, x, err := q.read(ctx, nil)
	if x == nil && err == nil {
		x, err = q.refute(ctx, nil, q.quick, q.subsetOf(empty))
	}
	if model.UnlessBudget(err) != nil {
		return nil, err
	} else if x == nil {
		x = q.outcome(problem.OutcomeEmpty, nil)
		x.Undecided = []string{"A quick search found no chain of reasons."}
	}
	q.concludeEmpty(x)
	x.holds = q.namesIn(q.All())
	return x, nil
}
