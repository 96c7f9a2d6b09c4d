package export

import (
	"context"
	"slices"
	"sync"

	"github.com/normsynth/normsynth/automata"
	"github.com/normsynth/normsynth/controller/rules"
	"github.com/normsynth/normsynth/engine/internal/model"
	"github.com/normsynth/normsynth/engine/internal/network"
	"github.com/normsynth/normsynth/engine/internal/strategy"
	"github.com/normsynth/normsynth/internal/alphabet"
	"github.com/normsynth/normsynth/internal/budget"
	"github.com/normsynth/normsynth/internal/efa"
	"github.com/normsynth/normsynth/internal/graph"
	"github.com/normsynth/normsynth/internal/system"
	"github.com/normsynth/normsynth/internal/tuning"
	"github.com/normsynth/normsynth/problem"
	"github.com/normsynth/normsynth/symbolic"
)

// keeper is a back-end that solves the job of a whole part for rules, and keeps the result, since that is the dear one.
type keeper struct {
	problem.Backend
	kept *sync.Map // from a partKey to a *symbolic.Ruling
}

// partKey names the job of an independent part.
type partKey struct {
	first *automata.Automaton
	size  int
}

func keyOf(job problem.Job) partKey {
	all := job.Components()
	return partKey{all[0], len(all)}
}

// Solve implements problem.Backend.
func (k keeper) Solve(ctx context.Context, job problem.Job) (problem.Result, error) {
	if !job.Accepts.Unproved {
		return k.Backend.Solve(ctx, job)
	}
	own := job.Sub(job.Name, job.Plants, job.Specs)
	own.Accepts = job.Accepts
	solved, err := symbolic.SolveForRules(ctx, own, rules.Given{})
	if err != nil {
		return nil, err
	}
	k.kept.Store(keyOf(job), solved)
	return solved, nil
}

// planned returns the jobs of auto's plan that may have a rule or an estimator.
func (x *exporter) planned(ctx context.Context) (tasks []*task, err error) {
	setting, backend := *x.setting, keeper{x.setting.Backend, new(sync.Map)}
	setting.Whole, setting.Backend = x.Job, backend
	plan := strategy.New(&setting, problem.Options{Strategy: problem.Auto, NoVerify: true})
	plan.Accepts.Unproved = true
	x.planWork, err = budget.Measure(ctx, plan.Synthesise)
	if err != nil {
		return nil, err
	}
	if i := slices.IndexFunc(plan.Units, func(u *strategy.Unit) bool { return u.Empty && u.Argument.Undecided == "" }); i >= 0 {
		x.Empty = true
		return nil, nil
	}
	c := newCover(x.net)
	for _, u := range plan.Units {
		c.add(u)
	}
	tasks = c.tasks()
	for _, t := range tasks {
		t.whole = len(t.subset) == len(c.partOf[t.subset[0]])
		t.unmarked = t.unmarked && !t.whole
		if kept, ok := backend.kept.Load(keyOf(x.net.Job("", t.subset))); ok && t.whole {
			t.solved = kept.(*symbolic.Ruling)
		}
	}
	tasks, err = x.united(ctx, tasks, c.partOf)
	if err != nil {
		return nil, err
	}
	return x.orPieces(ctx, tasks, c)
}

// united replaces the tasks of each part by one for all of it, if that is solved with little work. Its
// rules are shorter, since they need say nothing about the states that another job rules out.
func (x *exporter) united(ctx context.Context, tasks []*task, partOf []network.Subset) (all []*task, _ error) {
	for _, own := range graph.Linked(tasks, func(t *task) []int { return partOf[t.subset[0]][:1] }) {
		part := partOf[own[0].subset[0]]
		if len(own) == 1 || len(part) > unitedAutomata {
			all = append(all, own...)
			continue
		}
		work := tuning.Of(ctx).WholeRuleWork * budget.Work(len(part)) / budget.Work(len(partOf))
		solved, err := x.solveWithin(ctx, work, part)
		switch {
		case err != nil:
			return nil, err
		case solved != nil:
			all = append(all, &task{subset: part, whole: true, solved: solved})
		default:
			all = append(all, own...)
		}
	}
	return all, budget.Check(ctx)
}

// solveWithin solves a subset as one job. It returns nil if that exceeds some work, or another budget.
func (x *exporter) solveWithin(ctx context.Context, work budget.Work, subset network.Subset) (*symbolic.Ruling, error) {
	solved, err := budget.Within(ctx, work, func(ctx context.Context) (*symbolic.Ruling, error) {
		return symbolic.SolveForRules(ctx, x.net.Job("rules", subset), x.given)
	})
	if err != nil {
		return nil, model.UnlessBudget(err)
	}
	return solved, nil
}

