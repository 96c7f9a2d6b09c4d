package explain

import (
	"context"

	"github.com/normsynth/normsynth/problem"

	"github.com/normsynth/normsynth/engine/internal/cause"
	"github.com/normsynth/normsynth/engine/internal/model"
	"github.com/normsynth/normsynth/engine/internal/network"
	"github.com/normsynth/normsynth/engine/internal/walk"
	"github.com/normsynth/normsynth/internal/budget"
	"github.com/normsynth/normsynth/internal/system"
)

// askBackend finds the two plainest reasons where a closed subset has too many
// states to search one by one: that the trace blocks, and that a look-alike of it
// can run into a violation. An automaton that allows only the trace poses both
// questions. That needs a subset whose state the events alone determine.
func (q *explainer) askBackend(ctx context.Context, trace []walk.Step, p network.Subset) (*draft, error) {
	job := q.Job("", p)
	if !system.Tracked(job.Components()...) {
		return nil, nil
	}
	ctx, cancel := budget.ShareOfTime(model.Optional(ctx), 0.5)
	defer cancel()
	backend, events := q.setting.Backend, job.Events()
	for goal, marking := range system.ByGoal(job.Components()) {
		link := cause.Link{Kind: cause.Blocking}
		if goal != system.Marking {
			link.Requirement = q.system.Components[p[goal]]
		}
		if blocked, err := model.BlocksAfter(ctx, backend, problem.Loop{Components: marking}, walk.Events(trace)); blocked {
			return q.tell(ctx, trace, p, []cause.Link{link}), nil
		} else if model.UnlessBudget(err) != nil {
			return nil, err
		}
	}
	observable := events.Minus(job.Unobservable)
	script, err := model.Script(walk.Events(trace), observable, observable.Intersect(job.Uncontrollable))
	if err != nil {
		return nil, err
	}
	witness, found, err := backend.Forbidden(ctx, problem.Loop{Components: append(job.Plants, script)}, model.Judges(job.Specs...), events)
	if !found {
		return nil, model.UnlessBudget(err)
	}
	violation := walk.Steps(witness)
	n := 0 // the length of the prefix of violation that looks like the trace
	for left := script.States() - 1; left > 0; n++ {
		if n == len(violation) {
			return nil, nil
		} else if observable.Has(violation[n].Event) {
			left--
		}
	}
	links := []cause.Link{{Kind: cause.LookAlike, Steps: violation[:n]}, {Kind: cause.Unpreventable, Steps: violation[n:]}, {Kind: cause.Forbidden}}
	if links, refusing := q.lift(trace, p, links); refusing == nil {
		return q.tell(ctx, trace, p, links), nil
	}
	return nil, nil
}
