package network

import (
	"maps"
	"math"
	"slices"

	"github.com/normsynth/normsynth/automata"
	"github.com/normsynth/normsynth/internal/alphabet"
	"github.com/normsynth/normsynth/internal/system"
	"github.com/normsynth/normsynth/problem"
)

// bearingOn returns the physical automata that have a say in an event.
func (n *Network) bearingOn(e int) Subset {
	return slices.DeleteFunc(slices.Clone(n.involved[e]), func(i int) bool { return !n.isPhysical(i) })
}

func (n *Network) isPhysical(i int) bool { return n.IsPlant(i) || n.physical.Has(i) }

// TowardsClosure adds the physical automata that keep p from being closed, and completes the result.
func (n *Network) TowardsClosure(p Subset) Subset {
	return n.Complete(p.With(n.opening(p, map[int]bool{}, math.MaxInt)...))
}

// opening returns the physical automata that keep p from being closed, some of them more than once.
// It passes over the events in seen, and adds to those. For one event it stops once it has over most.
func (n *Network) opening(p Subset, seen map[int]bool, most int) (more []int) {
	for _, i := range p {
		for _, e := range n.involvedIn[i] {
			if !n.unpreventable(e) || seen[e] {
				continue
			}
			seen[e] = true
			before := len(more)
			for _, k := range n.involved[e] {
				if len(more)-before > most {
					break
				} else if n.isPhysical(k) {
					more = append(more, k)
				}
			}
		}
		for _, v := range n.System.Components[i].Writes {
			more = append(more, n.informers[v]...)
		}
	}
	return more
}

// Closure returns the least closed subset around p.
func (n *Network) Closure(p Subset) Subset {
	closed, _ := n.SmallClosure(p, math.MaxInt)
	return closed
}

// SmallClosure is Closure, but gives up once it has over most automata, and returns those.
func (n *Network) SmallClosure(p Subset, most int) (_ Subset, small bool) {
	members, seen := map[int]bool{}, map[int]bool{}
	for ring := p; len(ring) > 0; {
		for _, i := range ring {
			members[i] = true
		}
		if len(members) > most {
			break
		}
		ring = slices.DeleteFunc(n.Complete(ring.With(n.opening(ring, seen, most)...)), func(i int) bool { return members[i] })
	}
	return slices.Sorted(maps.Keys(members)), len(members) <= most
}

// Border returns the events that keep a complete subset from being closed. By the neighbourhood lemma, once those are
// controllable and observable, its supervisor forbids no string of the whole job's supremal language. It reports false
// if the lemma does not reach the subset: the rest tells something about its variables, or events do not determine its state.
func (n *Network) Border(p Subset) (_ automata.Alphabet, ok bool) {
	var shared []string
	for _, i := range p {
		for _, e := range n.involvedIn[i] {
			if n.System.Extended() && n.System.MayBranch(e) {
				return nil, false
			} else if n.unpreventable(e) && !n.bearingOn(e).Within(p) {
				shared = append(shared, n.System.Events[e])
			}
		}
		for _, v := range n.System.Components[i].Writes {
			if !Subset(n.informers[v]).Within(p) {
				return nil, false
			}
		}
	}
	if job := n.Job("", p); system.Extended(job.Plants, job.Specs) {
		s, err := system.New(job.Plants, job.Specs)
		if err != nil || len(s.Inputs()) > 0 || system.OpenAtStart(job.Plants, job.Specs) != nil {
			return nil, false
		}
	}
	return automata.NewAlphabet(shared...), true
}

// SharesUnobservable reports whether an automaton of p has an unobservable event in which several physical ones have a say.
func (n *Network) SharesUnobservable(p Subset) bool {
	shared := func(e int) bool {
		return alphabet.Sorted(n.Whole.Unobservable).Has(n.System.Events[e]) && len(n.bearingOn(e)) > 1
	}
	return slices.ContainsFunc(p, func(i int) bool { return slices.ContainsFunc(n.involvedIn[i], shared) })
}

// Across returns p with the physical automata that have a say in some events, completed.
func (n *Network) Across(p Subset, events automata.Alphabet) Subset {
	for _, e := range events {
		p = p.With(n.bearingOn(n.System.Events.Index(e))...)
	}
	return n.Complete(p)
}

// Relaxed returns a job with some events made controllable and observable.
func Relaxed(job problem.Job, events automata.Alphabet) problem.Job {
	job.Uncontrollable, job.Unobservable = job.Uncontrollable.Minus(events), job.Unobservable.Minus(events)
	return job
}

// HasUnpreventable reports whether automaton i has a say in an event that is uncontrollable or unobservable.
func (n *Network) HasUnpreventable(i int) bool {
	return slices.ContainsFunc(n.involvedIn[i], func(e int) bool { return n.unpreventable(e) })
}
