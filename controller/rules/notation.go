package rules

import (
	"strconv"

	"github.com/normsynth/normsynth/internal/expr"
)

// Notation writes conditions as CIF does, with a name for each longer part that is used twice.
type Notation struct {
	expr.Spelling

	Definitions []Definition // each after those that it uses
	Literals    int          // the comparisons written so far

	parts   map[*expr.Expr]*part
	ordered []*part // each after its operands
	buffer  []byte
}

// MostNesting is the depth at which a part gets a name in any case, well within what a reader of CIF takes.
const MostNesting = 64

// Definition is a named part of some conditions.
type Definition struct{ Name, Condition string }

// part is a conjunction, a disjunction, the negation of one, or else a literal.
type part struct {
	*expr.Expr
	operands []*part // nil for a literal
	uses     int
	literals int    // that it takes to write, where a name counts as one
	nesting  int    // of the parts in it that have no name
	text     string // its name or, once it has been written, the literal
}

func joins(p *expr.Expr) bool { return p.Op == expr.OpAnd || p.Op == expr.OpOr }

// use returns the part for a condition, and counts one more use of it.
func (n *Notation) use(p *expr.Expr) *part {
	own := n.parts[p]
	if own == nil {
		own = &part{Expr: p, literals: 1}
		if joins(p) || p.Op == expr.OpNot && joins(p.Args[0]) {
			own.operands = make([]*part, len(p.Args))
			for i, a := range p.Args {
				own.operands[i] = n.use(a)
			}
		}
		if n.parts == nil {
			n.parts = map[*expr.Expr]*part{}
		}
		n.parts[p], n.ordered = own, append(n.ordered, own)
	}
	own.uses++
	return own
}

// Share names the parts that the conditions repeat, where that makes them shorter. fresh returns an unused name.
func (n *Notation) Share(conditions []*expr.Expr, fresh func() string) {
	const price = 2 // of a name, in literals: the reader has to look it up
	for _, p := range conditions {
		n.use(p)
	}
	for _, p := range n.ordered {
		if !joins(p.Expr) {
			continue
		}
		size, nesting := 0, 0
		for _, a := range p.operands {
			size, nesting = size+a.literals, max(nesting, a.nesting+1)
		}
		if (p.uses-1)*size < p.uses+price && nesting < MostNesting {
			p.literals, p.nesting = size, nesting
			continue
		}
		d := Definition{fresh(), n.text(p)}
		p.text, n.Definitions = d.Name, append(n.Definitions, d)
	}
}

// Text returns a condition.
func (n *Notation) Text(p *expr.Expr) string { return n.text(n.use(p)) }

func (n *Notation) text(p *part) string {
	n.buffer = n.appended(n.buffer[:0], p)
	return string(n.buffer)
}

func (n *Notation) appended(text []byte, p *part) []byte {
	switch {
	case p.Op == expr.OpConst:
		return strconv.AppendBool(text, p.Expr == expr.True)
	case p.operands == nil:
		n.Literals++
		if p.text == "" {
			p.text = n.Predicate(p.Expr)
		}
		return append(text, p.text...)
	case p.text != "":
		return append(text, p.text...)
	case p.Op == expr.OpNot:
		return n.bracketed(append(text, "not "...), p.operands[0])
	}
	operator := " or "
	if p.Op == expr.OpAnd {
		operator = " and "
	}
	for i, a := range p.operands {
		if i > 0 {
			text = append(text, operator...)
		}
		// An "and" inside an "or" needs no brackets, but reads better with them.
		if joins(a.Expr) && a.text == "" && a.Op != p.Op {
			text = n.bracketed(text, a)
		} else {
			text = n.appended(text, a)
		}
	}
	return text
}

func (n *Notation) bracketed(text []byte, p *part) []byte {
	return append(n.appended(append(text, '('), p), ')')
}
