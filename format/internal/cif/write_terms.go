package cif

// Expressions as CIF. Those of package expr are all integers and CIF's have types,
// so each is printed as the type that its place needs. A large term that is used
// twice becomes an algebraic variable, which keeps the text linear in the model.
// So does one that lies deeper than a reader may go.

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/normsynth/normsynth/controller/rules"
	"github.com/normsynth/normsynth/format/internal/cif/syntax"
	"github.com/normsynth/normsynth/internal/expr"
	"github.com/normsynth/normsynth/internal/words"
)

// sharedDepth is the depth from which a term that is used twice gets a name.
const sharedDepth = 4

// The types that are no enumeration. A variable stands for its type.
var (
	boolType = &expr.Var{Kind: expr.Bool}
	intType  = &expr.Var{Kind: expr.Int}
)

type termPrinter struct {
	root, scope  *entry
	nearer       map[string]bool // the identifiers of the scope
	taken        *words.Names    // at the top level
	paths        map[*expr.Var]string
	locations    map[*expr.Var][]string
	enums        map[string]*enum // by their labels
	enumOf       map[*expr.Var]*enum
	uses         map[*expr.Expr]int
	names        map[typedTerm]string
	nesting      int              // of the term that is being written
	declarations []func(*printer) // for the top level

	// exact says that the model type-checks only with the ranges of `min` and `max`.
	// Otherwise they are written with `if`, which ESCET's synthesis takes.
	exact bool
}

type typedTerm struct {
	e    *expr.Expr
	bool bool
}

// enum is an enumeration that a writer declares. Its identifiers are escaped.
type enum struct {
	group, name string
	literals    []string
}

func newEnum(group string, labels []string) *enum {
	var taken words.Names
	e := &enum{group: group}
	for _, label := range labels {
		id := words.Identifier(label[strings.LastIndex(label, ":")+1:], "_")
		e.literals = append(e.literals, syntax.Escape(taken.Take(id)))
	}
	e.name = taken.Take("Value")
	return e
}

func newTermPrinter(root *entry) *termPrinter {
	return &termPrinter{root: root, scope: root, taken: root.taken(), paths: map[*expr.Var]string{}, locations: map[*expr.Var][]string{},
		enums: map[string]*enum{}, enumOf: map[*expr.Var]*enum{}, names: map[typedTerm]string{}}
}

func (t *termPrinter) enter(scope *entry) {
	t.scope, t.nearer = scope, make(map[string]bool, len(scope.locals))
	for _, id := range scope.locals {
		t.nearer[id] = true
	}
}

// reference returns the way to name a declaration from the present scope.
func (t *termPrinter) reference(path string) string {
	first, _, _ := strings.Cut(strings.TrimPrefix(path, "$"), ".")
	if t.scope == t.root {
		return path
	} else if own, ok := strings.CutPrefix(path, t.scope.path+"."); ok {
		return own
	} else if t.nearer[first] || t.scope.byID[first] != nil || strings.Contains(t.scope.path, ".") {
		return "." + path
	}
	return path
}

func (t *termPrinter) share(expressions []*expr.Expr) {
	t.exact = needsBounds(expressions)
	t.uses = expr.Uses(expressions...)
}

func (t *termPrinter) declare(p *printer) {
	if len(t.declarations) > 0 {
		p.blank()
	}
	for _, write := range t.declarations {
		write(p)
	}
}

func (t *termPrinter) enum(v *expr.Var) *enum {
	if v == nil || v.Kind != expr.Enum {
		return nil
	} else if e := t.enumOf[v]; e != nil {
		return e
	}
	key := fmt.Sprintf("%q", v.Labels)
	if t.enums[key] == nil {
		e := newEnum(t.taken.Take(words.Identifier(v.Name, "_")+"_values"), v.Labels)
		t.enums[key] = e
		t.declarations = append(t.declarations, func(p *printer) { p.enum(e) })
	}
	t.enumOf[v] = t.enums[key]
	return t.enums[key]
}

func (t *termPrinter) typeOf(v *expr.Var) string {
	if e := t.enum(v); e != nil {
		return "." + e.group + "." + e.name
	} else if v.Kind == expr.Bool {
		return "bool"
	}
	return "int[" + expr.Integer(v.Low) + ".." + expr.Integer(v.High) + "]"
}

func (t *termPrinter) predicate(p *expr.Expr) string { return t.term(p, boolType, 0) }

// value returns e as a value of the type of v.
// CIF takes no value that can never fit, so such a one gets a branch that does and never applies.
func (t *termPrinter) value(v *expr.Var, e *expr.Expr) string {
	if v.Kind == expr.Int && (e.High < v.Low || e.Low > v.High) {
		return "if true: " + t.term(e, v, 0) + " else " + expr.Integer(v.Low) + " end"
	}
	return t.term(e, v, 0)
}

// How tightly the operators bind.
const (
	orRank = iota + 1
	andRank
	comparisonRank
	sumRank
	productRank
	unaryRank
)

