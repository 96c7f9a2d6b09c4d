package main

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/normsynth/normsynth/format"

	"github.com/normsynth/normsynth/internal/columns"
	"github.com/normsynth/normsynth/problem"

	"github.com/normsynth/normsynth/automata"
	"github.com/normsynth/normsynth/cmd/synth/internal/trace"
	"github.com/normsynth/normsynth/engine"
)

// What is shown of a list that is more than twice as long, and the width of a screen.
const (
	mostModules   = 12
	mostEnabled   = 24
	mostDisabled  = 8
	mostEstimates = 4
	lineWidth     = 80
)

func modulesOf(now problem.Situation) []problem.ModuleState {
	return slices.Concat(now.Plants, now.Specs, now.Supervisors)
}

// printMove prints an event and the automata that it moved.
func (s *session) printMove(n int, event string) {
	var moves []string
	for _, m := range s.Moves() {
		moves = append(moves, fmt.Sprintf("%s %s -> %s", m.Name, m.From, m.To))
		s.moved = append(slices.DeleteFunc(s.moved, func(k int) bool { return k == m.Module }), m.Module)
	}
	s.printWrapped(fmt.Sprintf("%d. %s:", n, s.flagged(event)), moves, "no state changes")
}

// flagged adds to an event's name what a supervisor cannot do about it.
func (s *session) flagged(event string) string {
	if s.in.Problem.Unobservable.Has(trace.Event(event, s.events)) && s.problem.property != string(engine.SupC) {
		return event + " (unseen)"
	}
	return event
}

func (s *session) uncontrollable(event string) bool {
	return s.in.Problem.Uncontrollable.Has(trace.Event(event, s.events)) && s.problem.property != string(engine.SupN)
}

// printSituation prints the modules and events that a glob names or, without
// one, as many as fit: first those that the latest steps concerned.
func (s *session) printSituation(glob string) {
	out, now := s.c.OutOrStdout(), s.Situation()
	title := "At the start"
	if n := s.taken; n > 0 {
		title = fmt.Sprint("After event ", n)
	}
	if now.Marked {
		title += " (marked)"
	} else if len(now.Enabled) == 0 {
		title += " (deadlock: not marked, and nothing is enabled)"
	}
	fmt.Fprintf(out, "\n%s\n", title)
	v := view{glob: glob, whole: s.all || glob != ""}
	s.printModules(now, &v)
	s.printEstimates(&v)
	s.printFaults("", nil)

	var controllable, uncontrollable []string
	for _, e := range s.choose(now, now.Enabled, mostEnabled, &v) {
		if s.uncontrollable(e) {
			uncontrollable = append(uncontrollable, s.flagged(e))
		} else {
			controllable = append(controllable, s.flagged(e))
		}
	}
	if len(controllable) > 0 || len(uncontrollable) == 0 && glob == "" {
		s.printWrapped("Enabled:", controllable, "nothing")
	}
	if len(uncontrollable) > 0 {
		s.printWrapped("Enabled, uncontrollable:", uncontrollable, "")
	}
	v.note("enabled")
	s.printDisabled(now, &v)
	if len(v.omitted) > 0 {
		fmt.Fprintf(out, "Not shown: %s; use show GLOB or --all.\n", strings.Join(v.omitted, ", "))
	}
}

// view is the choice of what to print, and the count of what was left out.
type view struct {
	glob    string
	whole   bool
	cut     int // from the latest list
	omitted []string
}

func (v *view) wants(names ...string) bool {
	_, err := format.Match("show", []string{v.glob}, slices.Sorted(slices.Values(names)), "name")
	return v.glob == "" || err == nil
}

func (v *view) note(what string) {
	if v.cut > 0 {
		v.omitted, v.cut = append(v.omitted, fmt.Sprint(v.cut, " ", what)), 0
	}
}

func (s *session) printModules(now problem.Situation, v *view) {
	all := modulesOf(now)
	var chosen []int
	for i, m := range all {
		if v.wants(namesOfModule(m)...) {
			chosen = append(chosen, i)
		}
	}
	if !v.whole && len(all) > 2*mostModules {
		// Those that have moved, or else the first few.
		if chosen = chosen[:mostModules/2]; len(s.moved) > 0 {
			chosen = slices.Sorted(slices.Values(s.moved[max(0, len(s.moved)-mostModules):]))
		}
		v.cut = len(all) - len(chosen)
		v.note("modules")
	}
	var rows [][]string
	for _, i := range chosen {
		role := "  plant"
		if i >= len(now.Plants)+len(now.Specs) {
			role = "  supervisor"
		} else if i >= len(now.Plants) {
			role = "  spec"
		}
		name := all[i].Name
		for _, line := range stateLines(all[i]) {
			rows, role, name = append(rows, []string{role, name, line}), "", ""
		}
	}
	printTable(s.c, "lll", rows)
}

// estimates returns none if the property lets the supervisor see everything.
func (s *session) estimates() []problem.Estimate {
	if len(s.in.Problem.Unobservable) == 0 || s.problem.property == string(engine.SupC) {
		return nil
	}
	return s.Estimates()
}

