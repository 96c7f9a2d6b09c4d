package cif

import (
	"bufio"
	"cmp"
	"slices"
	"strings"

	"github.com/normsynth/normsynth/format/internal/cif/syntax"
	"github.com/normsynth/normsynth/format/internal/model"
	"github.com/normsynth/normsynth/internal/expr"
	"github.com/normsynth/normsynth/internal/words"
)

// Write writes m, and warns of what other tools will not see in it. To add supervisors
// to a model, append them to its automata: they may read its variables and locations.
// It fails, before it writes anything, if CIF cannot say the same.
func Write(out *bufio.Writer, m *model.Model) (warnings []string, err error) {
	all, inputs, err := withOwners(m.Automata)
	if err != nil {
		return nil, err
	}
	w := &writer{printer: printer{Writer: out}, layout: newLayout(all), start: map[*expr.Var]int32{}}
	w.terms = newTermPrinter(&w.root)
	for _, v := range inputs {
		e := w.events[v.Name]
		w.terms.paths[v], e.declaration = e.path, "input "+w.terms.typeOf(v)
	}
	if model.Extended(m.Automata...) { // plain automata all read back, even those that say nothing
		w.root.members = slices.DeleteFunc(w.root.members, w.prune)
	}
	w.name(&w.root)
	var expressions []*expr.Expr
	for _, a := range all {
		expressions = append(expressions, a.Extension.Expressions()...)
	}
	for _, v := range expr.Reads(expressions...) {
		if w.terms.paths[v] == "" {
			return nil, v.Pos.Errorf("%q is read, but is not among what is written; keep them together", v.Name)
		}
	}
	w.terms.share(expressions)
	w.goals(all)
	w.members(&w.root)
	w.terms.enter(&w.root)
	for _, a := range w.loose {
		w.predicates(a)
	}
	w.terms.declare(&w.printer)
	return w.warnings(m), nil
}

type writer struct {
	printer
	*layout
	terms *termPrinter
	loose []*model.Automaton  // those of which only predicates are left
	start map[*expr.Var]int32 // the initial values that the declarations give
}

// prune reports whether e is not worth declaring: an input's automaton, a reachability requirement, or a variable's after it has moved.
func (w *writer) prune(e *entry) bool {
	e.members = slices.DeleteFunc(e.members, w.prune)
	a := e.automaton
	if a == nil || len(e.members) > 0 {
		return e.event == nil && len(e.members) == 0
	}
	variables := a.Extension.Variables
	input := len(variables) == 1 && variables[0].Input
	if !input && (len(variables)+len(a.Events) > 0 || len(a.States) != 1 || !a.States[0].Marked || !a.States[0].Initial || a.Extension.Location != nil || a.IsRule() && !a.Extension.HasGoal()) {
		return false
	}
	w.loose = append(w.loose, a)
	w.noteStart(a)
	return true
}

// noteStart takes the conjuncts of the form variable = value out of the initial predicate of a.
func (w *writer) noteStart(a *model.Automaton) {
	a.Extension.Initial = expr.And(slices.DeleteFunc(expr.Conjuncts(a.Extension.Initial), func(p *expr.Expr) bool {
		if p.Op != expr.OpEq || p.Args[0].Op != expr.OpRef || !p.Args[1].Constant() {
			return false
		}
		v, value := p.Args[0].Var, p.Args[1].Low
		_, given := w.start[v]
		if given || v.Input || v.Kind > expr.Enum || !v.Holds(value) {
			return false
		}
		w.start[v] = value
		return true
	})...)
}

// name gives identifiers to the variables and locations of the automata in e.
func (w *writer) name(e *entry) {
	for _, m := range e.members {
		w.name(m)
	}
	a := e.automaton
	if a == nil {
		return
	}
	w.noteStart(a)
	taken := e.taken()
	for _, v := range a.Extension.Variables {
		id := taken.Take(words.Identifier(v.Name[strings.LastIndexAny(v.Name, ".:")+1:], "v"))
		w.terms.paths[v], e.locals = e.path+"."+syntax.Escape(id), append(e.locals, id)
		w.terms.typeOf(v)
	}
	for s := range int32(len(a.States)) {
		e.locals = append(e.locals, taken.Take(words.Identifier(a.StateName(s), "s")))
	}
	v := a.Extension.Location
	if v != nil {
		w.terms.paths[v], w.terms.locations[v] = e.path, e.locals[len(a.Extension.Variables):]
	}
}

