// Package export turns the jobs of auto's plan into rules and estimators.
//
// No job of that plan forbids a string of the supremal language, and together they forbid all
// others. So an event's rule is the conjunction of its rules in the jobs. A controller must also know
// when a command is possible, so each cluster lies wholly in some job, which gives it an estimator.
// Only a large one may be left in pieces.
//
// It costs the plan, one more symbolic solution of each small job, and about as much again to shorten the rules.
package export

import (
	"cmp"
	"context"
	"slices"

	"github.com/normsynth/normsynth/automata"
	"github.com/normsynth/normsynth/controller"
	"github.com/normsynth/normsynth/controller/rules"
	"github.com/normsynth/normsynth/engine/internal/model"
	"github.com/normsynth/normsynth/engine/internal/network"
	"github.com/normsynth/normsynth/engine/internal/schedule"
	"github.com/normsynth/normsynth/internal/budget"
	"github.com/normsynth/normsynth/internal/efa"
	"github.com/normsynth/normsynth/internal/expr"
	"github.com/normsynth/normsynth/internal/system"
	"github.com/normsynth/normsynth/internal/words"
	"github.com/normsynth/normsynth/problem"
	"github.com/normsynth/normsynth/symbolic"
)

// Solution is a problem solved as rules.
type Solution struct {
	controller.Synthesis
	Empty bool
	// Undecided says, as a clause, why a supervisor may allow more. It is empty if none can.
	Undecided string
	// Occurring has events that are known to occur in the closed loop.
	Occurring []string
}

// exporter gathers the rules of several jobs.
type exporter struct {
	Solution
	setting  *model.Setting
	net      *network.Network // of the job, and of any filters
	given    rules.Given
	planWork budget.Work
	labels   []string             // of the job's components
	names    *words.Names         // of all variables and automata
	known    map[string]*expr.Var // the estimators so far, by all that is written of them
}

// task is a job whose rules are wanted.
type task struct {
	subset    network.Subset
	whole     bool              // it is an independent part, and so needs no proof to be safe beside the others
	unmarked  bool              // every state of its plants counts as marked
	solved    *symbolic.Ruling  // nil until it is
	rules     *rules.Set        // nil if its language is empty
	occurring automata.Alphabet // if it is whole
	problem.Argument
}

// Solve computes the supremal language as rules or, where windows give no proof, a safe one.
func Solve(ctx context.Context, s *model.Setting) (*Solution, error) {
	return solve(ctx, s, nil, (*exporter).planned)
}

// SolveFiltered computes the supremal language under some filters, which may disable unobservable events.
func SolveFiltered(ctx context.Context, s *model.Setting, filters []*automata.Automaton) (*Solution, error) {
	return solve(ctx, s, filters, func(x *exporter, _ context.Context) (tasks []*task, _ error) {
		for _, part := range x.net.System.Independent() {
			tasks = append(tasks, &task{subset: part, whole: true})
		}
		return tasks, nil
	})
}

func solve(ctx context.Context, s *model.Setting, filters []*automata.Automaton, plan func(*exporter, context.Context) ([]*task, error)) (_ *Solution, err error) {
	if slices.ContainsFunc(s.Whole.Components(), model.HasNoStates) {
		return &Solution{Empty: true}, nil
	}
	x := &exporter{setting: s, labels: s.Problem.Labels(s.Whole.Components()), names: &words.Names{}, known: map[string]*expr.Var{}}
	x.locate()
	job := x.Job
	if s.Observable {
		x.given.Unseen = s.UnseenControllable()
		job, x.given.Observers = filtered(job, filters)
	}
	if x.net, err = network.New(job); err != nil {
		return nil, err
	}
	var tasks []*task
	work, err := budget.Measure(ctx, func(ctx context.Context) (err error) {
		tasks, err = plan(x, ctx)
		if err != nil {
			return err
		}
		return x.run(ctx, tasks)
	})
	if err != nil {
		return nil, err
	}
	x.RuleWork = work - x.planWork
	x.gather(tasks)
	return &x.Solution, nil
}

// run gives each task its rules. They share the allowance for short rules by their sizes.
func (x *exporter) run(ctx context.Context, tasks []*task) error {
	total := 0
	for _, t := range tasks {
		total += len(t.subset)
	}
	var work []*schedule.Task
	for _, t := range tasks {
		share := float64(len(t.subset)) / float64(total)
		work = append(work, &schedule.Task{Name: "rules", Weight: share, Do: func(ctx context.Context) (err error) {
			solved := t.solved
			t.solved = nil // only the running tasks hold their diagrams
			var origins map[*automata.Automaton]*automata.Automaton
			if solved == nil {
				job := x.net.Job("rules", t.subset)
				job.Accepts.Unproved = t.whole
				if t.unmarked {
					origins = markAll(job.Plants)
				}
				if solved, err = symbolic.SolveForRules(ctx, job, x.given); err != nil {
					return err
				}
			}
			t.Argument = solved.Argument()
			if solved.Empty() {
				return nil
			}
			if t.whole {
				t.occurring, err = solved.Occurring(ctx)
				if err != nil {
					return err
				}
			}
			t.rules, err = solved.Rules(ctx, share)
			if err != nil {
				return err
			}
			for i, a := range t.rules.Hidden {
				t.rules.Hidden[i] = cmp.Or(origins[a], a)
			}
			return nil
		}})
	}
	return x.setting.Scheduler.Run(ctx, work...)
}

// markAll replaces plants by copies in which every state is marked, and returns the origin of each.
func markAll(plants []*automata.Automaton) map[*automata.Automaton]*automata.Automaton {
	origins := map[*automata.Automaton]*automata.Automaton{}
	for i, g := range plants {
		plants[i] = g.MarkAll()
		origins[plants[i]] = g
	}
	return origins
}

// filtered returns the job with the filters among its plants, and those as it has them.
// Each gets an unobservable event that never occurs, so that an estimator takes it in.
func filtered(job problem.Job, filters []*automata.Automaton) (_ problem.Job, observers []*automata.Automaton) {
	var events words.Names
	for _, e := range job.Events() {
		events.Take(e)
	}
	for _, f := range filters {
		n, never := system.Open(f), automata.Alphabet{events.Take("never")}
		hidden := n.Extend(f.Events().Union(never), system.Spelt(n))
		hidden.Extension = nil
		observers, job.Uncontrollable, job.Unobservable = append(observers, system.Seal(hidden)), job.Uncontrollable.Union(never), job.Unobservable.Union(never)
	}
	job.Plants = slices.Concat(job.Plants, observers)
	return job, observers
}

// locate sets the job to the whole one, with a variable for the location of each automaton that has several.
func (x *exporter) locate() {
	job, all, names := x.setting.Whole, x.setting.Whole.Components(), x.names
	for _, v := range system.Declared(all) {
		names.Take(v.Name)
	}
	for i, label := range x.labels {
		n, own := *system.Open(all[i]), efa.Extension{}
		if n.Extension != nil {
			own = *n.Extension
		}
		if own.Location == nil && n.States() > 1 {
			n.Name = names.Take(label)
			own.Location = &expr.Var{Name: n.Name, Kind: expr.Location, High: int32(n.States() - 1)}
			var states words.Names
			for q := range automata.State(n.States()) {
				own.Location.Labels = append(own.Location.Labels, states.Take(all[i].StateName(q)))
			}
			n.Extension, n.StateNames = &own, own.Location.Labels
		}
		all[i] = system.Seal(n) // one automaton may serve twice, and be hidden only once
	}
	job.Plants, job.Specs = all[:len(job.Plants):len(job.Plants)], all[len(job.Plants):]
	x.Job = job
}