// unitedAutomata is the size of the largest part that united tries.
const unitedAutomata = 32

// cover chooses the jobs. Each has all or nothing of every cluster, so they agree on what is hidden.
type cover struct {
	*network.Network
	index             map[*automata.Automaton]int
	clusters          [][]int
	clusterOf, partOf []network.Subset // for each automaton; the former is nil for a visible one

	// planned has the plan's jobs as they are, and small those that need no widening.
	planned, small []*task
	// closed has closed subsets, whose supervisors do all that those of their subsets would.
	closed   []network.Subset
	closedAt map[int][]network.Subset // those that have each automaton
}

func newCover(n *network.Network) *cover {
	c := &cover{Network: n, index: map[*automata.Automaton]int{}, closedAt: map[int][]network.Subset{}}
	for i, a := range n.Automata {
		c.index[a] = i
	}
	c.clusters = n.System.Clusters(func(e int) bool { return alphabet.Sorted(n.Whole.Unobservable).Has(n.System.Events[e]) })
	c.clusterOf, c.partOf = c.owners(c.clusters), c.owners(n.System.Independent())
	return c
}

// owners returns, for each automaton, the one of some sets that has it.
func (c *cover) owners(sets [][]int) []network.Subset {
	owners := make([]network.Subset, len(c.Automata))
	for _, set := range sets {
		sorted := network.Subset(set).With()
		for _, i := range set {
			owners[i] = sorted
		}
	}
	return owners
}

// add takes in the job of a unit, unless that can have neither a rule nor an estimator.
func (c *cover) add(u *strategy.Unit) {
	var own network.Subset
	for _, a := range u.Automata() {
		own = append(own, c.index[a])
	}
	own = own.With()
	if len(own) == 0 || u.Idle && !slices.ContainsFunc(own, c.mayAddToSpecs) {
		return
	}
	if u.Argument.Undecided != "" {
		own = c.partOf[own[0]]
	}
	t := &task{subset: own, unmarked: u.Unmarked}
	c.planned = append(c.planned, t)
	switch {
	case u.Covers || u.Apart || u.Argument.Undecided != "":
		c.addClosed(own)
	case len(c.withClusters(own)) > len(own):
		c.widen(own)
	default:
		c.small = append(c.small, t)
	}
}

// mayAddToSpecs reports whether a controller that follows the specs may need more for automaton i: it is hidden, or it assigns a variable.
func (c *cover) mayAddToSpecs(i int) bool { return c.clusterOf[i] != nil || assigns(c.Automata[i]) }

func assigns(a *automata.Automaton) bool {
	x := system.Open(a).Extension
	return x != nil && slices.ContainsFunc(x.Edges, func(e efa.Edge) bool { return len(e.Updates) > 0 })
}

// withClusters adds the rest of each cluster that p meets.
func (c *cover) withClusters(p network.Subset) network.Subset {
	var more []int
	for _, i := range p {
		if cluster := c.clusterOf[i]; cluster != nil && !slices.Contains(more, cluster[0]) {
			more = append(more, cluster...)
		}
	}
	return p.With(more...)
}

// widen adds the least closed subset around p that has whole clusters.
func (c *cover) widen(p network.Subset) {
	if c.within(p) > 0 {
		return
	}
	for size := 0; size < len(p); {
		size, p = len(p), c.Closure(c.Complete(c.withClusters(p)))
	}
	c.addClosed(p)
}

func (c *cover) addClosed(p network.Subset) {
	if c.within(p) > 0 {
		return
	}
	c.closed = append(c.closed, p)
	for _, i := range p {
		c.closedAt[i] = append(c.closedAt[i], p)
	}
}

// within counts the closed subsets that have all of p.
func (c *cover) within(p network.Subset) (n int) {
	for _, closed := range c.closedAt[p[0]] {
		if p.Within(closed) {
			n++
		}
	}
	return n
}

// tasks returns the jobs that no closed one makes needless, with one more for each cluster that is in none.
func (c *cover) tasks() []*task {
	covered := map[int]bool{}
	for _, t := range c.small {
		for _, i := range t.subset {
			covered[i] = true
		}
	}
	for _, cluster := range c.clusters {
		if !covered[cluster[0]] {
			c.widen(c.clusterOf[cluster[0]])
		}
	}
	tasks := slices.DeleteFunc(c.small, func(t *task) bool { return c.within(t.subset) > 0 })
	for _, p := range c.closed {
		if c.within(p) == 1 {
			tasks = append(tasks, &task{subset: p})
		}
	}
	return tasks
}
