package engine_test

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"testing"

	"github.com/normsynth/normsynth/problem"

	"github.com/normsynth/normsynth/automata"
	"github.com/normsynth/normsynth/engine"
	"github.com/normsynth/normsynth/explicit"
	"github.com/normsynth/normsynth/internal/budget"
	"github.com/normsynth/normsynth/internal/family"
	"github.com/normsynth/normsynth/internal/testkit/reference"
	"github.com/normsynth/normsynth/internal/tuning"
	"github.com/normsynth/normsynth/symbolic"
)

// supremalHiding is the reference's language for a job with other unobservable events.
func supremalHiding(job engine.Job, hidden ...[]string) *automata.Automaton {
	job.Unobservable = automata.NewAlphabet(slices.Concat(hidden...)...)
	return reference.SupCN(job)
}

// separates reports whether a string is in the closure of more and not in that of less.
func separates(events []string, more, less *automata.Automaton) bool {
	return events != nil && more.Run(events) != automata.None && less.Run(events) == automata.None
}

func checkSensorSet(job engine.Job, set *problem.SensorSet) error {
	best, all := reference.SupCN(job), slices.Clone(set.Spare)
	if set.Empty != (best.States() == 0) || !reference.Same(supremalHiding(job, job.Unobservable, set.Spare), best) {
		return fmt.Errorf("not sufficient, or wrong about being empty")
	}
	for _, s := range set.Needed {
		all = append(all, s.Event)
		if !separates(s.Lost, best, supremalHiding(job, job.Unobservable, set.Spare, []string{s.Event})) {
			return fmt.Errorf("%q is not lost without %s", s.Lost, s.Event)
		}
		alone := supremalHiding(job, job.Unobservable, []string{s.Event})
		if s.Essential && !separates(s.Lost, best, alone) || !s.Essential && !reference.Same(alone, best) {
			return fmt.Errorf("wrong about %s being essential", s.Event)
		}
	}
	if slices.Sort(all); !slices.Equal(all, best.Events().Minus(job.Unobservable)) {
		return fmt.Errorf("%v are not the observable events", all)
	}
	return nil
}

func checkSensorAdvice(job engine.Job, advice *problem.SensorAdvice) error {
	now, seeing := reference.SupCN(job), supremalHiding(job)
	count := func(loop *automata.Automaton) int64 {
		return int64(reference.Count(slices.Concat(job.Plants, job.Specs), loop))
	}
	if advice.ClosedLoopStates.Int64() != count(now) {
		return fmt.Errorf("want %d closed-loop states", count(now))
	} else if same := reference.Same(seeing, now); same && advice.Together != nil || !same && !separates(advice.Together, seeing, now) {
		return fmt.Errorf("wrong about all sensors together")
	} else if !slices.IsSortedFunc(advice.Gains, func(a, b problem.SensorGain) int { return b.ClosedLoopStates.Cmp(a.ClosedLoopStates) }) {
		return fmt.Errorf("the largest gain is not first")
	}
	for _, e := range job.Unobservable {
		with := supremalHiding(job, job.Unobservable.Minus(automata.Alphabet{e}))
		i := slices.IndexFunc(advice.Gains, func(g problem.SensorGain) bool { return g.Event == e })
		if (i < 0) != reference.Same(with, now) {
			return fmt.Errorf("wrong about whether %s gains", e)
		} else if i >= 0 && (!separates(advice.Gains[i].Gained, with, now) || advice.Gains[i].ClosedLoopStates.Int64() != count(with)) {
			return fmt.Errorf("wrong about what %s gains", e)
		}
	}
	return nil
}

