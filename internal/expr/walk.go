package expr

import (
	"slices"
	"unsafe"
)

// Walk calls visit once for each term of the expressions, operands first. It passes over nil.
func Walk(visit func(*Expr), es ...*Expr) {
	seen := termSet{}
	var walk func(*Expr)
	walk = func(e *Expr) {
		if e == nil || !seen.add(e) {
			return
		}
		for _, a := range e.Args {
			walk(a)
		}
		visit(e)
	}
	for _, e := range es {
		walk(e)
	}
}

// termSet has one bit for each term, by its place in memory. The terms of a large expression
// lie close together, so this stays in the cache where a map with a key for each does not.
type termSet map[uintptr]uint64

// add reports whether e is new. The term must be kept alive for as long as the set.
func (s termSet) add(e *Expr) bool {
	place := uintptr(unsafe.Pointer(e)) / unsafe.Sizeof(*e)
	word, bit := s[place/64], uint64(1)<<(place%64)
	if word&bit == 0 {
		s[place/64] = word | bit
	}
	return word&bit == 0
}

// Uses counts how often each term stands among the expressions or is an operand in them.
func Uses(es ...*Expr) map[*Expr]int {
	uses := map[*Expr]int{}
	for _, e := range es {
		uses[e]++
	}
	Walk(func(e *Expr) {
		for _, a := range e.Args {
			uses[a]++
		}
	}, es...)
	return uses
}

// Reads returns the variables of the expressions, primed or not, in the order of their first use.
func Reads(es ...*Expr) []*Var { return variables(es, func(*Expr) bool { return true }) }

// Primes returns the variables whose next value the expressions read.
func Primes(es ...*Expr) []*Var { return variables(es, func(e *Expr) bool { return e.Primed }) }

func variables(es []*Expr, wanted func(*Expr) bool) (found []*Var) {
	seen := map[*Var]bool{}
	Walk(func(e *Expr) {
		if e.Var != nil && wanted(e) && !seen[e.Var] {
			seen[e.Var], found = true, append(found, e.Var)
		}
	}, es...)
	return found
}

// Conjuncts returns distinct predicates, none a conjunction, that together say what p does.
func Conjuncts(p *Expr) (found []*Expr) {
	type literal struct {
		*Expr
		negated bool
	}
	seen := map[literal]bool{}
	var split func(literal)
	split = func(l literal) {
		if seen[l] {
			return
		}
		switch seen[l] = true; {
		case l.Op == OpNot:
			split(literal{l.Args[0], !l.negated})
		case l.Op == OpAnd && !l.negated, l.Op == OpOr && l.negated:
			for _, a := range l.Args {
				split(literal{a, l.negated})
			}
		case l.negated:
			found = append(found, Not(l.Expr))
		default:
			found = append(found, l.Expr)
		}
	}
	if p != nil && p != True {
		split(literal{Expr: p})
	}
	return found
}

// Substitution returns a function that replaces each Ref and Next of an
// expression by what replace gives for it, unless that is nil. It keeps nil, and
// what its results have in common they share.
func Substitution(replace func(leaf *Expr) *Expr) func(*Expr) *Expr {
	done := map[*Expr]*Expr{}
	var substitute func(*Expr) *Expr
	substitute = func(e *Expr) *Expr {
		if e == nil || e.Op == OpConst {
			return e
		} else if result, ok := done[e]; ok {
			return result
		}
		result := e
		if e.Var == nil {
			args := make([]*Expr, len(e.Args))
			for i, a := range e.Args {
				args[i] = substitute(a)
			}
			result = e.Rebuild(args)
		} else if other := replace(e); other != nil {
			result = other
		}
		done[e] = result
		return result
	}
	return substitute
}

// sameDepth bounds the comparison of terms, whose shared operands it would visit again and again.
const sameDepth = 16

// Same reports true only if a and b are one term, or both nil.
func Same(a, b *Expr) bool {
	return a == b || a != nil && b != nil && a.Depth < sameDepth && a.Op == b.Op && a.Var == b.Var && a.Low == b.Low && slices.EqualFunc(a.Args, b.Args, Same)
}
