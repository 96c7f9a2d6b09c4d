package simplify

import (
	"slices"
	"sort"

	"github.com/normsynth/normsynth/internal/expr"
	"github.com/normsynth/normsynth/symbolic/internal/mdd"
)

// branch is some values of an axis, and what is left to separate under them.
type branch struct {
	values  Values
	in, out mdd.Set
}

// diagram returns a decision diagram that tests the axes in order, or nil if it takes
// more than fuel steps. Values share a branch where one condition can serve them all.
func (x *Simplifier) diagram(p problem, order []*Axis, fuel int) *term {
	known := map[[2]mdd.Set]*term{}
	var build func(in, out mdd.Set, order []*Axis) *term
	build = func(in, out mdd.Set, order []*Axis) *term {
		if out == mdd.Empty {
			return always
		} else if in == mdd.Empty {
			return never
		} else if t := known[[2]mdd.Set{in, out}]; t != nil {
			return t
		}
		a := order[0]
		branches := x.branches(a, in, out, &fuel)
		if branches == nil {
			return nil
		}
		var cases []*term
		for i, b := range branches {
			child := build(b.in, b.out, order[1:])
			if child == nil {
				return nil
			}
			// The test need only exclude the values under which the child would be wrong.
			var unwanted []Span
			for j, other := range branches {
				if j != i && (len(branches) > comparedBranches || x.Meets(x.setOf(child), other.out)) {
					unwanted = append(unwanted, other.values...)
				}
			}
			cases = append(cases, x.join(expr.OpAnd, x.shortestTest(a, b.values, unite(unwanted)), child))
		}
		known[[2]mdd.Set{in, out}] = x.join(expr.OpOr, cases...)
		return known[[2]mdd.Set{in, out}]
	}
	return build(p.in, p.out, order)
}

// comparedBranches is the number of branches up to which each is compared with each.
const comparedBranches = 32

// branches groups the values of an axis. It returns nil if the fuel ends.
func (x *Simplifier) branches(a *Axis, in, out mdd.Set, fuel *int) (all []branch) {
	if x.exhausted() {
		return nil
	}
	under := func(s Span) branch {
		set := x.where(a, Values{s})
		return branch{Values{s}, x.without(x.Intersection(in, set), a), x.without(x.Intersection(out, set), a)}
	}
	if b := under(Span{0, a.size() - 1}); !x.Meets(b.in, b.out) {
		return []branch{b}
	}
	for first := int64(0); first < a.size(); {
		if x.exhausted() {
			return nil
		}
		last := first
		if a.wide() {
			last += int64(sort.Search(int(a.size()-first-1), func(more int) bool {
				b := under(Span{first, first + int64(more) + 1})
				return x.Meets(b.in, b.out)
			}))
		}
		if a.wide() || first == 0 {
			if *fuel--; *fuel == 0 {
				return nil
			}
		}
		b := under(Span{first, last})
		if first = last + 1; b.in == mdd.Empty && b.out == mdd.Empty {
			continue
		}
		recent := all[max(0, len(all)-comparedBranches):]
		i := slices.IndexFunc(recent, func(other branch) bool { return !x.Meets(b.in, other.out) && !x.Meets(b.out, other.in) })
		if i < 0 {
			all = append(all, b)
		} else {
			recent[i] = branch{recent[i].values.with(b.values[0]), x.Union(recent[i].in, b.in), x.Union(recent[i].out, b.out)}
		}
	}
	return all
}
