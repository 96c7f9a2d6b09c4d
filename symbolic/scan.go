package symbolic

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/normsynth/normsynth/automata"
	"github.com/normsynth/normsynth/controller/rules"
	"github.com/normsynth/normsynth/internal/budget"
	"github.com/normsynth/normsynth/internal/expr"
	"github.com/normsynth/normsynth/internal/words"
	"github.com/normsynth/normsynth/symbolic/internal/mdd"
)

// scan is what generated code does between the moves of the plant: it fires the first command that
// it allows and does not withhold, until there is none. A confirmed command counts as an event of the plant while it is requested.
type scan struct {
	*examination
	order    []int           // the commands that it fires, each unobservable one followed by its refusal
	ready    map[int]mdd.Set // before anything is withheld
	refusals map[string]string
	requests []int // the confirmed commands, in its order
	rivals   map[int][]rivalry
}

// withholding has, for some commands, the states of the controller in which a scan leaves them out.
type withholding map[int]mdd.Set

// errLongSearch ends a search that nobody gave a deadline.
var errLongSearch = fmt.Errorf("the search through the states of the scan takes longer than it may without a deadline: %w", budget.ErrTime)

// checkScan decides whether the scan ends and runs. To direct it is to repair it, if it needs that.
func (x *examination) checkScan(ctx context.Context, scope rules.Scope) error {
	found := x.found
	// With confluence, every order leads to the same quiet states.
	if found.Confluent.Passed() && found.NonblockingUnderControl.Passed() && x.firesEveryCommand() {
		found.ScanEnds, found.Runs, found.ScanBound = &rules.Check{Holds: true}, &rules.Check{Holds: true}, found.Bound
		return nil
	}
	if !x.firesEveryCommand() {
		x.lost = mdd.Empty // the plant may then move where a command is enabled
	}
	s := &scan{examination: x, rivals: map[int][]rivalry{}}
	decide := func(ctx context.Context) error { return s.decide(ctx, scope) }
	if scope == rules.Survey {
		return s.briefly(ctx, decide)
	}
	if _, limited := ctx.Deadline(); limited {
		return decide(ctx)
	}
	err := budget.DoWithin(ctx, x.tuned.ScanWork, decide)
	if errors.Is(err, budget.ErrWithdrawn) {
		return errLongSearch
	}
	return err
}

// briefly runs work that may be left undone.
func (s *scan) briefly(ctx context.Context, work func(context.Context) error) error {
	if err := budget.DoWithin(ctx, s.tuned.SurveyWork, work); !errors.Is(err, budget.ErrWithdrawn) {
		return err
	}
	return nil
}

func (s *scan) decide(ctx context.Context, scope rules.Scope) error {
	if len(s.loop.Once) > 0 {
		if err := s.remember(ctx); err != nil {
			return err
		}
	}
	// While a repair may follow, what is known of the plain scan is not the answer.
	found := &s.found.Scan
	if scope == rules.Directing {
		found = &rules.Scan{}
	}
	var r *regime
	err := s.Do(ctx, func() {
		s.prepare()
		r, found.Unrivalled = s.regime(nil), s.unrivalled(nil)
		s.judgeEnding(r, found)
	})
	if err != nil {
		return err
	}
	running := func(ctx context.Context) error { return s.stage(ctx, func() { s.judgeRunning(r, found) }) }
	if found.ScanEnds.Holds || scope == rules.Survey {
		err = running(ctx)
	} else { // the scan has failed already
		err = s.briefly(ctx, running)
	}
	if err != nil || scope != rules.Directing {
		return err
	}
	if !found.ScanEnds.Holds || !found.Runs.Holds {
		if err := s.stage(ctx, func() { s.repair(found) }); err != nil {
			return err
		}
	}
	s.found.Scan = *found
	return nil
}

// firesEveryCommand reports whether a scan is just one way to run the commands to their end, and only its end counts.
func (x *examination) firesEveryCommand() bool {
	return len(x.found.Confirmed) == 0 && len(x.loop.Once) == 0 && len(x.loop.Order) == len(x.commands) && len(x.goalNames()) == 1
}

