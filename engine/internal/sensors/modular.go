package sensors

// Hiding an event loses nothing exactly if the closure of the supremal language is
// still normal. That closure is the plant under some restrictions: the specs, the
// supervisors of auto, and the ranges of the variables. For each, take supN of the
// closed subset around it, with every state marked. By the locality lemma a string that
// this forbids is lost. If none of them forbids a string of the closed loop, that loop
// is an intersection of normal languages, and so is normal.

import (
	"context"
	"iter"
	"slices"

	"github.com/normsynth/normsynth/problem"

	"github.com/normsynth/normsynth/automata"
	"github.com/normsynth/normsynth/engine/internal/model"
	"github.com/normsynth/normsynth/engine/internal/network"
	"github.com/normsynth/normsynth/engine/internal/strategy"
	"github.com/normsynth/normsynth/engine/internal/walk"
	"github.com/normsynth/normsynth/guards"
	"github.com/normsynth/normsynth/internal/budget"
	"github.com/normsynth/normsynth/internal/system"
	"github.com/normsynth/normsynth/internal/tuning"
)

// modular decides on small subsets whether a closed loop can do without a sensor.
type modular struct {
	in          *model.Setting
	supervisors []*guards.Supervisor // that the closed loop has besides the specs
	net         *network.Network     // of the plants, with the specs and supervisors as specs; all states are marked
	bits        float64              // of the plant's state
	walkers     *walkers
	tracked     bool // the events determine the state of the closed loop
}

// newModular takes the supervisors of auto. It may spend some work on showing that the specs alone do as much.
func newModular(ctx context.Context, in *model.Setting, plan *strategy.Plan, work budget.Work) (*modular, error) {
	// One supervisor for a whole part repeats the specs, and reads all that they do.
	idle := map[*strategy.Unit]bool{}
	if _, err := model.Bounded(ctx, work, func(ctx context.Context) error {
		for _, u := range plan.Units {
			if u.Idle || !u.Covers && !u.Apart || system.OpenAtStart(u.Job.Plants, u.Job.Specs) != nil {
				continue
			}
			_, restricts, err := in.Backend.Forbidden(ctx, problem.Loop{Components: u.Job.Components()}, []*guards.Supervisor{u.Control}, u.Job.Events())
			if err != nil {
				return err
			}
			idle[u] = !restricts
		}
		return nil
	}); err != nil {
		return nil, err
	}
	m := &modular{in: in}
	for _, u := range plan.Units {
		if !u.Idle && !idle[u] {
			m.supervisors = append(m.supervisors, u.Control)
		}
	}
	job := problem.Job{}
	for _, a := range in.Whole.Plants {
		job.Plants = append(job.Plants, a.MarkAll())
	}
	for _, a := range in.Whole.Specs {
		job.Specs = append(job.Specs, system.Unblocking(a))
	}
	job.Specs = append(job.Specs, guards.Controls(m.supervisors...)...)
	return m, m.link(ctx, job)
}

// link sets up the network of a job whose automata generate the closed loop.
func (m *modular) link(ctx context.Context, job problem.Job) error {
	net, err := network.New(job)
	if err != nil {
		return err
	}
	m.net, m.bits = net, system.Bits(job.Plants)
	m.tracked = system.OpenAtStart(job.Plants, job.Specs) == nil && len(net.System.Inputs()) == 0
	for e := range net.System.Events {
		m.tracked = m.tracked && !net.System.MayBranch(e)
	}
	atlas, err := newAtlas(ctx, net.System)
	m.walkers = newWalkers(atlas)
	return err
}

// suspect is the supervisor of a closed subset, with a string of that subset that it forbids.
type suspect struct {
	subset  network.Subset
	control *guards.Supervisor
	witness []string
	hidden  automata.Alphabet // among its events
}

// subsets yields the closed subsets around the restrictions whose normality some newly hidden events can end.
// Those next to the events come first, since one of them usually needs them, and small ones before large.
func (m *modular) subsets(net *network.Network, newly automata.Alphabet) iter.Seq[network.Subset] {
	var involved network.Subset
	for _, e := range newly {
		involved = append(involved, net.Involved(e)...)
	}
	involved = involved.With()
	var near, far []network.Subset
	for _, i := range net.Dependents(involved) {
		if net.IsPlant(i) && !system.HasVariables(net.Automata[i:i+1]) {
			continue
		}
		seed := net.Complete(network.Subset{i})
		if seed.Meets(involved) {
			near = append(near, seed)
		} else {
			far = append(far, seed)
		}
	}
	return func(yield func(network.Subset) bool) {
		var done []network.Subset
		for _, seeds := range [][]network.Subset{near, far} {
			slices.SortStableFunc(seeds, func(a, b network.Subset) int { return len(a) - len(b) })
			for _, seed := range seeds {
				if slices.ContainsFunc(done, seed.Within) {
					continue
				}
				subset := net.Closure(seed)
				if !subset.Meets(involved) {
					continue
				} else if !yield(subset) {
					return
				} else if m.small(subset) {
					done = append(done, subset)
				}
			}
		}
	}
}

