package engine

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/normsynth/normsynth/controller"
	"github.com/normsynth/normsynth/engine/internal/export"
	"github.com/normsynth/normsynth/engine/internal/model"
	"github.com/normsynth/normsynth/engine/internal/observable"
	"github.com/normsynth/normsynth/internal/expr"
	"github.com/normsynth/normsynth/internal/words"
)

// ErrNoSupervisor is the error of Export for a problem whose verdict is Empty. It is wrapped if one may still exist.
var ErrNoSupervisor = errors.New("no supervisor was found")

// Export computes the supremal supervisor as rules. It always takes the strategy auto,
// and ignores the options Backend, Strategy, Form, NoVerify and Count.
func Export(ctx context.Context, p *Problem, o Options) (*Controller, error) {
	c, err := newExportCall(p, o)
	if err != nil {
		return nil, err
	}
	solved, err := c.export(ctx, p)
	if err != nil {
		return nil, err
	}
	solved.Flags, solved.Backend, solved.Limits = p.Job(SupCN), c.Backend, c.limits()
	solved.Hardware = p.Hardware
	k := controller.New(solved.Synthesis)
	k.Verdict, k.Warnings = Optimal, warningsOf(p, c.setting.Events)
	if solved.Undecided != "" {
		k.Verdict, k.Warnings = Safe, append(k.Warnings, "this supervisor is safe, but "+solved.Undecided)
		k.Warnings = append(k.Warnings, neverAllowed(solved)...)
	}
	return k, nil
}

func newExportCall(p *Problem, o Options) (*call, error) {
	o.Strategy, o.Backend = Auto, nil
	return newCall(p, o)
}

// export returns the rules for p, or fails if there is no supervisor.
func (c *call) export(ctx context.Context, p *Problem) (*export.Solution, error) {
	solved, err := answer(ctx, c, solveAsRules)
	switch {
	case err != nil:
		return nil, err
	case solved.Empty && solved.Undecided != "":
		return nil, fmt.Errorf("%w, but %s", ErrNoSupervisor, solved.Undecided)
	case solved.Empty:
		return nil, ErrNoSupervisor
	}
	return solved, c.refuseLossOfSight(ctx, p)
}

// neverAllowed warns of the events that a supervisor without a proof always disables.
func neverAllowed(solved *export.Solution) []string {
	never := slices.DeleteFunc(solved.Events(), func(e string) bool { return solved.Needs[e] != expr.False })
	if len(never) == 0 {
		return nil
	}
	return []string{"it may allow next to nothing, for it always disables " + words.List(never) + "; synth solve shows whether a supervisor can allow more"}
}

// solveAsRules first finds the filters, if the property asks for observability.
func solveAsRules(ctx context.Context, s *model.Setting) (*export.Solution, error) {
	if len(s.UnseenControllable()) == 0 || !s.Observable {
		return export.Solve(ctx, s)
	}
	found, err := observable.Solve(ctx, s)
	if err != nil {
		return nil, err
	}
	if found.Empty && found.Proof == "" {
		return &export.Solution{Empty: true, Undecided: "whether an observable one exists is undecided"}, nil
	}
	if found.Empty {
		return &export.Solution{Empty: true}, nil
	}
	solved, err := export.SolveFiltered(ctx, s, found.Filters)
	if err == nil && found.Proof == "" {
		solved.Undecided = "another observable one may allow more"
	}
	return solved, err
}
