package symbolic

import (
	"testing"

	"github.com/normsynth/normsynth/internal/testkit/reference"
	"github.com/normsynth/normsynth/problem"
	"github.com/normsynth/normsynth/symbolic/internal/mdd"
)

func TestDescentFindsATraceToAnyReachableState(t *testing.T) {
	steps := 0
	for seed := range 200 {
		r := reference.Rand(seed)
		job := reference.ExtendedJob(r, seed%2 == 0)
		err := exploreBy(t.Context(), problem.Loop{Components: job.Components()}, nil, byCloseness, func(l *closedLoop) {
			if l.reachable == mdd.Empty {
				return
			}
			anywhere := make([]int32, len(l.components))
			for k, p := range l.components {
				anywhere[k] = r.Int32N(int32(p.States()))
			}
			target, _ := l.Nearest(l.reachable, anywhere)
			layers := l.descent(l.Tuple(target))
			trace, end := l.pathThrough(layers)
			if !l.Within(layers[0], l.starts) || l.Tuple(l.tuple(end)) != l.Tuple(target) {
				t.Errorf("seed %d: %q leads to %v, and not to %v", seed, trace, l.tuple(end), target)
			}
			steps += len(layers) - 1
		})
		if err != nil {
			t.Fatalf("seed %d: %v", seed, err)
		}
	}
	if steps < 100 {
		t.Errorf("the traces have only %d steps", steps)
	}
}