// small reports whether a subset is worth solving in place of the whole.
func (m *modular) small(p network.Subset) bool {
	plants := slices.DeleteFunc(slices.Clone(p), func(i int) bool { return !m.net.IsPlant(i) })
	return system.Bits(m.net.Job("", plants).Plants) <= max(sensorBits, m.bits/2)
}

// lost is a lossTest. It withdraws if the answer depends on most of the plant.
func (m *modular) lost(ctx context.Context, hidden, newly automata.Alphabet) ([]string, error) {
	net := m.net.Hiding(hidden)
	var suspects []suspect
	open := false
	for subset := range m.subsets(net, newly) {
		if !m.small(subset) {
			open = true
			continue
		}
		s, forbids, err := m.suspect(ctx, net.Job("without a sensor", subset), subset)
		if err != nil {
			return nil, err
		} else if !forbids {
			continue
		} else if lost, err := m.confirm(ctx, s, 4*leastEffort); lost != nil || err != nil {
			return lost, err
		}
		suspects = append(suspects, s)
	}
	for _, s := range suspects {
		lost, decided, err := m.widen(ctx, s)
		if lost != nil || err != nil {
			return lost, err
		} else if decided {
			continue
		} else if lost, err := m.confirm(ctx, s, m.farEffort(ctx)); lost != nil || err != nil {
			return lost, err
		}
		open = true
	}
	if open {
		return nil, budget.ErrWithdrawn
	}
	return nil, nil
}

// suspect solves the job of a subset, and reports whether that forbids a string of the subset.
func (m *modular) suspect(ctx context.Context, job problem.Job, subset network.Subset) (s suspect, forbids bool, err error) {
	s.subset, s.hidden = subset, job.Unobservable
	_, s.control, err = m.in.Control(ctx, job)
	if err != nil {
		return s, false, err
	}
	cleared, err := m.clears(ctx, &s, subset)
	return s, !cleared, err
}

// clears reports whether a suspect forbids nothing of some automata, which allow at
// least what the closed loop does. If not, it gives the suspect a new witness.
func (m *modular) clears(ctx context.Context, s *suspect, among network.Subset) (bool, error) {
	job := m.net.Job("", among)
	witness, found, err := m.in.Backend.Forbidden(ctx, problem.Loop{Components: job.Components()}, []*guards.Supervisor{s.control}, job.Events())
	s.witness = witness
	return !found, err
}

// widen tries a suspect among ever more automata: those that have a say in its last witness.
func (m *modular) widen(ctx context.Context, s suspect) (lost []string, decided bool, err error) {
	for among, effort := s.subset, 4*leastEffort; ; {
		wider := among
		for _, e := range s.witness {
			wider = wider.With(m.net.Involved(e)...)
		}
		wider = m.net.Complete(wider)
		if len(wider) == len(among) || 2*len(wider) > len(m.net.Automata) {
			return nil, false, nil
		}
		among, effort = wider, min(16*effort, m.farEffort(ctx))
		if cleared, err := m.clears(ctx, &s, among); cleared || err != nil {
			return nil, true, err
		} else if lost, err := m.confirm(ctx, s, effort); lost != nil || err != nil {
			return lost, true, err
		}
	}
}

// confirm steers the closed loop along a suspect's witness. It returns a string of that loop that the suspect forbids, or nil.
// For each event of the witness the pilot gets some effort.
func (m *modular) confirm(ctx context.Context, s suspect, effort int) ([]string, error) {
	if guards.EnablesNothing(s.control) {
		return []string{}, nil
	} else if !m.tracked || m.walkers.starts == nil || len(s.witness) == 0 {
		return nil, nil
	}
	local, err := walk.New(m.net.Job("", s.subset).Components(), nil, s.control)
	if err != nil {
		return nil, err
	} else if err := local.BeginLegal(ctx); err != nil || local.Start == nil {
		return nil, err
	}
	w := m.walkers.take()
	defer m.walkers.release(w)
	// forbidden returns the first prefix of some steps that the suspect forbids, or nil.
	forbidden := func(steps []step) []step {
		if _, n := local.Run(walk.Steps(w.items(m.walkers.starts[0], steps))); n < len(steps) {
			return steps[:n+1]
		}
		return nil
	}
	const attempts = 4
	for attempt := range attempts {
		w.effort = 0
		from, steps := w.along(attempt, m.walkers.numbers(s.witness), s.subset, effort)
		// The way there is long, and is added only to steps that are forbidden without it.
		if forbidden(steps) != nil {
			steps = forbidden(w.atlas.leadingTo(from, steps, nil))
		} else {
			steps = nil
		}
		if steps != nil {
			found := w.lossOf(from.start, steps, m.walkers.numbers(s.hidden))
			m.walkers.remember(found)
			return found.items, nil
		} else if err := budget.Spend(ctx, budget.Work(w.effort)*walk.EffortWork); err != nil {
			return nil, err
		}
	}
	return nil, nil
}

// farEffort is enough to fetch a part from anywhere in the plant.
func (m *modular) farEffort(ctx context.Context) int {
	return tuning.Of(ctx).PilotEffort * m.walkers.size / 16
}
