package strategy

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/normsynth/normsynth/problem"

	"github.com/normsynth/normsynth/engine/internal/model"
	"github.com/normsynth/normsynth/engine/internal/network"
	"github.com/normsynth/normsynth/engine/internal/schedule"
	"github.com/normsynth/normsynth/guards"
	"github.com/normsynth/normsynth/internal/budget"
	"github.com/normsynth/normsynth/internal/system"
	"github.com/normsynth/normsynth/internal/tuning"
	"github.com/normsynth/normsynth/internal/words"
)

// shrinkAutomata is the size of the largest subset that auto tries to make
// smaller, which costs one job for each of its automata.
const shrinkAutomata = 24

// Each round of the search for small conflicts costs the loop's automata times the witness's
// length. Once the rounds have cost conflictSteps, the search counts as stalled. It withdraws
// if one round alone would cost that much, unless its witness has at most shortWitness events.
const (
	conflictSteps = 1 << 13
	shortWitness  = 16
)

// check is the answer of a check for conflict.
type check struct {
	problem.Blocking
	done        bool
	supervisors []*guards.Supervisor // of the loop that it is about
}

// checkConflict brings a.checked up to date with the units. A long witness is nil.
//
// Unless unobservable events link automata, a back-end needs about as long for the check as for the one
// job. The search can then win only by the compositional check. So that goes first, and a conflict ends the turn.
func (a auto) checkConflict(ctx context.Context) (err error) {
	c, loop, tuned := a.checked, a.Loop(), tuning.Of(ctx)
	if c.done && slices.Equal(c.supervisors, loop.Supervisors) {
		return nil
	}
	c.done, c.supervisors = true, loop.Supervisors
	a.fitted.Store(true)
	a.allow(ctx, tuned.CheckWork+budget.Work(len(a.net.Automata))*tuned.AutomatonWork)
	loop.LongestWitness = max(shortWitness, conflictSteps/len(a.net.Automata))
	if a.needsSmall() || a.net.SharesUnobservable(a.net.All()) {
		budget.Reweigh(ctx, tuned.FavouredWeight)
	} else if !a.conflicted.Load() {
		loop.WitnessOptional = true
		ctx = tuning.With(ctx, func(t *tuning.Thresholds) { t.Compose, t.Wide.Explicit.HeadStart = t.ComposeInSearch, 0 })
	}
	c.Blocking, err = a.checkLoop(ctx, loop)
	if err != nil || !c.Found {
		return err
	}
	a.conflicted.Store(true)
	if c.Witness == nil && loop.WitnessOptional {
		budget.Allow(ctx, 0)
		loop.WitnessOptional = false
		c.Blocking, err = a.checkLoop(ctx, loop)
	}
	if len(c.Witness) > loop.LongestWitness {
		c.Witness = nil
	}
	return err
}

// resolveConflicts adds coordinating supervisors until the closed loop is nonblocking.
func (a auto) resolveConflicts(ctx context.Context) error {
	spent := 0
	for round := 1; a.AnyEmpty() == nil; round++ {
		if i := slices.IndexFunc(a.Units, func(u *Unit) bool { return u.Covers }); i >= 0 {
			a.Units = a.Units[i : i+1]
			return nil
		}
		err := a.checkConflict(ctx)
		if err != nil {
			return err
		} else if !a.checked.Found {
			a.occurring = a.checked.Occurring
			return nil
		}
		witness := a.checked.Witness
		spent += len(a.net.Automata) * (1 + len(witness))
		if spent > conflictSteps {
			a.stalled.Store(true)
		}
		name, where := fmt.Sprint("conflict-", round), "deep in the closed loop"
		if a.amongOthers {
			name = a.Whole.Name + "." + name
		}
		u := a.addUnit(problem.Job{Name: name}, false)
		err = budget.ErrWithdrawn
		if witness != nil {
			where = "after " + words.Spell(witness)
			err = a.Scheduler.Run(ctx, &schedule.Task{Name: u.Name, Usage: &u.Usage, Do: func(ctx context.Context) error { return a.coordinate(ctx, u, witness) }})
		}
		if errors.Is(err, budget.ErrWithdrawn) {
			a.Steps = append(a.Steps, fmt.Sprintf("found a conflict %s: no small set of automata was found to resolve it, so one supervisor covers %s", where, a.extent()))
		}
		if err != nil {
			return err
		}
		a.Units = slices.DeleteFunc(a.Units, func(old *Unit) bool { return old != u && old.conflict != nil && old.conflict.Within(u.conflict) })
		a.Steps = append(a.Steps, fmt.Sprintf("found a conflict %s: added %s over %s", where, u.Name, words.List(a.labels(u.Job.Components()))))
	}
	return nil
}

// coordinate gives u a job that forbids a blocking string. It withdraws if that takes all of the part, or most of a large one.
func (a auto) coordinate(ctx context.Context, u *Unit, witness []string) error {
	c, err := a.locate(ctx, u.Name, witness)
	if err != nil {
		return err
	}
	u.conflict = a.absorb(c.subset)
	if len(u.conflict) == len(a.net.Automata) || a.isMost(ctx, u.conflict) {
		return budget.ErrWithdrawn
	} else if len(u.conflict) > len(c.subset) {
		c, err = a.try(ctx, u.Name, u.conflict)
		if err != nil {
			return err
		}
	}
	a.adopt(u, c)
	return nil
}

// isMost reports whether p is over half of the part, and too large to be made smaller.
func (a auto) isMost(ctx context.Context, p network.Subset) bool {
	return len(p) > max(shrinkAutomata, len(a.net.Automata)/2) || a.isWide(p)
}

// absorb merges p with the earlier conflicts that it meets, if it contains one of
// them. A conflict that has grown once tends to keep growing, and this saves the rounds between.
func (a auto) absorb(p network.Subset) network.Subset {
	earlier := a.Units[:len(a.Units)-1]
	if slices.ContainsFunc(earlier, func(old *Unit) bool { return old.conflict != nil && old.conflict.Within(p) }) {
		for _, old := range earlier {
			if old.conflict.Meets(p) {
				p = p.With(old.conflict...)
			}
		}
	}
	return p
}

// locate returns a small closed subset whose supervisor forbids a blocking string.
// The whole problem's does; the search starts where the string's last event happens.
func (a auto) locate(ctx context.Context, name string, witness []string) (candidate, error) {
	var start network.Subset
	if len(witness) > 0 {
		if e, _, err := a.net.System.Parse(witness[len(witness)-1]); err == nil && e != system.Start {
			start = a.net.System.Involved(e)
		}
	}
	small := func(p network.Subset) bool { return !a.isMost(ctx, p) }
	return a.search(ctx, name, start, a.net.WithNeighbours, a.net.Closure, small, func(c *candidate) (bool, error) {
		by, err := model.Refuser(ctx, a.Whole, []*guards.Supervisor{c.control}, witness)
		if err == nil && by < 0 && len(c.subset) == len(a.net.Automata) {
			err = fmt.Errorf("internal error: the monolithic supervisor allows the blocking string %s", words.Spell(witness))
		}
		return by >= 0, err
	})
}