func bracketed(text string, own, rank int) string {
	if own < rank {
		return "(" + text + ")"
	}
	return text
}

func isBool(e *expr.Expr) bool {
	return expr.OpNot <= e.Op && e.Op <= expr.OpLt || e.Var != nil && e.Var.Kind == expr.Bool
}

// term returns e as the type of want, in brackets if it binds less tightly than rank.
func (t *termPrinter) term(e *expr.Expr, want *expr.Var, rank int) string {
	outer := t.nesting
	defer func() { t.nesting = outer }()
	t.nesting++
	if e.Depth < sharedDepth || t.uses[e] < 2 && (t.nesting < rules.MostNesting || want.Kind == expr.Enum) {
		return t.converted(e, want, rank)
	} else if want.Kind == expr.Enum {
		return t.byValue(e, 0, want.High, want, func(k int32) *expr.Expr { return expr.Const(int64(k)) })
	}
	key := typedTerm{e, want.Kind == expr.Bool}
	if t.names[key] == "" {
		scope, kind := t.scope, "int"
		t.scope, t.nesting = t.root, 0
		if key.bool {
			kind = "bool"
		}
		text := t.converted(e, want, 0)
		id := t.taken.Take("term")
		t.scope, t.names[key] = scope, id
		t.declarations = append(t.declarations, func(p *printer) { p.algebraic(kind, id, text) })
	}
	return t.reference(t.names[key])
}

func (t *termPrinter) converted(e *expr.Expr, want *expr.Var, rank int) string {
	constant := func(k int32) *expr.Expr { return expr.Const(int64(k)) }
	switch values := t.enum(want); {
	case e.Op == expr.OpConst && want.Kind == expr.Bool:
		return strconv.FormatBool(e != expr.False)
	case e.Op == expr.OpConst && values != nil:
		return t.reference(values.group + "." + values.literals[min(max(e.Low, 0), want.High)])
	case e.Op == expr.OpConst && e.Low < 0 && e.Low > math.MinInt32:
		return bracketed(strconv.Itoa(int(e.Low)), sumRank, rank)
	case e.Op == expr.OpConst:
		return expr.Integer(e.Low)
	case e.Op == expr.OpIf && t.exact && want.Kind == expr.Int:
		return t.withBounds(e)
	case e.Op == expr.OpIf:
		return t.conditional(e, want)
	case e.Op == expr.OpCase:
		selector := e.Args[0]
		return t.byValue(selector, selector.Low, selector.High, want, func(k int32) *expr.Expr { return e.Args[1+k-selector.Low] })
	case e.Var != nil && e.Var.Kind == want.Kind && t.enum(e.Var) == values:
		return t.reference(t.paths[e.Var])
	case e.Var != nil && e.Var.Kind != expr.Int, values != nil, isBool(e) && want.Kind != expr.Bool:
		return t.byValue(e, e.Low, e.High, want, constant)
	case want.Kind == expr.Bool && !isBool(e):
		return bracketed(t.term(e, intType, sumRank)+" != 0", comparisonRank, rank)
	}
	return t.operation(e, rank)
}

func (t *termPrinter) conditional(e *expr.Expr, want *expr.Var) string {
	return "if " + t.predicate(e.Args[0]) + ": " + t.term(e.Args[1], want, 0) + " else " + t.term(e.Args[2], want, 0) + " end"
}

// withBounds returns an integer conditional in a form for which CIF's rules give its range.
func (t *termPrinter) withBounds(e *expr.Expr) string {
	condition, then, otherwise := e.Args[0], e.Args[1], e.Args[2]
	call := func(name string) string {
		return name + "(" + t.term(otherwise, intType, 0) + ", " + t.term(then, intType, 0) + ")"
	}
	var text string
	var read *expr.Expr
	switch less := condition.Op == expr.OpLt; {
	case less && slices.Equal(condition.Args, []*expr.Expr{otherwise, then}):
		text, read = call("max"), expr.Max(otherwise, then)
	case less && slices.Equal(condition.Args, []*expr.Expr{then, otherwise}):
		text, read = call("min"), expr.Min(otherwise, then)
	default:
		text, read = t.conditional(e, intType), expr.If(condition, then, otherwise)
	}
	if read.Low < e.Low {
		text = "max(" + text + ", " + expr.Integer(e.Low) + ")"
	}
	if read.High > e.High {
		text = "min(" + text + ", " + expr.Integer(e.High) + ")"
	}
	return text
}

// needsBounds reports whether a term may overflow or divide by 0 if each conditional has the range of both its branches.
func needsBounds(expressions []*expr.Expr) (needed bool) {
	loose := map[*expr.Expr]*expr.Expr{}
	expr.Walk(func(e *expr.Expr) {
		loose[e] = e
		if e.Args == nil {
			return
		}
		args := make([]*expr.Expr, len(e.Args))
		for i, a := range e.Args {
			args[i] = loose[a]
		}
		if e.Op == expr.OpCase {
			args[0] = e.Args[0]
		}
		loose[e] = expr.Apply(e.Op, args...)
		needed = needed || loose[e].Overflows
	}, expressions...)
	return needed
}