func TestSensorsOnRandomProblems(t *testing.T) {
	t.Parallel()
	seen := map[string]int{}
	for seed := range 200 {
		p := reference.Problem(reference.Rand(seed))
		if seed%3 == 0 { // hide more, so that there is more to suggest
			p.Unobservable = p.Unobservable.Union(reference.Subset(reference.Rand(-seed), automata.EventsOf(p.Job(engine.SupCN).Plants...), 0.3))
		}
		o := engine.Options{Backend: explicit.Backend{}, Jobs: 1, Property: []engine.Property{engine.SupCN, engine.SupN}[seed%5/4]}
		set, advice := reference.Must(engine.Sensors(t.Context(), p, o)), reference.Must(engine.SuggestSensors(t.Context(), p, o))
		for _, err := range []error{checkSensorSet(p.Job(o.Property), set), checkSensorAdvice(p.Job(o.Property), advice)} {
			if err != nil {
				t.Fatalf("seed %d: %v\n%+v\n%+v", seed, err, set, advice)
			}
		}
		o.Backend, o.Jobs = symbolic.Backend{}, 3
		if got := fmt.Sprint(reference.Must(engine.Sensors(t.Context(), p, o)), reference.Must(engine.SuggestSensors(t.Context(), p, o))); got != fmt.Sprint(set, advice) {
			t.Fatalf("seed %d: the symbolic back-end gives\n%s\nand the explicit one\n%v %v", seed, got, set, advice)
		}
		for kind, is := range map[string]bool{
			"empty": set.Empty, "spare": !set.Empty && len(set.Spare) > 0, "gain": len(advice.Gains) > 0,
			"replaceable":   slices.ContainsFunc(set.Needed, func(s problem.Sensor) bool { return !s.Essential }),
			"only together": len(advice.Gains) == 0 && advice.Together != nil,
		} {
			if is {
				seen[kind]++
			}
		}
	}
	if len(seen) < 5 {
		t.Errorf("the problems lack a kind of answer: %v", seen)
	}
}

func BenchmarkSensorsMRI(b *testing.B) {
	p := loadMRI(".")
	for b.Loop() {
		reference.Must(engine.Sensors(b.Context(), p, engine.Options{Backend: explicit.Backend{}}))
	}
}

// asIfLarge sends a small problem the way of a large one. The seed picks which of the methods there answer.
func asIfLarge(ctx context.Context, seed int) context.Context {
	return tuning.With(ctx, func(t *tuning.Thresholds) {
		t.WholeSensorWork = 0
		method := seed % 5
		if method == 0 {
			return
		}
		t.FirstWalks, t.QuickSensorWork, t.SensorWalks = 0, 0, tuning.Share{}
		t.BatchWalks, t.SensorSubsets = tuning.Share{Weight: 1}, tuning.Share{Weight: 1}
		switch method {
		case 1:
			t.SensorSubsets.HeadStart, t.QuickSensorWork = budget.Second, 2*budget.Millisecond
		case 2:
			t.SensorSubsets.HeadStart = budget.Second
		case 3:
			t.SensorWhole.HeadStart = budget.Second
		case 4:
			t.SensorPairs.HeadStart = budget.Second
		}
	})
}

func TestSensorsAsIfLarge(t *testing.T) {
	t.Parallel()
	for seed := range 160 {
		p, ctx := reference.Problem(reference.Rand(seed)), asIfLarge(t.Context(), seed/2)
		if seed%7 == 0 {
			ctx = withoutWalk(ctx)
		}
		o := engine.Options{Backend: []engine.Backend{explicit.Backend{}, symbolic.Backend{}}[seed%2], Property: []engine.Property{engine.SupCN, engine.SupN}[seed%5/4]}
		set, advice := reference.Must(engine.Sensors(ctx, p, o)), reference.Must(engine.SuggestSensors(ctx, p, o))
		if err := cmp.Or(checkSensorSet(p.Job(o.Property), set), checkSensorAdvice(p.Job(o.Property), advice)); err != nil {
			t.Fatalf("seed %d: %v\n%+v\n%+v", seed, err, set, advice)
		}
	}
}

func TestSensorsAsIfLargeWithPredicates(t *testing.T) {
	t.Parallel()
	compared := 0
	for seed := range 200 {
		p, o := problemOfJob(reference.ExtendedJob(reference.Rand(seed), seed%3 > 0)), engine.Options{Backend: explicit.Backend{}}
		want, err := engine.Sensors(t.Context(), p, o)
		if err != nil || want.Empty {
			continue // an event branches, or there is nothing to compare
		}
		got := reference.Must(engine.Sensors(asIfLarge(t.Context(), seed/2), p, o))
		if compared++; !slices.Equal(got.Spare, want.Spare) || !slices.EqualFunc(got.Needed, want.Needed, func(a, b problem.Sensor) bool { return a.Essential == b.Essential }) {
			t.Fatalf("seed %d: got %+v, want %+v", seed, got, want)
		} else if err := checkLostStrings(t.Context(), p, got); err != nil {
			t.Fatalf("seed %d: %v\n%+v", seed, err, got)
		}
	}
	if compared < 40 {
		t.Errorf("only %d problems were compared", compared)
	}
}

// allows reports whether the supremal supervisor lets the plant follow a trace.
func allows(ctx context.Context, p *engine.Problem, trace []string) bool {
	r := reference.Must(engine.Solve(ctx, p, engine.Options{Form: engine.FormGuards, NoVerify: true}))
	if r.Verdict == engine.Empty {
		return false
	}
	s := reference.Must(engine.Simulate(p, r.Supervisors))
	// The simulation adds an item of its own if the least initial state is lost.
	return !slices.ContainsFunc(trace, func(item string) bool { return s.Step(item) != nil }) && len(s.Trace()) == len(trace)
}

