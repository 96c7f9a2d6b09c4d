package main

import (
	"context"
	"errors"
	"fmt"
	"io"

	"github.com/spf13/cobra"

	"github.com/normsynth/normsynth/controller"
	"github.com/normsynth/normsynth/controller/rules"
	"github.com/normsynth/normsynth/engine"
	"github.com/normsynth/normsynth/internal/budget"
	"github.com/normsynth/normsynth/internal/cli"
)

// scanFlags say which scan export checks and writes.
type scanFlags struct {
	checks bool
	controller.Scan
}

func (f *scanFlags) register(c *cobra.Command) {
	flags := c.Flags()
	flags.BoolVar(&f.checks, "checks", false, "check text and cif as a controller too; code always is")
	flags.StringSliceVar(&f.Priority, "priority", nil, "`commands`, as names or globs, in the order in which a scan prefers them")
	flags.BoolVar(&f.Direct, "direct", false, "let the scan withhold commands so that it ends and does not block")
	flags.BoolVar(&f.Interlock, "interlock", false, "write code that only follows the plant and says what is allowed")
}

// judgement is what export found out about a controller. Either part may be nil.
type judgement struct {
	checks   *controller.Checks
	response *controller.Response
	// refusal is why the command must write nothing and fail, or nil.
	refusal error
}

// judge runs the checks that the flags and the target call for.
func (f *scanFlags) judge(ctx context.Context, c *cobra.Command, k *engine.Controller, code bool) (j judgement, err error) {
	if err := k.SetScan(f.Scan); err != nil {
		return j, err
	}
	scans := code && !f.Interlock
	if scans || f.checks || f.Direct || len(f.Priority) > 0 {
		check := k.Survey
		if scans || len(f.Priority) > 0 {
			check = k.Checks
		}
		j.checks, err = inTime(ctx, check)
		if err != nil && !errors.Is(err, engine.ErrBudget) {
			return j, err
		}
		if err != nil {
			j.refusal = fmt.Errorf("%w; --interlock writes code that needs no checks", err)
		} else if j.checks.Runs == nil && j.checks.Flaw() == "" {
			warn(c, []string{"the checks of the scan take long here, and are left undecided; exporting code gives them more time"})
		}
		warn(c, j.checks.Warnings())
		if scans && j.checks.Flaw() != "" {
			j.refusal = cli.ErrNegative
		}
		if j.checks.FiniteResponse == nil {
			return j, nil
		}
	} else if code {
		return j, nil
	}
	j.response, err = k.QuickResponse(ctx)
	switch {
	case err != nil || code:
	case j.response == nil:
		warn(c, []string{"finite response takes long to check here, and is left undecided; --checks decides it"})
	case j.response.Cycle != nil:
		warn(c, []string{j.response.Summary})
	}
	return j, err
}

// print writes the checks, or else the finite response alone.
func (j judgement) print(out io.Writer) {
	if j.checks == nil {
		if j.response != nil {
			fmt.Fprintf(out, "The closed loop has %s.\n", shown(j.response.Summary))
		}
		return
	}
	if j.checks.Passed() {
		fmt.Fprintln(out, "All checks pass: finite response, confluence, nonblocking under control, and the scan ends and runs.")
	} else {
		for _, row := range j.checks.Table() {
			fmt.Fprintf(out, "%-27s%s\n", row[0]+":", shown(row[1]))
		}
	}
	for _, line := range j.checks.Notes() {
		fmt.Fprintln(out, shown(line))
	}
	if !errors.Is(j.refusal, cli.ErrNegative) {
		j.advise(out)
	}
}

func (j judgement) advise(out io.Writer) {
	for i, advice := range j.checks.Advice() {
		if i == 0 {
			fmt.Fprintln(out, "What may mend it:")
		}
		fmt.Fprintln(out, "  "+shown(advice))
	}
}

// checksJSON is the part of export's JSON that the checks give.
type checksJSON struct {
	Response          *responseJSON        `json:"response,omitempty"`
	Checks            map[string]bool      `json:"checks,omitzero"`
	Traces            map[string]traceJSON `json:"traces,omitempty"`
	Confirmed         []string             `json:"confirmed,omitzero"`
	Rivals            [][2]string          `json:"rivals,omitempty"`
	Choices           [][2]string          `json:"choices,omitempty"`
	Direct            []ruleJSON           `json:"direct,omitempty"`
	DirectDefinitions []definitionJSON     `json:"direct_definitions,omitempty"`
	Advice            []string             `json:"advice,omitempty"`
}

type responseJSON struct {
	Finite bool     `json:"finite"`
	Bound  *int     `json:"bound,omitempty"`
	Prefix []string `json:"prefix,omitempty"`
	Cycle  []string `json:"cycle,omitempty"`
}

type traceJSON struct {
	Trace []string   `json:"trace"`
	Cycle []string   `json:"cycle,omitempty"`
	Ends  [][]string `json:"ends,omitempty"`
	Goal  string     `json:"goal,omitempty"`
}

func (j judgement) json() (out checksJSON) {
	if r := j.response; r != nil {
		out.Response, out.Confirmed = &responseJSON{Finite: r.Cycle == nil, Prefix: r.Prefix, Cycle: r.Cycle}, r.Confirmed
		if r.Bound >= 0 {
			out.Response.Bound = &r.Bound
		}
	}
	c := j.checks
	if c == nil {
		return out
	}
	out.Checks, out.Traces = map[string]bool{}, map[string]traceJSON{}
	for name, check := range map[string]*rules.Check{
		"finite_response":           c.FiniteResponse,
		"confluent":                 c.Confluent,
		"nonblocking_under_control": c.NonblockingUnderControl,
		"scan_ends":                 c.ScanEnds,
		"runs":                      c.Runs,
	} {
		if check != nil {
			out.Checks[name] = check.Holds
		}
		if check.Failed() {
			out.Traces[name] = traceJSON{check.Trace, check.Cycle, check.Ends, check.Goal}
		}
	}
	out.Confirmed, out.Rivals, out.Choices, out.Advice = c.Confirmed, c.Rivals, c.Choices, c.Advice()
	for _, r := range c.Withheld {
		out.Direct = append(out.Direct, ruleJSON{Event: r.Event, Condition: r.Condition})
	}
	for _, d := range c.Definitions {
		out.DirectDefinitions = append(out.DirectDefinitions, definitionJSON(d))
	}
	return out
}

// inTime stops the checks a little before the deadline, which leaves time to report those that were decided.
func inTime(ctx context.Context, check func(context.Context) (*controller.Checks, error)) (*controller.Checks, error) {
	ctx, cancel := budget.ShareOfTime(ctx, 9./10)
	defer cancel()
	return check(ctx)
}
