package engine

import (
	"github.com/normsynth/normsynth/engine/internal/model"
	"github.com/normsynth/normsynth/engine/internal/simulate"
)

// Simulation steps through a closed loop, with the methods Step, Undo, Trace, Moves, Situation and
// Estimates. It never composes anything, so a step costs the same however many states
// the loop has. It is not safe for concurrent use.
//
// Where events alone do not determine a path, a step also names an input's new
// value, a branch or the initial state, as docs/reference/variables.md describes.
type Simulation = simulate.Simulation

// Simulate starts p under some supervisors, such as those of a Report in any form
// but FormNone. Of several initial states it takes the first that they and the specs admit.
func Simulate(p *Problem, supervisors []Supervisor) (*Simulation, error) {
	if err := p.Validate(); err != nil {
		return nil, err
	}
	readable := readableBy(p, supervisors)
	job := readable.Job(SupCN)
	given, err := model.Accept(supervisors, job)
	if err != nil {
		return nil, err
	}
	return simulate.New(readable, job, given)
}
