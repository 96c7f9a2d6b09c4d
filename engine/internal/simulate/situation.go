package simulate

import (
	"github.com/normsynth/normsynth/internal/system"
	"github.com/normsynth/normsynth/problem"
)

// Situation describes the present state. Of an input with thousands of values it lists only the
// bounds, and those around the constants that it is compared with. Step takes any.
func (s *Simulation) Situation() problem.Situation {
	now, all := problem.Situation{Marked: true}, make([]problem.ModuleState, len(s.modules))
	for k, m := range s.modules {
		all[k] = s.stateOf(m, s.now())
		now.Marked = now.Marked && all[k].Marked
	}
	plants, specs := len(s.problem.Plants), len(s.problem.Plants)+len(s.problem.Specs)
	now.Plants, now.Specs = all[:plants:plants], all[plants:specs:specs]
	now.Supervisors = append(now.Supervisors, all[specs:]...)
	now.Enabled, now.Disabled = s.offers(true)
	return now
}

// Enabled returns that field of the Situation, at a fraction of the cost.
func (s *Simulation) Enabled() []string {
	enabled, _ := s.offers(false)
	return enabled
}

// offers returns what can be taken now and, if asked to explain, what the plant can do and is refused.
func (s *Simulation) offers(explain bool) (enabled []string, disabled []problem.Refusal) {
	x := s.now()
	at := s.system.Cursor(x)
	for e, event := range s.system.Events {
		// Most events are impossible or have one legal outcome, and then no state need be copied.
		legal, illegal, wary := false, false, s.wary(event) != nil
		at.Steps(e, func(_ []int32, blame int) {
			if blame == system.Legal && !wary {
				legal = true
			} else {
				illegal = true
			}
		})
		if !legal && !(illegal && explain) {
			continue
		} else if !illegal && !s.system.MayBranch(e) {
			enabled = append(enabled, event)
			continue
		}
		outcomes := s.system.Next(x, e)
		for i, item := range s.system.Names(e, outcomes) {
			if outcomes[i].Legal() && !wary {
				enabled = append(enabled, item)
			} else if explain {
				disabled = append(disabled, s.refusal(item, event, s.system.ObstaclesTo(x, e, outcomes[i])))
			}
		}
	}
	return enabled, disabled
}