// remember adds to the loop, for each unobservable command, an automaton that knows whether this scan has given it.
// That takes two kinds of event which the model lacks: the plant ignores a command, and a scan follows on no move of the plant.
func (s *scan) remember(ctx context.Context) (err error) {
	loop := s.loop
	var names words.Names
	var between []string
	for _, name := range s.model.Events {
		names.Take(name)
		if !slices.Contains(loop.Order, name) || s.found.Confirmed.Has(name) {
			between = append(between, name)
		}
	}
	idle := names.Take("next scan")
	between = append(between, idle)
	s.refusals = map[string]string{"": idle}
	for _, command := range loop.Once {
		refusal := names.Take("ignored " + command)
		s.refusals[command] = refusal
		b := automata.NewBuilder("given "+command, append(slices.Clone(between), command, refusal)...)
		no, yes := b.AddState("no", true), b.AddState("yes", true)
		b.AddTransition(no, command, yes)
		b.AddTransition(no, refusal, yes)
		for _, name := range between {
			b.AddTransition(no, name, no)
			b.AddTransition(yes, name, no)
		}
		given, err := b.Build()
		if err != nil {
			return err
		}
		loop.Specs, loop.Hidden = append(slices.Clip(loop.Specs), given), append(slices.Clip(loop.Hidden), given)
	}
	s.examination, err = examine(ctx, loop, s.by, s.found)
	if err != nil {
		return err
	}
	return s.explore(ctx)
}

// prepare finds what the scan fires and requests, and where.
func (s *scan) prepare() {
	s.ready = s.allowed()
	for _, name := range s.loop.Order {
		e := s.model.Events.Index(name)
		if s.found.Confirmed.Has(name) {
			s.requests = append(s.requests, e)
		} else {
			s.order = append(s.order, e)
		}
		if refusal, ok := s.refusalOf(e); ok {
			s.order = append(s.order, refusal)
			s.ready[refusal] = s.predecessors.Image(refusal, mdd.All, s.ready[e])
			s.ready[e] = s.can[e]
		}
	}
	s.findRivals()
}

// refusalOf returns the event by which the plant ignores an unobservable command.
func (s *scan) refusalOf(e int) (refusal int, ok bool) {
	name, ok := s.refusals[s.model.Events[e]]
	return s.model.Events.Index(name), ok
}

func (s *scan) regime(withheld withholding) *regime {
	ready := map[int]mdd.Set{}
	for _, e := range s.order {
		ready[e] = s.ready[e]
	}
	for _, e := range s.order {
		ready[e] = s.Minus(ready[e], withheld[e])
		if refusal, ok := s.refusalOf(e); ok {
			ready[refusal] = s.Minus(ready[refusal], withheld[e])
		}
	}
	return s.requesting(withheld).regimeOf(s.order, ready, firstOnly)
}

// judgeEnding records whether the scan under a regime ends, and that it does not run if that follows.
func (s *scan) judgeEnding(r *regime, found *rules.Scan) {
	if s.found.FiniteResponse.Passed() {
		found.ScanEnds, found.ScanBound = &rules.Check{Holds: true}, s.found.Bound
		return
	}
	var ends *rules.Check
	if s.wide() {
		ends = r.probe(mdd.Empty)
	}
	underControl := ends != nil
	if ends == nil {
		ends, found.ScanBound, underControl = s.ending(r)
	}
	found.ScanEnds = s.inModel(ends)
	// A trace names the outcome of a step that has several. With none such, nothing leads out of the cycle.
	branches := func(item string) bool { return s.model.Events.Index(item) < 0 }
	if underControl && !slices.ContainsFunc(ends.Cycle, branches) {
		found.Runs = &rules.Check{Trace: slices.Clone(ends.Trace)}
	}
}

func (s *scan) judgeRunning(r *regime, found *rules.Scan) {
	if found.Runs == nil {
		found.Runs = s.inModel(s.running(r, s.found.FiniteResponse.Passed()))
	}
}

