package engine_test

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/normsynth/normsynth/engine"
	"github.com/normsynth/normsynth/explicit"
	"github.com/normsynth/normsynth/format"
	"github.com/normsynth/normsynth/internal/budget"
	"github.com/normsynth/normsynth/internal/family"
	"github.com/normsynth/normsynth/internal/system"
	"github.com/normsynth/normsynth/internal/testkit/reference"
	"github.com/normsynth/normsynth/internal/tuning"
	"github.com/normsynth/normsynth/problem"
)

func chainProblem(seed int) *engine.Problem {
	job := reference.ChainJob(reference.Rand(seed), seed%2 > 0)
	for _, a := range job.Plants { // as in a file, so that the exported one can be matched with it
		if n := system.Open(a); n.Extension != nil && n.Extension.Location != nil {
			n.StateNames = make([]string, n.States())
			for q := range n.StateNames {
				n.StateNames[q] = fmt.Sprint("s", q)
			}
			n.Extension.Location.Labels = n.StateNames
		}
	}
	p := &engine.Problem{Plants: []engine.Module{{Name: "plant", Components: job.Plants}}, Uncontrollable: job.Uncontrollable, Unobservable: job.Unobservable}
	if len(job.Specs) > 0 {
		p.Specs = []engine.Spec{{Name: "spec", Components: job.Specs}}
	}
	return p
}

// verdictOfCIF judges the exported file by the checks alone. It is empty if CIF cannot say what an estimator needs.
func verdictOfCIF(t *testing.T, p *engine.Problem, k *engine.Controller) engine.Verdict {
	var text strings.Builder
	if _, err := k.WriteCIF(&text, ""); err != nil {
		return ""
	}
	return reference.Must(engine.Verify(verifyingBy(t.Context(), false), p, supervisorsIn(t, text.String()), engine.Options{})).Verdict
}

func supervisorsIn(t *testing.T, cif string) []engine.Supervisor {
	path := filepath.Join(t.TempDir(), "out.cif")
	if err := os.WriteFile(path, []byte(cif), 0o600); err != nil {
		t.Fatal(err)
	}
	supervisors, _, err := format.ReadSupervisors(path)
	if err != nil {
		t.Fatal(err)
	}
	return supervisors
}

func TestRulesOnWindowsDecideAsTheSupervisor(t *testing.T) {
	solved, estimated := 0, 0
	for seed := range 2 * *ruleProblems {
		name, p := fmt.Sprint("chain ", seed), chainProblem(seed)
		small := budget.With(t.Context(), budget.Limits{States: 300})
		r, err := engine.Solve(small, p, engine.Options{Backend: explicit.Backend{}, Strategy: engine.Monolithic, Form: engine.FormGuards})
		if err != nil {
			continue
		}
		ctx := tuning.With(t.Context(), func(t *tuning.Thresholds) {
			t.CollectAlways, t.CellRuleNodes = seed%8 == 0, 1<<20
			tuneRules(t, seed)
		})
		k, err := engine.Export(ctx, p, engine.Options{Estimator: problem.EstimatorWindows})
		if errors.Is(err, engine.ErrNoSupervisor) && (r.Verdict == engine.Empty || strings.Contains(err.Error(), "undecided")) {
			continue
		}
		if err != nil || r.Verdict == engine.Empty {
			t.Fatalf("%s: Solve has the verdict %s, and Export the error %v", name, r.Verdict, err)
		}
		if v := verdictOfCIF(t, p, k); v != "" && v != engine.Optimal && (v != engine.Restrictive || k.Verdict != engine.Safe) {
			t.Errorf("%s: the export is %s, and its CIF %s", name, k.Verdict, v)
		}
		if k.Verdict == engine.Safe {
			if !strings.Contains(strings.Join(k.Warnings, "\n"), "undecided") {
				t.Errorf("%s: the warnings %q do not say what is undecided", name, k.Warnings)
			}
			continue
		}
		runner := newRunner(t, name, p, engine.SupCN, r, k)
		// Windows know neither what lies beyond the margin, nor which of several initial states it was.
		runner.hopeful = tuning.Of(ctx).CellRuleNodes == 0 || len(runner.starts()) > 1
		runner.explore()
		solved, estimated = solved+1, estimated+min(strings.Count(textOf(t, k), "estimator "), 1)
	}
	if t.Logf("%d proved, %d with estimators", solved, estimated); estimated < *ruleProblems/16 {
		t.Error("too few problems need an estimator")
	}
}

func textOf(t *testing.T, k *engine.Controller) string {
	var text strings.Builder
	if err := k.WriteText(&text); err != nil {
		t.Fatal(err)
	}
	return text.String()
}

// On a long line each rule is made from the variables near its event alone.
func TestRulesOfLinesStayLocal(t *testing.T) {
	for name, line := range map[string]func(int) *engine.Problem{"handover": family.Handover, "sections": family.Sections} {
		for _, stations := range []int{5, 9} {
			p := line(stations)
			k := reference.Must(engine.Export(t.Context(), p, engine.Options{}))
			if size := len(textOf(t, k)); k.Verdict != engine.Optimal || size > 3000*stations {
				t.Errorf("%s %d: the verdict is %s, with %d bytes of rules", name, stations, k.Verdict, size)
			}
			if v := verdictOfCIF(t, p, k); v != engine.Optimal {
				t.Errorf("%s %d: the CIF is %s", name, stations, v)
			}
		}
	}
}
