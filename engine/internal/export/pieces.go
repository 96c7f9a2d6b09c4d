package export

// One job for a whole cluster tells best when a command is possible. But where unobservable events
// link many automata it may have no exact estimator, and then the plan's small jobs stand in.

import (
	"context"
	"slices"

	"github.com/normsynth/normsynth/engine/internal/network"
	"github.com/normsynth/normsynth/internal/alphabet"
	"github.com/normsynth/normsynth/internal/budget"
	"github.com/normsynth/normsynth/internal/system"
	"github.com/normsynth/normsynth/internal/tuning"
)

// orPieces replaces each task that has a large cluster by its pieces, unless it is soon solved with a proof.
func (x *exporter) orPieces(ctx context.Context, tasks []*task, c *cover) (all []*task, _ error) {
	tuned := tuning.Of(ctx)
	linked := func(i int) bool { return len(c.clusterOf[i]) > tuned.LinkedAutomata }
	for _, t := range tasks {
		var pieces []*task
		if (t.solved == nil || t.solved.Argument().Undecided != "") && slices.ContainsFunc(t.subset, linked) {
			pieces = c.piecesOf(t.subset)
		}
		if pieces == nil {
			all = append(all, t)
			continue
		}
		// If it is solved, the search won after the one job had ended without a proof.
		if t.solved != nil || len(t.subset) > tuned.RuledCluster {
			all = append(all, pieces...)
			continue
		}
		solved, err := x.solveWithin(ctx, tuned.ClusterRuleWork*budget.Work(len(t.subset)), t.subset)
		switch {
		case err != nil:
			return nil, err
		case solved != nil:
			t.solved, all = solved, append(all, t)
		default:
			all = append(all, pieces...)
		}
	}
	return all, budget.Check(ctx)
}

// piecesOf returns the plan's jobs within a closed subset, and one that forbids nothing for each hidden
// plant that is in none of them. It returns nil if those are no smaller, or cannot stand in for it.
func (c *cover) piecesOf(closed network.Subset) (pieces []*task) {
	covered := map[int]bool{}
	for _, t := range c.planned {
		if !t.subset.Within(closed) {
			continue
		}
		if len(t.subset) == len(closed) {
			return nil
		}
		pieces = append(pieces, &task{subset: t.subset, unmarked: t.unmarked})
		for _, i := range t.subset {
			covered[i] = true
		}
	}
	for _, i := range closed {
		if covered[i] || c.clusterOf[i] == nil {
			continue
		}
		if !c.IsPlant(i) || len(c.Complete(network.Subset{i})) > 1 || assigns(c.Automata[i]) {
			return nil
		}
		pieces = append(pieces, &task{subset: network.Subset{i}, unmarked: true})
	}
	if slices.ContainsFunc(pieces, c.seesTooMuch) {
		return nil
	}
	return pieces
}

// seesTooMuch reports whether a task's rules might read an automaton that the rest of the model hides.
func (c *cover) seesTooMuch(t *task) bool {
	job := c.Job("", t.subset)
	own, err := system.New(job.Plants, job.Specs)
	if err != nil {
		return true
	}
	hidden := slices.Concat(own.Clusters(func(e int) bool { return alphabet.Sorted(job.Unobservable).Has(own.Events[e]) })...)
	for j, i := range t.subset {
		if c.clusterOf[i] != nil && !slices.Contains(hidden, j) {
			return true
		}
	}
	return false
}
