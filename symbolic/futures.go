package symbolic

import (
	"fmt"
	"slices"

	"github.com/normsynth/normsynth/automata"
	"github.com/normsynth/normsynth/controller/rules"
	"github.com/normsynth/normsynth/internal/system"
	"github.com/normsynth/normsynth/symbolic/internal/mdd"
)

// Two runs of commands may end in one state of the model and yet in two states of an estimator. Those count as
// one estimate if the closed loop has the same future from both, as in its minimal automaton. So the verdict
// on confluence does not depend on which estimators were chosen. Futures are compared state by state, in pairs.

func (p *component) isOneOf(list []*automata.Automaton) bool {
	return slices.ContainsFunc(list, func(a *automata.Automaton) bool { return system.Open(a) == p.Named })
}

// estimates reports whether component k, and so variable k, is an estimator.
func (x *examination) estimates(k int) bool { return x.all[k].isOneOf(x.loop.Estimators) }

// mute reports whether variable k is an estimator on which neither a rule nor an automaton of the model depends.
func (x *examination) mute(k int) bool {
	leads := func(follower *component) bool { return slices.Contains(follower.leaders, x.components[k]) }
	return x.estimates(k) && !x.components[k].isOneOf(x.loop.Consulted) && !slices.ContainsFunc(x.followers, leads)
}

// futures compares what can follow states of the closed loop.
type futures struct {
	*examination
	m          *system.Machine
	estimating []int           // the slots of the estimators
	compared   map[string]bool // pairs that are alike, unless a difference has been found
	left       int             // the slots that it may still visit; negative once it has given up
}

func (x *examination) futures() *futures {
	f := &futures{examination: x, m: x.machine(), compared: map[string]bool{}, left: x.tuned.ComparedSlots}
	for k := range x.all {
		if x.estimates(k) {
			f.estimating = append(f.estimating, k)
		}
	}
	for e := range x.model.Events {
		if f.m.WideInput(e) != nil {
			f.left = -1
		}
	}
	return f
}

// forkIn looks among some states for one from which commands lead to different futures. It returns nil if there is none, or it gives up.
func (f *futures) forkIn(states mdd.Set) *rules.Check {
	for mark := f.Mark(); states != mdd.Empty && f.left >= 0; f.Release(mark, states) {
		start := f.Work()
		trace, at := f.somePath(states)
		first, end := f.runWithin(f.m, at, mdd.All)
		for _, e := range f.commands {
			outcomes := f.outcomes(at, e)
			for _, next := range outcomes {
				rest, otherEnd := f.runWithin(f.m, next, mdd.All)
				if f.differ(end, otherEnd) {
					return forked(trace, first, append([]string{f.m.StepName(e, next, outcomes)}, rest...))
				}
			}
		}
		states = f.Minus(states, f.Tuple(f.tuple(at)))
		f.left -= int(f.Work() - start)
	}
	return nil
}

func (f *futures) outcomes(from []int32, e int) [][]int32 {
	f.left -= len(from)
	if !f.Has(f.enabledIf[e], f.tuple(from)) {
		return nil
	}
	return f.m.Outcomes(from, e)
}

// differ reports whether it finds a string that only one of two states has, or that takes them to different states of the model.
func (f *futures) differ(one, other []int32) bool {
	if !slices.Equal(f.inModel(one), f.inModel(other)) {
		return true
	}
	for queue := [][2][]int32{{one, other}}; len(queue) > 0 && f.left >= 0; queue = queue[1:] {
		pair := queue[0]
		key := fmt.Sprint(pair)
		if f.compared[key] || slices.Equal(pair[0], pair[1]) {
			continue
		}
		f.compared[key] = true
		f.Reserve(int64(len(key)))
		for e := range f.model.Events {
			these, those := f.outcomes(pair[0], e), f.outcomes(pair[1], e)
			if len(these) != len(those) {
				return true
			}
			for _, y := range these {
				i := slices.IndexFunc(those, func(z []int32) bool { return slices.Equal(f.inModel(y), f.inModel(z)) })
				if i < 0 {
					return true
				}
				f.left -= i * len(y)
				queue = append(queue, [2][]int32{y, those[i]})
			}
		}
	}
	return false
}

// inModel returns a state without its estimates.
func (f *futures) inModel(state []int32) []int32 {
	state = slices.Clone(state)
	for _, k := range f.estimating {
		state[k] = 0
	}
	return state
}
