package guards

import (
	"fmt"
	"slices"
	"strconv"

	"github.com/normsynth/normsynth/automata"
	"github.com/normsynth/normsynth/internal/efa"
	"github.com/normsynth/normsynth/internal/expr"
	"github.com/normsynth/normsynth/internal/graph"
)

// Version 2 of the file adds the variables that a supervisor reads, a table of
// terms over them, and conditions in the observers. docs/reference/guards.md describes it.

var (
	kindNames = []string{expr.Int: "int", expr.Bool: "bool", expr.Enum: "enum", expr.Location: "location", expr.Estimate: "observer"}
	opNames   = []string{expr.OpConst: "value", expr.OpRef: "variable", expr.OpNext: "next", expr.OpNot: "not", expr.OpAnd: "and", expr.OpOr: "or",
		expr.OpEq: "=", expr.OpLt: "<", expr.OpAdd: "+", expr.OpSub: "-", expr.OpMul: "*", expr.OpDiv: "div", expr.OpMod: "mod", expr.OpIf: "if", expr.OpCase: "case"}
)

// deepestTerm bounds the recursion of whatever evaluates a term that was read.
const deepestTerm = 1 << 17

func extensionOf(o *automata.Automaton) *efa.Extension { return (*graph.Sealed)(o).Open().Extension }

// tables numbers the variables and terms of a supervisor that is being written.
type tables struct {
	variables []*expr.Var
	variable  map[*expr.Var]int
	terms     []string
	term      map[*expr.Expr]int
}

func tablesOf(s *Supervisor) (*tables, error) {
	t, all := &tables{variable: map[*expr.Var]int{}, term: map[*expr.Expr]int{}}, []*expr.Expr{}
	for _, o := range s.observers {
		x := extensionOf(o)
		if x == nil {
			continue
		} else if len(x.Variables) > 0 || x.Invariant != nil || slices.ContainsFunc(x.Edges, func(e efa.Edge) bool { return len(e.Updates) > 0 }) {
			return nil, fmt.Errorf("observer %q has variables or an invariant of its own, which a guards file cannot hold", o.Name())
		}
		all = append(all, x.Expressions()...)
		if x.Location != nil {
			t.number(x.Location)
		}
	}
	numbered := map[string]int{}
	var text []byte
	add := func(n int) { text = strconv.AppendInt(append(text, ", "...), int64(n), 10) }
	expr.Walk(func(e *expr.Expr) {
		text = append(append(append(text[:0], `["`...), opNames[e.Op]...), '"')
		if e.Op == expr.OpConst {
			add(int(e.Low))
		} else if e.Var != nil {
			add(t.number(e.Var))
		}
		for _, a := range e.Args {
			add(t.term[a])
		}
		text = append(text, ']')
		number, known := numbered[string(text)]
		if !known {
			number, t.terms = len(t.terms), append(t.terms, string(text))
			numbered[t.terms[number]] = number
		}
		t.term[e] = number
	}, all...)
	if slices.ContainsFunc(t.variables, func(v *expr.Var) bool { return v.Kind == expr.Choice }) {
		return nil, fmt.Errorf("supervisor %q uses a channel, which a guards file cannot hold", s.name)
	}
	return t, nil
}

func (t *tables) number(v *expr.Var) int {
	if _, ok := t.variable[v]; !ok {
		t.variable[v], t.variables = len(t.variables), append(t.variables, v)
	}
	return t.variable[v]
}

func (w writer) tables(t *tables) {
	w.WriteString("  \"variables\": [")
	w.lines("  ", len(t.variables), func(i int) {
		v := t.variables[i]
		fmt.Fprintf(w, `{"name": %s, "kind": %q, "low": %d, "high": %d`, quote(v.Name), kindNames[v.Kind], v.Low, v.High)
		if len(v.Labels) > 0 && v.Kind != expr.Estimate {
			w.WriteString(`, "labels": [`)
			w.row(len(v.Labels), func(j int) { w.Write(quote(v.Labels[j])) })
			w.WriteByte(']')
		}
		w.WriteByte('}')
	})
	w.WriteString("],\n  \"terms\": [")
	w.lines("  ", len(t.terms), func(i int) { w.WriteString(t.terms[i]) })
	w.WriteString("],\n")
}

