package symbolic

import (
	"cmp"
	"context"
	"errors"
	"slices"

	"github.com/normsynth/normsynth/automata"
	"github.com/normsynth/normsynth/controller/rules"
	"github.com/normsynth/normsynth/internal/budget"
	"github.com/normsynth/normsynth/internal/meter"
	"github.com/normsynth/normsynth/internal/system"
	"github.com/normsynth/normsynth/symbolic/internal/mdd"
)

// examination is a controller's closed loop as a product, with what is known of it so far.
type examination struct {
	*closedLoop // its reachable states are Empty until they are needed
	loop        rules.Loop
	by          ordering
	found       *rules.Findings
	commands    []int
	// can has, for each command, the states in which the closed loop has it.
	can          map[int]mdd.Set
	predecessors *mdd.Relation
	suffixes     [][]mdd.Set // of the reachable states
	// lost has states from which no order of commands leads to a quiet marked one.
	lost mdd.Set
}

// Check decides what the scope asks about a controller's closed loop, which must have an
// initial state. If it exceeds a budget, it returns with the error all that it has decided.
func Check(ctx context.Context, loop rules.Loop, scope rules.Scope) (rules.Findings, error) {
	defer meter.Phase(ctx, "checks")()
	var found rules.Findings
	if !slices.ContainsFunc(slices.Concat(loop.Plants, loop.Specs), func(a *automata.Automaton) bool { return slices.Contains(loop.Hidden, a) }) {
		found.Confirmed = []string{}
	}
	x, err := inEitherOrder(ctx, system.Extended(loop.Plants, loop.Specs), func(ctx context.Context, by ordering) (*examination, error) {
		x, err := examine(ctx, loop, by, &found)
		if err == nil && scope == rules.OnlyResponse && x.bits() > x.tuned.ExploredBits {
			err = x.stage(ctx, x.boundLocally)
		}
		if err != nil || found.FiniteResponse != nil {
			return nil, err
		}
		return x, x.explore(ctx)
	})
	if err == nil && x != nil {
		err = x.decide(ctx, scope)
	}
	return found, err
}

func examine(ctx context.Context, loop rules.Loop, by ordering, found *rules.Findings) (*examination, error) {
	model, err := system.New(loop.Plants, loop.Specs)
	if err != nil {
		return nil, err
	}
	components := componentsOf(model)
	for i, a := range slices.Concat(loop.Plants, loop.Specs) {
		components[i].uncertain = slices.Contains(loop.Hidden, a)
	}
	x := &examination{loop: loop, by: by, found: found, can: map[int]mdd.Set{}}
	return x, withArranged(ctx, model, components, by, func(s *product) {
		_, starts := s.initial()
		x.closedLoop = &closedLoop{product: s, successors: s.forward(anyEvent, everything), starts: starts}
		x.predecessors = s.backward(anyEvent, everything)
		for e, name := range s.model.Events {
			if loop.Commands.Has(name) {
				x.commands = append(x.commands, e)
				x.can[e] = x.predecessors.Image(e, mdd.All, mdd.All)
			}
		}
	})
}

// decide takes the checks one by one, so that one which runs out of nodes leaves the others their chance.
func (x *examination) decide(ctx context.Context, scope rules.Scope) error {
	if err := x.stage(ctx, x.findConfirmed); err != nil {
		return err
	}
	if scope == rules.OnlyResponse {
		return x.stage(ctx, x.checkResponse)
	}
	var exceeded error
	for _, check := range []func(){x.checkResponse, x.checkConfluence, x.checkControl} {
		err := x.stage(ctx, check)
		if err != nil && !errors.Is(err, budget.ErrExceeded) {
			return err
		}
		exceeded = cmp.Or(exceeded, err)
	}
	return cmp.Or(x.checkScan(ctx, scope), exceeded)
}

func (x *examination) bits() float64 { return system.Bits(slices.Concat(x.loop.Plants, x.loop.Specs)) }

// wide reports whether shortcuts are worth a try.
func (x *examination) wide() bool { return x.bits() > x.tuned.ShortcutBits }

func (x *examination) explore(ctx context.Context) error {
	return x.Do(ctx, func() {
		x.reachable = x.successors.Reach(x.starts, mdd.All)
		x.suffixes = x.Suffixes(x.reachable)
	})
}

// reaches reports whether a set has a reachable state. It costs nothing in the variables before the set's first.
func (x *examination) reaches(set mdd.Set) bool {
	return slices.ContainsFunc(x.suffixes[x.Top(set)], func(suffix mdd.Set) bool { return x.Meets(suffix, set) })
}

// stage runs work, and lets go of the sets that it made.
func (x *examination) stage(ctx context.Context, work func()) error {
	mark := x.Mark()
	return x.Do(ctx, func() {
		work()
		x.Release(mark, x.lost)
	})
}

// boundLocally proves finite response if it holds in the unreachable states too.
func (x *examination) boundLocally() {
	if run := x.footprintOf(x.commands, nil).longestRun(mdd.All); run.endless == mdd.Empty {
		x.found.FiniteResponse, x.found.Bound = &rules.Check{Holds: true}, run.length
	}
}

func (x *examination) checkResponse() {
	run := x.footprintOf(x.commands, nil).longestRun(x.reachable)
	if run.endless == mdd.Empty {
		x.found.FiniteResponse, x.found.Bound = &rules.Check{Holds: true}, run.length
	} else {
		x.found.FiniteResponse = x.lasso(run.events, run.endless)
	}
}

// checkControl decides nonblocking under control.
func (x *examination) checkControl() {
	r := x.regimeOf(x.commands, x.can, anyOrder)
	if x.wide() && x.found.FiniteResponse.Passed() && r.homes() {
		x.found.NonblockingUnderControl = &rules.Check{Holds: true}
		return
	}
	lost, goal := x.lostUnder(r, func(*closedLoop) mdd.Set { return x.reachable })
	check := &rules.Check{Holds: lost == mdd.Empty, Goal: goal}
	if !check.Holds {
		check.Trace, _ = x.somePath(lost)
	}
	x.found.NonblockingUnderControl = check
	if goal == "" {
		x.lost = lost
	}
}

// allowed returns, for each command that the controller gives, the states in which its own automata allow that.
func (x *examination) allowed() map[int]mdd.Set {
	own, allowed := x.backward(anyEvent, onlyVisible), map[int]mdd.Set{}
	for _, name := range x.loop.Order {
		e := x.model.Events.Index(name)
		allowed[e] = own.Image(e, mdd.All, mdd.All)
	}
	return allowed
}

func (x *examination) findConfirmed() {
	confirmed := []string{}
	allowed := x.allowed()
	for _, e := range x.commands {
		if name := x.model.Events[e]; !x.loop.Once.Has(name) && x.reaches(x.Difference(allowed[e], x.can[e])) {
			confirmed = append(confirmed, name)
		}
	}
	x.found.Confirmed = confirmed
}
