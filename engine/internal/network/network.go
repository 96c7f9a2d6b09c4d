// Package network finds the subsets of a job's automata that can be solved alone.
//
// A subset is complete if it holds whoever declares or writes a variable that it
// mentions; only then is it a job. It is closed if, besides, the rest of the plant
// can neither prevent one of its uncontrollable or unobservable steps, nor tell a
// supervisor anything about its state. By the locality lemma, the supervisor of a
// closed subset forbids no string of the whole job's supremal language. A spec on whose
// state a plant depends, directly or through other specs, counts as plant here.
//
// New is linear in the size of the automata. Each later step costs as much as the
// subset and its neighbours, however large the network is.
package network

import (
	"cmp"
	"math"
	"slices"

	"github.com/normsynth/normsynth/problem"

	"github.com/normsynth/normsynth/automata"
	"github.com/normsynth/normsynth/internal/alphabet"
	"github.com/normsynth/normsynth/internal/expr"
	"github.com/normsynth/normsynth/internal/system"
)

// Network is a job's automata, linked by events and variables. It is immutable.
type Network struct {
	Whole    problem.Job
	Automata []*automata.Automaton // the plants first
	System   *system.System        // with the same indices

	involved   []Subset // for each event, the automata that have a say in it
	involvedIn [][]int  // the converse
	flags      []bool   // whether each event is unpreventable; nil where Hiding has left that to a look-up
	physical   Subset   // the plants, and the specs that they depend on
	// informers has, for each variable, the physical automata whose presence changes
	// what is known of it: they restrict its values, or reveal them by an event.
	informers map[*expr.Var][]int
}

// New fails if a variable is mentioned and not declared.
func New(job problem.Job) (*Network, error) {
	s, err := system.New(job.Plants, job.Specs)
	if err != nil {
		return nil, err
	}
	n := &Network{Whole: job, Automata: job.Components(), System: s, involvedIn: make([][]int, len(s.Components))}
	for e, name := range s.Events {
		n.involved, n.flags = append(n.involved, s.Involved(e)), append(n.flags, job.Unpreventable(name))
		for _, i := range n.involved[e] {
			n.involvedIn[i] = append(n.involvedIn[i], e)
		}
	}
	n.physical = n.Complete(n.All()[:len(job.Plants)])
	if s.Extended() {
		n.findInformers()
	}
	return n, nil
}

// Hiding returns the network with other unobservable events. It links nothing again.
func (n *Network) Hiding(unobservable automata.Alphabet) *Network {
	other := *n
	other.Whole.Unobservable, other.flags = unobservable, nil
	if n.System.Extended() {
		other.findInformers()
	}
	return &other
}

func (n *Network) unpreventable(e int) bool {
	if n.flags != nil {
		return n.flags[e]
	}
	return n.Whole.Unpreventable(n.System.Events[e])
}

func (n *Network) findInformers() {
	s, estimated := n.System, map[*expr.Var]bool{}
	for _, cluster := range s.Clusters(func(e int) bool { return alphabet.Sorted(n.Whole.Unobservable).Has(s.Events[e]) }) {
		for _, i := range cluster {
			for _, v := range s.Components[i].Writes {
				estimated[v] = true
			}
		}
	}
	n.informers = map[*expr.Var][]int{}
	for _, i := range n.physical {
		c := s.Components[i]
		if !c.Extended {
			continue
		}
		restricted := expr.Reads(c.Extension.Initial, c.Extension.Start, c.Extension.Invariant)
		for _, v := range c.Reads {
			if estimated[v] || slices.Contains(restricted, v) {
				n.informers[v] = append(n.informers[v], i)
			}
		}
	}
}

// Dependents returns p with all the automata whose closure can meet it.
func (n *Network) Dependents(p Subset) Subset {
	all, taken := slices.Clone(p), map[int]bool{}
	for _, i := range p {
		taken[i] = true
	}
	take := func(more []int) {
		for _, i := range more {
			if !taken[i] {
				taken[i], all = true, append(all, i)
			}
		}
	}
	crossed, read := map[int]bool{}, map[*expr.Var]bool{}
	for next := 0; next < len(all); next++ {
		i := all[next]
		for _, e := range n.involvedIn[i] {
			if n.unpreventable(e) && !crossed[e] && n.physical.Has(i) {
				crossed[e] = true
				take(n.involved[e])
			}
		}
		c := n.System.Components[i]
		for _, v := range c.Reads {
			if !read[v] && (slices.Contains(c.Writes, v) || slices.Contains(n.informers[v], i)) {
				read[v] = true
				take(n.System.Readers(v))
			}
		}
	}
	return all.With()
}

// IsPlant reports whether automaton i is a plant.
func (n *Network) IsPlant(i int) bool { return i < len(n.Whole.Plants) }

// Job returns the job of a complete subset.
func (n *Network) Job(name string, p Subset) problem.Job {
	var plants, specs []*automata.Automaton
	for _, i := range p {
		if n.IsPlant(i) {
			plants = append(plants, n.Automata[i])
		} else {
			specs = append(specs, n.Automata[i])
		}
	}
	return n.Whole.Sub(name, plants, specs)
}

// All returns every automaton.
func (n *Network) All() Subset {
	all := make(Subset, len(n.Automata))
	for i := range all {
		all[i] = i
	}
	return all
}

// Involved returns the automata that have a say in an event; none if it is unknown.
func (n *Network) Involved(event string) Subset {
	if e := n.System.Events.Index(event); e >= 0 {
		return n.involved[e]
	}
	return nil
}

// Complete returns the least complete subset around p.
func (n *Network) Complete(p Subset) Subset { return n.System.Dependencies(p) }

// Declarers returns the automata that declare a variable that one of the readers,
// which need not be in the network, mentions.
func (n *Network) Declarers(readers []*automata.Automaton) (p Subset) {
	for _, a := range readers {
		if !a.Extended() {
			continue
		}
		for _, v := range expr.Reads(system.Open(a).Extension.Expressions()...) {
			if slot := n.System.Slot(v); slot >= 0 {
				p = append(p, n.System.Declarer(slot))
			}
		}
	}
	return p.With()
}

// WithNeighbours adds the automata that share an event or a variable with p or, if there are none, all.
func (n *Network) WithNeighbours(p Subset) Subset {
	var more []int
	for _, i := range p {
		for _, e := range n.involvedIn[i] {
			more = append(more, n.involved[e]...)
		}
		for _, v := range n.System.Components[i].Reads {
			more = append(more, n.System.Readers(v)...)
		}
	}
	if wider := n.Complete(p.With(more...)); len(wider) > len(p) {
		return wider
	}
	return n.All()
}

// DropOrder is the order in which to try p without its automata: the specs
// first, since each keeps plant automata in the closure, and then the largest plants.
func (n *Network) DropOrder(p Subset) []int {
	weight := func(i int) int {
		if !n.IsPlant(i) {
			return math.MaxInt
		}
		return n.Automata[i].States()
	}
	return slices.SortedStableFunc(slices.Values(p), func(i, j int) int { return cmp.Compare(weight(j), weight(i)) })
}
