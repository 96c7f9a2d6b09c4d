package sensors

// Most sensors are needed, and one string shows it: a string of the closed loop with a lookalike that is illegal.
// A walker looks for one near the sensor, by steering towards the events that read what has become uncertain.
// That solves nothing, and can never show that a sensor is spare.

import (
	"context"
	"math/bits"
	"math/rand/v2"
	"slices"

	"github.com/normsynth/normsynth/automata"
	"github.com/normsynth/normsynth/engine/internal/network"
	"github.com/normsynth/normsynth/engine/internal/walk"
)

// walker is a pilot through the closed loop, and an estimate that follows it. They share a cursor.
type walker struct {
	*estimate
	atlas *atlas
	pilot *walk.Pilot
}

func (a *atlas) newWalker() *walker {
	s := walk.Of(a.loop)
	s.Start = a.starts[0].state
	s.Sample(nil)
	pilot := s.Pilot()
	return &walker{atlas: a, pilot: pilot, estimate: &estimate{footprints: a.footprints, system: s, at: pilot.Cursor(), watched: make([]int, len(s.Start))}}
}

// seek moves to the end of a string.
func (w *walker) seek(p *place) {
	p, steps := p.before(p.length % stride)
	w.at.Jump(p.state)
	w.effort += len(p.state) / 128
	for _, s := range steps {
		w.advance(s)
	}
}

// steer has the pilot go for an event, and returns the steps that it took, whether or not it got there. The cursor stays.
func (w *walker) steer(seed, e, effort int) []step {
	defer w.at.Back(w.at.Mark())
	w.pilot.Resume(seed)
	w.pilot.Effort = effort
	w.pilot.Fire(e)
	w.effort += 4 + effort - w.pilot.Effort
	steps := make([]step, len(w.pilot.Trace))
	for i, e := range w.pilot.Trace {
		steps[i] = step{e, w.pilot.Outcomes[i]}
	}
	return steps
}

// loss is a string that is lost wherever some events are hidden.
type loss struct {
	items  []string
	hidden []int
	// The string again, or one like it, if it is known in this form.
	start *place
	steps []step
}

func (w *walker) lossOf(start *place, steps []step, hidden []int) *loss {
	return &loss{w.items(start, steps), hidden, start, steps}
}

// attempt returns a loss with some events hidden, or nil. It looks near one of those, or along the string of a lead.
func (w *walker) attempt(ctx context.Context, n int, hidden automata.Alphabet, e int, lead *loss) *loss {
	if p := w.atlas.refused[e]; p != nil {
		return w.lossOf(p.start, w.atlas.leadingTo(p, nil, []int{e}), []int{e})
	}
	// Half of all attempts have the least scale, a quarter twice that, and so on.
	scale, random := (n+1)&-(n+1), rand.New(rand.NewPCG(uint64(n), uint64(e)))
	// The width says how many neighbours, hidden events and lookalikes the attempt takes on, and how far it steers.
	width := 1 + random.IntN(bits.Len(uint(scale)))
	near, unseen := w.around(e, nearEvents*width), []int{e}
	w.effort += 4 * len(near)
	for _, other := range near[1:] {
		if len(unseen) <= 2*width && hidden.Has(w.system.Events[other]) {
			unseen = append(unseen, other)
		}
	}
	from, first := w.atlas.origin(n, random, near)
	if lead != nil {
		if lead.start == nil || len(lead.steps) > 4*deep {
			return nil
		}
		from, first, scale = lead.start, slices.Clip(lead.steps), 1
	}
	w.seek(from)
	w.begin(unseen, 4*width)
	steps := w.roam(ctx, random, first, near, scale, 32*width)
	if !w.lost {
		return nil
	}
	// The fewer events a loss needs hidden, the more often it can be recalled.
	for i := len(unseen) - 1; i >= 0 && len(unseen) > 1; i-- {
		fewer := slices.Concat(unseen[:i], unseen[i+1:])
		if prefix, lost := w.lostPrefix(from, steps, fewer); lost {
			unseen, steps = fewer, prefix
		}
	}
	steps = w.atlas.leadingTo(from, steps, unseen)
	for len(steps) > 0 && slices.Contains(unseen, steps[len(steps)-1].event) {
		steps = steps[:len(steps)-1] // what is left looks the same
	}
	if way := w.atlas.after[e]; way != nil && way.length < deep { // far down a line, cuts are dear and gain little
		steps = w.cutDown(from.start, steps, unseen, max(readable, 2*way.length))
	}
	return w.lossOf(from.start, w.shortened(from.start, steps, unseen), unseen)
}

// pollSteps is how often a walk looks at its context. One to the end of a counter takes seconds.
const pollSteps = 1 << 10

// roam takes some steps, and then steers towards one event after another, until the string is lost. It returns
// all its steps. On the way to each target the pilot may try about reach steps. It gives up when ctx ends.
func (w *walker) roam(ctx context.Context, random *rand.Rand, steps []step, near []int, scale, reach int) []step {
	// The repeats grow fast with the scale, so that a few tens of attempts reach the end of a counter of millions.
	square := min(scale*scale, 1<<10)
	n, targets, repeats := 0, 4*scale, 4*square*square
	for ; !w.lost; n++ {
		for ; n == len(steps); targets-- {
			if targets == 0 {
				return nil
			}
			e := w.target(random, near)
			steps = append(steps, w.steer(random.Int(), e, reach*w.cost[e])...)
			if w.concerns(e, w.others...) && random.IntN(4) == 0 {
				before := len(steps)
				steps = w.repeated(steps, n, e, repeats)
				repeats -= len(steps) - before
			}
		}
		if n%pollSteps == 0 && ctx.Err() != nil || !w.follow(steps[n]) {
			return nil
		}
	}
	return steps[:n]
}

