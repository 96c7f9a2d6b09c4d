package symbolic

import (
	"context"
	"slices"

	"github.com/normsynth/normsynth/internal/budget"
	"github.com/normsynth/normsynth/internal/meter"
	"github.com/normsynth/normsynth/internal/tuning"
	"github.com/normsynth/normsynth/symbolic/internal/encode"
	"github.com/normsynth/normsynth/symbolic/internal/order"
)

// An order is chosen by which automata share events. Automata can also agree in their states without
// that, such as the doors that obey one lock, and only the reachable states show it.

// orSifted runs a computation on arranged components. If it is slow, it takes turns with the same computation in the
// order that sifting finds for some reachable states. Those are few, and may mislead, so the first order keeps most turns.
// restrict adds to a product the guards that the computation will.
func orSifted[T any](ctx context.Context, arranged []*component, restrict func(*product), compute func(context.Context, []*component) (T, error)) (T, error) {
	first, second := tuning.Of(ctx).Unsifted, tuning.Of(ctx).Sifted
	answer, _, err := budget.Turns(ctx,
		budget.Contender[T]{HeadStart: first.HeadStart, Weight: first.Weight, Run: func(ctx context.Context) (T, error) { return compute(ctx, arranged) }},
		budget.Contender[T]{HeadStart: second.HeadStart, Weight: second.Weight, Run: func(ctx context.Context) (none T, _ error) {
			components, err := sifted(ctx, arranged, restrict)
			if err != nil {
				return none, err
			}
			meter.Cross(ctx, meter.Sifting)
			return compute(ctx, components)
		}})
	return answer, err
}

// sifted returns the components in an order in which a sample of the reachable states is a far smaller diagram, or withdraws.
func sifted(ctx context.Context, arranged []*component, restrict func(*product)) ([]*component, error) {
	if slices.ContainsFunc(arranged, isBit) { // the bits of a number must stay together
		return nil, budget.ErrWithdrawn
	}
	var layers []order.Layer
	tuned := tuning.Of(ctx)
	if err := withProduct(ctx, arranged, true, func(s *product) {
		restrict(s)
		_, start := s.initial()
		layers = s.Layers(s.forward(anyEvent, everything).Sample(tuned.SampleWork, start))
	}); err != nil {
		return nil, err
	}
	before := order.Size(layers)
	if err := order.Sift(ctx, layers); err != nil {
		return nil, err
	}
	if before == 0 || order.Size(layers)*tuned.SiftingGain > before {
		return nil, budget.ErrWithdrawn
	}
	components := slices.Clone(arranged) // the followers stay last
	for k, l := range layers {
		components[k] = arranged[l.Variable]
	}
	return components, nil
}

func isBit(p *component) bool { return p.digit != nil && p.digit.bit != encode.Whole }
