package engine_test

import (
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/normsynth/normsynth/automata"
	"github.com/normsynth/normsynth/engine"
	"github.com/normsynth/normsynth/explicit"
	"github.com/normsynth/normsynth/internal/budget"
	"github.com/normsynth/normsynth/internal/family"
	"github.com/normsynth/normsynth/internal/testkit/reference"
	"github.com/normsynth/normsynth/internal/tuning"
	"github.com/normsynth/normsynth/problem"
)

const asExported = "the rules are those that it exports"

// edited returns an exported file with one line of its supervisors changed.
func edited(r *rand.Rand, cif string) string {
	lines := strings.Split(cif, "\n")
	first := slices.IndexFunc(lines, func(line string) bool { return strings.HasPrefix(line, "supervisor") })
	for range 100 {
		i := first + r.IntN(len(lines)-first)
		edge, condition, guarded := strings.Cut(lines[i], " when ")
		loop, _, moves := strings.Cut(lines[i], " goto ")
		switch way := r.IntN(4); {
		case way == 0 && strings.Contains(edge, "edge ") && !strings.HasPrefix(lines[i+1], "end") && strings.Contains(lines[i+1], "edge "):
			lines[i] = ""
		case way == 1 && guarded && !moves && !strings.Contains(condition, " do "):
			lines[i] = edge + ";"
		case way == 2 && moves:
			lines[i] = loop + ";"
		case way == 3 && strings.TrimSpace(edge) == "marked;" && strings.Contains(lines[i+1], "edge "):
			lines[i] = ""
		default:
			continue
		}
		break
	}
	return strings.Join(lines, "\n")
}

// An export must be recognised, and a file that differs from it must get the verdict of the checks.
func TestVerifyRecognisesJustTheExport(t *testing.T) {
	t.Parallel()
	exports, recognised, faulty := 0, 0, 0
	for seed := range 480 {
		p, r := plainOrExtended(seed)
		if seed%3 == 2 {
			p = chainProblem(seed)
		}
		small := budget.With(t.Context(), budget.Limits{States: 100})
		if _, err := engine.Solve(small, p, engine.Options{Backend: explicit.Backend{}, Strategy: engine.Monolithic}); err != nil {
			continue
		}
		k, err := engine.Export(t.Context(), p, engine.Options{})
		if err != nil || len(k.Rules) == 0 {
			continue
		}
		var text strings.Builder
		if _, err := k.WriteCIF(&text, ""); err != nil {
			continue
		}
		for i, cif := range []string{text.String(), edited(r, text.String()), edited(r, text.String())} {
			given, o := supervisorsIn(t, cif), engine.Options{Count: seed%7 == 0}
			want, err := engine.Verify(verifyingBy(t.Context(), false), p, given, o)
			if err != nil {
				continue
			}
			got := reference.Must(engine.Verify(verifyingBy(t.Context(), true), p, given, o))
			if got.Verdict != want.Verdict || !slices.Equal(got.Never, want.Never) || o.Count && got.ClosedLoopStates.Cmp(want.ClosedLoopStates) != 0 {
				t.Fatalf("seed %d: %+v, and the checks give %+v, for\n%s", seed, got, want, cif)
			}
			switch {
			case want.Verdict != engine.Optimal:
				faulty++
			case i == 0 && !o.Count && len(want.Never) == 0:
				exports++
				recognised += strings.Count(got.Proof, asExported)
			}
		}
	}
	if t.Logf("%d of %d exports were recognised, and %d files were faulty", recognised, exports, faulty); 4*recognised < 3*exports || exports < 5 || faulty < 50 {
		t.Fail()
	}
}

func TestVerifyRecognisesExportedLines(t *testing.T) {
	t.Parallel()
	for name, p := range map[string]*engine.Problem{"handover": family.Handover(12), "sections": family.Sections(12), "cluster": family.Cluster(4)} {
		var text strings.Builder
		reference.Must(reference.Must(engine.Export(t.Context(), p, engine.Options{})).WriteCIF(&text, ""))
		r := reference.Must(engine.Verify(verifyingBy(t.Context(), true), p, supervisorsIn(t, text.String()), engine.Options{}))
		if r.Verdict != engine.Optimal || !strings.Contains(r.Proof, asExported) {
			t.Errorf("%s is %s: %s", name, r.Verdict, r.Proof)
		}
	}
}

// The reason must say so also where the count or the comparison takes another search.
func TestVerifySaysThatItRestsOnTheExport(t *testing.T) {
	t.Parallel()
	ctx := tuning.With(verifyingBy(t.Context(), true), func(t *tuning.Thresholds) { t.ComparisonWork = 0 })
	for _, c := range []struct {
		p    *engine.Problem
		o    engine.Options
		want engine.Verdict
	}{
		{family.Handover(4), engine.Options{Count: true}, engine.Optimal},
		// No estimates were listed for this export, so the comparison must not give up on them.
		{family.Surge(5), engine.Options{Estimator: problem.EstimatorWindows}, engine.Restrictive},
	} {
		var text strings.Builder
		reference.Must(reference.Must(engine.Export(t.Context(), c.p, c.o)).WriteCIF(&text, ""))
		r := reference.Must(engine.Verify(ctx, c.p, supervisorsIn(t, text.String()), c.o))
		if r.Verdict != c.want || !strings.Contains(r.Proof, asExported) {
			t.Errorf("got %s, want %s: %s", r.Verdict, c.want, r.Proof)
		}
	}
}

// CIF has other names for such states, and a rule that reads them must still fit the model.
func TestExportOfOddStateNamesCanBeVerified(t *testing.T) {
	for _, names := range [][3]string{{"M(1)[0]", "M(1)[-1]", "M(1)[+1]"}, {"1", "2", "3"}, {"", "", ""}, {"end", "s2", "2"}} {
		b := automata.NewBuilder("M(1)", "go", "back", "fail")
		idle, busy, broken := b.AddState(names[0], true), b.AddState(names[1], false), b.AddState(names[2], false)
		b.AddTransition(idle, "go", busy)
		b.AddTransition(busy, "back", idle)
		b.AddTransition(busy, "go", broken)
		b.AddTransition(broken, "fail", broken)
		p := &engine.Problem{Plants: []engine.Module{{Name: "M(1)", Components: []*automata.Automaton{reference.Must(b.Build())}}}}
		k := reference.Must(engine.Export(t.Context(), p, engine.Options{}))
		if v := verdictOfCIF(t, p, k); v != engine.Optimal || len(k.Rules) == 0 {
			t.Errorf("states %q: %v is %s", names, k.Rules, v)
		}
	}
}

// Each rule reads all philosophers, and is a chain of brackets that is longer than a reader takes.
func TestExportOfDeepRulesCanBeRead(t *testing.T) {
	t.Parallel()
	p := family.Table(240)
	k := reference.Must(engine.Export(t.Context(), p, engine.Options{}))
	var text strings.Builder
	reference.Must(k.WriteCIF(&text, ""))
	r := reference.Must(engine.Verify(verifyingBy(t.Context(), true), p, supervisorsIn(t, text.String()), engine.Options{}))
	if r.Verdict != engine.Optimal {
		t.Errorf("the export is %s", r.Verdict)
	}
}