// conditions writes what an observer has beyond its states, as further keys.
func (w writer) conditions(x *efa.Extension, t *tables) {
	if x.Location != nil {
		fmt.Fprintf(w, `, "variable": %d`, t.variable[x.Location])
	}
	if x.AnyLocation {
		fmt.Fprintf(w, `, "initial": %d`, t.term[x.Initial])
	}
	if x.Start != nil {
		fmt.Fprintf(w, `, "start": %d`, t.term[x.Start])
	}
	if x.Edges == nil {
		return
	}
	w.WriteString(`, "edges": [`)
	w.lines("    ", len(x.Edges), func(i int) {
		e := x.Edges[i]
		fmt.Fprintf(w, `{"from": %d, "event": %s, "to": %d`, e.From, quote(e.Event), e.To)
		if e.Guard != nil {
			fmt.Fprintf(w, `, "when": %d`, t.term[e.Guard])
		}
		w.WriteByte('}')
	})
	w.WriteByte(']')
}

// stored holds what version 2 adds, until the whole file is read: keys may come in any order.
type stored struct {
	variables []*expr.Var
	terms     []storedTerm
	observers []*conditions // nil where an observer has none
	firstAt   int64         // of the first key that version 1 lacks, or 0
}

type storedTerm struct {
	op       expr.Op
	operands []int32
	at       int64
}

// conditions holds numbers of variables and terms, or absent.
type conditions struct {
	variable, initial, start int32
	edges                    []storedEdge
	at                       int64
}

type storedEdge struct {
	efa.Edge
	when int32
	at   int64
}

const absent = -1

func (r *reader) oneOf(what string, names []string) int {
	name := r.string()
	i := slices.Index(names, name)
	if i < 0 {
		r.fail(r.offset(), "%q is no %s; use one of %q", name, what, names)
	}
	return max(i, 0)
}

// added returns the field for a key that only version 2 has.
func (r *reader) added(key string, read func()) field {
	return field{key + "?", func() {
		if r.firstAt == 0 {
			r.firstAt = r.offset()
		}
		read()
	}}
}

func (r *reader) variable() {
	v := &expr.Var{}
	r.record(
		field{"name", func() { v.Name = r.string() }},
		field{"kind", func() { v.Kind = expr.Kind(r.oneOf("kind of variable", kindNames)) }},
		field{"low", func() { v.Low = r.integer() }},
		field{"high", func() { v.High = r.integer() }},
		field{"labels?", func() { r.list(func() { v.Labels = append(v.Labels, r.string()) }) }},
	)
	r.variables = append(r.variables, v)
	if v.Size() < 1 || v.Size() > expr.MaxValues {
		r.fail(r.offset(), "the variable %q must have from 1 to %d values", v.Name, expr.MaxValues)
	}
}

func (r *reader) term() {
	t, first := storedTerm{}, true
	r.list(func() {
		if first {
			t.op, first = expr.Op(r.oneOf("operator", opNames)), false
		} else {
			t.operands = append(t.operands, r.integer())
		}
	})
	t.at = r.offset()
	r.terms = append(r.terms, t)
}

// conditionFields returns the further keys of an observer, which fill in *c on first use.
func (r *reader) conditionFields(c **conditions) []field {
	added := func(key string, read func(*conditions)) field {
		return r.added(key, func() {
			if *c == nil {
				*c = &conditions{variable: absent, initial: absent, start: absent, at: r.offset()}
			}
			read(*c)
		})
	}
	return []field{
		added("variable", func(c *conditions) { c.variable = r.index() }),
		added("initial", func(c *conditions) { c.initial = r.index() }),
		added("start", func(c *conditions) { c.start = r.index() }),
		added("edges", func(c *conditions) {
			r.list(func() {
				e := storedEdge{when: absent}
				r.record(field{"from", func() { e.From = r.index() }}, field{"event", func() { e.Event = r.string() }},
					field{"to", func() { e.To = r.index() }}, field{"when?", func() { e.when = r.index() }})
				e.at = r.offset()
				c.edges = append(c.edges, e)
			})
		}),
	}
}

