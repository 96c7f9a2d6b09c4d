package simplify

import (
	"slices"

	"github.com/normsynth/normsynth/internal/expr"
	"github.com/normsynth/normsynth/symbolic/internal/mdd"
)

// cube is a conjunction of tests, each of another axis.
type cube []*term

// cover returns a factored disjunction of prime implicants, or nil if it takes more than most.
// As in Espresso (Brayton and others, 1984), it expands a state that is not yet
// covered until it would meet the other set, and then drops the redundant cubes.
func (x *Simplifier) cover(p problem, most int) *term {
	var cubes []cube
	for left := p.in; left != mdd.Empty; {
		if len(cubes) == most || x.exhausted() {
			return nil
		}
		x.charged += uint(len(p.axes)) * x.size
		seed := x.pick(left, p.axes)
		c, other := x.expand(seed, p.out), slices.Clone(seed)
		if c == nil {
			return nil
		}
		slices.Reverse(other)
		if other = x.expand(other, p.out); other != nil && len(other) < len(c) {
			c = other
		}
		cubes, left = append(cubes, c), x.Difference(left, x.setOfCube(c))
	}
	left := []mdd.Set{p.in} // by the first cubes
	for i, c := range cubes {
		left = append(left, x.Difference(left[i], x.setOfCube(c)))
	}
	later := mdd.Empty
	for i, c := range slices.Backward(cubes) {
		if x.Within(left[i], later) {
			cubes[i] = nil
		} else {
			later = x.Union(later, x.Intersection(p.in, x.setOfCube(c)))
		}
	}
	return x.factor(slices.DeleteFunc(cubes, func(c cube) bool { return c == nil }))
}

func (x *Simplifier) setOfCube(c cube) mdd.Set { return x.setOf(&term{op: expr.OpAnd, args: c}) }

// pick returns one state of a set, with the least preferred axis first.
func (x *Simplifier) pick(set mdd.Set, axes []*Axis) (c cube) {
	for _, a := range slices.Backward(axes) {
		first := x.spansOf(a, set, 1)[0].First
		c = append(c, x.test(a, Values{{first, first}}))
		set = x.Intersection(set, x.setOf(c[len(c)-1]))
	}
	return slices.DeleteFunc(c, func(t *term) bool { return t == always })
}

// expand drops the tests that it can, from the first on, and then widens the others, while the cube avoids out.
// It returns nil if the values to avoid are too scattered.
func (x *Simplifier) expand(c cube, out mdd.Set) cube {
	c = append(cube{}, c...)
	others := func(i int) mdd.Set { return x.setOfCube(slices.Concat(c[:i], c[i+1:])) }
	for i := 0; i < len(c); {
		if x.Meets(others(i), out) {
			i++
		} else {
			c = slices.Delete(c, i, i+1)
		}
	}
	for i, t := range c {
		const many = 1 << 12 // such as the even numbers of a wide range, which no list of tests serves
		taken := x.spansOf(t.axis, x.Intersection(others(i), out), many)
		if t.axis.wide() && len(taken) == many {
			return nil
		}
		free := unite(taken).complement(t.axis.size())
		if t.axis.ordered() {
			free = free.meeting(t.values)
		}
		c[i] = x.test(t.axis, free)
	}
	return c
}

// factor returns the disjunction of some cubes, with the test that saves most taken out first.
func (x *Simplifier) factor(cubes []cube) *term {
	var parts []*term
	for {
		var best *term
		saved := map[*term]int{}
		for _, t := range slices.Concat(cubes...) {
			if _, seen := saved[t]; !seen {
				saved[t] = 0
			} else if saved[t] += t.written; saved[t] > saved[best] {
				best = t
			}
		}
		if best == nil {
			break
		}
		var with, rest []cube
		for _, c := range cubes {
			if i := slices.Index(c, best); i >= 0 {
				with = append(with, slices.Concat(c[:i], c[i+1:]))
			} else {
				rest = append(rest, c)
			}
		}
		parts, cubes = append(parts, x.join(expr.OpAnd, best, x.factor(with))), rest
	}
	for _, c := range cubes {
		parts = append(parts, x.join(expr.OpAnd, c...))
	}
	return x.join(expr.OpOr, parts...)
}
