package simplify

import (
	"cmp"
	"math"
	"slices"

	"github.com/normsynth/normsynth/internal/expr"
	"github.com/normsynth/normsynth/symbolic/internal/mdd"
)

// Axis is a variable that a condition may read.
type Axis struct {
	Var *expr.Var
	// Digits are the variables of the diagram that hold it: one, or else its bits, the lowest first.
	Digits []int
	// Class, if set, gives the value of Var for each value of the one digit, or -1 for none.
	Class []int32

	bit *expr.Expr // if it stands for one bit of Var
}

func (a *Axis) wide() bool    { return len(a.Digits) > 1 }
func (a *Axis) ordered() bool { return a.Var.Kind == expr.Int && a.bit == nil }

func (a *Axis) size() int64 {
	if a.bit != nil {
		return 2
	}
	return int64(a.Var.Size())
}

// digitValues returns the number of values of the one digit of an axis that is not wide.
func (a *Axis) digitValues() int32 { return max(int32(a.size()), int32(len(a.Class))) }

// valueOf returns the value of such an axis for a value of its digit, or -1.
func (a *Axis) valueOf(q int32) int64 {
	if a.Class != nil {
		return int64(a.Class[q])
	}
	return int64(q)
}

// Span is the values from First to Last, counted from the variable's least.
type Span struct{ First, Last int64 }

// Values is a set of values, as spans in order that do not touch.
type Values []Span

// with adds a span that starts no earlier than any of v.
func (v Values) with(s Span) Values {
	if n := len(v); n > 0 && s.First <= v[n-1].Last+1 {
		v[n-1].Last = max(v[n-1].Last, s.Last)
		return v
	}
	return append(v, s)
}

func unite(spans []Span) (v Values) {
	slices.SortFunc(spans, func(a, b Span) int { return cmp.Compare(a.First, b.First) })
	for _, s := range spans {
		v = v.with(s)
	}
	return v
}

func (v Values) has(value int64) bool {
	i, _ := slices.BinarySearchFunc(v, value, func(s Span, value int64) int { return cmp.Compare(s.Last, value) })
	return i < len(v) && v[i].First <= value
}

func (v Values) count() (n int) {
	for _, s := range v {
		n += int(s.Last-s.First) + 1
	}
	return n
}

func (v Values) complement(size int64) (rest Values) {
	next := int64(0)
	for _, s := range v {
		if s.First > next {
			rest = append(rest, Span{next, s.First - 1})
		}
		next = s.Last + 1
	}
	if next < size {
		rest = append(rest, Span{next, size - 1})
	}
	return rest
}

// meeting returns the spans of v that hold one of the wanted values, each of which is in v.
func (v Values) meeting(wanted Values) (kept Values) {
	for _, s := range v {
		if len(wanted) > 0 && wanted[0].First <= s.Last {
			kept = append(kept, s)
		}
		for len(wanted) > 0 && wanted[0].First <= s.Last {
			wanted = wanted[1:]
		}
	}
	return kept
}

// where returns the tuples in which an axis has one of some values.
func (x *Simplifier) where(a *Axis, v Values) mdd.Set {
	if !a.wide() {
		x.charged += uint(a.digitValues())
		return x.Where(a.Digits[0], func(q int32) bool { return v.has(a.valueOf(q)) })
	}
	// below compares from the lowest bit up, so that each step adds one node on top.
	below := func(limit int64) mdd.Set {
		if limit >= a.size() {
			return mdd.All
		}
		set := mdd.Empty
		for i, k := range a.Digits {
			if limit>>i&1 == 1 {
				set = x.Union(x.Is(k, 0), set)
			} else {
				set = x.Intersection(x.Is(k, 0), set)
			}
		}
		return set
	}
	sets := make([]mdd.Set, len(v))
	for i, s := range v {
		sets[i] = x.Difference(below(s.Last+1), below(s.First))
	}
	return x.Union(sets...)
}

// ValuesOf returns the values that an axis takes in a set.
func (x *Simplifier) ValuesOf(a *Axis, set mdd.Set) Values {
	return unite(x.spansOf(a, set, math.MaxInt))
}

// spansOf is ValuesOf as ascending spans that may touch. Of a wide axis it gives only the first ones, up to most.
func (x *Simplifier) spansOf(a *Axis, set mdd.Set, most int) []Span {
	x.charged += x.size
	var spans []Span
	if a.wide() {
		set = x.Onto(set, slices.Max(a.Digits)+1, func(k int) bool { return x.axisAt[k] == a })
		var descend func(set mdd.Set, bits int, first int64)
		descend = func(set mdd.Set, bits int, first int64) {
			if set == mdd.Empty || first >= a.size() || len(spans) == most {
				return
			} else if set == mdd.All {
				spans = append(spans, Span{first, min(first+(1<<bits-1), a.size()-1)})
				return
			}
			x.Reserve(0)
			for bit := range int32(2) {
				descend(x.Branch(set, a.Digits[bits-1], bit), bits-1, first+int64(bit)<<(bits-1))
			}
		}
		descend(set, len(a.Digits), 0)
		return spans
	}
	for q, taken := range x.Values(a.Digits[0], set) {
		if value := a.valueOf(int32(q)); taken && value >= 0 {
			spans = append(spans, Span{value, value})
		}
	}
	return spans
}

// without returns the tuples that agree with one of set on all but some axes.
func (x *Simplifier) without(set mdd.Set, axes ...*Axis) mdd.Set {
	if set <= mdd.All {
		return set
	}
	var digits []int
	for _, a := range axes {
		digits = append(digits, a.Digits...)
	}
	return x.ForgetOnly(set, digits...)
}
