package engine_test

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/normsynth/normsynth/engine"
	"github.com/normsynth/normsynth/explicit"
	"github.com/normsynth/normsynth/internal/budget"
	"github.com/normsynth/normsynth/internal/family"
	"github.com/normsynth/normsynth/internal/testkit/reference"
	"github.com/normsynth/normsynth/internal/tuning"
)

// inPieces makes export keep the small jobs of auto, however small the problem.
func inPieces(t *tuning.Thresholds) {
	allNearby(t)
	t.WholeRuleWork, t.ClusterRuleWork, t.Modular.HeadStart = 1, 1, 10*budget.Second
}

func TestRulesInPiecesDecideAsTheSupervisor(t *testing.T) {
	t.Parallel()
	ctx := tuning.With(t.Context(), inPieces)
	for kind, draw := range map[string]func(int) *engine.Problem{"line": randomLine, "chain": chainProblem} {
		estimated := 0
		for seed := range *ruleProblems {
			name, p := fmt.Sprint(kind, " ", seed), draw(seed)
			small := budget.With(t.Context(), budget.Limits{States: 300})
			r, err := engine.Solve(small, p, engine.Options{Backend: explicit.Backend{}, Strategy: engine.Monolithic, Form: engine.FormGuards})
			if err != nil {
				continue
			}
			k, err := engine.Export(ctx, p, engine.Options{})
			if errors.Is(err, engine.ErrNoSupervisor) && r.Verdict == engine.Empty {
				continue
			}
			if err != nil || k.Verdict != r.Verdict {
				t.Fatalf("%s: Solve has the verdict %s, and Export gives %+v and %v", name, r.Verdict, k, err)
			}
			runner := newRunner(t, name, p, engine.SupCN, r, k)
			runner.hopeful = true
			runner.explore()
			estimated += min(strings.Count(textOf(t, k), "estimator "), 1)
		}
		if estimated < *ruleProblems/32 {
			t.Errorf("only %d of the kind %s need an estimator", estimated, kind)
		}
	}
}

func TestExportOfLinesInPieces(t *testing.T) {
	for name, p := range map[string]*engine.Problem{"handover": family.Handover(6), "sections": family.Sections(6)} {
		k := reference.Must(engine.Export(tuning.With(t.Context(), inPieces), p, engine.Options{}))
		if v := verdictOfCIF(t, p, k); k.Verdict != engine.Optimal || v != engine.Optimal {
			t.Errorf("%s: the export is %s, and its CIF %s", name, k.Verdict, v)
		}
	}
}

func TestExportSaysWhatItNeverAllows(t *testing.T) {
	p := family.Cascade(10)
	k := reference.Must(engine.Export(t.Context(), p, engine.Options{}))
	if v := verdictOfCIF(t, p, k); v != engine.Restrictive {
		t.Errorf("its CIF is %s", v)
	}
	warned := slices.ContainsFunc(k.Warnings, func(w string) bool { return strings.Contains(w, "always disables "+k.Rules[0].Event) })
	if k.Verdict != engine.Safe || !warned {
		t.Errorf("got %s with the warnings %q", k.Verdict, k.Warnings)
	}
}

func TestQuickResponseGivesUp(t *testing.T) {
	k := reference.Must(engine.Export(t.Context(), family.Handover(3), engine.Options{}))
	hasty := tuning.With(t.Context(), func(t *tuning.Thresholds) { t.ResponseWork, t.AutomatonResponseWork, t.LeastResponseWork = 1, 0, 1 })
	if r := reference.Must(k.QuickResponse(hasty)); r != nil {
		t.Errorf("with no time: got %+v", r)
	}
	if r := reference.Must(k.QuickResponse(t.Context())); r == nil || r.Summary != reference.Must(k.Response(t.Context())).Summary {
		t.Errorf("with time: got %+v", r)
	}
}
