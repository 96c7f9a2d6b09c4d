package expr

import (
	"cmp"
	encoding "encoding/binary"
	"slices"
)

// Numbering gives two terms one number if they are written alike. In a conjunction or a
// disjunction, brackets, order and repeats do not count. The zero value is ready to use.
type Numbering struct {
	// Alias has, for some variables, the one that they stand for.
	Alias map[*Var]*Var

	numbers   map[*Expr]int32
	variables map[*Var]int32
	shapes    map[string]int32 // by an operator and the numbers of its operands
}

// Of returns the number of a term.
func (n *Numbering) Of(e *Expr) int32 {
	if n.numbers == nil {
		n.numbers, n.variables, n.shapes = map[*Expr]int32{}, map[*Var]int32{}, map[string]int32{}
	}
	if e.terms <= 4 { // a literal is numbered again as fast as it is looked up
		return n.number(e)
	}
	number, known := n.numbers[e]
	if !known {
		number = n.number(e)
		n.numbers[e] = number
	}
	return number
}

func (n *Numbering) number(e *Expr) int32 {
	key := append(make([]byte, 0, 64), byte(e.Op))
	add := func(number int32) { key = encoding.LittleEndian.AppendUint32(key, uint32(number)) }
	switch e.Op {
	case OpConst:
		add(e.Low)
	case OpRef, OpNext:
		add(n.variable(cmp.Or(n.Alias[e.Var], e.Var)))
	case OpAnd, OpOr:
		joined := n.joined(e.Op, e)
		if len(joined) == 1 {
			return joined[0]
		}
		for _, operand := range joined {
			add(operand)
		}
	case OpCase:
		add(e.Args[0].Low)
		fallthrough
	default:
		for _, a := range e.Args {
			add(n.Of(a))
		}
	}
	number, known := n.shapes[string(key)]
	if !known {
		number = int32(len(n.shapes))
		n.shapes[string(key)] = number
	}
	return number
}

func (n *Numbering) variable(v *Var) int32 {
	number, known := n.variables[v]
	if !known {
		number = int32(len(n.variables))
		n.variables[v] = number
	}
	return number
}

// Conjuncts returns the sorted numbers of terms, none a conjunction, that together say what some predicates do.
func (n *Numbering) Conjuncts(ps ...*Expr) []int32 {
	if p := And(ps...); p != True {
		return n.joined(OpAnd, p)
	}
	return nil
}

// joined returns the sorted numbers of the terms that op joins in e, through any brackets.
func (n *Numbering) joined(op Op, e *Expr) (numbers []int32) {
	seen := termSet{}
	for stack := append(make([]*Expr, 0, 16), e); len(stack) > 0; {
		e, stack = stack[len(stack)-1], stack[:len(stack)-1]
		if e.Op != op {
			numbers = append(numbers, n.Of(e))
		} else if seen.add(e) {
			stack = append(stack, e.Args...)
		}
	}
	slices.Sort(numbers)
	return slices.Compact(numbers)
}
