package network_test

import (
	"slices"
	"testing"

	"github.com/normsynth/normsynth/automata"
	"github.com/normsynth/normsynth/engine/internal/model"
	"github.com/normsynth/normsynth/engine/internal/network"
	"github.com/normsynth/normsynth/internal/family"
	"github.com/normsynth/normsynth/internal/testkit/reference"
	"github.com/normsynth/normsynth/problem"
	"github.com/normsynth/normsynth/symbolic"
)

// Some specs judge the plant under the others, which put the witness further down the line or rule it out.
func TestFirstForbiddenIsTheBackendsWitness(t *testing.T) {
	lengths := map[int]bool{}
	for seed := range 40 {
		r := reference.Rand(seed)
		job := reference.Must(family.New([]string{"worn", "tree", "transfer", "repair"}[seed%4], 15)).Job(problem.SupCN)
		loop := problem.Loop{Components: job.Plants}
		var judges []*automata.Automaton
		for _, k := range job.Specs {
			if r.IntN(6) == 0 {
				judges = append(judges, k)
			}
			if !slices.Contains(judges, k) || seed%5 == 0 {
				loop.Components = append(loop.Components, k)
			}
		}
		want, _, err := symbolic.Backend{}.Forbidden(t.Context(), loop, model.Judges(judges...), job.Events())
		got := reference.Must(network.FirstForbidden(t.Context(), symbolic.Backend{}, loop, judges, job.Events()))
		if err != nil || !slices.Equal(got, want) {
			t.Fatalf("seed %d: got %v, want %v, %v", seed, got, want, err)
		}
		lengths[len(want)] = true
	}
	if len(lengths) < 3 || !lengths[0] {
		t.Errorf("the witnesses have only the lengths %v", lengths)
	}
}
