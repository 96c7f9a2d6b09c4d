package meter

import (
	"context"
	"errors"
	"slices"
	"time"

	"github.com/normsynth/normsynth/internal/budget"
)

// Abreast is budget.Abreast, and records the peak sizes of the winner alone, or of all if all fail.
// How far a cancelled contender came depends on the cores.
func Abreast[T any](ctx context.Context, contenders ...budget.Contender[T]) (answer T, winner int, err error) {
	return race(ctx, budget.Abreast, contenders)
}

// Turns does the same for budget.Turns. It is for contenders that spread their own work over several cores.
func Turns[T any](ctx context.Context, contenders ...budget.Contender[T]) (answer T, winner int, err error) {
	return race(ctx, budget.Turns, contenders)
}

func race[T any](ctx context.Context, turns func(context.Context, ...budget.Contender[T]) (T, int, error), contenders []budget.Contender[T]) (answer T, winner int, err error) {
	parent, _ := ctx.Value(meterKey{}).(*Meter)
	meters := make([]Meter, len(contenders))
	contenders = slices.Clone(contenders)
	for i, c := range contenders {
		meters[i] = Meter{parent: parent, contending: true, reading: Reading{Phases: map[string]time.Duration{}}}
		contenders[i].Run = func(ctx context.Context) (T, error) { return c.Run(context.WithValue(ctx, meterKey{}, &meters[i])) }
	}
	answer, winner, err = turns(ctx, contenders...)
	if errors.Is(err, context.Canceled) {
		return answer, winner, err
	}
	for i := range meters {
		if i == winner || err != nil {
			States(ctx, meters[i].reading.States)
			Nodes(ctx, meters[i].reading.Nodes)
		}
	}
	return answer, winner, err
}
