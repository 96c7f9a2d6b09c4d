// Package sensors finds which events a supervisor needs to observe, and which more would help.
//
// It assumes a property that includes normality or observability. It asks for each
// event whether hiding it loses a string. Where that is quick, and under observability, it solves
// the whole problem again. Otherwise walks through the closed loop look for a lost string, and the closed
// subsets around the event for a proof that there is none. What those leave open is tested in batches.
package sensors

import (
	"context"
	"math/big"
	"slices"

	"github.com/normsynth/normsynth/problem"

	"github.com/normsynth/normsynth/automata"
	"github.com/normsynth/normsynth/engine/internal/model"
	"github.com/normsynth/normsynth/engine/internal/observable"
	"github.com/normsynth/normsynth/engine/internal/schedule"
	"github.com/normsynth/normsynth/guards"
	"github.com/normsynth/normsynth/internal/system"
)

// sensorBits is the size of state up to which the search for sensors takes any set of automata as one job.
const sensorBits = 16

// solution is the closed loop for one choice of sensors.
type solution struct {
	empty       bool
	supervisors []*guards.Supervisor
	count       func(context.Context) (*big.Int, error)
}

// solveUnder solves the problem with the given events as its unobservable ones: by the strategy auto if that is worth its start.
func solveUnder(ctx context.Context, in *model.Setting, unobservable automata.Alphabet) (*solution, error) {
	other := *in
	other.Whole.Unobservable = unobservable
	if system.Bits(in.Whole.Components()) <= sensorBits && (!in.Observable || len(other.UnseenControllable()) == 0) {
		return solveAsOneJob(ctx, in, unobservable)
	}
	loop, empty, err := observable.Best(ctx, &other)
	count := func(ctx context.Context) (*big.Int, error) { return in.Backend.Count(ctx, loop) }
	return &solution{empty, loop.Supervisors, count}, err
}

// solveAsOneJob is solveUnder for normality, with no search for small jobs.
func solveAsOneJob(ctx context.Context, in *model.Setting, unobservable automata.Alphabet) (*solution, error) {
	job := in.Whole
	job.Unobservable = unobservable
	result, control, err := in.Control(ctx, job)
	if err != nil {
		return nil, err
	}
	return &solution{result.Empty(), []*guards.Supervisor{control}, result.Count}, nil
}

// beyond returns a string that the closed loop has under more and not under
// less, or nil. The plant and the specs do the marking, so two
// languages are equal when their closures are.
func beyond(ctx context.Context, in *model.Setting, more, less *solution) ([]string, error) {
	loop := problem.Loop{Components: in.Whole.Components(), Supervisors: more.supervisors}
	witness, _, err := in.Backend.Forbidden(ctx, loop, less.supervisors, in.Events)
	return witness, err
}

// Suggest tries each unobservable event as one more sensor.
func Suggest(ctx context.Context, in *model.Setting) (*problem.SensorAdvice, error) {
	advice, unobservable := &problem.SensorAdvice{}, in.Events.Intersect(in.Whole.Unobservable)
	now, err := solveUnder(ctx, in, unobservable)
	if err != nil {
		return nil, err
	}
	advice.ClosedLoopStates, err = now.count(ctx)
	if err != nil || len(unobservable) == 0 {
		return advice, err
	}
	seeing, err := solveUnder(ctx, in, nil)
	if err != nil {
		return nil, err
	}
	advice.Together, err = beyond(ctx, in, seeing, now)
	if advice.Together == nil {
		return advice, err
	}
	gains, tasks := make([]problem.SensorGain, len(unobservable)), make([]*schedule.Task, len(unobservable))
	for i, e := range unobservable {
		g := &gains[i]
		g.Event, tasks[i] = e, &schedule.Task{Name: "with " + e, Do: func(ctx context.Context) error {
			more, err := solveUnder(ctx, in, unobservable.Minus(automata.Alphabet{e}))
			if err != nil {
				return err
			}
			g.Gained, err = beyond(ctx, in, more, now)
			if g.Gained != nil {
				g.ClosedLoopStates, err = more.count(ctx)
			}
			return err
		}}
	}
	if err := in.Scheduler.Run(ctx, tasks...); err != nil {
		return nil, err
	}
	advice.Gains = slices.DeleteFunc(gains, func(g problem.SensorGain) bool { return g.Gained == nil })
	slices.SortStableFunc(advice.Gains, func(a, b problem.SensorGain) int { return b.ClosedLoopStates.Cmp(a.ClosedLoopStates) })
	return advice, nil
}
