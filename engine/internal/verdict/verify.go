package verdict

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math/big"
	"slices"

	"github.com/normsynth/normsynth/problem"

	"github.com/normsynth/normsynth/automata"
	"github.com/normsynth/normsynth/engine/internal/model"
	"github.com/normsynth/normsynth/engine/internal/online"
	"github.com/normsynth/normsynth/engine/internal/schedule"
	"github.com/normsynth/normsynth/engine/internal/strategy"
	"github.com/normsynth/normsynth/guards"
	"github.com/normsynth/normsynth/internal/alphabet"
	"github.com/normsynth/normsynth/internal/budget"
	"github.com/normsynth/normsynth/internal/expr"
	"github.com/normsynth/normsynth/internal/system"
	"github.com/normsynth/normsynth/internal/tuning"
)

// Request says how to verify.
type Request struct {
	SpecsInForce, Count bool
	// Sound says that the supervisors are synthesis's own, and so pass every check but the last, for maximality.
	Sound bool
}

// Verify judges supervisors from any source, as engine.Verify describes.
func Verify(ctx context.Context, s *model.Setting, supervisors []model.Given, r Request) (*Judgement, error) {
	v := newVerification(s, supervisors, r.SpecsInForce)
	v.sound = r.Sound
	if r.Count {
		if err := v.checks.Run(ctx, s, "count", v.count); err != nil {
			return nil, err
		}
	}
	var err error
	if !r.Sound {
		err = v.findFault(ctx)
	}
	if err == nil && v.Verdict == "" {
		err = v.compare(ctx)
	}
	v.Judged = v.closedLoop()
	if v.Verdict == problem.Unsafe { // only then does it matter that the specs have no say
		v.Judged = problem.Loop{Components: v.Whole.Plants, Supervisors: v.controls}
	}
	v.Checks = v.checks
	return &v.Judgement, err
}

// verification is the state of one call of Verify.
type verification struct {
	*model.Setting
	Judgement
	checks   model.Checks
	extended bool
	sound    bool // see Request

	units    []*strategy.Unit
	controls []*guards.Supervisor // of the units: the given ones, then any specs in force
	given    []*guards.Supervisor
	specs    []*guards.Supervisor  // as judges, unless they are in force
	markers  []*automata.Automaton // the supervisors with an unmarked state
}

func newVerification(s *model.Setting, supervisors []model.Given, specsInForce bool) *verification {
	v, copied := &verification{Setting: s}, map[*automata.Automaton]string{}
	for _, u := range supervisors {
		if u.Spec != nil {
			copied[u.Spec] = u.Name
			continue
		}
		v.add(u.Supervisor)
		if a := u.Automaton; a != nil && a.MarkAll() != a {
			v.markers = append(v.markers, marker(a))
		}
	}
	v.given = slices.Clip(v.controls)
	v.extended = guards.ExtendedLoop(s.Whole.Components(), guards.Seeing(v.given))
	for _, k := range s.Problem.Specs {
		for _, a := range k.Components {
			name, inForce := copied[a]
			if !inForce && !specsInForce {
				v.specs = append(v.specs, guards.FromAutomaton(a.Renamed(k.Name)))
				continue
			}
			// The specs' marking counts in any case.
			a = a.MarkAll().Renamed(cmp.Or(name, k.Name+" (a spec in force)"))
			v.add(problem.Supervisor{Name: a.Name(), Automaton: a, Guards: guards.FromAutomaton(a)})
		}
	}
	return v
}

func (v *verification) add(u problem.Supervisor) {
	v.controls = append(v.controls, u.Guards)
	v.units = append(v.units, &strategy.Unit{Name: u.Name, Automaton: u.Automaton, Control: u.Guards})
}

