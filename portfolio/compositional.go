package portfolio

import (
	"context"
	"errors"

	"github.com/normsynth/normsynth/problem"

	"github.com/normsynth/normsynth/internal/budget"
	"github.com/normsynth/normsynth/internal/tuning"
	"github.com/normsynth/normsynth/portfolio/internal/compose"
)

// compositional is the contender that has no witness. Where one is needed, it leaves a loop that blocks to the back-ends.
func compositional(ctx context.Context, loop problem.Loop) method[problem.Blocking] {
	share := tuning.Of(ctx).Compose
	share.HeadStart += budget.Work(len(loop.Components)+len(loop.Supervisors)) * tuning.Of(ctx).ComposeWork
	return method[problem.Blocking]{"compositional", share, func(ctx context.Context) (problem.Blocking, error) {
		blocks, err := compose.Blocking(ctx, loop.Components, loop.Supervisors)
		if blocks && !loop.WitnessOptional || errors.Is(err, budget.ErrExceeded) {
			err = budget.ErrWithdrawn
		}
		return problem.Blocking{Found: blocks}, err
	}}
}
