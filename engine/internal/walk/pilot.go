package walk

import (
	"math/rand/v2"
	"slices"

	"github.com/normsynth/normsynth/internal/budget"
	"github.com/normsynth/normsynth/internal/system"
)

// Pilot steers one walk of a system towards chosen events. To fire an event it
// finds what stands in the way, and first fires the events that change that:
// backward chaining, with seeded choices where there are several. It can show that
// an event occurs, and never that it does not. Its System must serve nothing else.
type Pilot struct {
	// Effort is what is left to spend, in look-ups of transitions and evaluations of predicates.
	Effort int
	// Trace has the events from Start to the present state.
	Trace []int
	// Outcomes says which legal outcome each of those had, counted from 1.
	Outcomes []int

	system  *System
	at      *system.Cursor
	random  *rand.Rand
	prefer  func(n int) bool
	outcome int // of the latest step
	goals   []goal
	pursued []bool  // for each event, whether a goal waits for it
	events  [][]int // as eventsOf returns them; nil until they are needed
	onStep  func(e, mark int)
	advisor
}

// EffortWork is what one unit of a pilot's effort costs.
const EffortWork = budget.Microsecond / 30

// goal is an event to fire. It is open once the goals above it are there to help it.
type goal struct {
	event int
	open  bool
}

const (
	// mostSetbacks is how often a pursuit may go round in a circle before it is given up.
	mostSetbacks = 24
	// mostOutcomes bounds the values that a step may have to try, such as those of an input.
	mostOutcomes = 1 << 12
)

// Pilot returns a pilot at Start, which must be set.
func (s *System) Pilot() *Pilot {
	p := &Pilot{system: s, at: s.Cursor(s.Start), pursued: make([]bool, len(s.Events)), events: make([][]int, len(s.Components))}
	p.prefer = func(n int) bool {
		p.Effort--
		if p.random.IntN(n) == 0 {
			p.outcome = n
		}
		return p.outcome == n
	}
	p.Restart(0)
	return p
}

// Size is the measure of a system by which to give a pilot its effort.
func (s *System) Size() (n int) {
	for _, c := range s.Components {
		n += len(c.Events) + c.States()
	}
	return n
}

// Restart goes back to Start. The walk from there depends only on the seed and on what is asked.
func (p *Pilot) Restart(seed int) {
	p.at.Jump(p.system.Start)
	p.Resume(seed)
}

// Cursor returns the pilot's state. After moving it, call Resume.
func (p *Pilot) Cursor() *system.Cursor { return p.at }

// Resume is Restart from the present state, at which the Trace then begins.
func (p *Pilot) Resume(seed int) {
	p.Trace, p.Outcomes, p.random = p.Trace[:0], p.Outcomes[:0], rand.New(rand.NewPCG(uint64(seed), 1))
}

// advance takes a step on event e, if it can.
func (p *Pilot) advance(e int) bool {
	p.Effort -= 1 + len(p.system.Uses[e])
	if p.system.MayBranch(e) {
		outcomes := 1
		for _, slot := range p.at.Written(e) {
			if _, size := p.system.Domain(slot); slot >= len(p.system.Components) {
				outcomes = min(outcomes*size, mostOutcomes+1)
			}
		}
		if outcomes > mostOutcomes {
			return false
		}
	}
	p.outcome = 1
	return p.at.Advance(e, p.prefer)
}

// Fire walks on until event e has occurred, and reports whether it has.
func (p *Pilot) Fire(e int) bool {
	p.goals = append(p.goals, goal{event: e})
	defer p.abandon(0)
	for setbacks := 0; p.Effort > 0 && setbacks < mostSetbacks; {
		top, mark := len(p.goals)-1, p.at.Mark()
		g := &p.goals[top]
		if next := g.event; p.advance(next) {
			p.Trace, p.Outcomes = append(p.Trace, next), append(p.Outcomes, p.outcome)
			if p.onStep != nil {
				p.onStep(next, mark)
			}
			p.abandon(top)
			if top == 0 || next == e {
				return true
			}
			continue
		}
		var help []int
		if g.open || !p.pursued[g.event] {
			g.open, p.pursued[g.event] = true, true
			help = p.help(g.event)
		}
		if len(help) == 0 {
			setbacks++
			p.abandon(1 + p.random.IntN(max(1, top)))
		}
		for _, h := range slices.Backward(help) {
			p.goals = append(p.goals, goal{event: h})
		}
	}
	return false
}

// abandon keeps only the first n goals.
func (p *Pilot) abandon(n int) {
	for _, g := range p.goals[n:] {
		if g.open {
			p.pursued[g.event] = false
		}
	}
	p.goals = p.goals[:n]
}

// StrikeOff clears wanted[e] for each event that it can make occur. Beside its
// walk it tries, and takes back, each wanted event that a step may have enabled, so
// that a line of machines with a side branch at each costs one pass.
func (p *Pilot) StrikeOff(wanted []bool) {
	s := p.system
	readers := make([][]int, len(s.Variables)) // for each slot, the wanted events that depend on it
	for e := range wanted {
		if !wanted[e] {
			continue
		} else if s.GroupsOf(e) == nil {
			for _, u := range s.Uses[e] {
				readers[u.Component] = append(readers[u.Component], e)
			}
		}
		for _, g := range s.GroupsOf(e) {
			for _, slot := range g.Reads {
				readers[slot] = append(readers[slot], e)
			}
		}
	}
	try := func(e int) {
		if mark := p.at.Mark(); wanted[e] && p.Effort > 0 && p.advance(e) {
			p.onStep(e, mark)
			p.at.Back(mark)
		}
	}
	p.onStep = func(e, mark int) {
		wanted[e] = false
		for end := p.at.Mark(); mark < end && p.Effort > 0; mark++ {
			// The tries may shorten the list.
			slot := p.at.Changed(mark)
			for i := 0; i < len(readers[slot]); {
				if list := readers[slot]; wanted[list[i]] {
					try(list[i])
					i++
				} else {
					list[i], readers[slot] = list[len(list)-1], list[:len(list)-1]
				}
			}
		}
	}
	defer func() { p.onStep = nil }()
	for e := range wanted {
		try(e)
	}
	// A pursuit may go on for ever, so each gets a share, which grows from pass to pass.
	// The way to a far event passes the nearer ones, and in a random order few are the farthest so far.
	order := p.random.Perm(len(wanted))
	for pass, left := 1, p.Effort; pass <= 3; pass++ {
		for _, e := range order {
			if !wanted[e] || left <= 0 {
				continue
			}
			share := left>>(2*(4-pass)-1) + 1
			p.Effort = share
			if !p.Fire(e) {
				p.Restart(pass*len(wanted) + e)
			}
			left -= share - p.Effort
		}
		p.Effort = left
	}
}
