package sensors

// Sensors are given up in the order of their names. A normal language never grows as events become
// unobservable. So a string that is lost stays lost as other sensors go, and one pass is enough. And what can
// be hidden together can be hidden in any order, so one test clears a whole batch of sensors.

import (
	"cmp"
	"context"
	"maps"
	"slices"

	"github.com/normsynth/normsynth/automata"
	"github.com/normsynth/normsynth/engine/internal/model"
	"github.com/normsynth/normsynth/engine/internal/schedule"
	"github.com/normsynth/normsynth/problem"
)

// search finds a minimal set of sensors by some tests. The first two may postpone a sensor, or leave it undecided.
type search struct {
	*model.Setting
	first  lossTest // for each sensor alone
	quick  lossTest // for one more sensor
	full   lossTest // for a batch with sensors that quick has postponed; it decides any batch of one
	recall lossTest // finds only what the others have found before

	cleared map[string]bool // the sensors that quick has found spare, in some batch
	alone   findings        // with only that sensor hidden
	final   findings        // with the spare ones before it hidden too
}

// findings has for each sensor that is decided the string that is lost without it, or nil if it is spare.
type findings map[string][]string

// by returns the search that has only one test.
func by(in *model.Setting, test lossTest) *search {
	return &search{Setting: in, first: test, quick: test}
}

// newSet returns the set in which no candidate is decided yet.
func newSet(in *model.Setting, candidates automata.Alphabet) *problem.SensorSet {
	return &problem.SensorSet{Kept: in.Events.Minus(in.Whole.Unobservable).Minus(candidates)}
}

// allSpare returns the set of a problem that needs no candidate.
func allSpare(in *model.Setting, candidates automata.Alphabet, empty bool) *problem.SensorSet {
	set := newSet(in, candidates)
	set.Empty, set.Spare = empty, candidates
	return set
}

// run returns the set. If a budget ends it, it returns what is known with the error.
func (s *search) run(ctx context.Context, candidates automata.Alphabet) (*problem.SensorSet, error) {
	var twins map[string]string
	if !s.Observable {
		twins = firstTwins(s.Whole, candidates)
	}
	s.alone, s.final, s.cleared = findings{}, findings{}, map[string]bool{}
	err := s.decide(ctx, slices.DeleteFunc(slices.Clone(candidates), func(e string) bool { return cmp.Or(twins[e], e) != e }))
	if model.UnlessBudget(err) != nil {
		return nil, err
	}
	set := newSet(s.Setting, candidates)
	for _, e := range candidates {
		twin := cmp.Or(twins[e], e)
		lost, decided := s.final[twin]
		alone, known := s.alone[twin]
		if alone != nil && (!decided || !s.Observable) {
			lost = alone
		}
		switch {
		case lost != nil && known:
			set.Needed = append(set.Needed, twinOf(problem.Sensor{Event: twin, Lost: lost, Essential: alone != nil}, e))
		case lost == nil && decided:
			set.Spare = append(set.Spare, e)
		default:
			set.Undecided = append(set.Undecided, e)
			err = cmp.Or(err, errUndecided)
		}
	}
	return set, err
}

// decide fills in the findings.
func (s *search) decide(ctx context.Context, sensors []string) error {
	sensors, err := s.tryAlone(ctx, sensors, s.first)
	if err != nil {
		return err
	} else if s.Observable {
		return s.decideObservable(ctx, sensors)
	}
	sensors = slices.DeleteFunc(sensors, func(e string) bool { return s.alone[e] != nil })
	if _, err := s.giveUp(ctx, s.Whole.Unobservable, sensors, s.final); err != nil {
		return err
	}
	// Whether others can stand in for a needed sensor is a question about that one alone.
	open := func(sensors []string, found findings) []string {
		return slices.DeleteFunc(sensors, func(e string) bool {
			_, known := s.alone[e]
			return known || found[e] == nil
		})
	}
	sensors, err = s.tryAlone(ctx, open(sensors, s.final), s.quick)
	for found := s.final; err == nil && len(sensors) > 0; {
		sensors, found = open(sensors, found), findings{}
		_, err = s.giveUp(ctx, s.Whole.Unobservable, sensors, found)
	}
	return err
}

// decideObservable is the rest of decide for observable languages. One can grow as
// events become unobservable, so the passes go on until no sensor can be taken.
func (s *search) decideObservable(ctx context.Context, sensors []string) error {
	for hidden := s.Whole.Unobservable; ; {
		more, err := s.giveUp(ctx, hidden, sensors, s.final)
		if err != nil || len(more) == len(hidden) {
			return err
		}
		hidden, sensors = more, slices.DeleteFunc(sensors, more.Has)
	}
}

