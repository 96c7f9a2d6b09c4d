// Package culprit finds requirements that together cause a loss, and of which none can be spared.
//
// A trial solves the plant with some of the requirements. The search tries the
// nearest 0, 1, 2, 4, … of them until they cause the loss, and then runs a deletion
// filter, on halves first. For k culprits among n that is O(k log n) trials, each on
// the part of the plant that is connected to the loss. A first pass does the same on
// the closed subset around the requirements, which is quick and can only convict them.
//
// By the locality lemma, more requirements never give a larger supremal language, so
// a set that can spare no member has no smaller subset that would do. An observable
// supervisor is not supremal, and for that every subset of the result is tried too.
package culprit

import (
	"context"
	"slices"

	"github.com/normsynth/normsynth/problem"

	"github.com/normsynth/normsynth/automata"
	"github.com/normsynth/normsynth/engine/internal/network"
	"github.com/normsynth/normsynth/internal/budget"
)

// Loss is something that the best closed loop lacks.
type Loss struct {
	// Event is where it happens. It is empty for a loss of initial states, which can come from anywhere.
	Event string
	// Within has automata whose requirements are known to cause it; nil stands for all.
	Within []*automata.Automaton
	// In reports whether another closed loop, which is not empty, lacks it too.
	In func(ctx context.Context, closed problem.Loop) (bool, error)
}

// Set is some requirements that together cause a loss.
type Set struct {
	problem.Culprits
	Narrowed bool // some suspects were cleared

	kept group
}

// Find returns the culprits of a loss. An error, such as the end of a
// budget, comes with a set that causes the loss and may not be smallest.
func (f *Finder) Find(ctx context.Context, loss Loss) (Set, error) {
	part := f.partOf(loss.Event)
	s := &search{Finder: f, loss: loss, part: part, order: f.suspects(part, loss)}
	s.kept = f.withNeeds(s.order)
	suspects := len(s.kept)
	err := s.run(ctx)
	return Set{
		Culprits: problem.Culprits{Requirements: f.namesOf(s.kept), Read: f.namesOf(f.readIn(part)), Smallest: err == nil},
		Narrowed: len(s.kept) < suspects, kept: s.kept,
	}, err
}

// Holds reports whether the problem with all its requirements has a loss.
func (f *Finder) Holds(ctx context.Context, loss Loss) (bool, error) {
	part := f.partOf(loss.Event)
	return f.causes(ctx, part, f.withNeeds(f.ownersOf(part)), loss)
}

// search narrows the requirements that cause one loss.
type search struct {
	*Finder
	loss  Loss
	part  network.Subset
	order []int // the suspects, the nearest first
	kept  group // the least set so far that causes the loss
	local bool  // trials take only the closed subset around their requirements
}

func (s *search) run(ctx context.Context) error {
	if err := s.repeat(ctx); err != nil {
		return err
	}
	for _, s.local = range []bool{true, false} {
		if s.local && !s.monotone() {
			continue
		} else if err := s.grow(ctx); err != nil {
			return err
		} else if err := s.shrink(ctx); err != nil {
			return err
		}
	}
	if s.monotone() {
		return nil
	}
	return s.exhaust(ctx)
}

// try keeps a smaller set if it causes the loss.
func (s *search) try(ctx context.Context, smaller group) (bool, error) {
	if len(smaller) == len(s.kept) {
		return false, nil
	}
	part := s.part
	if s.local {
		part = s.around(smaller, s.part, s.loss.Event)
		if len(part) == 0 || 2*s.plantsIn(part) > s.plantsIn(s.part) {
			return false, budget.Spend(ctx, budget.Work(len(part))*budget.Microsecond)
		}
	}
	caused, err := s.causes(ctx, part, smaller, s.loss)
	if err != nil || !caused {
		return false, err
	}
	s.kept, s.latest = smaller, conviction{smaller, s.local}
	return true, nil
}

// repeat tries the culprits of the last loss. One requirement often causes several, and its trial is known.
func (s *search) repeat(ctx context.Context) error {
	if len(s.latest.kept) == 0 || slices.ContainsFunc(s.latest.kept, func(r int) bool { return !s.kept.Has(r) }) {
		return nil
	}
	s.local = s.latest.local
	_, err := s.try(ctx, s.latest.kept)
	return err
}

// grow tries ever more of the nearest suspects, since small problems are the quick ones.
func (s *search) grow(ctx context.Context) error {
	s.order = slices.DeleteFunc(s.order, func(r int) bool { return !s.kept.Has(r) })
	for n := 0; n < len(s.order); n = max(1, 2*n) {
		caused, err := s.try(ctx, s.withNeeds(s.order[:n]))
		if caused || err != nil {
			return err
		}
	}
	return nil
}

// shrink drops ever shorter runs of suspects, the farthest first.
func (s *search) shrink(ctx context.Context) error {
	for size := len(s.kept); size > 1; {
		size = (size + 1) / 2
		left := slices.Concat(s.order, s.kept) // a suspect may need one that is none
		left = slices.DeleteFunc(distinct(left), func(r int) bool { return !s.kept.Has(r) })
		slices.Reverse(left)
		for run := range slices.Chunk(left, size) {
			if _, err := s.try(ctx, s.without(s.kept, group(run).With())); err != nil {
				return err
			}
		}
	}
	return nil
}

// exhaust tries every subset of what is kept.
func (s *search) exhaust(ctx context.Context) error {
	seen := map[string]bool{}
	for waiting := []group{s.kept}; len(waiting) > 0; waiting = waiting[1:] {
		for _, r := range waiting[0] {
			smaller := s.without(waiting[0], group{r})
			if seen[keyOf(smaller)] {
				continue
			}
			seen[keyOf(smaller)] = true
			caused, err := s.try(ctx, smaller)
			if err != nil {
				return err
			} else if caused {
				return s.exhaust(ctx)
			}
			waiting = append(waiting, smaller)
		}
	}
	return nil
}

// distinct returns a list without its repetitions, in the same order.
func distinct(list []int) (first []int) {
	seen := map[int]bool{}
	for _, r := range list {
		if !seen[r] {
			seen[r] = true
			first = append(first, r)
		}
	}
	return first
}
