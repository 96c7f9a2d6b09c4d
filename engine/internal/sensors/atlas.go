package sensors

// An event far down a line has a long way to it, and so have its neighbours. The atlas finds
// the way to each event from that to a neighbour, so a line is walked once and not once for each event.

import (
	"cmp"
	"context"
	"math/rand/v2"
	"slices"

	"github.com/normsynth/normsynth/engine/internal/model"
	"github.com/normsynth/normsynth/engine/internal/walk"
	"github.com/normsynth/normsynth/internal/budget"
	"github.com/normsynth/normsynth/internal/system"
	"github.com/normsynth/normsynth/internal/tuning"
)

// place is a string of the closed loop, as a node in a tree of them.
type place struct {
	parent *place // nil for an initial state
	step          // the last
	length int
	start  *place
	state  walk.State // that it leads to; kept only at a start, and then once in stride steps
	name   []string   // of a start, as the beginning of a trace
}

func newStart(s *walk.System, x walk.State) *place {
	p := &place{state: slices.Clone(x), name: s.StartName(x)}
	p.start = p
	return p
}

// before returns the prefix that is up to n steps shorter, and those steps.
func (p *place) before(n int) (*place, []step) {
	steps := make([]step, min(n, p.length))
	for i := range slices.Backward(steps) {
		steps[i], p = p.step, p.parent
	}
	return p, steps
}

// recent counts the occurrences of an event near the end of the string.
func (p *place) recent(e int) (n int) {
	for end := p.length; p.parent != nil && end-p.length < deep; p = p.parent {
		if p.event == e {
			n++
		}
	}
	return n
}

// atlas is a closed loop, with a way to most of its events. It is immutable once it is made.
type atlas struct {
	*footprints
	loop    *system.System
	size    int // as walk.System.Size gives it
	starts  []*place
	after   []*place // for each event, the shortest known string that ends in it, or nil
	busy    []*place // for each event, a string near whose end it occurs several times, or nil
	refused []*place // for each event, a known string after which it is possible and illegal, or nil
}

const (
	// mostStarts is how many initial states are drawn, and startStates bounds the search for each.
	mostStarts, startStates = 32, 1 << 10
	// nearEvents is how many events count as the neighbours of one.
	nearEvents = 16
	// leastEffort takes a pilot some tens of steps.
	leastEffort = 1 << 8
	// An event is deep if the way to it has this many steps. The strings of busy repeat each event this often.
	deep, repeats = 48, 4
	stride        = 16
)

// newAtlas takes a closed loop whose supervisors are among its specs. It has no starts if none is found.
func newAtlas(ctx context.Context, loop *system.System) (*atlas, error) {
	a := &atlas{footprints: footprintsOf(loop), loop: loop, after: make([]*place, len(loop.Events)), refused: make([]*place, len(loop.Events))}
	if err := a.drawStarts(ctx); err != nil || a.starts == nil {
		return a, err
	}
	w := a.newWalker()
	for _, start := range a.starts {
		w.seek(start)
		for e := range loop.Events {
			a.noteRefusal(w, start, e)
		}
	}
	// Each round gives more effort to the events that are left, until the whole is spent.
	a.size = w.system.Size()
	left := tuning.Of(ctx).PilotEffort * a.size
	for round, effort := 0, leastEffort; effort <= left && slices.Contains(a.after, nil); round, effort = round+1, 2*effort {
		spent, err := a.extend(ctx, w, round, effort, left)
		if err != nil {
			return nil, err
		}
		left -= spent
	}
	return a, a.crowd(ctx, w)
}

// numbers returns the closed loop's number of each event.
func (a *atlas) numbers(events []string) (all []int) {
	for _, e := range events {
		all = append(all, a.loop.Events.Index(e))
	}
	return all
}

// drawStarts finds the least legal initial state and, if there are others, some of those.
func (a *atlas) drawStarts(ctx context.Context) error {
	s := walk.Of(a.loop)
	if err := s.BeginLegal(model.Optional(ctx)); err != nil || s.Start == nil {
		return model.UnlessBudget(err)
	}
	add := func(x walk.State) {
		if !slices.ContainsFunc(a.starts, func(p *place) bool { return slices.Equal(p.state, x) }) {
			a.starts = append(a.starts, newStart(s, x))
		}
	}
	add(s.Start)
	if _, open := s.Origin(); len(open) == 0 {
		return nil
	}
	random, ctx := rand.New(rand.NewPCG(1, 1)), budget.With(ctx, budget.Limits{States: startStates})
	for range mostStarts - 1 {
		err := s.StartsFrom(ctx, s.Admitted(), random.IntN, func(x []int32, _ int) bool {
			add(x)
			return false
		})
		if model.UnlessBudget(err) != nil {
			return err
		}
	}
	return nil
}

// noteRefusal records a string, at whose end the walker is, if event e is possible and illegal there.
func (a *atlas) noteRefusal(w *walker, p *place, e int) {
	if a.refused[e] == nil || a.refused[e].length > p.length {
		w.effort += a.cost[e]
		w.at.Steps(e, func(_ []int32, blame int) {
			if blame != system.Legal {
				a.refused[e] = p
			}
		})
	}
}

