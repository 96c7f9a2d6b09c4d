package controller

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"

	"github.com/normsynth/normsynth/automata"
	"github.com/normsynth/normsynth/controller/internal/codegen"
	"github.com/normsynth/normsynth/controller/rules"
	"github.com/normsynth/normsynth/format"
	"github.com/normsynth/normsynth/internal/budget"
	"github.com/normsynth/normsynth/internal/expr"
	"github.com/normsynth/normsynth/internal/tuning"
)

// Scan says how generated code chooses among the commands that the supervisor allows.
type Scan struct {
	// Priority has names or globs of commands, in the order in which a scan prefers them. The rest follow by name.
	Priority []string
	// Direct lets the scan withhold commands, so that it ends and does not block.
	Direct bool
	// Interlock asks for code that only follows the plant and says what is allowed. It has no scan, and needs no checks.
	Interlock bool
}

// Checks says how the closed loop behaves under a controller that fires commands until none is left.
type Checks struct {
	rules.Findings
	// Choices has the pairs of commands of which a scan prefers the first only by its name, though the order may matter.
	Choices [][2]string
	// Withheld has the rules that Scan.Direct added, and Definitions the names in them.
	Withheld    []Rule
	Definitions []rules.Definition

	directed bool
	commands int // that the controller could give
}

// ErrScan is wrapped by the error of code that is refused because its scan may not end or may block.
var ErrScan = errors.New("no code is written")

// checked is a controller's scan, and what is known of it.
type checked struct {
	scan     Scan
	rank     map[string]int // of the first entry of Priority that matches a command, counted back from -1
	response *rules.Findings
	checks   *Checks
}

// SetScan chooses the scan that Checks judges and the code follows. The default takes the commands by name.
func (k *Controller) SetScan(scan Scan) error {
	if scan.Interlock && (scan.Direct || len(scan.Priority) > 0) {
		return errors.New("an interlock fires nothing, so --priority and --direct do not go with --interlock")
	}
	rank, commands := map[string]int{}, k.from.given()
	for i, glob := range slices.Backward(scan.Priority) {
		matched, err := format.Match("priority", []string{glob}, commands, "command")
		if err != nil {
			return err
		}
		for _, name := range matched {
			rank[name] = i - len(scan.Priority)
		}
	}
	k.checked = checked{scan: scan, rank: rank, response: k.checked.response}
	return nil
}

// order returns the commands as the scan prefers them.
func (k *Controller) order() []string {
	return slices.SortedStableFunc(slices.Values(k.from.given()), func(a, b string) int {
		return cmp.Compare(k.checked.rank[a], k.checked.rank[b])
	})
}

// Checks decides the properties of the supervisor and of its scan. Later calls cost nothing.
// If it exceeds a budget, it returns with the error all that it has decided.
func (k *Controller) Checks(ctx context.Context) (*Checks, error) {
	return k.check(ctx, rules.AllChecks)
}

// Survey is Checks for a report: unless the scan is directed, it leaves ScanEnds and Runs undecided if they take about a second or more.
func (k *Controller) Survey(ctx context.Context) (*Checks, error) { return k.check(ctx, rules.Survey) }

func (k *Controller) check(ctx context.Context, scope rules.Scope) (*Checks, error) {
	if k.checked.checks != nil {
		return k.checked.checks, nil
	}
	if k.checked.scan.Direct {
		scope = rules.Directing
	}
	found, err := k.from.check(budget.With(ctx, k.from.Limits), k.order(), scope)
	c := &Checks{Findings: found, Choices: k.choices(found), directed: k.checked.scan.Direct, commands: len(k.from.given())}
	c.Withheld, c.Definitions = k.worded(found.Directed)
	if found.FiniteResponse != nil {
		k.checked.response = &found
	}
	if err == nil && (c.Runs != nil || scope != rules.Survey) {
		k.checked.checks = c
	}
	return c, err
}

