package sensors

import (
	"context"
	"slices"
	"testing"

	"github.com/normsynth/normsynth/automata"
	"github.com/normsynth/normsynth/internal/system"
	"github.com/normsynth/normsynth/internal/testkit/reference"
)

// A walk that ran on past a time limit would be abandoned, and with it all that is known of the other sensors.
func TestAWalkEndsWithItsContext(t *testing.T) {
	b := automata.NewBuilder("no b after a")
	before, after := b.AddState("before", true), b.AddState("after", true)
	b.AddTransition(before, "b", before)
	b.AddTransition(before, "a", after)
	b.AddTransition(after, "a", after)
	loop := reference.Must(system.New(nil, []*automata.Automaton{reference.Must(b.Build())}))
	w := reference.Must(newAtlas(t.Context(), loop)).newWalker()
	finds := func(ctx context.Context) bool {
		return slices.ContainsFunc([]int{0, 1, 2, 3}, func(n int) bool {
			return w.attempt(ctx, n, automata.Alphabet{"a"}, loop.Events.Index("a"), nil) != nil
		})
	}
	ended, cancel := context.WithCancel(t.Context())
	cancel()
	if !finds(t.Context()) || finds(ended) {
		t.Errorf("a loss is found: %v, and once the context has ended: %v", finds(t.Context()), finds(ended))
	}
}
