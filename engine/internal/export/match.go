package export

// An export is the same on every run, so supervisors that say just what it says have its closed loop.
// The comparison reads only how they are written, and may therefore miss that two are equivalent.

import (
	"cmp"
	"encoding/binary"
	"fmt"
	"slices"

	"github.com/normsynth/normsynth/automata"
	"github.com/normsynth/normsynth/engine/internal/model"
	"github.com/normsynth/normsynth/internal/efa"
	"github.com/normsynth/normsynth/internal/expr"
	"github.com/normsynth/normsynth/internal/system"
	"github.com/normsynth/normsynth/problem"
)

// statement is one thing that an automaton demands. Automata with the same statements in all allow and mark the same.
type statement struct {
	kind    statementKind
	subject string              // an event, or the transitions of a plain automaton
	term    int32               // by an expr.Numbering
	whole   *automata.Automaton // one that cannot be taken apart
}

type statementKind uint8

const (
	follows statementKind = iota // the subject or the whole
	needs
	starts
	keeps
	marks // a closed loop has this kind and the next from the specs in any case
	reaches
)

// Candidate is a list of supervisors that may be an export.
type Candidate struct {
	expr.Numbering
	locations   map[string]*expr.Var // of the first plain automaton with some transitions
	said, specs map[statement]bool
}

// NewCandidate returns nil unless the supervisors are automata that hold all the specs of a job, as an exported file does.
func NewCandidate(given []model.Given, job problem.Job) *Candidate {
	var supervisors []*automata.Automaton
	for _, u := range given {
		supervisors = append(supervisors, cmp.Or(u.Spec, u.Automaton))
	}
	if slices.Contains(supervisors, nil) {
		return nil
	}
	c := &Candidate{Numbering: expr.Numbering{Alias: map[*expr.Var]*expr.Var{}}, locations: map[string]*expr.Var{}}
	c.identify(slices.Concat(job.Components(), supervisors))
	c.said, c.specs = c.statements(supervisors), c.statements(job.Specs)
	if !c.demands(c.specs) {
		return nil
	}
	return c
}

// Matches reports whether the supervisors add to the specs just what a solution of their job does.
func (c *Candidate) Matches(s *Solution) bool {
	own := s.Supervisors()
	c.identify(slices.Concat(s.Job.Components(), own))
	added := c.statements(own)
	for st := range c.said {
		if !c.specs[st] && !added[st] {
			return false
		}
	}
	return c.demands(added)
}

// Supervisors returns what the solution adds to the specs: its rules, and the estimators that they read.
func (s *Solution) Supervisors() []*automata.Automaton {
	all := []*automata.Automaton{system.Conditions("rules", s.Needs, s.Start)}
	for _, e := range s.InUse() {
		all = append(all, e.Automaton)
	}
	return all
}

// demands reports whether the supervisors make all of some statements that forbid something.
func (c *Candidate) demands(wanted map[statement]bool) bool {
	for st := range wanted {
		if st.kind < marks && !c.said[st] {
			return false
		}
	}
	return true
}

// identify takes the locations of plain automata with the same transitions for one variable, since they never differ.
func (c *Candidate) identify(all []*automata.Automaton) {
	for _, a := range all {
		x := system.Open(a).Extension
		if x == nil || x.Location == nil || !x.Plain() {
			continue
		}
		key := transitions(a)
		c.locations[key] = cmp.Or(c.locations[key], x.Location)
		c.Alias[x.Location] = c.locations[key]
	}
}

// transitions spells out a plain automaton, less its names and marks.
func transitions(a *automata.Automaton) string {
	text := fmt.Appendf(nil, "%q", a.Events())
	for q := range automata.State(a.States()) {
		for label, to := range a.Out(q) {
			text = binary.AppendUvarint(binary.AppendUvarint(text, uint64(label)+1), uint64(to))
		}
		text = append(text, 0)
	}
	return string(text)
}

func (c *Candidate) statements(all []*automata.Automaton) map[statement]bool {
	said := map[statement]bool{}
	say := func(kind statementKind, subject string, ps ...*expr.Expr) {
		for _, term := range c.Conjuncts(ps...) {
			said[statement{kind: kind, subject: subject, term: term}] = true
		}
	}
	for _, a := range all {
		n := system.Open(a)
		switch {
		case isPredicate(a):
			x, ways := system.Spelt(n), map[string][]*expr.Expr{}
			for _, edge := range x.Edges {
				ways[edge.Event] = append(ways[edge.Event], expr.And(edge.Guard))
			}
			for _, e := range n.Events {
				said[statement{kind: follows, subject: "event " + e}] = true
				say(needs, e, expr.Or(ways[e]...))
			}
			say(starts, "", x.Initial, x.Start)
			say(keeps, "", x.Invariant)
			say(marks, "", x.Marked, expr.Truth(n.Marked.Test(0)))
			if x.HasGoal() {
				said[statement{kind: reaches, term: c.Of(x.Reachable)}] = true
			}
		case n.Extension.Plain():
			key := transitions(a)
			said[statement{kind: follows, subject: key}] = true
			for q := range n.States() {
				if !n.Marked.Test(uint(q)) {
					said[statement{kind: marks, subject: key, term: int32(q)}] = true
				}
			}
		default:
			said[statement{kind: follows, whole: a}] = true
		}
	}
	return said
}

// isPredicate reports whether an automaton has no state of its own, and changes none.
func isPredicate(a *automata.Automaton) bool {
	x := system.Open(a).Extension
	writes := func(e efa.Edge) bool { return len(e.Writes()) > 0 }
	return a.States() == 1 && (x == nil || len(x.Variables) == 0 && !x.Ranges && !slices.ContainsFunc(x.Edges, writes))
}
