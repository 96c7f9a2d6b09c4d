package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"maps"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/normsynth/normsynth"
	"github.com/normsynth/normsynth/automata"
	"github.com/normsynth/normsynth/controller"
	"github.com/normsynth/normsynth/engine"
	"github.com/normsynth/normsynth/format"
	"github.com/normsynth/normsynth/format/report"
	"github.com/normsynth/normsynth/internal/budget"
	"github.com/normsynth/normsynth/internal/cli"
	"github.com/normsynth/normsynth/internal/expand"
	"github.com/normsynth/normsynth/internal/reportjson"
	"github.com/normsynth/normsynth/internal/tuning"
	"github.com/normsynth/normsynth/problem"
)

// checkPage refuses a bad --report before the work starts. The ending keeps
// "--report model.wmod", with the page's name forgotten, from replacing a model.
func checkPage(c *cobra.Command, path string, in *format.Input) error {
	if path == "" {
		return nil
	} else if ext := strings.ToLower(filepath.Ext(path)); ext != ".html" && ext != ".htm" {
		return fmt.Errorf("--report %s: name a file that ends in .html", path)
	}
	return cli.Writer(c, in.Files).Check(path)
}

// A section that needs a computation of its own gets a share of the run's work, and a moment
// more. Work is counted, so the page is the same however busy the machine is.
const moment = 150 * budget.Millisecond

// writePage writes the page of --report, for a run that took some work. The deadline of ctx bounds only the tests of the premises and the pictures.
func writePage(ctx context.Context, c *cobra.Command, path string, in *format.Input, o engine.Options, r *engine.Report, run budget.Work, never reportjson.Absence, files []string) error {
	job := in.Problem.Job(o.Property)
	page := report.Page{
		Title:    cmp.Or(in.Problem.Name, "Supervisor synthesis"),
		Subtitle: fmt.Sprintf("Strategy %s, property %s, form %s", r.Strategy, o.Property, o.Form),
		Report:   r, Meaning: meaning(r.Verdict, in.Problem, o.Property), Form: o.Form, Job: job, Never: findings(never, len(r.Never)),
	}
	if r.Verdict != engine.Empty {
		page.Sections = append(page.Sections, controllerSections(ctx, in.Problem, o, r, run)...)
	}
	if len(r.Supervisors) > 0 {
		page.Sections = append(page.Sections, supervisorSection(r, files), report.Section{Title: "Pictures", Pictures: true})
	}
	if len(r.Steps) > 0 {
		page.Sections = append(page.Sections, report.Section{Title: "Steps", List: r.Steps})
	}
	premises, err := premiseSection(ctx, in.Problem, o, run)
	if err != nil {
		return err
	}
	page.Sections = append(page.Sections, premises, timeSection(r), problemSection(in.Problem, job))
	page.Deadline, _ = ctx.Deadline()
	defer budget.Spare(ctx)()
	return cli.Writer(c, in.Files).WriteFile(c.Context(), path, page.Write)
}

// controllerSections shows what synth export --checks prints, if that takes little more than the run did.
func controllerSections(ctx context.Context, p *engine.Problem, o engine.Options, r *engine.Report, run budget.Work) []report.Section {
	const longest = 1 << 18 // bytes
	s := report.Section{Title: "Rules"}
	ctx, cancel := budget.ShareOfTime(ctx, 1./3)
	defer cancel()
	var text strings.Builder
	k, err := briefly(ctx, run, func(ctx context.Context) (*engine.Controller, error) { return normsynth.Export(ctx, p, o) })
	if err == nil {
		err = k.WriteText(&text)
	}
	switch {
	case errors.Is(err, engine.ErrBudget) || text.Len() > longest:
		s.Text = []string{"The rules are left out, because they take too long or too much room; synth export prints them."}
	case err != nil:
		s.Text = []string{fmt.Sprintf("The rules are left out: %v.", err)}
	case r.Verdict == k.Verdict:
		s.Text, s.Code = []string{"What synthesis adds to the plant and the specs:"}, text.String()
	default:
		s.Text, s.Code = []string{"What the optimal supervisor adds to the plant and the specs. The supervisors below may differ from it."}, text.String()
	}
	if err != nil {
		return []report.Section{s}
	}
	return []report.Section{s, checkSection(ctx, k, moment+run/2)}
}