// choices returns the conflicts and rivalries that the scan settles by name.
func (k *Controller) choices(found rules.Findings) [][2]string {
	fired := k.from.given().Minus(found.Confirmed)
	conflicts := slices.DeleteFunc(slices.Clone(found.Conflicts), func(pair [2]string) bool { return !fired.Has(pair[0]) || !fired.Has(pair[1]) })
	return slices.DeleteFunc(append(conflicts, found.Rivals...), func(pair [2]string) bool { return k.checked.rank[pair[0]] != k.checked.rank[pair[1]] })
}

// worded returns conditions as rules. The names that they define differ from those in the supervisor's rules.
func (k *Controller) worded(conditions map[string]*expr.Expr) (worded []Rule, definitions []rules.Definition) {
	n := (&rules.Set{Needs: conditions}).PlainlyWith("d")
	for _, e := range slices.Sorted(maps.Keys(conditions)) {
		worded = append(worded, Rule{Event: e, Condition: n.Text(conditions[e])})
	}
	return worded, n.Definitions
}

// Works reports whether the scan is known to end and to run, as code needs.
func (c *Checks) Works() bool { return c.ScanEnds.Passed() && c.Runs.Passed() }

// Passed reports whether every check holds.
func (c *Checks) Passed() bool {
	return c.Works() && c.Confluent.Passed() && c.NonblockingUnderControl.Passed()
}

// scanning gives the code its scan, or fails unless that works.
func (k *Controller) scanning(ctx context.Context, code *codegen.Controller) error {
	if k.checked.scan.Interlock {
		code.Interlock = true
		return nil
	}
	c, err := k.Checks(ctx)
	switch {
	case c.ScanEnds.Failed() || c.Runs.Failed():
		return fmt.Errorf("%w, because %s", ErrScan, c.Flaw())
	case !c.Works():
		return err
	}
	code.Order, code.Confirmed, code.Directed = k.order(), c.Confirmed, maps.Clone(c.Directed)
	for e, condition := range c.Unrivalled {
		code.Directed[e] = expr.And(code.Directed[e], condition)
	}
	code.Bound, code.LongestRun = c.ScanBound, c.Bound
	return nil
}

// Response says how long commands alone can go on in the closed loop.
type Response struct {
	// Cycle is nil if they cannot for ever. Otherwise it can be repeated after Prefix.
	Prefix, Cycle []string
	// Bound is at least the length of every run of commands, or is negative if there is none.
	Bound   int
	Summary string // the same in a sentence
	// Confirmed is as in Checks. It is nil if the closed loop was not explored.
	Confirmed automata.Alphabet
}

// Response decides only whether the closed loop has finite response. Later calls cost nothing.
func (k *Controller) Response(ctx context.Context) (Response, error) {
	if k.checked.response == nil {
		found, err := k.from.check(budget.With(ctx, k.from.Limits), k.order(), rules.OnlyResponse)
		if err != nil {
			return Response{}, err
		}
		k.checked.response = &found
	}
	found := k.checked.response
	r := Response{Bound: found.Bound, Summary: responseSummary(found), Confirmed: found.Confirmed}
	if check := found.FiniteResponse; !check.Holds {
		r.Prefix, r.Cycle, r.Bound = check.Trace, check.Cycle, -1
	}
	return r, nil
}

// QuickResponse is Response for a caller that can do without. It returns nil if the answer takes long.
func (k *Controller) QuickResponse(ctx context.Context) (*Response, error) {
	tuned := tuning.Of(ctx)
	if k.checked.response == nil && k.Literals > tuned.ResponseLiterals {
		return nil, nil
	}
	work := tuned.ResponseWork + tuned.AutomatonResponseWork*budget.Work(len(k.from.Job.Components()))
	work = max(tuned.LeastResponseWork, work-k.from.RuleWork)
	r, err := budget.Within(ctx, work, k.Response)
	if errors.Is(err, budget.ErrWithdrawn) {
		return nil, budget.Check(ctx)
	}
	if err != nil {
		return nil, err
	}
	return &r, nil
}