// byValue returns a chain of conditions on the value of selector.
func (t *termPrinter) byValue(selector *expr.Expr, low, high int32, want *expr.Var, result func(int32) *expr.Expr) string {
	var b strings.Builder
	last := result(high)
	for k, word := low, "if "; k < high; k++ {
		if e := result(k); e != last {
			b.WriteString(word + t.equal(selector, expr.Const(int64(k)), true, 0) + ": " + t.term(e, want, 0))
			word = " elif "
		}
	}
	if b.Len() == 0 {
		return t.term(last, want, unaryRank)
	}
	return b.String() + " else " + t.term(last, want, 0) + " end"
}

func (t *termPrinter) operation(e *expr.Expr, rank int) string {
	infix := func(e *expr.Expr, operator string, operands *expr.Var, own int) string {
		parts := make([]string, len(e.Args))
		for i, a := range e.Args {
			parts[i] = t.term(a, operands, own+min(i, 1))
		}
		return bracketed(strings.Join(parts, operator), own, rank)
	}
	switch first := e.Args[0]; {
	case e.Op == expr.OpEq:
		return t.equal(first, e.Args[1], true, rank)
	case e.Op == expr.OpLt:
		return t.comparison(first, " < ", e.Args[1], rank)
	case e.Op == expr.OpNot && first.Op == expr.OpEq:
		return t.equal(first.Args[0], first.Args[1], false, rank)
	case e.Op == expr.OpNot && first.Op == expr.OpLt:
		return t.comparison(first.Args[0], " >= ", first.Args[1], rank)
	case e.Op == expr.OpNot:
		return "not " + t.term(first, boolType, unaryRank)
	case e.Op == expr.OpAnd:
		return infix(e, " and ", boolType, andRank)
	case e.Op == expr.OpOr:
		return infix(e, " or ", boolType, orRank)
	case e.Op <= expr.OpSub:
		return infix(e, [...]string{" + ", " - "}[e.Op-expr.OpAdd], intType, sumRank)
	}
	return infix(e, [...]string{" * ", " div ", " mod "}[e.Op-expr.OpMul], intType, productRank)
}

// comparison moves what is subtracted to the other side, since ESCET's synthesis
// takes a subtraction only at the root of an update.
func (t *termPrinter) comparison(a *expr.Expr, operator string, b *expr.Expr, rank int) string {
	var sides [2]*expr.Expr
	var add func(e *expr.Expr, side int)
	add = func(e *expr.Expr, side int) {
		switch {
		case (e.Op == expr.OpAdd || e.Op == expr.OpSub) && (t.uses[e] < 2 || e.Depth < sharedDepth):
			add(e.Args[0], side)
			add(e.Args[1], side^int(e.Op-expr.OpAdd))
		case e.Constant() && e.Low < 0 && e.Low > math.MinInt32:
			add(expr.Neg(e), side^1)
		case sides[side] == nil || sides[side] == expr.False:
			sides[side] = e
		case e != expr.False:
			sides[side] = expr.Add(sides[side], e)
		}
	}
	add(a, 0)
	add(b, 1)
	if left, right := cmp.Or(sides[0], expr.False), cmp.Or(sides[1], expr.False); !left.Overflows && !right.Overflows {
		a, b = left, right
	}
	return bracketed(t.term(a, intType, sumRank)+operator+t.term(b, intType, sumRank), comparisonRank, rank)
}

// equal returns a = b or, unless holds, its negation.
func (t *termPrinter) equal(a, b *expr.Expr, holds bool, rank int) string {
	if a.Constant() || b.Var != nil && a.Var == nil {
		a, b = b, a
	}
	var kind *expr.Var
	operator, not := " = ", ""
	if !holds {
		operator, not = " != ", "not "
	}
	named := a.Var != nil && a.Var.Kind > expr.Int
	switch {
	case (named || isBool(a)) && b.Constant() && (b.Low < a.Low || b.Low > a.High):
		return strconv.FormatBool(!holds)
	case isBool(a) && b.Constant() && holds == (b == expr.True):
		return t.term(a, boolType, rank)
	case isBool(a) && b.Constant():
		return "not " + t.term(a, boolType, unaryRank)
	case named && b.Constant() && t.locations[a.Var] != nil:
		return not + t.reference(t.paths[a.Var]+"."+syntax.Escape(t.locations[a.Var][b.Low]))
	case isBool(a) && isBool(b):
		kind = boolType
	case t.enum(a.Var) != nil && 0 <= b.Low && b.High <= a.High && (b.Var == nil || slices.Equal(a.Var.Labels, b.Var.Labels)):
		kind = a.Var
	default:
		return t.comparison(a, operator, b, rank)
	}
	return bracketed(t.term(a, kind, sumRank)+operator+t.term(b, kind, sumRank), comparisonRank, rank)
}
