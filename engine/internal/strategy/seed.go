package strategy

import (
	"context"
	"slices"
	"strings"

	"github.com/normsynth/normsynth/problem"

	"github.com/normsynth/normsynth/automata"
	"github.com/normsynth/normsynth/engine/internal/model"
	"github.com/normsynth/normsynth/engine/internal/network"
	"github.com/normsynth/normsynth/internal/efa"
	"github.com/normsynth/normsynth/internal/system"
	"github.com/normsynth/normsynth/internal/tuning"
)

// seed is the complete subset that a job of auto starts from.
type seed struct {
	name   string
	subset network.Subset
	rank   int   // as in Unit
	unit   *Unit // once the search has added it
}

// specSeeds returns one seed for each spec automaton, except that the predicates of
// one spec and one part share a seed while the product of what they read stays small.
func specSeeds(ctx context.Context, p *problem.Problem, net *network.Network, partOf []int) (seeds []seed) {
	next, most := len(net.Whole.Plants), tuning.Of(ctx).PredicateBits
	for _, k := range p.Specs {
		first, opened := len(seeds), map[int]int{} // in each part, the seed that takes further predicates
		for _, a := range k.Components {
			own, part := net.Complete(network.Subset{next}), partOf[next]
			next++
			if a.Extended() && a.States() == 1 {
				if open, ok := opened[part]; ok {
					with := seeds[open].subset
					if joined := with.With(own...); bits(net, joined) <= max(most, bits(net, with)) {
						seeds[open].subset = joined
						continue
					}
				}
				opened[part] = len(seeds)
			}
			name := k.Name + "." + a.Name()
			if a.Extended() && strings.HasPrefix(a.Name(), k.Name) {
				name = a.Name()
			}
			seeds = append(seeds, seed{name: name, subset: own})
		}
		if len(seeds) == first+1 {
			seeds[first].name = k.Name
		}
	}
	return seeds
}

// restrictsOnlyCommands reports whether the specs of a subset have a say in no event that is uncontrollable or unobservable.
func (a auto) restrictsOnlyCommands(p network.Subset) bool {
	return !slices.ContainsFunc(p, func(i int) bool { return !a.net.IsPlant(i) && a.net.HasUnpreventable(i) })
}

// rangeSeeds returns seeds for the plants that are in no job yet, and can take a
// variable out of its range. Every job forbids that, but only for its own automata.
func (a auto) rangeSeeds(ctx context.Context) (seeds []seed, err error) {
	if !a.net.System.Extended() {
		return nil, nil
	}
	done := map[*automata.Automaton]bool{}
	note := func(plants []*automata.Automaton) {
		for _, g := range plants {
			done[g] = true
		}
	}
	for _, u := range a.Units {
		note(u.origins)
	}
	for i, g := range a.Whole.Plants {
		if done[g] || !g.Extended() || !slices.ContainsFunc(system.Open(g).Extension.Edges, mayOverflow) {
			continue
		}
		own := a.net.Complete(network.Subset{i})
		job := a.net.Job("", own)
		note(job.Plants)
		_, overflows, err := a.Backend.Forbidden(ctx, problem.Loop{Components: job.Plants}, model.Judges(append(job.Specs, system.Ranges())...), job.Events())
		if err != nil {
			return nil, err
		} else if overflows {
			seeds = append(seeds, seed{name: a.labels(a.Whole.Plants[i : i+1])[0] + ".ranges", subset: own})
		}
	}
	return seeds, nil
}

func mayOverflow(e efa.Edge) bool {
	return slices.ContainsFunc(e.Updates, func(u efa.Update) bool { return !u.Var.Holds(u.Value.Low) || !u.Var.Holds(u.Value.High) })
}

// bits returns the width of a subset's state.
func bits(net *network.Network, p network.Subset) float64 {
	as := make([]*automata.Automaton, len(p))
	for j, i := range p {
		as[j] = net.Automata[i]
	}
	return system.Bits(as)
}