// roleKeywords has the kind of an automaton or an invariant, where CIF has one.
var roleKeywords = [...]string{model.Plant: "plant", model.Spec: "requirement", model.Supervisor: "supervisor", model.Property: ""}

var eventKeywords = [...]string{model.Unsaid: "event", model.No: "uncontrollable", model.Yes: "controllable"}

func (w *writer) members(e *entry) {
	slices.SortStableFunc(e.members, func(x, y *entry) int { return x.rank - y.rank })
	for i, m := range e.members {
		if m.event == nil && i > 0 {
			w.blank()
		}
		if m.note != (syntax.Note{}) {
			w.line(m.note.String())
		}
		id := syntax.Escape(m.id)
		switch {
		case m.event != nil:
			w.line(cmp.Or(m.declaration, eventKeywords[m.event.Controllable]), " ", id, ";")
		case m.automaton != nil:
			w.open(cmp.Or(roleKeywords[m.automaton.Role], "automaton"), id)
			w.members(m)
			w.automaton(m)
			w.end()
		default:
			w.open("group", id)
			w.members(m)
			w.end()
		}
	}
}

func (w *writer) predicates(a *model.Automaton) {
	each := func(keyword string, p *expr.Expr) {
		for _, conjunct := range expr.Conjuncts(p) {
			w.line(keyword, " ", w.terms.predicate(conjunct), ";")
		}
	}
	each("initial", expr.And(a.Extension.Initial, a.Extension.Start))
	each("marked", a.Extension.Marked)
	each(strings.TrimSpace(roleKeywords[a.Role]+" invariant"), a.Extension.Invariant)
}

func (w *writer) automaton(e *entry) {
	a := e.automaton
	w.terms.enter(e)
	variables := a.Extension.Variables
	for i, v := range variables {
		w.variable(v, e.locals[i])
	}
	var events, locations []string
	for _, event := range a.Events {
		events = append(events, w.terms.reference(w.events[event.Name].path))
	}
	for _, id := range e.locals[len(variables):] {
		locations = append(locations, syntax.Escape(id))
	}
	w.alphabet(events)
	w.predicates(a)
	if len(a.States) == 0 {
		w.location(printedLocation{})
	}
	edgesFrom := w.edges(a, events, locations)
	for s, state := range a.States {
		w.location(printedLocation{
			id:        locations[s],
			initial:   state.Initial || a.Extension.AnyLocation,
			marked:    state.Marked,
			forbidden: state.Forbidden && canForbid(a),
			edges:     edgesFrom(int32(s)),
		})
	}
}

// canForbid reports whether a requirement can speak of the locations of a.
func canForbid(a *model.Automaton) bool { return a.Role == model.Plant || a.Role == model.Spec }

func (w *writer) variable(v *expr.Var, id string) {
	initial := " in any"
	value, given := w.start[v]
	if given {
		initial = " = " + w.terms.value(v, expr.Const(int64(value)))
	}
	if strings.ReplaceAll(w.terms.paths[v], "$", "") != v.Name { // a $ only escapes a keyword
		w.line(syntax.Note{Name: v.Name}.String())
	}
	w.line("disc ", w.terms.typeOf(v), " ", syntax.Escape(id), initial, ";")
}

// edges returns a function from a state to its edges, whose result lasts until the next
// call. A plain automaton can have millions, so its edges are made state by state.
func (w *writer) edges(a *model.Automaton, events, locations []string) func(state int32) []printedEdge {
	bare := func(from, label, to int32) printedEdge {
		if from == to {
			return printedEdge{event: events[label]}
		}
		return printedEdge{event: events[label], target: locations[to]}
	}
	if a.Extension.Edges == nil {
		rows := a.Rows()
		var out []printedEdge
		return func(state int32) []printedEdge {
			out = out[:0]
			for _, t := range rows.Out(state) {
				out = append(out, bare(t.From, t.Event, t.To))
			}
			return out
		}
	}
	out := make([][]printedEdge, len(a.States))
	for _, e := range a.Extension.Edges {
		label, _ := a.Find(e.Event)
		edge := bare(e.From, label, e.To)
		if expr.And(e.Guard) != expr.True {
			edge.guard = w.terms.predicate(e.Guard)
		}
		var updates []string
		for _, u := range e.Updates {
			updates = append(updates, w.terms.reference(w.terms.paths[u.Var])+" := "+w.terms.value(u.Var, u.Value))
		}
		edge.updates = strings.Join(updates, ", ")
		out[e.From] = append(out[e.From], edge)
	}
	return func(state int32) []printedEdge { return out[state] }
}