// tryAlone hides each sensor alone, side by side. It returns them, less those that stay undecided.
func (s *search) tryAlone(ctx context.Context, sensors []string, test lossTest) ([]string, error) {
	lost, failures, tasks := make([][]string, len(sensors)), make([]error, len(sensors)), make([]*schedule.Task, len(sensors))
	for i, e := range sensors {
		failures[i] = errPostponed
		tasks[i] = &schedule.Task{Name: "without " + e, Do: func(ctx context.Context) error {
			lost[i], failures[i] = test(ctx, with(s.Whole.Unobservable, e), automata.Alphabet{e})
			if failures[i] == errUndecided || failures[i] == errPostponed {
				return nil
			}
			return failures[i]
		}}
	}
	err := s.Scheduler.Run(ctx, tasks...)
	var left []string
	for i, e := range sensors {
		if failures[i] == nil {
			s.alone[e] = lost[i]
		}
		if failures[i] != errUndecided {
			left = append(left, e)
		}
	}
	return left, err
}

// giveUp hides each sensor in turn that loses nothing, and returns all that is then hidden. It takes a postponed sensor
// to be spare, and goes on. One full test then confirms a batch of such guesses. If it fails, the quick test may have
// learnt which guess was wrong. Otherwise the next batch is half as large.
func (s *search) giveUp(ctx context.Context, hidden automata.Alphabet, sensors []string, found findings) (automata.Alphabet, error) {
	var failed automata.Alphabet // what is hidden in the last batch that failed
	for size := len(sensors); len(sensors) > 0; {
		b, err := s.guess(ctx, hidden, sensors, size)
		if err != nil {
			return nil, err
		} else if b.length > 1 && len(failed) > 0 && failed.Within(b.hidden) {
			size = max(1, b.postponed/2)
			continue
		} else if b.postponed > 0 {
			lost, err := s.ask(ctx, s.full, b.hidden, b.spare)
			if err != nil && err != errPostponed {
				return nil, err
			} else if lost == nil && err == nil {
				size = min(2*size, len(sensors))
				if failed.Within(b.hidden) { // it only took too long
					failed = nil
				}
			} else if b.length > 1 {
				failed = b.hidden
				continue
			} else {
				b.hidden, b.found[sensors[0]], size = hidden, lost, 2
			}
		}
		maps.Copy(found, b.found)
		for e, lost := range b.found {
			if _, known := s.alone[e]; !known && (lost == nil || e == sensors[0] && len(hidden) == len(s.Whole.Unobservable)) {
				s.alone[e] = lost
			}
		}
		hidden, sensors = b.hidden, sensors[b.length:]
	}
	return hidden, nil
}

// batch is what is found of some sensors in a row, provided that the postponed ones are spare.
type batch struct {
	length, postponed int
	found             findings
	spare             automata.Alphabet
	hidden            automata.Alphabet // with the spare ones
}

// guess returns the batch of the first sensor alone, if that is not postponed, and else one with at most some that are.
func (s *search) guess(ctx context.Context, hidden automata.Alphabet, sensors []string, most int) (batch, error) {
	b := batch{found: findings{}, hidden: append(make(automata.Alphabet, 0, len(hidden)+1), hidden...)}
	for _, e := range sensors {
		at, _ := slices.BinarySearch(b.hidden, e)
		b.hidden = slices.Insert(b.hidden, at, e)
		lost, known := s.alone[e]
		var err error
		if b.postponed > 0 && s.cleared[e] { // the batch needs its full test anyway
			lost, _ = s.recall(ctx, b.hidden, automata.Alphabet{e})
		} else if !known || len(b.hidden) > len(s.Whole.Unobservable)+1 {
			lost, err = s.ask(ctx, s.quick, b.hidden, automata.Alphabet{e})
			s.cleared[e] = lost == nil && err == nil
		}
		if err == errPostponed {
			b.postponed++
		} else if err != nil && err != errUndecided {
			return b, err
		}
		b.length++
		if err != errUndecided {
			b.found[e] = lost
		}
		if lost == nil && err != errUndecided {
			b.spare = append(b.spare, e)
		} else {
			b.hidden = slices.Delete(b.hidden, at, at+1)
		}
		if b.postponed == 0 || b.postponed == most {
			break
		}
	}
	return b, nil
}

// ask runs a test as a task.
func (s *search) ask(ctx context.Context, test lossTest, hidden, newly automata.Alphabet) (lost []string, err error) {
	failure := s.Scheduler.Run(ctx, &schedule.Task{Name: "without " + newly[0], Do: func(ctx context.Context) error {
		lost, err = test(ctx, hidden, newly)
		if err == errUndecided || err == errPostponed {
			return nil
		}
		return err
	}})
	return lost, cmp.Or(failure, err)
}

// with returns an alphabet with one more event.
func with(events automata.Alphabet, event string) automata.Alphabet {
	i, _ := slices.BinarySearch(events, event)
	return slices.Concat(events[:i], automata.Alphabet{event}, events[i:])
}
