package simplify

import (
	"fmt"
	"slices"
	"sort"

	"github.com/normsynth/normsynth/internal/expr"
	"github.com/normsynth/normsynth/symbolic/internal/encode"
	"github.com/normsynth/normsynth/symbolic/internal/mdd"
)

// A relation such as x < y + 3 takes a test for each value of x. So sums and
// differences of integers are tried as a whole, where one frees the rest of the condition of a variable.

// form is a sum of integers, less another if there is one.
type form struct {
	added []*Axis
	less  *Axis
}

// forms returns the sum of the integers among some axes and, if they are few, the sum and difference of each pair.
func forms(axes []*Axis) (all []form) {
	const few = 4
	integers := slices.DeleteFunc(slices.Clone(axes), func(a *Axis) bool { return !a.ordered() })
	if len(integers) > 2 && affordable(integers...) {
		all = append(all, form{added: integers})
	}
	for i, a := range integers {
		for _, b := range integers[i+1:] {
			if len(integers) <= few && affordable(a, b) {
				all = append(all, form{[]*Axis{a}, b}, form{added: []*Axis{a, b}})
			}
		}
	}
	return all
}

// affordable reports whether a sum has a small diagram: its integers have few values, or their bits are interleaved.
func affordable(axes ...*Axis) bool {
	const few = 1 << 10
	large := slices.DeleteFunc(slices.Clone(axes), func(a *Axis) bool { return a.size() <= few })
	return !slices.ContainsFunc(large, func(a *Axis) bool {
		return slices.Min(a.Digits) > slices.Max(large[0].Digits) || slices.Max(a.Digits) < slices.Min(large[0].Digits)
	})
}

// sides returns the two sides of a comparison of the form with a constant.
func (f form) sides(c int64) (left, right *expr.Expr) {
	left = expr.Ref(f.added[0].Var)
	for _, a := range f.added[1:] {
		left = expr.Add(left, expr.Ref(a.Var))
	}
	switch {
	case f.less == nil:
		return left, expr.Const(c)
	case c == 0:
		return left, expr.Ref(f.less.Var)
	case c < 0:
		return left, expr.Sub(expr.Ref(f.less.Var), expr.Const(-c))
	}
	return left, expr.Add(expr.Ref(f.less.Var), expr.Const(c))
}

// comparison returns the term that the form is less than or equal to c, as op says, or else the negation.
func (x *Simplifier) comparison(f form, op expr.Op, c int64, holds bool) *term {
	left, right := f.sides(c)
	t := &term{op: op, atom: expr.Apply(op, left, right), layout: encode.Layout{}, written: 1}
	if !holds {
		t.atom = expr.Not(t.atom)
	}
	key := fmt.Sprint(op, c, holds, f.less != nil)
	for _, a := range append(slices.Clone(f.added), f.less) {
		if a != nil {
			t.layout[a.Var], key = a.Digits, fmt.Sprint(key, a.Digits)
		}
	}
	if x.terms[key] == nil {
		x.made++
		t.id = x.made
		x.terms[key] = t
	}
	return x.terms[key]
}

// linear returns the shortest condition that starts with bounds on a form, perhaps after simple tests, or nil.
func (x *Simplifier) linear(p problem) (best *term) {
	all := forms(p.axes)
	if len(all) == 0 || x.exhausted() {
		return nil
	} else if t := x.peeled(p); t != nil {
		return t
	}
	for _, f := range all {
		for _, op := range []expr.Op{expr.OpAnd, expr.OpOr} {
			mark := x.Mark()
			if t := x.bounded(p, f, op); t != nil && (best == nil || length(t) < length(best)) {
				best = t
			}
			clear(x.sets)
			if x.Release(mark); best != nil && length(best) == 1 {
				return best
			}
		}
	}
	return best
}

// bounded returns "the form is within the range that it has in p.in, and …" or "it is
// outside the range that it has in p.out, or …", or nil.
func (x *Simplifier) bounded(p problem, f form, op expr.Op) *term {
	within, inside, rest := op == expr.OpAnd, p.in, p.out
	if !within {
		inside, rest = rest, inside
	}
	whole, _ := f.sides(0)
	if f.less != nil {
		whole = expr.Sub(whole, expr.Ref(f.less.Var))
	}
	if _, right := f.sides(max(int64(whole.High)+1, -int64(whole.Low))); whole.Overflows || right.Overflows || x.exhausted() {
		return nil
	}
	below := func(c int64) mdd.Set { return x.setOf(x.comparison(f, expr.OpLt, c, true)) }
	first := func(test func(mdd.Set) bool) int64 {
		return int64(whole.Low) + int64(sort.Search(int(whole.High)-int(whole.Low), func(i int) bool { return test(below(int64(whole.Low) + int64(i) + 1)) }))
	}
	low, high := first(func(set mdd.Set) bool { return x.Meets(inside, set) }), first(func(set mdd.Set) bool { return x.Within(inside, set) })
	var bounds []*term
	if x.Meets(rest, below(low)) {
		bounds = append(bounds, x.comparison(f, expr.OpLt, low, !within))
	}
	if !x.Within(rest, below(high+1)) {
		bounds = append(bounds, x.comparison(f, expr.OpLt, high+1, within))
	}
	if len(bounds) == 2 && low == high {
		bounds = []*term{x.comparison(f, expr.OpEq, low, within)}
	}
	return x.completed(p, op, bounds...)
}

// peeled returns a condition that starts with a test of one axis which is necessary or else sufficient, or nil.
func (x *Simplifier) peeled(p problem) *term {
	for _, a := range p.axes {
		if a.wide() || x.exhausted() {
			continue
		}
		in, out := x.ValuesOf(a, p.in), x.ValuesOf(a, p.out)
		if t := x.completed(p, expr.OpAnd, x.test(a, in)); t != nil {
			return t
		} else if t := x.completed(p, expr.OpOr, x.test(a, out.complement(a.size()))); t != nil {
			return t
		}
	}
	return nil
}

// completed joins some terms with a condition for what they leave undecided. It returns nil unless that needs fewer axes.
func (x *Simplifier) completed(p problem, op expr.Op, first ...*term) *term {
	q, t := problem{in: p.in, out: p.out}, x.join(op, first...)
	if op == expr.OpAnd {
		q.out = x.Intersection(q.out, x.setOf(t))
	} else {
		q.in = x.Difference(q.in, x.setOf(t))
	}
	if q.in == mdd.Empty || q.out == mdd.Empty {
		return t
	} else if x.drop(&q, reversed(p.axes), x.Mark()); len(q.axes) == len(p.axes) {
		return nil
	}
	q.axes = reversed(q.axes)
	return x.join(op, t, x.shortest(q))
}
