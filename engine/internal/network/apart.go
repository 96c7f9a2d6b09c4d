package network

import (
	"cmp"
	"context"
	"math/big"
	"slices"

	"github.com/normsynth/normsynth/problem"

	"github.com/normsynth/normsynth/automata"
	"github.com/normsynth/normsynth/engine/internal/model"
	"github.com/normsynth/normsynth/guards"
	"github.com/normsynth/normsynth/internal/expr"
	"github.com/normsynth/normsynth/internal/graph"
	"github.com/normsynth/normsynth/internal/system"
)

// Apart is a back-end that checks and counts the independent parts of a loop one by
// one, so that their costs add up and do not multiply. Its answers are those for the whole loop.
type Apart struct{ problem.Backend }

// Blocking implements problem.Backend. A shuffle blocks where one of its parts does, so
// each of its shortest witnesses lies within one part.
func (b Apart) Blocking(ctx context.Context, loop problem.Loop) (problem.Blocking, error) {
	parts := Parts(loop)
	if len(parts) < 2 || slices.ContainsFunc(loop.Components, model.HasNoStates) || slices.ContainsFunc(loop.Supervisors, guards.EnablesNothing) {
		return b.Backend.Blocking(ctx, loop)
	}
	var whole problem.Blocking
	for _, part := range parts {
		part.LongestWitness, part.WantOccurring = cmp.Or(len(whole.Witness), loop.LongestWitness), loop.WantOccurring
		part.WitnessOptional = loop.WitnessOptional
		own, err := b.Backend.Blocking(ctx, part)
		switch {
		case err != nil:
			return problem.Blocking{}, err
		case own.Found && guards.ExtendedLoop(loop.Components, loop.Supervisors):
			// The witness may have to name an initial state of every part.
			return b.Backend.Blocking(ctx, loop)
		case own.Witness != nil && (whole.Witness == nil || compareWitnesses(own.Witness, whole.Witness) < 0):
			whole.Witness = own.Witness
		}
		whole.Found = whole.Found || own.Found
		whole.Occurring = append(whole.Occurring, own.Occurring...)
	}
	if whole.Found {
		whole.Occurring = nil
	}
	return whole, nil
}

// compareWitnesses orders witnesses by their length, and then by the names of their events.
func compareWitnesses(a, b []string) int { return cmp.Or(len(a)-len(b), slices.Compare(a, b)) }

// Count implements problem.Backend.
func (b Apart) Count(ctx context.Context, loop problem.Loop) (*big.Int, error) {
	parts := Parts(loop)
	if len(parts) < 2 {
		return b.Backend.Count(ctx, loop)
	}
	all := big.NewInt(1)
	for _, part := range parts {
		n, err := b.Backend.Count(ctx, part)
		if err != nil {
			return nil, err
		}
		all.Mul(all, n)
	}
	return all, nil
}

// Parts splits a loop into the least ones that share no event and no variable.
func Parts(loop problem.Loop) (parts []problem.Loop) {
	type link struct {
		event    string
		variable *expr.Var
	}
	// A member is a component or a supervisor, by its index in the two lists joined.
	members := make([]int, len(loop.Components)+len(loop.Supervisors))
	for i := range members {
		members[i] = i
	}
	supervisor := func(i int) *guards.Supervisor { return loop.Supervisors[i-len(loop.Components)] }
	for _, set := range graph.Linked(members, func(i int) (links []link) {
		var own []*automata.Automaton
		if i < len(loop.Components) {
			own = loop.Components[i : i+1]
		} else {
			own = supervisor(i).Observers()
		}
		for _, a := range own {
			n := system.Open(a)
			for _, e := range n.Events {
				links = append(links, link{event: e})
			}
			if n.Extension != nil {
				for _, v := range system.Compile(a, true).Reads {
					links = append(links, link{variable: v})
				}
			}
		}
		return links
	}) {
		var part problem.Loop
		for _, i := range Subset(set).With() {
			if i < len(loop.Components) {
				part.Components = append(part.Components, loop.Components[i])
			} else {
				part.Supervisors = append(part.Supervisors, supervisor(i))
			}
		}
		parts = append(parts, part)
	}
	return parts
}

// Solve implements problem.Backend. The job lists only its own events as uncontrollable or unobservable.
func (b Apart) Solve(ctx context.Context, job problem.Job) (problem.Result, error) {
	own := job.Sub(job.Name, job.Plants, job.Specs)
	own.Accepts = job.Accepts
	return b.Backend.Solve(ctx, own)
}
