package simplify

import (
	"cmp"
	"encoding/binary"
	"slices"

	"github.com/normsynth/normsynth/internal/expr"
	"github.com/normsynth/normsynth/symbolic/internal/encode"
	"github.com/normsynth/normsynth/symbolic/internal/mdd"
)

// term is a condition whose negations are all in its leaves. Equal terms are one pointer.
type term struct {
	id        int
	op        expr.Op // OpAnd, OpOr, OpRef for a test of one axis, or that of the atom
	args      []*term
	axis      *Axis
	values    Values
	atom      *expr.Expr    // a comparison of several integers
	layout    encode.Layout // of those
	predicate *expr.Expr    // made on first use
	written   int           // its literals without sharing, up to manyLiterals
}

const (
	manyLiterals = 1 << 30
	termBytes    = 128
)

var always, never = &term{id: -1, op: expr.OpAnd, predicate: expr.True}, &term{id: -2, op: expr.OpOr, predicate: expr.False}

func (x *Simplifier) intern(t term) *term {
	key := append(make([]byte, 0, 64), byte(t.op))
	if t.axis != nil {
		key = binary.AppendUvarint(key, uint64(t.axis.Digits[0])<<1|uint64(expr.Truth(t.axis.wide()).Low))
	}
	for _, s := range t.values {
		key = binary.AppendUvarint(binary.AppendUvarint(key, uint64(s.First)), uint64(s.Last))
	}
	for _, a := range t.args {
		key, t.written = binary.AppendUvarint(key, uint64(a.id)), min(t.written+a.written, manyLiterals)
	}
	if known := x.terms[string(key)]; known != nil {
		return known
	}
	x.Reserve(int64(termBytes + 4*len(key)))
	x.made++
	t.id = x.made
	made := new(t)
	x.terms[string(key)] = made
	return made
}

// test returns the term that an axis has one of some values.
func (x *Simplifier) test(a *Axis, v Values) *term {
	rest := v.complement(a.size())
	if len(v) == 0 {
		return never
	} else if len(rest) == 0 {
		return always
	}
	return x.intern(term{op: expr.OpRef, axis: a, values: v, written: min(a.literals(v), a.literals(rest))})
}

// literals counts the comparisons that list some values.
func (a *Axis) literals(v Values) (n int) {
	if !a.ordered() {
		return v.count()
	}
	for _, s := range v {
		if n++; s.First != s.Last && s.First > 0 && s.Last < a.size()-1 {
			n++
		}
	}
	return n
}

// shortestTest returns the shortest test that passes the wanted values and fails the unwanted ones.
func (x *Simplifier) shortestTest(a *Axis, wanted, unwanted Values) *term {
	options := []Values{wanted, unwanted.complement(a.size())}
	if a.ordered() { // thresholds first
		options = append([]Values{options[1].meeting(wanted), wanted.complement(a.size()).meeting(unwanted).complement(a.size())}, options...)
	}
	var best *term
	for _, v := range options {
		if t := x.test(a, v); best == nil || t.written < best.written {
			best = t
		}
	}
	return best
}

func dual(op expr.Op) expr.Op { return expr.OpAnd + expr.OpOr - op }

// join returns the conjunction or disjunction. Tests come first, in the order of their axes.
func (x *Simplifier) join(op expr.Op, ts ...*term) *term {
	neutral, decisive := always, never
	if op == expr.OpOr {
		neutral, decisive = never, always
	}
	args := make([]*term, 0, len(ts))
	for _, t := range ts {
		if t == decisive {
			return decisive
		} else if t.op == op && t.written <= flatLiterals {
			args = append(args, t.args...)
		} else {
			args = append(args, t)
		}
	}
	slices.SortFunc(args, func(s, t *term) int {
		switch {
		case s.axis != nil && t.axis != nil && s.axis != t.axis:
			return x.rank[s.axis] - x.rank[t.axis]
		case s.axis != nil && t.axis == nil:
			return -1
		case s.axis == nil && t.axis != nil:
			return 1
		}
		return s.id - t.id
	})
	switch args = slices.Compact(args); len(args) {
	case 0:
		return neutral
	case 1:
		return args[0]
	}
	return x.intern(term{op: op, args: args})
}

