package symbolic

import (
	"testing"

	"github.com/normsynth/normsynth/automata"
	"github.com/normsynth/normsynth/internal/efa"
	"github.com/normsynth/normsynth/internal/expr"
	"github.com/normsynth/normsynth/internal/testkit/reference"
	"github.com/normsynth/normsynth/internal/testkit/variables"
	"github.com/normsynth/normsynth/problem"
)

// x starts at its bound, and an uncontrollable step would raise it to 4. That is illegal, unless the guard rules it out.
func TestAGuardReadsANextValueOutsideTheRange(t *testing.T) {
	x := &expr.Var{Name: "x", High: 3}
	for _, c := range []struct {
		guard *expr.Expr
		empty bool
	}{
		{expr.Lt(expr.Next(x), expr.Ref(x)), false},
		{expr.Lt(expr.Ref(x), expr.Next(x)), true},
	} {
		raise := efa.Edge{Event: "u", Guard: c.guard, Updates: []efa.Update{{Var: x, Value: expr.Add(expr.Ref(x), expr.Const(1))}}}
		plant := variables.Automaton("P", []bool{true}, []string{"u"}, &efa.Extension{Variables: []*expr.Var{x}, Initial: expr.Is(x, 3), Edges: []efa.Edge{raise}})
		job := problem.Job{Plants: []*automata.Automaton{plant}, Uncontrollable: automata.Alphabet{"u"}}
		if empty := reference.Must(Backend{}.Solve(t.Context(), job)).Empty(); empty != c.empty {
			t.Errorf("with the guard %v, empty is %v", c.guard, empty)
		}
	}
}