// running decides whether the scan keeps every goal within reach.
func (s *scan) running(r *regime, finite bool) *rules.Check {
	if s.wide() && s.lost != mdd.Empty {
		if check := r.probe(s.lost); check != nil {
			return check
		}
	}
	if s.wide() && finite && r.homes() {
		return &rules.Check{Holds: true}
	}
	lost, goal := s.lostUnder(r, (*closedLoop).reach)
	check := &rules.Check{Holds: lost == mdd.Empty, Goal: goal}
	if s.Meets(lost, s.starts) {
		check.Trace = s.model.StartName(s.least(s.And(lost, s.starts)))
	} else if !check.Holds {
		check.Trace, _ = r.strict().somePath(lost)
	}
	return check
}

// ending decides whether every scan ends, and bounds its length. Code is told of all that the plant
// has done since the last scan, so here the plant may take any number of steps from a quiet state.
// underControl says that it has found an endless scan which needs no such liberty.
func (s *scan) ending(r *regime) (ends *rules.Check, bound int, underControl bool) {
	loose := r.loose()
	f := loose.footprintOf(s.order, nil)
	if run := f.longestRun(loose.reach()); run.endless == mdd.Empty {
		return &rules.Check{Holds: true}, run.length, false
	}
	if run := f.longestRun(r.local().reach()); run.endless != mdd.Empty {
		// Another group may be endless too, and keep the plant from the steps that lead there.
		strict := r.strict()
		strict.reachable = strict.reach()
		return strict.lasso(s.order, strict.footprintOf(s.order, nil).longestRun(strict.reachable).endless), 0, true
	}
	commands, plant := loose.forward(among(s.order), everything), loose.forward(among(r.plantEvents()), everything)
	states := commands.Closure(s.starts, mdd.All)
	for before := mdd.Empty; states != before; {
		before = states
		states = s.Or(states, commands.Closure(plant.Closure(r.quietIn(states), mdd.All), mdd.All))
	}
	run := f.longestRun(states)
	if run.endless == mdd.Empty {
		return &rules.Check{Holds: true}, run.length, false
	}
	return loose.lasso(run.events, s.And(run.endless, states)), 0, false
}

// inModel removes from a check the events that remember added.
func (s *scan) inModel(c *rules.Check) *rules.Check {
	for _, added := range s.refusals {
		isAdded := func(item string) bool { return item == added }
		c.Trace, c.Cycle = slices.DeleteFunc(c.Trace, isAdded), slices.DeleteFunc(c.Cycle, isAdded)
	}
	return c
}

// repair looks for conditions under which the scan ends and runs. It judges the conditions as they
// are written, and records them only if they pass.
func (s *scan) repair(found *rules.Scan) {
	s.lost = mdd.Empty // it may be won by waiting
	conditions := s.conditionsFor(s.direct())
	c, withheld := s.reader(), withholding{}
	directed := rules.Scan{Directed: map[string]*expr.Expr{}}
	for _, e := range slices.Concat(s.order, s.requests) {
		if p := conditions[e]; p != nil {
			withheld[e], directed.Directed[s.model.Events[e]] = s.Minus(mdd.All, c.Predicate(p)), p
		}
	}
	r := s.regime(withheld)
	s.judgeEnding(r, &directed)
	s.judgeRunning(r, &directed)
	if directed.ScanEnds.Holds && directed.Runs.Holds {
		directed.Unrivalled = s.unrivalled(withheld)
		directed.Unused, directed.Stops = s.losses(r, withheld)
		*found = directed
	}
}

// losses returns the commands that a directed scan never gives, and the stops that it withholds at times.
func (s *scan) losses(r *regime, withheld withholding) (unused, stops automata.Alphabet) {
	l := r.loose()
	states, back := l.reach(), l.backward(anyEvent, everything)
	for _, name := range slices.Sorted(slices.Values(s.loop.Order)) {
		e := s.model.Events.Index(name)
		if !s.Meets(states, back.Image(e, mdd.All, mdd.All)) {
			unused = append(unused, name)
		}
		if withheld[e] != mdd.Empty && s.stops(e) {
			stops = append(stops, name)
		}
	}
	return unused, stops
}