// count gives only an upper bound, in a warning, if the estimates of an on-line supervisor are not soon listed.
func (v *verification) count(ctx context.Context) (err error) {
	loop := v.closedLoop()
	exact := func(ctx context.Context) (*big.Int, error) { return v.Backend.Count(ctx, loop) }
	if !guards.AnyOnLine(v.given) {
		v.ClosedLoopStates, err = exact(ctx)
		return err
	}
	v.ClosedLoopStates, err = budget.Within(ctx, tuning.Of(ctx).Windows.CountWork, exact)
	if !errors.Is(err, budget.ErrExceeded) || ctx.Err() != nil {
		return err
	}
	most, err := v.Backend.Count(ctx, problem.Loop{Components: loop.Components, Supervisors: guards.Seeing(v.given)})
	if err == nil {
		v.warnUncounted(&problem.Uncounted{Least: new(big.Int), Most: most})
	}
	return err
}

// listEstimates gives observers to the supervisors that keep their estimate on line, for the checks that need all estimates.
func (v *verification) listEstimates(ctx context.Context) error {
	if !guards.AnyOnLine(v.given) {
		return nil
	}
	listed, err := online.Listed(ctx, v.Backend, v.controls)
	if err != nil {
		return err
	}
	v.controls, v.given = listed, slices.Clip(listed[:len(v.given)])
	v.extended = guards.ExtendedLoop(v.Whole.Components(), v.given)
	for i, u := range v.units {
		u.Control = listed[i]
	}
	return nil
}

// closedLoop returns the plants, the specs and any further automata under the supervisors.
func (v *verification) closedLoop(further ...*automata.Automaton) problem.Loop {
	return problem.Loop{Components: append(v.Whole.Components(), further...), Supervisors: v.given}
}

// judges returns the controls, for a check on the plant alone. A control or a plant
// may read a spec's variables, so the specs follow. So do the ranges, without which
// a step that leaves one would count as impossible. Once the closed loop is known
// to be safe, neither refuses anything that the controls allow.
func (v *verification) judges() []*guards.Supervisor {
	if v.extended {
		return slices.Concat(v.controls, v.specs, model.Judges(system.Ranges()))
	}
	return v.controls
}

// refuser names the judge that does not allow a string of the plant, if there is one.
func (v *verification) refuser(ctx context.Context, judges []*guards.Supervisor, trace []string) (name string, err error) {
	i, err := model.Refuser(ctx, problem.Job{Plants: v.Whole.Plants}, judges, trace)
	if i < 0 {
		return "", err
	}
	return judges[i].Name(), nil
}

// findFault concludes nothing if the closed loop lies within the supremal language and does not block.
func (v *verification) findFault(ctx context.Context) error {
	if i := slices.IndexFunc(v.controls, func(c *guards.Supervisor) bool { return slices.ContainsFunc(c.Observers(), model.HasNoStates) }); i >= 0 {
		v.conclude(problem.Empty, nil, "the supervisor %s is empty", v.controls[i].Name())
	} else if slices.ContainsFunc(v.Whole.Plants, model.HasNoStates) {
		v.conclude(problem.Empty, nil, "no supervisor exists: a plant has no states")
	} else if v.extended {
		// A predicate may rule out every initial state.
		if starts, err := guards.HasStart(ctx, slices.Concat(v.Whole.Plants, declarations(guards.Controls(v.specs...))), v.controls); err != nil {
			return err
		} else if !starts {
			v.conclude(problem.Empty, nil, "the closed loop has no initial state")
		}
	}
	observation := schedule.Task{Name: "normality", Do: v.normality}
	if v.Observable {
		observation = schedule.Task{Name: "observability", Do: v.observability}
	}
	for _, step := range []schedule.Task{
		{Name: "safety", Do: v.safety}, {Name: "controllability", Do: v.controllability},
		observation, {Name: "nonconflict", Do: v.nonconflict},
	} {
		if v.Verdict != "" {
			return nil
		}
		if err := v.checks.Run(ctx, v.Setting, step.Name, step.Do); err != nil {
			return err
		}
	}
	return nil
}

// compare gives the verdict on a closed loop without a fault.
func (v *verification) compare(ctx context.Context) error {
	comparison := v.maximality
	if v.Observable {
		comparison = v.compareObservable
	}
	return v.safeIfUndecided(v.checks.Run(ctx, v.Setting, "maximality", comparison))
}

