package sensors

// Where unobservable events link a whole line, no small subset is closed. But each supervisor of auto is
// normal on the few plant automata that it was solved with, its region. Hiding an event can change that only for
// the regions that have it. There, supN of a neighbourhood is a lower bound: if it forbids nothing, the supervisor
// is still normal. With the border observed it is an upper bound, by the neighbourhood lemma: what that forbids is lost.

import (
	"context"
	"errors"
	"slices"
	"sync"

	"github.com/normsynth/normsynth/automata"
	"github.com/normsynth/normsynth/engine/internal/model"
	"github.com/normsynth/normsynth/engine/internal/network"
	"github.com/normsynth/normsynth/engine/internal/strategy"
	"github.com/normsynth/normsynth/guards"
	"github.com/normsynth/normsynth/internal/budget"
	"github.com/normsynth/normsynth/internal/system"
	"github.com/normsynth/normsynth/internal/tuning"
	"github.com/normsynth/normsynth/problem"
)

// sensorRings is how many rings of neighbours a region may take on.
const sensorRings = 2

// nearby decides on neighbourhoods whether a closed loop of plain automata can do without a sensor.
type nearby struct {
	*modular
	regions []network.Subset // each restriction of the closed loop, with the plants on which it is normal
	having  map[string][]int // the regions that have each event
	// unsettled has, for each event, the regions that its last test could not show to be normal as they
	// are. Once the event is hidden, every later test must look at those too.
	unsettled sync.Map
}

// newNearby takes the units of auto.
func newNearby(ctx context.Context, in *model.Setting, units []*strategy.Unit) (*nearby, error) {
	m := &modular{in: in}
	n, place := &nearby{modular: m, having: map[string][]int{}}, map[*automata.Automaton]int{}
	job := problem.Job{}
	for i, g := range m.in.Whole.Plants {
		place[g], job.Plants = i, append(job.Plants, g.MarkAll())
	}
	for k, u := range units {
		var region network.Subset
		for _, g := range u.Origins() {
			region = append(region, place[g])
		}
		restrictions := u.Job.Specs
		if !u.Idle {
			restrictions = guards.Controls(u.Control)
		}
		for _, a := range restrictions {
			region, job.Specs = append(region, len(job.Plants)+len(job.Specs)), append(job.Specs, a.MarkAll())
		}
		n.regions = append(n.regions, region.With())
		for _, e := range automata.EventsOf(slices.Concat(u.Origins(), restrictions)...) {
			n.having[e] = append(n.having[e], k)
		}
	}
	return n, m.link(ctx, job)
}

// lost is a lossTest for one newly hidden event. It withdraws if the bounds do not meet on small neighbourhoods.
func (n *nearby) lost(ctx context.Context, hidden, newly automata.Alphabet) ([]string, error) {
	net, event := n.net.Hiding(hidden), newly[0]
	todo := slices.Clone(n.having[event])
	for _, e := range hidden {
		if earlier, ok := n.unsettled.Load(e); ok && e != event {
			todo = append(todo, earlier.([]int)...)
		}
	}
	var unsettled []int
	undecided := false
	for _, k := range network.Subset(todo).With() {
		lost, rings, err := n.within(ctx, net, n.regions[k])
		if errors.Is(err, budget.ErrExceeded) && ctx.Err() == nil {
			undecided = true
		} else if lost != nil || err != nil {
			return lost, err
		}
		if rings > 0 || err != nil {
			unsettled = append(unsettled, k)
		}
	}
	n.unsettled.Store(event, unsettled)
	if undecided {
		return nil, budget.ErrWithdrawn
	}
	return nil, nil
}

// within returns a string that a region loses, or nil, and how many rings of neighbours it took to tell.
func (n *nearby) within(ctx context.Context, net *network.Network, p network.Subset) (lost []string, rings int, err error) {
	for ; rings <= sensorRings; rings++ {
		job := net.Job("without a sensor", p)
		if system.Bits(job.Plants) > tuning.Of(ctx).NeighbourhoodBits {
			break
		}
		_, forbids, err := n.suspect(ctx, job, p)
		if err != nil || !forbids {
			return nil, rings, err
		}
		if border, ok := net.Border(p); ok {
			s, forbids, err := n.suspect(ctx, network.Relaxed(job, border), p)
			if forbids && err == nil {
				lost, err = n.confirm(ctx, s, n.farEffort(ctx))
			}
			if lost != nil || err != nil {
				return lost, rings, err
			}
		}
		wider := net.TowardsClosure(p)
		if len(wider) == len(p) {
			break
		}
		p = wider
	}
	return nil, rings, budget.ErrWithdrawn
}