// then returns a string with one more step, which the walker takes from its end.
func (a *atlas) then(w *walker, p *place, s step) *place {
	p = &place{parent: p, step: s, length: p.length + 1, start: p.start}
	w.advance(s)
	if p.length%stride == 0 {
		p.state = slices.Clone(w.at.State)
	}
	for _, slot := range a.written[s.event] {
		for _, e := range a.events[slot][:min(nearEvents, len(a.events[slot]))] {
			a.noteRefusal(w, p, e)
		}
	}
	return p
}

// extend tries to reach each event that has no way yet: from an initial state, and again once a neighbour is reached.
func (a *atlas) extend(ctx context.Context, w *walker, round, effort, most int) (spent int, err error) {
	type try struct {
		event int
		from  *place
	}
	var tries []try
	random := rand.New(rand.NewPCG(uint64(round), 1))
	for _, e := range random.Perm(len(a.after)) {
		if a.after[e] == nil {
			from := a.starts[min(round, 1)*random.IntN(len(a.starts))]
			if round%2 == 1 {
				from = a.near(random, a.after, a.around(e, nearEvents))
			}
			tries = append(tries, try{e, from})
		}
	}
	for i := 0; i < len(tries) && spent < most; i++ {
		e, at := tries[i].event, tries[i].from
		if a.after[e] != nil {
			continue
		}
		w.effort = 0
		w.seek(at)
		for _, s := range w.steer(i, e, effort) {
			at = a.then(w, at, s)
			known := a.after[s.event]
			if known == nil || known.length > at.length {
				a.after[s.event] = at
			}
			if known != nil {
				continue
			}
			for _, neighbour := range a.around(s.event, nearEvents) {
				if a.after[neighbour] == nil {
					tries = append(tries, try{neighbour, at})
				}
			}
		}
		spent += w.effort
		if err := budget.Spend(ctx, budget.Work(w.effort)*walk.EffortWork); err != nil {
			return spent, err
		}
	}
	return spent, nil
}

// crowd follows the long ways again, and repeats each event. Where one part went down a line, several now go together.
// So a walk that needs another part finds it close behind, and need not fetch it from the head of the line.
func (a *atlas) crowd(ctx context.Context, w *walker) error {
	a.busy = make([]*place, len(a.after))
	var ways []*place // to each deep event, to the event before it, and so on
	taken := map[*place]bool{}
	for _, way := range a.after {
		if way == nil || way.length < deep {
			continue
		}
		for ; way != nil && !taken[way]; way = a.after[way.parent.event] {
			taken[way], ways = true, append(ways, way)
			if way.length == 1 {
				break
			}
		}
	}
	slices.SortStableFunc(ways, func(p, q *place) int { return p.length - q.length })
	for _, way := range ways {
		at := way.parent
		if at.parent != nil {
			at = cmp.Or(a.busy[at.event], at)
		}
		w.effort = 0
		w.seek(at)
		for n := at.recent(way.event); n < repeats; n++ {
			steps := w.steer(n, way.event, 4*leastEffort)
			if len(steps) == 0 || steps[len(steps)-1].event != way.event {
				break
			}
			for _, s := range steps {
				at = a.then(w, at, s)
			}
		}
		a.busy[way.event] = at
		if err := budget.Spend(ctx, budget.Work(w.effort)*walk.EffortWork); err != nil {
			return err
		}
	}
	return nil
}

// near returns the place of one of some events, more likely an early one of them, or else an initial state.
func (a *atlas) near(random *rand.Rand, places []*place, events []int) *place {
	for _, e := range events[random.IntN(1+random.IntN(len(events))):] {
		if places[e] != nil {
			return places[e]
		}
	}
	return a.starts[random.IntN(len(a.starts))]
}

// origin returns where the walk of some number begins, and the known steps that it takes first.
// The first of the events is its sensor, and the others are near that.
func (a *atlas) origin(n int, random *rand.Rand, events []int) (*place, []step) {
	own := a.after[events[0]]
	switch {
	case own != nil && n == 0:
		return own.before(1)
	case own != nil && own.length >= deep && n%4 != 0:
		from, steps := a.near(random, a.busy, events).before(deep)
		return from, steps[:min(len(steps), random.IntN(2*deep))]
	case n%4 == 2:
		return a.starts[random.IntN(len(a.starts))], nil
	}
	from, steps := a.near(random, a.after, events).before(1 + random.IntN(deep))
	return from, steps[:max(0, len(steps)-random.IntN(3))]
}

// leadingTo returns the steps of a string, and then some more. It leaves out those of the string on which neither
// the further steps nor some events depend. The rest is a string too, and gives their slots the same values.
func (a *atlas) leadingTo(p *place, more []step, events []int) (steps []step) {
	needed := make([]bool, len(a.events))
	need := func(e int) {
		for _, slot := range a.slots[e] {
			needed[slot] = true
		}
	}
	for _, e := range events {
		need(e)
	}
	for _, s := range more {
		need(s.event)
	}
	for ; p.parent != nil; p = p.parent {
		if slices.ContainsFunc(a.written[p.event], func(slot int) bool { return needed[slot] }) {
			need(p.event)
			steps = append(steps, p.step)
		}
	}
	slices.Reverse(steps)
	return append(steps, more...)
}
