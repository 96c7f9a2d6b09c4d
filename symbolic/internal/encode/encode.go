// Package encode turns expressions into decision diagrams, and diagrams back into expressions.
//
// An integer term becomes one diagram for each bit of its value, so a sum costs an
// adder and not one case for each value. Its size depends on the order: wide
// variables that meet in a term must have their bits interleaved.
package encode

import (
	"github.com/normsynth/normsynth/internal/expr"
	"github.com/normsynth/normsynth/symbolic/internal/mdd"
)

// Layout gives the variables of the diagram that hold each of the model's, counted
// from its Low: none if it has one value, one if it is narrow, and otherwise one for each bit, the lowest first.
type Layout map[*expr.Var][]int

// Encoder remembers what it has made, so it is valid only until the space next lets go of those sets.
type Encoder struct {
	*mdd.Space
	layout  Layout
	sets    map[*expr.Expr]mdd.Set
	vectors map[*expr.Expr]vector
	leaves  map[leaf]vector
}

type leaf struct {
	variable *expr.Var
	primed   bool
}

// New returns an encoder, whose methods must run inside the space's Do.
func New(space *mdd.Space, layout Layout) *Encoder {
	return &Encoder{space, layout, map[*expr.Expr]mdd.Set{}, map[*expr.Expr]vector{}, map[leaf]vector{}}
}

// Predicate returns the tuples in which all the predicates hold. It passes over nil.
func (c *Encoder) Predicate(ps ...*expr.Expr) mdd.Set {
	sets := make([]mdd.Set, 0, len(ps))
	for _, p := range ps {
		if p == nil {
			continue
		}
		set, ok := c.sets[p]
		if !ok {
			set = c.predicate(p)
			c.sets[p] = set
		}
		sets = append(sets, set)
	}
	return c.Intersection(sets...)
}

func (c *Encoder) each(ps []*expr.Expr) []mdd.Set {
	sets := make([]mdd.Set, len(ps))
	for i, p := range ps {
		sets[i] = c.Predicate(p)
	}
	return sets
}

func (c *Encoder) predicate(p *expr.Expr) mdd.Set {
	if p.Op == expr.OpEq || p.Op == expr.OpLt {
		if set, ok := c.compareSum(p); ok {
			return set
		}
	}
	switch p.Op {
	case expr.OpNot:
		return c.not(c.Predicate(p.Args[0]))
	case expr.OpAnd:
		return c.Predicate(p.Args...)
	case expr.OpOr:
		return c.Union(c.each(p.Args)...)
	case expr.OpIf:
		return c.choose(c.Predicate(p.Args[0]), c.Predicate(p.Args[1]), c.Predicate(p.Args[2]))
	case expr.OpCase:
		return c.pick(p.Args[0], c.each(p.Args[1:]))
	case expr.OpEq:
		return c.equal(p.Args[0], p.Args[1])
	case expr.OpLt:
		width := max(widthOf(p.Args[0]), widthOf(p.Args[1])) + 1
		return c.subtract(c.term(p.Args[0]), c.term(p.Args[1]), width).sign()
	}
	return c.term(p).bit(0)
}

func (c *Encoder) equal(a, b *expr.Expr) mdd.Set {
	if a.Constant() {
		a, b = b, a
	}
	if a.Var != nil && b.Constant() && len(c.layout[a.Var]) == 1 { // most terms of most models
		if !a.Var.Holds(b.Low) {
			return mdd.Empty
		} else if a.Primed {
			return c.IsNext(c.layout[a.Var][0], b.Low-a.Low)
		}
		return c.Is(c.layout[a.Var][0], b.Low-a.Low)
	}
	x, y := c.term(a), c.term(b)
	bits := make([]mdd.Set, max(len(x), len(y)))
	for i := range bits {
		bits[i] = c.not(c.xor(x.bit(i), y.bit(i)))
	}
	return c.And(bits...)
}

// pick returns the tuples that are in the case which the selector picks.
func (c *Encoder) pick(selector *expr.Expr, cases []mdd.Set) mdd.Set {
	if selector.Op == expr.OpRef && len(c.layout[selector.Var]) == 1 {
		return c.Select(c.layout[selector.Var][0], cases)
	}
	for i, set := range cases {
		if set != mdd.Empty {
			cases[i] = c.And(set, c.equal(selector, expr.Const(int64(selector.Low)+int64(i))))
		}
	}
	return c.Or(cases...)
}

// Valid returns the tuples in which the bits of v, now or after the step, stand for one of its values.
func (c *Encoder) Valid(v *expr.Var, primed bool) mdd.Set {
	if len(c.layout[v]) < 2 {
		return mdd.All
	}
	offset := append(c.bitsOf(v, primed), mdd.Empty)
	return c.subtract(offset, constant(int64(v.Size())), len(offset)+1).sign()
}

// Unchanged returns the guard that v keeps its value.
func (c *Encoder) Unchanged(v *expr.Var) mdd.Set {
	now, next := c.bitsOf(v, false), c.bitsOf(v, true)
	for i := range now {
		now[i] = c.not(c.xor(now[i], next[i]))
	}
	return c.And(now...)
}

// Put writes a value of v into a tuple of the diagram.
func (l Layout) Put(tuple []int32, v *expr.Var, value int32) {
	if digits := l[v]; len(digits) == 1 {
		tuple[digits[0]] = value - v.Low
		return
	}
	for i, k := range l[v] {
		tuple[k] = (value - v.Low) >> i & 1
	}
}

// Decoder turns sets of tuples into predicates that share their common parts.
type Decoder struct {
	space   *mdd.Space
	digit   func(k int) (v *expr.Var, bit int)
	terms   map[int]*expr.Expr
	decoded map[mdd.Set]*expr.Expr
}

// Whole is the bit of a variable of the diagram that holds all of one of the model.
const Whole = -1

// NewDecoder returns a decoder that is valid while the sets that it has seen are.
// digit says what variable k of the diagram holds, and is asked once about each.
func NewDecoder(space *mdd.Space, digit func(k int) (v *expr.Var, bit int)) *Decoder {
	return &Decoder{space, digit, map[int]*expr.Expr{}, map[mdd.Set]*expr.Expr{mdd.Empty: expr.False, mdd.All: expr.True}}
}

// Predicate returns the predicate of a set, with one term for each of its nodes.
func (d *Decoder) Predicate(set mdd.Set) *expr.Expr {
	if p, ok := d.decoded[set]; ok {
		return p
	}
	k := d.space.Top(set)
	if d.terms[k] == nil {
		v, bit := d.digit(k)
		if d.terms[k] = expr.Ref(v); bit != Whole {
			d.terms[k] = v.Bit(bit)
		}
	}
	cases := make([]*expr.Expr, d.terms[k].High-d.terms[k].Low+1)
	unreached := 0 // the bounds of a bit may admit -1
	if d.terms[k].Op == expr.OpMod {
		unreached = -int(d.terms[k].Low)
	}
	d.space.Reserve(8 * int64(len(cases)))
	for value := range cases {
		cases[value] = d.Predicate(d.space.Branch(set, k, int32(max(value-unreached, 0))))
	}
	d.decoded[set] = expr.Case(d.terms[k], cases)
	return d.decoded[set]
}
