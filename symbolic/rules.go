package symbolic

import (
	"cmp"
	"context"
	"errors"
	"slices"

	"github.com/normsynth/normsynth/automata"
	"github.com/normsynth/normsynth/controller/rules"
	"github.com/normsynth/normsynth/internal/budget"
	"github.com/normsynth/normsynth/internal/expr"
	"github.com/normsynth/normsynth/internal/meter"
	"github.com/normsynth/normsynth/internal/system"
	"github.com/normsynth/normsynth/problem"
	"github.com/normsynth/normsynth/symbolic/internal/encode"
	"github.com/normsynth/normsynth/symbolic/internal/mdd"
	"github.com/normsynth/normsynth/symbolic/internal/simplify"
)

// Ruling is a problem.Result that can be told as rules.
type Ruling struct {
	*result
	given    rules.Given
	axes     []*simplify.Axis // of the model's variables and locations, the plants' first
	amidBits []bool           // for each variable, whether it and an earlier one lie within the bits of one integer

	// The closed loop as its estimates or, on windows, as its states, since there the cells alone do not say what is possible.
	loop         mdd.Set
	suffixes     [][]mdd.Set
	predecessors *mdd.Relation

	estimators map[int]*estimator // by the variables of their observers
	decisions  []*decision
}

// SolveForRules solves a job for a controller, which can keep no estimate on line.
func SolveForRules(ctx context.Context, job problem.Job, given rules.Given) (*Ruling, error) {
	job.Accepts.OnLine = false
	if len(given.Unseen) > 0 { // to disable an unobservable event takes the exact estimate
		job.Estimator = problem.EstimatorWhole
	}
	r, err := solve(ctx, job, true)
	if err != nil {
		return nil, err
	}
	return &Ruling{result: r.(*result), given: given}, nil
}

// Rules returns the rules of a result that is not empty, and can be called once. To shorten them it spends
// about the work that solving took, and its share of an allowance for the whole problem.
func (r *Ruling) Rules(ctx context.Context, share float64) (*rules.Set, error) {
	if err := r.preferWindows(ctx); err != nil {
		return nil, err
	}
	defer meter.Phase(ctx, "rules")()
	set := &rules.Set{Needs: map[string]*expr.Expr{}, Offers: map[string]*expr.Expr{}, Possible: map[string]*expr.Expr{}}
	for _, i := range slices.Concat(r.sight.clusters...) {
		set.Hidden = append(set.Hidden, r.automata()[i])
	}
	effort := r.Work() + uint(share*float64(r.tuned.RuleAllowance))
	err := r.Do(ctx, func() {
		r.findLoop()
		r.findAxes()
		estimators := r.findEstimators()
		r.decide(effort)
		r.noteReaders()
		axes := slices.Clone(r.axes)
		for _, e := range estimators {
			r.merge(e)
			axes = append(axes, e.axis)
		}
		x := simplify.New(r.Space, axes)
		r.word(x, set, effort)
		kept, dropped := r.starts()
		if dropped != mdd.Empty {
			set.Start = x.Separate(r.withoutObservers(kept), dropped, effort)
		}
		set.Estimators = r.describeAll(x, estimators, kept)
	})
	return set, err
}

// preferWindows replaces a result with a large observer by one on windows, if that is soon proved optimal and is smaller.
func (r *Ruling) preferWindows(ctx context.Context) error {
	job, tuned := r.job, r.tuned
	if r.onWindows() || job.Estimator == problem.EstimatorWhole || r.largestObserver() <= tuned.EstimatorStates {
		return nil
	}
	job.Estimator, job.Accepts.Unproved = problem.EstimatorWindows, true
	other, err := budget.Within(ctx, tuned.EstimatorWork, func(ctx context.Context) (*Ruling, error) { return SolveForRules(ctx, job, r.given) })
	if errors.Is(err, budget.ErrExceeded) {
		return budget.Check(ctx)
	}
	if err == nil && other.argument.Undecided == "" && other.largestObserver() < r.largestObserver() {
		r.result = other.result
	}
	return err
}

func (r *result) largestObserver() (states int) {
	for _, p := range r.components {
		if p.role == observer {
			states = max(states, p.States())
		}
	}
	return states
}

func (r *Ruling) findLoop() {
	if r.onWindows() {
		r.loop, r.predecessors = r.states, r.backward(anyEvent, everything)
	} else {
		r.loop, r.predecessors = r.estimatesOf(r.states), r.backward(anyEvent, onlyVisible)
	}
	r.suffixes = r.Suffixes(r.loop)
}

// stays returns the part of each suffix at variable k in which the closed loop has event e, which must involve no earlier variable.
func (r *Ruling) stays(e, k int) (parts []mdd.Set) {
	for _, suffix := range r.suffixes[k] {
		parts = append(parts, r.predecessors.Image(e, suffix, suffix))
	}
	return parts
}

// word gives each decision its condition. One may take a few times its share of the effort that is left.
func (r *Ruling) word(x *simplify.Simplifier, set *rules.Set, effort uint) {
	const shares = 3
	byKind := [...]map[string]*expr.Expr{needs: set.Needs, offers: set.Offers, possible: set.Possible}
	end := x.Spent() + effort
	for i, d := range r.decisions {
		conditions, name := byKind[d.kind], r.model.Events[d.event]
		if d.verbatim {
			conditions[name] = x.Verbatim(d.in)
			continue
		}
		left := end - min(end, x.Spent())
		conditions[name] = x.Separate(d.in, d.out, r.tuned.RuleWork+min(left, shares*left/uint(len(r.decisions)-i)))
	}
}

func (r *Ruling) isGiven(p *component) bool {
	return slices.ContainsFunc(r.given.Observers, func(a *automata.Automaton) bool { return system.Open(a) == p.Named })
}

// findAxes orders the axes as the model does its automata, so that rules read plants rather than specs.
func (r *Ruling) findAxes() {
	position, digits := map[*expr.Var]int{}, encode.Layout{}
	for _, v := range system.Declared(r.automata()) {
		position[v] = len(position)
	}
	for k, p := range slices.Backward(r.components) {
		if p.digit != nil {
			digits[p.digit.variable] = append(digits[p.digit.variable], k)
		} else if marks(p) && p.States() > 1 && !r.isGiven(p) {
			digits[p.Location()] = []int{k}
		}
	}
	r.amidBits = make([]bool, len(r.components))
	for v, own := range digits {
		for k := slices.Min(own) + 1; k <= slices.Max(own); k++ {
			r.amidBits[k] = true
		}
		r.axes = append(r.axes, &simplify.Axis{Var: v, Digits: own})
	}
	slices.SortFunc(r.axes, func(a, b *simplify.Axis) int { return cmp.Compare(position[a.Var], position[b.Var]) })
}

// withoutObservers leaves of a set what it says of the model.
func (r *Ruling) withoutObservers(set mdd.Set) mdd.Set {
	return r.Forget(set, r.variables(func(p *component) bool { return p.role == observer || r.isGiven(p) }))
}

// starts returns the initial states of the closed loop, and those of the model that the visible specs admit and it lacks.
func (r *Ruling) starts() (kept, dropped mdd.Set) {
	all, legal := r.initial()
	kept = r.And(legal, r.states)
	dropped = r.withoutObservers(r.Minus(all, kept))
	for _, p := range r.all {
		if dropped != mdd.Empty && followed(p) && p.Extended {
			dropped = r.And(dropped, r.encoder().Predicate(p.Extension.Invariant, p.Extension.Start))
		}
	}
	return kept, dropped
}