// repeated adds event e to some steps up to most times, while it is legal and may lead to new
// values. That fills a large buffer, or runs a counter to its end. The first n steps have been taken.
func (w *walker) repeated(steps []step, n, e, most int) []step {
	defer w.at.Back(w.at.Mark())
	for _, s := range steps[n:] {
		w.advance(s)
	}
	values := 0
	for _, slot := range w.written[e] {
		_, size := w.system.Domain(slot)
		values = max(values, size)
	}
	for range min(most, values) {
		mark := w.at.Mark()
		if !w.advance(step{e, 1}) || w.at.Mark() == mark {
			break
		}
		steps = append(steps, step{e, 1})
	}
	return steps
}

// target picks the event to go for next. The first of near is the sensor.
func (w *walker) target(random *rand.Rand, near []int) int {
	e := w.telling(random)
	switch {
	case e >= 0:
	case len(w.others) > 0 && random.IntN(4) > 0:
		_, e = w.reader(random)
	case random.IntN(2) == 0:
		e = near[0]
	default:
		e = near[random.IntN(len(near))]
	}
	return e
}

// along returns a string, and steps after it that go for each of some events in turn, as far
// as they get. The string leads up to some automata, if a way there is known, and leaves them as they start.
func (w *walker) along(attempt int, events []int, among network.Subset, effort int) (from *place, steps []step) {
	from = w.atlas.starts[0]
	// From the start the string is shorter, if the effort reaches that far.
	last := events[len(events)-1]
	way := w.atlas.busy[last]
	if way != nil && attempt != 3 && (attempt > 0 || w.atlas.after[last].length > 2*deep) {
		from = way
		for p := way; p.parent != nil && from.length-p.length < 4*deep; p = p.parent {
			if network.Subset(w.written[p.event]).Meets(among) {
				from = p.parent
			}
		}
	}
	w.seek(from)
	for _, e := range events {
		more := w.steer(attempt, e, effort)
		for _, s := range more {
			w.advance(s)
		}
		steps = append(steps, more...)
		if len(more) == 0 || more[len(more)-1].event != e {
			break
		}
	}
	return from, steps
}

// lostPrefix takes steps from the end of a string, as far as they are legal. It returns those after which it is lost.
func (w *walker) lostPrefix(from *place, steps []step, hidden []int) (_ []step, lost bool) {
	w.seek(from)
	w.begin(hidden, w.most)
	n := 0
	for n < len(steps) && !w.lost && w.follow(steps[n]) {
		n++
	}
	return steps[:n], w.lost
}

// readable is the length of a string that can be read at a glance.
const readable = 16

// cutDown drops ever shorter runs of steps from a lost string that has strayed, until it has at most some.
// It passes over the steps that a cut makes illegal, and stops after a few cuts that fail.
func (w *walker) cutDown(start *place, steps []step, hidden []int, most int) []step {
	const longest, mostFailures = 1 << 11, 24
	failures := 0
	for size := len(steps) / 2; size > 0 && len(steps) <= longest; size = min(size, len(steps)) / 2 {
		for i := 0; i < len(steps); {
			if len(steps) <= most || failures == mostFailures {
				return steps
			}
			w.seek(start)
			w.begin(hidden, w.most)
			var taken []step
			for _, s := range slices.Concat(steps[:i], steps[min(i+size, len(steps)):]) {
				if !w.lost && w.follow(s) {
					taken = append(taken, s)
				}
			}
			if w.lost {
				steps = taken
			} else {
				i, failures = i+size, failures+1
			}
		}
	}
	return steps
}

// shortened drops steps that a lost string can do without, if it is short enough to be read.
func (w *walker) shortened(start *place, steps []step, hidden []int) []step {
	for i := len(steps) - 1; i >= 0 && len(steps) <= readable; i-- {
		if shorter, lost := w.lostPrefix(start, slices.Concat(steps[:i], steps[i+1:]), hidden); lost {
			steps, i = shorter, min(i, len(shorter))
		}
	}
	return steps
}

// items spells some steps from an initial state.
func (w *walker) items(start *place, steps []step) []string {
	s := w.system
	items := append(make([]string, 0, 1+len(steps)), start.name...)
	if !slices.ContainsFunc(steps, func(taken step) bool { return s.MayBranch(taken.event) }) {
		for _, taken := range steps {
			items = append(items, s.Events[taken.event])
		}
		return items
	}
	w.seek(start)
	for _, taken := range steps {
		var outcomes [][]int32
		if s.MayBranch(taken.event) {
			outcomes = s.Outcomes(w.at.State, taken.event)
		}
		w.advance(taken)
		if outcomes == nil {
			items = append(items, s.Events[taken.event])
		} else {
			items = append(items, s.StepName(taken.event, w.at.State, outcomes))
		}
	}
	return items
}
