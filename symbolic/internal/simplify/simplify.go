// Package simplify finds a short condition that holds in one set of states and
// fails in another. Everywhere else it is free.
//
// It first drops the variables that it can do without, in several greedy orders.
// For each result it tries a factored cover by prime implicants, of the condition and
// of its negation, a decision diagram, and bounds on sums of integers, and keeps
// the one with the fewest literals. The shortest condition is NP-hard to find, so the caller bounds
// the effort, by a count that does not depend on the machine. If that ends first, the condition is a diagram as it is.
package simplify

import (
	"cmp"
	"slices"

	"github.com/normsynth/normsynth/internal/expr"
	"github.com/normsynth/normsynth/symbolic/internal/mdd"
)

// Simplifier makes conditions that share their equal parts. Its methods must run inside the space's Do.
type Simplifier struct {
	*mdd.Space
	rank          map[*Axis]int // the order in which tests are written
	terms         map[string]*term
	made          int                // the terms so far
	sets          map[*term]mdd.Set  // valid until the next Release
	lasting       map[mdd.Set]*term  // the nodes that Verbatim has met
	tests         map[string][]*term // for the ways in which a node can group its values
	axisAt, bitAt map[int]*Axis      // by the variables of the diagram

	// It uses those operations of the space that count their work. What only reads a diagram,
	// or stays within the values of one variable, they do not count, so that is charged by the size of the problem.
	size, charged, limit uint
}

// New returns a simplifier that prefers the first axes, and writes tests in their order.
func New(space *mdd.Space, axes []*Axis) *Simplifier {
	x := &Simplifier{Space: space, rank: map[*Axis]int{}, terms: map[string]*term{},
		sets: map[*term]mdd.Set{}, lasting: map[mdd.Set]*term{}, tests: map[string][]*term{}, axisAt: map[int]*Axis{}, bitAt: map[int]*Axis{}}
	for i, a := range axes {
		x.rank[a] = i
		for _, k := range a.Digits {
			x.axisAt[k] = a
		}
	}
	return x
}

// Spent returns the effort so far, in the steps of mdd.Space.Work.
func (x *Simplifier) Spent() uint { return x.Work() + x.charged/nodesInStep }

// nodesInStep is how many nodes are read in the time of one step.
const nodesInStep = 8

func (x *Simplifier) exhausted() bool { return x.Spent() >= x.limit }

// workOn notes the size of the problem that the next operations are about.
func (x *Simplifier) workOn(p problem) { x.size = uint(x.Nodes(p.in, p.out)) }

// problem is two disjoint sets that depend only on some axes.
type problem struct {
	in, out mdd.Set
	axes    []*Axis
}

// Separate returns a condition that holds throughout in and nowhere in out, for about
// the given effort at most. The two must be disjoint, and depend only on the axes.
func (x *Simplifier) Separate(in, out mdd.Set, effort uint) *expr.Expr {
	if out == mdd.Empty {
		return expr.True
	} else if in == mdd.Empty {
		return expr.False
	}
	defer x.Release(x.Mark())
	defer clear(x.sets)
	p := problem{in: in, out: out}
	for _, k := range slices.Concat(x.Support(in), x.Support(out)) {
		p.axes = append(p.axes, x.axisAt[k])
	}
	slices.SortFunc(p.axes, func(a, b *Axis) int { return x.rank[a] - x.rank[b] })
	p.axes, x.limit = slices.Compact(p.axes), x.Spent()+effort
	return x.predicate(x.shortest(p))
}

// shortest returns the best condition that the methods find. Neither set may be empty.
func (x *Simplifier) shortest(whole problem) (best *term) {
	problems := x.supports(whole)
	mark := x.Mark()
	consider := func(p problem, t *term) {
		if t != nil && t.written <= prunedLiterals {
			if pruned := x.prune(x.prune(t, p.in, p.out), p.in, p.out); length(pruned) <= length(t) {
				t = pruned
			}
		}
		if t != nil && (best == nil || length(t) < length(best)) {
			best = t
		}
		clear(x.sets)
		x.Release(mark)
	}
	for _, p := range problems {
		x.workOn(p)
		if best == nil || length(best) > len(p.axes) {
			consider(p, x.linear(p))
		}
		if best != nil && length(best) <= len(p.axes) { // each axis takes a test
			continue
		}
		// What has been found bounds the effort of the later attempts.
		effort := func(most int) int {
			if best == nil {
				return most
			}
			return min(most, 4+2*length(best))
		}
		consider(p, x.diagram(p, byLevel(p.axes), effort(diagramNodes)))
		if t := x.cover(problem{p.out, p.in, p.axes}, effort(coverCubes)); t != nil {
			consider(p, x.negated(t))
		}
		consider(p, x.cover(p, effort(coverCubes)))
		consider(p, x.diagram(p, reversed(byLevel(p.axes)), effort(diagramNodes)))
	}
	if best == nil || x.exhausted() {
		p := problems[0]
		set, _ := x.Space.Separate([]mdd.Set{p.in}, []mdd.Set{p.out})
		consider(p, x.verbatim(set, map[mdd.Set]*term{}))
	}
	return best
}

