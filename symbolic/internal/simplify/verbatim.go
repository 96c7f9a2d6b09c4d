package simplify

import (
	"encoding/binary"
	"slices"

	"github.com/normsynth/normsynth/internal/expr"
	"github.com/normsynth/normsynth/symbolic/internal/mdd"
)

// Verbatim returns a set as a condition with the shape of its diagram, in time linear
// in that. The set must treat the values of one class alike, and stay valid for as long as the simplifier is used.
func (x *Simplifier) Verbatim(set mdd.Set) *expr.Expr { return x.predicate(x.verbatim(set, x.lasting)) }

// verbatim takes the terms of some sets, and adds to them.
func (x *Simplifier) verbatim(set mdd.Set, known map[mdd.Set]*term) *term {
	var build func(mdd.Set) *term
	build = func(set mdd.Set) *term {
		if set == mdd.Empty {
			return never
		} else if set == mdd.All {
			return always
		} else if t := known[set]; t != nil {
			return t
		}
		children, tests := x.branching(set)
		cases := make([]*term, len(children))
		for i, child := range children {
			cases[i] = x.stack(expr.OpAnd, tests[i], build(child))
		}
		known[set] = x.stack(expr.OpOr, cases...)
		return known[set]
	}
	return build(set)
}

// branching returns the distinct children of a node, other than Empty, and for each the test that leads to it.
// Most nodes of a large diagram group their values as an earlier one does, and so have its tests.
func (x *Simplifier) branching(set mdd.Set) (children []mdd.Set, tests []*term) {
	k := x.Top(set)
	a, position := x.digitAxis(k), map[mdd.Set]int{}
	grouping := binary.AppendUvarint(make([]byte, 0, 64), uint64(k))
	for q := range a.digitValues() {
		child := x.Branch(set, k, q)
		if child != mdd.Empty && a.valueOf(q) >= 0 && position[child] == 0 {
			children = append(children, child)
			position[child] = len(children)
		}
		grouping = binary.AppendUvarint(grouping, uint64(position[child]))
	}
	grouping = binary.AppendUvarint(grouping, uint64(position[mdd.All]))
	if tests, ok := x.tests[string(grouping)]; ok {
		return children, tests
	}
	spans := map[mdd.Set][]Span{}
	for q := range a.digitValues() {
		if child, value := x.Branch(set, k, q), a.valueOf(q); value >= 0 {
			spans[child] = append(spans[child], Span{value, value})
		}
	}
	for _, child := range children {
		own := unite(slices.Clone(spans[child]))
		test := x.test(a, own)
		if len(children) == 2 { // the test may also pass the values that need nothing more
			test = x.shortestTest(a, own, unite(slices.Concat(own, spans[mdd.All])).complement(a.size()))
		}
		tests = append(tests, test)
	}
	x.tests[string(grouping)] = tests
	return children, tests
}

// stack is join for the parts of a diagram's node. It spares a large one the search for an equal term, since the nodes are distinct.
func (x *Simplifier) stack(op expr.Op, ts ...*term) *term {
	written := 0
	for _, t := range ts {
		written = min(written+t.written, manyLiterals)
	}
	if written <= prunedLiterals || len(ts) == 1 || slices.Contains(ts, always) {
		return x.join(op, ts...)
	}
	x.Reserve(termBytes)
	x.made++
	return &term{id: x.made, op: op, args: ts, written: written}
}

// digitAxis returns the axis that is just variable k of the diagram: one bit, if that belongs to a wide axis.
func (x *Simplifier) digitAxis(k int) *Axis {
	a := x.axisAt[k]
	if !a.wide() {
		return a
	}
	if x.bitAt[k] == nil {
		x.bitAt[k] = &Axis{Var: a.Var, Digits: []int{k}, bit: a.Var.Bit(slices.Index(a.Digits, k))}
		x.rank[x.bitAt[k]] = len(x.rank)
	}
	return x.bitAt[k]
}