// checkLostStrings fails unless each lost string is allowed with its sensor, and not without.
func checkLostStrings(ctx context.Context, p *engine.Problem, set *problem.SensorSet) error {
	for _, s := range set.Needed {
		less := p.Clone()
		less.Unobservable = p.Unobservable.Union(automata.Alphabet{s.Event})
		if !s.Essential {
			less.Unobservable = less.Unobservable.Union(set.Spare)
		}
		if !allows(ctx, p, s.Lost) || allows(ctx, less, s.Lost) {
			return fmt.Errorf("%q is not lost without %s", s.Lost, s.Event)
		}
	}
	return nil
}

// On a line, the lost strings of far stations are pieced together from the ways to their neighbours.
func TestSensorsOfLongLines(t *testing.T) {
	t.Parallel()
	for name, c := range map[string]struct {
		p             *engine.Problem
		needed, spare int
	}{"worn": {family.Worn(30), 90, 60}, "transfer": {family.Transfer(12), 73, 0}} {
		set := reference.Must(engine.Sensors(t.Context(), c.p, engine.Options{}))
		if len(set.Needed) != c.needed || len(set.Spare) != c.spare {
			t.Errorf("%s: %d are needed and %d spare; want %d and %d", name, len(set.Needed), len(set.Spare), c.needed, c.spare)
		}
		set.Needed = slices.DeleteFunc(set.Needed, func(s problem.Sensor) bool { return !s.Essential })
		slices.SortStableFunc(set.Needed, func(a, b problem.Sensor) int { return len(b.Lost) - len(a.Lost) })
		set.Needed = set.Needed[:2]
		if err := checkLostStrings(t.Context(), c.p, set); err != nil {
			t.Errorf("%s: %v", name, err)
		}
	}
}

// A walk strays, and its string is cut down. No sensor of this plant needs one of over 14 events.
func TestWalksGiveLostStringsThatCanBeRead(t *testing.T) {
	t.Parallel()
	p := loadMRI(".")
	set := reference.Must(engine.Sensors(asIfLarge(t.Context(), 0), p, engine.Options{Backend: explicit.Backend{}}))
	longest := slices.MaxFunc(set.Needed, func(a, b problem.Sensor) int { return len(a.Lost) - len(b.Lost) })
	if len(longest.Lost) > 28 {
		t.Errorf("the string that is lost without %s has %d events", longest.Event, len(longest.Lost))
	}
	set.Needed = []problem.Sensor{longest}
	if err := checkLostStrings(t.Context(), p, set); err != nil {
		t.Error(err)
	}
}

// What is known at a limit must be true of the final answer.
func TestSensorsKeepWhatIsKnown(t *testing.T) {
	t.Parallel()
	p, partial := loadMRI("."), 0
	o := engine.Options{Backend: explicit.Backend{}, Jobs: 1}
	whole := reference.Must(engine.Sensors(t.Context(), p, o))
	for _, tasks := range []int{20, len(whole.Needed) + len(whole.Spare) + 20} {
		ctx, cancel := context.WithCancelCause(t.Context())
		o.Progress = func(now problem.Progress) {
			if now.Done >= tasks {
				cancel(engine.ErrBudget)
			}
		}
		set, err := engine.Sensors(ctx, p, o)
		if cancel(nil); err == nil || set == nil {
			continue
		}
		partial++
		if len(set.Undecided) == 0 || !set.Spare.Within(whole.Spare) || len(set.Needed)+len(set.Spare)+len(set.Undecided) != len(whole.Needed)+len(whole.Spare) {
			t.Errorf("after %d tasks: %+v", tasks, set)
		}
		for _, s := range set.Needed {
			if whole.Spare.Has(s.Event) {
				t.Errorf("after %d tasks: %s is not needed", tasks, s.Event)
			}
		}
	}
	if partial == 0 {
		t.Error("no run gave a partial answer")
	}
}

func TestALongLineWithNoSpecNeedsNoSensor(t *testing.T) {
	t.Parallel()
	p := family.Handover(30)
	p.Specs = nil
	set, err := engine.Sensors(t.Context(), p, engine.Options{})
	if err != nil || len(set.Needed)+len(set.Undecided) > 0 || len(set.Spare) == 0 {
		t.Errorf("got %+v, %v", set, err)
	}
}