func (v *verification) safety(ctx context.Context) error {
	judges, named := v.specs, v.specs
	if v.extended {
		judges = slices.Concat(without(v.specs, v.controls), model.Judges(system.Ranges()))
		named = slices.Concat(v.specs, v.controls)
		if len(judges) == 1 && !system.HasVariables(slices.Concat(v.Whole.Components(), guards.Controls(v.controls...))) {
			return nil // no spec is left, and no range
		}
	}
	witness, found, err := v.Backend.Forbidden(ctx, problem.Loop{Components: v.Whole.Plants, Supervisors: v.controls}, judges, v.Events)
	if !found {
		return err
	}
	i, err := model.Refuser(ctx, problem.Job{Plants: v.Whole.Plants}, named, witness)
	if i >= 0 && i < len(v.specs) {
		v.conclude(problem.Unsafe, witness, "the supervisors allow the witness, and the spec %s forbids it", named[i].Name())
	} else {
		v.conclude(problem.Unsafe, witness, "the supervisors allow the witness, and it takes a variable out of its range")
	}
	return err
}

// admittedPlant returns the plants with only the initial states that the judges admit. A supervisor may refuse the others.
func (v *verification) admittedPlant() []*automata.Automaton {
	if !v.extended {
		return v.Whole.Plants
	}
	return append(slices.Clone(v.Whole.Plants), startingIn(system.Admitted(guards.Controls(guards.Seeing(v.judges())...))))
}

// disabled finds a string of the plant that the supervisors allow but for its last event, which is one of among.
func (v *verification) disabled(ctx context.Context, among automata.Alphabet) (witness []string, by string, err error) {
	// An invariant can disable events that it does not name.
	if len(among) == 0 || !v.extended && !slices.ContainsFunc(v.controls, func(c *guards.Supervisor) bool { return alphabet.Sorted(among).HasAny(c.Events()) }) {
		return nil, "", nil
	}
	witness, found, err := v.Backend.Forbidden(ctx, problem.Loop{Components: v.admittedPlant()}, v.judges(), among)
	if !found || len(witness) == 0 {
		return nil, "", err
	}
	by, err = v.refuser(ctx, v.judges(), witness)
	return witness, by, err
}

func (v *verification) controllability(ctx context.Context) error {
	uncontrollable := v.Whole.Uncontrollable
	for _, variable := range system.Declared(v.Whole.Plants) {
		if variable.Input && !v.Whole.Unpreventable(variable.Name) {
			uncontrollable = uncontrollable.Union(automata.Alphabet{variable.Name})
		}
	}
	witness, by, err := v.disabled(ctx, uncontrollable)
	if witness != nil {
		v.conclude(problem.Uncontrollable, witness, "the supervisor %s disables the witness's last event, %s, which is uncontrollable", by, witness[len(witness)-1])
	}
	return err
}

func (v *verification) nonconflict(ctx context.Context) error {
	loop := v.closedLoop(v.markers...)
	loop.WantOccurring = true
	blocking, err := v.Backend.Blocking(ctx, loop)
	if !blocking.Found {
		v.Occurring = blocking.Occurring
		return err
	}
	witness, missed, err := missedGoal(ctx, v.Setting, v.closedLoop(v.markers...), blocking.Witness)
	if err != nil {
		return err
	}
	v.conclude(problem.Conflicting, witness, "%s", missed)
	for _, a := range v.markers {
		if a.Extended() {
			continue
		} else if marked, err := automata.Trim(ctx, a); err == nil && model.HasNoStates(marked) {
			v.Proof += fmt.Sprintf("; %s marks nothing, so mark all its states if it is only to enable and disable", a.Name())
			break
		}
	}
	units := v.units
	if v.extended {
		units = units[:len(v.given)] // a spec's variables cannot be in a loop twice
		if entangled(units) {
			return nil
		}
	}
	if err := presumeJobs(ctx, v.Setting, units); err != nil {
		return err
	}
	v.Conflict, err = blame(ctx, v.Setting, units, false, witness)
	return err
}