func checkSection(ctx context.Context, k *engine.Controller, allowed budget.Work) report.Section {
	s := report.Section{Title: "Controller checks", Text: []string{"How those rules behave in a controller that fires commands until none is left:"}}
	checks := &controller.Checks{} // keeps what is decided when the work runs out
	err := budget.DoWithin(ctx, allowed, func(ctx context.Context) (err error) {
		checks, err = k.Survey(tuning.With(ctx, func(t *tuning.Thresholds) { t.SurveyWork = allowed / 2 }))
		return err
	})
	if errors.Is(err, budget.ErrWithdrawn) {
		s.Text = append(s.Text, "Some checks are undecided, because they take longer than the run did; synth export --checks decides them.")
	} else if err != nil {
		s.Text = append(s.Text, fmt.Sprintf("Some checks are undecided (%v); synth export --checks decides them.", err))
	}
	s.Tables = []report.Table{{Align: "ll", Rows: append([][]string{{"Check", "Answer"}}, checks.Table()...)}}
	s.Code, s.List = strings.Join(checks.Notes(), "\n"), checks.Advice()
	return s
}

// briefly runs the work for a section, for its share and a moment more.
func briefly[T any](ctx context.Context, share budget.Work, work func(context.Context) (T, error)) (T, error) {
	return budget.Within(budget.With(ctx, budget.Limits{Nodes: tuning.Of(ctx).OptionalNodes}), moment+share, work)
}

func supervisorSection(r *engine.Report, files []string) report.Section {
	s := report.Section{Title: "Supervisors", Tables: []report.Table{{Align: "lrrrl", Rows: supervisorRows(r.Supervisors, files)}}}
	if s.Text = unlistedNotes(r); r.ClosedLoopStates != nil {
		s.Text = append(s.Text, fmt.Sprintf("The closed loop reaches %s combinations of plant and spec states.", largeNumber(r.ClosedLoopStates)))
	}
	if len(r.Coordinators) > 0 {
		s.Tables = append(s.Tables, report.Table{Align: "lrrr", Rows: coordinatorRows(r.Coordinators)})
	}
	return s
}

func premiseSection(ctx context.Context, p *engine.Problem, o engine.Options, run budget.Work) (report.Section, error) {
	s := report.Section{Title: "Premises"}
	// The last quarter of the time is for writing the page.
	ctx, cancel := budget.ShareOfTime(ctx, 3./4)
	defer cancel()
	a, err := briefly(ctx, run/4, func(ctx context.Context) (*problem.Assessment, error) { return normsynth.Check(ctx, p, o) })
	if errors.Is(err, budget.ErrWithdrawn) {
		s.Text = []string{"The premises are left out, because they take longer than the run did; synth check tests them."}
		return s, nil
	} else if errors.Is(err, engine.ErrBudget) {
		s.Text = []string{fmt.Sprintf("The premises are undecided (%v).", err)}
		return s, nil
	} else if errors.Is(err, expand.ErrImpossible) {
		s.Text = []string{fmt.Sprintf("The premises are left out: %v.", err)}
		return s, nil
	} else if err != nil {
		return s, err
	}
	s.Text = []string{"Result: " + a.Summary + "."}
	for _, term := range termRows(a) {
		s.Text = append(s.Text, term[0]+": "+term[1]+".")
	}
	for _, f := range a.Findings {
		s.List = append(s.List, f.Spec+f.Module+": "+f.Reason)
	}
	if len(a.Conditions) > 0 {
		s.Tables = []report.Table{{Align: "lllll", Rows: conditionRows(a.Conditions)}}
	}
	return s, nil
}

func timeSection(r *engine.Report) report.Section {
	s := report.Section{Title: "Times", Text: []string{fmt.Sprintf("The run took %.3f seconds. The phases add up over all cores.", r.Usage.Time.Seconds())}}
	phases, rows := r.Usage.Phases, [][]string{{"Phase", "Seconds"}}
	for _, name := range slices.SortedFunc(maps.Keys(phases), func(a, b string) int { return cmp.Or(cmp.Compare(phases[b], phases[a]), cmp.Compare(a, b)) }) {
		rows = append(rows, []string{name, fmt.Sprintf("%.3f", phases[name].Seconds())})
	}
	if len(phases) > 0 {
		s.Tables = append(s.Tables, report.Table{Align: "lr", Rows: rows})
	}
	for _, rows := range usageTables(r) {
		s.Tables = append(s.Tables, report.Table{Align: "lllr", Rows: rows})
	}
	return s
}

func problemSection(p *engine.Problem, job engine.Job) report.Section {
	rows := [][]string{{"Part", "Role", "Automata", "Events"}}
	add := func(name, role string, components []*automata.Automaton) {
		rows = append(rows, []string{name, role, number(len(components)), number(len(automata.EventsOf(components...)))})
	}
	for _, m := range p.Plants {
		add(m.Name, "plant", m.Components)
	}
	for _, k := range p.Specs {
		add(k.Name, "spec", k.Components)
	}
	return report.Section{Title: "Problem", Tables: []report.Table{{Align: "llrr", Rows: rows}}, Text: []string{
		"Uncontrollable: " + cmp.Or(strings.Join(job.Uncontrollable, ", "), "none") + ".",
		"Unobservable: " + cmp.Or(strings.Join(job.Unobservable, ", "), "none") + ".",
	}}
}