// The bounds on the effort for one condition.
const (
	coverCubes     = 200
	diagramNodes   = 1000
	prunedLiterals = 1500
)

func reversed(axes []*Axis) []*Axis {
	axes = slices.Clone(axes)
	slices.Reverse(axes)
	return axes
}

func byLevel(axes []*Axis) []*Axis {
	return slices.SortedFunc(slices.Values(axes), func(a, b *Axis) int { return slices.Min(a.Digits) - slices.Min(b.Digits) })
}

// supports returns p over several sets of axes from which none can be dropped, the smallest first.
func (x *Simplifier) supports(p problem) (all []problem) {
	start := x.Spent()
	for _, order := range [][]*Axis{reversed(p.axes), byLevel(p.axes), reversed(byLevel(p.axes))} {
		mark, q := x.Mark(), problem{in: p.in, out: p.out}
		x.workOn(p)
		x.drop(&q, order, mark)
		slices.SortFunc(q.axes, func(a, b *Axis) int { return slices.Index(p.axes, a) - slices.Index(p.axes, b) })
		if !slices.ContainsFunc(all, func(other problem) bool { return slices.Equal(other.axes, q.axes) }) {
			all = append(all, q)
		}
		if len(q.axes) == 1 || x.limit < x.Spent()+4*(x.Spent()-start) { // leave most of the effort for the conditions
			break
		}
	}
	slices.SortStableFunc(all, func(p, q problem) int { return cmp.Compare(len(p.axes), len(q.axes)) })
	return all
}

// drop takes from p each of the candidates that it can do without, and adds the others to
// its axes. It tries halves at once, so keeping k of n takes O(k log n) quantifications.
func (x *Simplifier) drop(p *problem, candidates []*Axis, mark mdd.Mark) {
	if x.exhausted() {
		p.axes = append(p.axes, candidates...)
		return
	}
	in := x.without(p.in, candidates...)
	dropped := !x.Meets(in, p.out)
	if dropped {
		p.in, p.out = in, x.without(p.out, candidates...)
		x.workOn(*p)
	}
	if x.Release(mark, p.in, p.out); dropped {
		return
	} else if len(candidates) == 1 {
		p.axes = append(p.axes, candidates[0])
		return
	}
	x.drop(p, candidates[:len(candidates)/2], mark)
	x.drop(p, candidates[len(candidates)/2:], mark)
}

// prune shortens each part of t, given what the other parts leave it to decide.
func (x *Simplifier) prune(t *term, in, out mdd.Set) *term {
	switch {
	case out == mdd.Empty:
		return always
	case in == mdd.Empty:
		return never
	case t.atom != nil || x.exhausted():
		return t
	case t.axis != nil:
		return x.shortestTest(t.axis, x.ValuesOf(t.axis, in), x.ValuesOf(t.axis, out))
	}
	// An operand of "and" must refuse only what the others pass, and one of "or" must pass only what they refuse.
	open, narrow := out, func(set mdd.Set, by *term) mdd.Set { return x.Intersection(set, x.setOf(by)) }
	if t.op == expr.OpOr {
		open, narrow = in, func(set mdd.Set, by *term) mdd.Set { return x.Difference(set, x.setOf(by)) }
	}
	x.charged += uint(3*len(t.args)) * x.size
	args, earlier := slices.Clone(t.args), []mdd.Set{open}
	for i, a := range args {
		earlier = append(earlier, narrow(earlier[i], a))
	}
	for i, a := range slices.Backward(args) {
		switch own := x.Intersection(earlier[i], open); {
		case own == mdd.Empty:
			args[i] = x.join(t.op)
		case t.op == expr.OpAnd:
			args[i] = x.prune(a, in, own)
		default:
			args[i] = x.prune(a, own, out)
		}
		open = narrow(open, args[i])
	}
	return x.join(t.op, args...)
}