func predicate(e *expr.Expr) bool { return e.Low >= 0 && e.High <= 1 }

// buildTerm returns nil if t is malformed.
func (r *reader) buildTerm(t storedTerm, earlier []*expr.Expr) *expr.Expr {
	n, among := len(t.operands), len(earlier)
	if t.op == expr.OpRef || t.op == expr.OpNext {
		among = len(r.variables)
	}
	switch {
	case n == 0 || t.op <= expr.OpNot && n != 1 || t.op >= expr.OpEq && t.op <= expr.OpMod && n != 2 || t.op == expr.OpIf && n != 3:
		return nil
	case t.op == expr.OpConst:
		return expr.Const(int64(t.operands[0]))
	case slices.Min(t.operands) < 0 || int(slices.Max(t.operands)) >= among:
		return nil
	case t.op == expr.OpRef:
		return expr.Ref(r.variables[t.operands[0]])
	case t.op == expr.OpNext:
		return expr.Next(r.variables[t.operands[0]])
	}
	args := make([]*expr.Expr, n)
	for i, operand := range t.operands {
		args[i] = earlier[operand]
		if (t.op <= expr.OpOr || t.op == expr.OpIf && i == 0) && !predicate(args[i]) {
			return nil
		}
	}
	if t.op == expr.OpCase && int64(n) != int64(args[0].High)-int64(args[0].Low)+2 {
		return nil
	}
	return expr.Apply(t.op, args...)
}

// extend gives the observers their conditions.
func (r *reader) extend(observers []*automata.Automaton) {
	var terms []*expr.Expr
	for i, t := range r.terms {
		e := r.buildTerm(t, terms)
		if e == nil || e.Overflows || e.Depth > deepestTerm {
			r.fail(t.at, "term %d is malformed: it needs the right number and type of earlier terms, and values that fit 32 bits", i)
			return
		}
		terms = append(terms, e)
	}
	condition := func(number int32, at int64, event string) *expr.Expr {
		if number == absent {
			return nil
		} else if int(number) >= len(terms) || !predicate(terms[number]) {
			r.fail(at, "%d is not the number of a term that is true or false", number)
			return nil
		}
		if p := terms[number]; p.Primed && slices.ContainsFunc(expr.Primes(p), func(v *expr.Var) bool { return v.Name != event || event == "" }) {
			r.fail(at, "term %d reads a next value, which only an edge for the event of that input may", number)
		}
		return terms[number]
	}
	taken := map[int32]bool{}
	for i, c := range r.observers {
		if c == nil {
			continue
		}
		n := *(*graph.Sealed)(observers[i]).Open()
		x := &efa.Extension{Initial: condition(c.initial, c.at, ""), AnyLocation: c.initial != absent, Start: condition(c.start, c.at, "")}
		if int(c.variable) < len(r.variables) && c.variable != absent && !taken[c.variable] {
			x.Location, taken[c.variable] = r.variables[c.variable], true
		}
		if v := x.Location; v == nil && (c.variable != absent || n.States() > 1) || v != nil && (v.Low != 0 || v.Size() != n.States()) {
			r.fail(c.at, "observer %q needs a variable of its own, with one value for each state", n.Name)
		}
		for _, e := range c.edges {
			e.Guard = condition(e.when, e.at, e.Event)
			if int(max(e.From, e.To)) >= n.States() || !slices.Contains(n.Events, e.Event) || len(n.Target) > 0 {
				r.fail(e.at, "an edge of observer %q needs two of its states and one of its events, and no state may have transitions besides", n.Name)
			}
			x.Edges = append(x.Edges, e.Edge)
		}
		n.Extension = x
		if r.err == nil && x.Edges != nil {
			n = n.Extend(n.Events, x)
		}
		observers[i] = (*automata.Automaton)(graph.Seal(n))
	}
}
