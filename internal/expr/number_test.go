package expr

import "testing"

func TestNumbering(t *testing.T) {
	v, w, twin := &Var{High: 3}, &Var{High: 3}, &Var{High: 3}
	a, b, c := Is(v, 0), Is(v, 1), Is(w, 0)
	n := Numbering{Alias: map[*Var]*Var{twin: w}}
	classes := [][]*Expr{
		{a, Is(v, 0), And(a, a)}, {b}, {c, Is(twin, 0)}, {Not(a)}, {Eq(Next(v), False)},
		{And(a, And(b, c)), And(And(c, a), b, a)}, {Or(a, b, c)}, {And(a, Or(b, c))}, {Or(And(a, b), c)},
		{Lt(Ref(v), Ref(w))}, {Lt(Ref(w), Ref(v))},
	}
	classOf := map[int32]int{}
	for i, class := range classes {
		for _, e := range class {
			if other, seen := classOf[n.Of(e)]; seen && other != i || n.Of(e) != n.Of(class[0]) {
				t.Errorf("%v of class %d has the number of class %d", e, i, other)
			}
			classOf[n.Of(e)] = i
		}
	}
}
