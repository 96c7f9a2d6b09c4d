package culprit

import (
	"slices"

	"github.com/normsynth/normsynth/automata"
	"github.com/normsynth/normsynth/engine/internal/model"
	"github.com/normsynth/normsynth/engine/internal/network"
)

// group is some requirements: their indices, sorted. One that is tried has all that its members read.
type group = network.Subset

// requirement is a spec of the problem, which is kept or dropped as a whole.
type requirement struct {
	name    string
	members network.Subset
	needs   group // itself and those that it reads; nil until that is asked
}

// Finder looks for culprits in one problem, and solves no trial twice. It is not safe for concurrent use.
type Finder struct {
	*network.Network
	setting      *model.Setting
	requirements []requirement
	owner        map[int]int // the requirement of each automaton that is no plant
	read         group       // those that the plant reads, and so cannot do without
	parts        [][]int
	label        func([]*automata.Automaton) []string
	trials       map[string]trial
	latest       conviction
}

// conviction is some requirements that a trial has shown to cause a loss.
type conviction struct {
	kept  group
	local bool // as in search
}

// New returns the finder for the whole job of a setting.
func New(s *model.Setting) (*Finder, error) {
	n, err := network.New(s.Whole)
	if err != nil {
		return nil, err
	}
	f := &Finder{Network: n, setting: s, label: s.Problem.Labeller(), owner: map[int]int{}, parts: n.System.Independent(), trials: map[string]trial{}}
	owners := map[*automata.Automaton][]int{} // one automaton may serve in several specs
	for r, k := range s.Problem.Specs {
		f.requirements = append(f.requirements, requirement{name: k.Name})
		for _, a := range k.Components {
			owners[a] = append(owners[a], r)
		}
	}
	for i := len(s.Whole.Plants); i < len(n.Automata); i++ {
		a := n.Automata[i]
		if len(owners[a]) == 0 { // a strategy made it
			owners[a] = []int{len(f.requirements)}
			f.requirements = append(f.requirements, requirement{name: a.Name()})
		}
		r := owners[a][0]
		f.owner[i], owners[a] = r, owners[a][1:]
		f.requirements[r].members = append(f.requirements[r].members, i)
	}
	f.read = f.closure(n.All()[:len(s.Whole.Plants)])
	return f, nil
}

// monotone reports whether fewer requirements are sure to allow no less.
func (f *Finder) monotone() bool {
	return !f.setting.Observable || len(f.setting.UnseenControllable()) == 0
}

// ownersOf returns the requirements of some automata, in their order.
func (f *Finder) ownersOf(members []int) (owners []int) {
	for _, i := range members {
		if !f.IsPlant(i) {
			owners = append(owners, f.owner[i])
		}
	}
	return distinct(owners)
}

func (f *Finder) membersOf(g group) (members network.Subset) {
	for _, r := range g {
		members = append(members, f.requirements[r].members...)
	}
	return members.With()
}

func (f *Finder) namesOf(g group) (names []string) {
	for _, r := range g {
		names = append(names, f.requirements[r].name)
	}
	return names
}

// closure returns the requirements without which some automata are no system.
func (f *Finder) closure(p network.Subset) group {
	for {
		p = f.Complete(p)
		owners := group(f.ownersOf(p)).With()
		wider := p.With(f.membersOf(owners)...)
		if len(wider) == len(p) {
			return owners
		}
		p = wider
	}
}

func (f *Finder) needs(r int) group {
	k := &f.requirements[r]
	if k.needs == nil {
		k.needs = f.closure(k.members)
	}
	return k.needs
}

// withNeeds returns some requirements and all that they read, except those that every trial has.
func (f *Finder) withNeeds(some []int) (g group) {
	for _, r := range some {
		g = append(g, f.needs(r)...)
	}
	return slices.DeleteFunc(g.With(), f.read.Has)
}

// without returns g less some requirements, and less those that read them.
func (f *Finder) without(g, dropped group) group {
	return slices.DeleteFunc(slices.Clone(g), func(r int) bool { return f.needs(r).Meets(dropped) })
}

func (f *Finder) readIn(part network.Subset) group {
	return slices.DeleteFunc(slices.Clone(f.read), func(r int) bool { return !f.requirements[r].members.Meets(part) })
}

// partOf returns the automata that are connected to an event; all, if the rest may matter too.
func (f *Finder) partOf(event string) network.Subset {
	involved := f.Involved(event)
	if len(involved) == 0 || !f.monotone() {
		return f.All()
	}
	return f.parts[slices.IndexFunc(f.parts, func(p []int) bool { return involved.Meets(p) })]
}

// around returns the closed subset of a part around some requirements and the plants of an event.
func (f *Finder) around(g group, part network.Subset, event string) network.Subset {
	involved := f.Involved(event)
	if len(involved) > 0 && f.plantsIn(involved) == 0 {
		return part // no plant has the event
	}
	members := slices.DeleteFunc(f.membersOf(g), func(i int) bool { return !part.Has(i) })
	return f.Closure(members.With(involved[:f.plantsIn(involved)]...))
}

func (f *Finder) plantsIn(p network.Subset) int {
	n, _ := slices.BinarySearch(p, len(f.Whole.Plants))
	return n
}

// nearRings is how far from an event the suspects are sorted by their distance.
const nearRings = 8

// suspects returns the requirements of a part that are known to cause a loss, the nearest first.
func (f *Finder) suspects(part network.Subset, loss Loss) []int {
	var order []int
	ring := f.Involved(loss.Event)
	for i := 0; i < nearRings && len(ring) > 0; i++ {
		order = append(order, ring...)
		ring = f.WithNeighbours(ring)
	}
	within := map[*automata.Automaton]bool{}
	for _, a := range loss.Within {
		within[a] = true
	}
	order = slices.DeleteFunc(append(order, part...), func(i int) bool {
		return !part.Has(i) || loss.Within != nil && !within[f.Automata[i]]
	})
	return slices.DeleteFunc(f.ownersOf(order), f.read.Has)
}