// printEstimates prints the states that a supervisor cannot tell from the present one.
func (s *session) printEstimates(v *view) {
	all := slices.DeleteFunc(s.estimates(), func(x problem.Estimate) bool { return !v.wants(x.Automata...) })
	if !v.whole && len(all) > 2*mostEstimates {
		all, v.cut = all[:mostEstimates], len(all)-mostEstimates
		v.note("estimates")
	}
	out := s.c.OutOrStdout()
	if len(all) > 0 {
		fmt.Fprintln(out, "Estimate (what the supervisor cannot tell apart):")
	}
	for _, x := range all {
		switch {
		case x.Count == nil:
			s.printWrapped("  too many states to follow, of", x.Automata, "")
		case x.States == nil || !v.whole && len(x.States) > 2*mostEstimates:
			fmt.Fprintf(out, "  %s states, in which %s\n", largeNumber(x.Count), shown(x.Summary))
		default:
			word := "either"
			for _, values := range x.States {
				var items []string
				for _, value := range values {
					items = append(items, value.Name+"="+value.Value)
				}
				s.printWrapped(fmt.Sprintf("  %-6s", word), items, "")
				word = "or"
			}
		}
	}
}

// stateLines has a line for each automaton, predicate and variable of a module.
func stateLines(m problem.ModuleState) (lines []string) {
	for _, p := range m.States {
		switch {
		case p.Text != "":
			lines = append(lines, p.Text)
		case len(m.States) > 1:
			lines = append(lines, p.Automaton+": "+p.State)
		default:
			lines = append(lines, p.State)
		}
	}
	for _, v := range m.Values {
		lines = append(lines, v.Name+"="+v.Value)
	}
	return lines
}

func namesOfModule(m problem.ModuleState) []string {
	names := []string{m.Name}
	for _, p := range m.States {
		names = append(names, p.Automaton)
	}
	return names
}

func (s *session) printDisabled(now problem.Situation, v *view) {
	var events []string
	for _, r := range now.Disabled {
		events = append(events, r.Event)
	}
	var rows [][]string
	for _, e := range s.choose(now, events, mostDisabled, v) {
		r := now.Disabled[slices.Index(events, e)]
		var specs []string
		for _, p := range r.Specs {
			if p.Source != "" {
				p.Automaton += " (" + p.Source + ")"
			}
			specs = append(specs, p.Automaton)
		}
		for _, v := range r.OutOfRange {
			specs = append(specs, "the range of "+v.Name)
		}
		by, remark := "by "+strings.Join(r.Supervisors, ", "), ""
		if len(specs) > 0 {
			remark = "forbidden by " + strings.Join(slices.Compact(specs), ", ")
		}
		if len(r.Supervisors) == 0 {
			by = "by no supervisor: UNSAFE"
		} else if s.uncontrollable(e) {
			by += ", though UNCONTROLLABLE"
		}
		rows = append(rows, []string{"  " + s.flagged(e), by, remark})
	}
	if v.note("disabled"); len(rows) > 0 {
		fmt.Fprintln(s.c.OutOrStdout(), "Disabled:")
		printTable(s.c, "lll", rows)
	}
}

// choose returns the events to print, in the order in which people count. Of too
// many, it keeps those of the modules that moved last. A glob that names a module names its events.
func (s *session) choose(now problem.Situation, events []string, most int, v *view) []string {
	own, modules := s.alphabets(), modulesOf(now)
	var named automata.Alphabet
	for i := range own {
		if v.glob != "" && v.wants(namesOfModule(modules[i])...) {
			named = append(named, own[i]...)
		}
	}
	named = automata.NewAlphabet(named...)
	events = slices.DeleteFunc(slices.Clone(events), func(e string) bool { return !named.Has(trace.Event(e, s.events)) && !v.wants(e) })
	slices.SortFunc(events, counting)
	if v.whole || len(events) <= 2*most {
		return events
	}
	recency := map[string]int{}
	for when, i := range s.moved {
		if i < len(own) {
			for _, e := range own[i] {
				recency[e] = when + 1
			}
		}
	}
	slices.SortStableFunc(events, func(a, b string) int { return recency[trace.Event(b, s.events)] - recency[trace.Event(a, s.events)] })
	v.cut = len(events) - most
	return slices.SortedFunc(slices.Values(events[:most]), counting)
}

// alphabets returns the events of each plant module and each spec.
func (s *session) alphabets() (all []automata.Alphabet) {
	for _, m := range s.in.Problem.Plants {
		all = append(all, automata.EventsOf(m.Components...))
	}
	for _, k := range s.in.Problem.Specs {
		all = append(all, automata.EventsOf(k.Components...))
	}
	return all
}

// counting orders names so that start2 comes before start10.
func counting(a, b string) int {
	stemA, stemB := strings.TrimRight(a, "0123456789"), strings.TrimRight(b, "0123456789")
	return cmp.Or(strings.Compare(stemA, stemB), len(a)-len(b), strings.Compare(a, b))
}

// printWrapped prints a label and a list, in lines that fit a screen.
func (s *session) printWrapped(label string, items []string, none string) {
	line := shown(label)
	if len(items) == 0 {
		items = []string{none}
	}
	for i, item := range items {
		item = " " + shown(item)
		if i < len(items)-1 {
			item += ","
		}
		if i > 0 && columns.Width(line)+columns.Width(item) >= lineWidth {
			fmt.Fprintln(s.c.OutOrStdout(), line)
			line = "   "
		}
		line += item
	}
	fmt.Fprintln(s.c.OutOrStdout(), line)
}