// flatLiterals is the size up to which a term is merged into one of the same operator. A larger one may be worth a name.
const flatLiterals = 4

// negated returns the negation of a term that is small when written out.
func (x *Simplifier) negated(t *term) *term {
	if t.axis != nil {
		return x.test(t.axis, t.values.complement(t.axis.size()))
	}
	args := make([]*term, len(t.args))
	for i, a := range t.args {
		args[i] = x.negated(a)
	}
	return x.join(dual(t.op), args...)
}

// length counts the literals of a term in which each repeated part is written once, and then named.
func length(t *term) int {
	seen := map[*term]bool{}
	var count func(*term) int
	count = func(t *term) (n int) {
		if seen[t] {
			return min(t.written, 2)
		} else if seen[t] = true; t.args == nil {
			return t.written
		}
		for _, a := range t.args {
			n += count(a)
		}
		return n
	}
	return count(t)
}

// setOf returns the tuples that satisfy a term.
func (x *Simplifier) setOf(t *term) mdd.Set {
	set, ok := x.sets[t]
	if ok {
		return set
	}
	sets := make([]mdd.Set, len(t.args))
	for i, a := range t.args {
		sets[i] = x.setOf(a)
	}
	x.charged += uint(min(t.written, int(x.size))) * nodesInStep
	switch t.op {
	case expr.OpAnd:
		set = x.Intersection(sets...)
	case expr.OpOr:
		set = x.Union(sets...)
	case expr.OpRef:
		set = x.where(t.axis, t.values)
	default:
		set = encode.New(x.Space, t.layout).Predicate(t.atom)
	}
	x.sets[t] = set
	return set
}

// predicate returns a term as an expression. Equal terms give one pointer.
func (x *Simplifier) predicate(t *term) *expr.Expr {
	if p := cmp.Or(t.atom, t.predicate); p != nil {
		return p
	}
	args := make([]*expr.Expr, 0, len(t.args))
	for _, a := range t.args {
		args = append(args, x.predicate(a))
	}
	if a := t.axis; a == nil {
		t.predicate = expr.Apply(t.op, args...)
	} else if rest := t.values.complement(a.size()); a.literals(rest) < a.literals(t.values) {
		for _, p := range a.comparisons(rest) {
			args = append(args, expr.Not(p))
		}
		t.predicate = expr.And(args...)
	} else {
		t.predicate = expr.Or(a.comparisons(t.values)...)
	}
	return t.predicate
}

// comparisons returns predicates of which one holds for each of some values.
func (a *Axis) comparisons(v Values) (all []*expr.Expr) {
	value, constant := expr.Ref(a.Var), func(offset int64) *expr.Expr { return expr.Const(int64(a.Var.Low) + offset) }
	for _, s := range v {
		switch {
		case a.bit != nil:
			all = append(all, expr.Eq(a.bit, expr.Const(s.First)))
		case a.Var.Kind == expr.Bool && s.First == 0:
			all = append(all, expr.Not(value))
		case a.Var.Kind == expr.Bool:
			all = append(all, value)
		case !a.ordered() || s.First == s.Last:
			for q := s.First; q <= s.Last; q++ {
				all = append(all, expr.Eq(value, constant(q)))
			}
		case s.First == 0:
			all = append(all, expr.Lt(value, constant(s.Last+1)))
		case s.Last == a.size()-1:
			all = append(all, expr.Le(constant(s.First), value))
		default:
			all = append(all, expr.And(expr.Le(constant(s.First), value), expr.Lt(value, constant(s.Last+1))))
		}
	}
	return all
}