// entangled reports whether the units cannot be run one by one: one has variables, or another reads its location.
func entangled(units []*strategy.Unit) bool {
	var all []*automata.Automaton
	for _, u := range units {
		if u.Automaton != nil {
			all = append(all, u.Automaton)
		}
	}
	declared := system.Declared(all)
	return !system.Tracked(all...) || slices.ContainsFunc(all, func(a *automata.Automaton) bool {
		x := system.Open(a).Extension
		return x != nil && slices.ContainsFunc(expr.Reads(x.Expressions()...), func(v *expr.Var) bool { return v != x.Location && slices.Contains(declared, v) })
	})
}

// maximality compares with the monolithic result, within which the closed loop now lies.
func (v *verification) maximality(ctx context.Context) error {
	language := v.Language
	if v.onlyRepeats() {
		v.conclude(problem.Optimal, nil, "the closed loop is safe and nonblocking, and the supervisors forbid only what the specs do, so it is %s", language)
		return nil
	}
	if v.marksAsSpecs(ctx) { // as in an exported file; they then mark all that the result does
		v.markers = nil
	}
	job := v.Whole
	job.Accepts = problem.Leeway{OnLine: len(v.markers) == 0, Unproved: true}
	var solved problem.Result
	var control *guards.Supervisor
	work, err := budget.Measure(ctx, func(ctx context.Context) (err error) {
		solved, control, err = v.Control(ctx, job)
		return err
	})
	if err != nil {
		return err
	}
	best := problem.Loop{Components: job.Components(), Supervisors: []*guards.Supervisor{control}}
	witness, lost, err := v.lostWithin(ctx, best, work)
	if lost {
		v.concludeLost(witness, language)
		return nil
	} else if err != nil {
		return err
	}
	if fewer, err := startsInFewer(ctx, v.Setting, best, v.given); err != nil {
		return err
	} else if fewer {
		v.conclude(problem.Restrictive, nil, "the closed loop is safe and nonblocking, but the supervisors cannot start in every initial state that %s keeps", language)
		return nil
	}
	witness, err = v.unmarked(ctx, best)
	if witness != nil {
		v.conclude(problem.Restrictive, witness, "the closed loop allows all that %s does, but a supervisor does not mark the witness, which %[1]s marks", language)
	} else if argument := solved.Argument(); err == nil && argument.Undecided != "" {
		v.conclude(problem.Safe, nil, "the closed loop is safe and nonblocking; whether it is all of %s is undecided, since %s", language, argument.Undecided)
		v.Warnings = append(v.Warnings, argument.Advice("it is optimal"))
	} else if err == nil {
		v.conclude(problem.Optimal, nil, "by comparison, the closed loop is safe, nonblocking and allows every string of the monolithic %s", language)
	}
	return err
}

// lostWithin is lostFrom, which may have to list the estimates of an on-line supervisor. If synthesis has
// given up on that for the sound supervisors, it gets little more than the work of solving. Told to use windows, it has not tried.
func (v *verification) lostWithin(ctx context.Context, best problem.Loop, solving budget.Work) (witness []string, lost bool, err error) {
	if !v.sound || v.Whole.Estimator == problem.EstimatorWindows || !guards.AnyOnLine(best.Supervisors) {
		return v.lostFrom(ctx, best)
	}
	err = budget.DoWithin(ctx, solving+tuning.Of(ctx).ComparisonWork, func(ctx context.Context) (err error) {
		witness, lost, err = v.lostFrom(ctx, best)
		return err
	})
	if errors.Is(err, budget.ErrWithdrawn) {
		return nil, false, fmt.Errorf("the optimal supervisor keeps its state estimate on line, and has too many estimates to compare: %w", budget.ErrWork)
	}
	return witness, lost && err == nil, err
}

// lostFrom finds a string of a normal closed loop that the supervisors forbid. That loop has
// every lookalike of its strings, so an on-line supervisor forbids one just if its seeing one does.
func (v *verification) lostFrom(ctx context.Context, best problem.Loop) (witness []string, lost bool, err error) {
	witness, lost, err = v.Backend.Forbidden(ctx, best, without(guards.Seeing(v.given), v.specs), v.Events)
	if !lost || len(witness) == 0 {
		return witness, lost, err
	}
	allowed, _, err := online.FirstRefusal(ctx, v.given, witness[:len(witness)-1])
	return witness[:allowed+1], err == nil, err
}
