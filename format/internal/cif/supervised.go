package cif

// A model's own text with a supervisor added, in the shape that ESCET gives its results.

import (
	"bufio"
	"bytes"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/normsynth/normsynth/format/internal/text"

	"github.com/normsynth/normsynth/automata"
	"github.com/normsynth/normsynth/controller/rules"
	"github.com/normsynth/normsynth/format/internal/cif/syntax"
	"github.com/normsynth/normsynth/internal/expr"
	"github.com/normsynth/normsynth/internal/system"
	"github.com/normsynth/normsynth/internal/words"
)

// Supervised returns the model at path as one file: its imports inlined, its requirements
// relabelled as supervisors, and then the rules, which must be for that very model. It
// reports false if path is not CIF, or its files cannot simply be joined.
func Supervised(path string, set *rules.Set) ([]byte, bool) {
	files := importer{from: text.Disk(), begun: map[string][]string{}}
	main, err := files.open(path)
	files.begin(path)
	if err != nil || !Is(path, main) || files.add(path, main) != nil {
		return nil, false
	}
	var file bytes.Buffer
	w := &ruleWriter{printer: printer{Writer: bufio.NewWriter(&file)}, enums: map[string]string{}}
	for _, root := range files.roots {
		if !w.declare(root) {
			return nil, false
		}
	}
	for _, contents := range append(files.texts[1:], main) {
		relabelled, ok := syntax.Supervised(contents)
		if !ok {
			return nil, false
		}
		w.WriteString(strings.TrimSpace(strings.ReplaceAll(relabelled, "\r\n", "\n")) + "\n\n")
	}
	w.Flush()
	model := file.Len()
	// The rules may read what the reader made and the text lacks, such as a spec for a forbidden location.
	w.anew().rules(sample(set))
	w.Flush()
	if _, err := Read(files.from, path, file.String()); err != nil {
		return nil, false
	}
	file.Truncate(model)
	w.rules(set)
	w.Flush()
	return file.Bytes(), true
}

// sample returns rules that can be read back just if those of set can, but have each of their literals only once.
func sample(set *rules.Set) *rules.Set {
	var literals []*expr.Expr
	expr.Walk(func(p *expr.Expr) {
		if p.Op == expr.OpEq || p.Op == expr.OpLt || p.Op == expr.OpRef && p.Var.Kind == expr.Bool {
			literals = append(literals, p)
		}
	}, slices.Collect(maps.Values(set.Needs))...)
	short := *set
	short.Needs = map[string]*expr.Expr{}
	for _, e := range set.Events() {
		short.Needs[e], literals = expr.And(literals...), nil
	}
	return &short
}

// anew returns a writer to the same place that has given out no names yet.
func (w *ruleWriter) anew() *ruleWriter {
	other := &ruleWriter{printer: w.printer, top: w.top, enums: maps.Clone(w.enums)}
	for _, name := range w.top {
		other.names.Take(name)
	}
	return other
}

type ruleWriter struct {
	printer
	top       []string          // the names at the top level, which no local one may hide
	names     words.Names       // those, and the ones given out since
	enums     map[string]string // for each list of literals, the path to a scope that declares it, with its dot
	unknown   []*enum           // those to which the text has no path
	estimates map[*expr.Var]*expr.Var
}

// declare notes the names at the top of a file, and reports false if another file has one too.
func (w *ruleWriter) declare(root *syntax.Component) (distinct bool) {
	distinct = true
	take := func(name syntax.Name) {
		w.top, distinct = append(w.top, name.Text), w.names.Take(name.Text) == name.Text && distinct
	}
	for _, c := range root.Components {
		take(c.Name)
	}
	for _, e := range root.Events {
		take(e.Name)
	}
	for _, v := range root.Variables {
		take(v.Name)
	}
	for _, i := range root.Invariants {
		if i.Label != "" {
			take(syntax.Name{Text: i.Label})
		}
	}
	for _, t := range root.Types {
		take(t.Name)
		for _, literal := range t.Type.Literals {
			take(literal)
		}
	}
	w.findEnums(root, "")
	return distinct
}

func (w *ruleWriter) findEnums(scope *syntax.Component, prefix string) {
	for _, t := range scope.Types {
		var literals []string
		for _, l := range t.Type.Literals {
			literals = append(literals, l.Text)
		}
		key := strings.Join(literals, " ")
		if known, ok := w.enums[key]; !ok || len(prefix) < len(known) {
			w.enums[key] = prefix
		}
	}
	for _, c := range scope.Components {
		if !c.Definition {
			w.findEnums(c, prefix+c.Name.Text+".")
		}
	}
}

func escaped(path string) string {
	parts := strings.Split(path, ".")
	for i, part := range parts {
		parts[i] = syntax.Escape(part)
	}
	return strings.Join(parts, ".")
}

func (w *ruleWriter) variable(v *expr.Var) string {
	if own := w.estimates[v]; own != nil {
		v = own
	}
	return escaped(v.Name)
}

func (w *ruleWriter) value(v *expr.Var, value int32) string {
	if own := w.estimates[v]; own != nil {
		v = own
	}
	if v.Kind != expr.Enum {
		return escaped(v.Format(value))
	}
	key := strings.Join(v.Labels, " ")
	if _, known := w.enums[key]; !known { // it is declared in a definition; one with the same literals is the same type
		e := newEnum(w.names.Take("values"), v.Labels)
		w.unknown = append(w.unknown, e)
		w.enums[key] = e.group + "."
	}
	return escaped(w.enums[key] + v.Format(value))
}

// rules adds the estimators that the rules read, and then the supervisor.
func (w *ruleWriter) rules(set *rules.Set) {
	w.estimates = map[*expr.Var]*expr.Var{}
	for _, e := range set.InUse() {
		own, local := &expr.Var{Name: w.names.Take(words.Identifier(e.Name(), "estimate")), Kind: expr.Location}, words.Names{}
		for _, name := range w.top {
			local.Take(name)
		}
		for q := range automata.State(e.States()) {
			own.Labels = append(own.Labels, local.Take(words.Identifier(e.StateName(q), "s")))
		}
		w.estimates[e.Location()] = own
	}
	last := 0
	n := &rules.Notation{Spelling: expr.Spelling{Variable: w.variable, Value: w.value}}
	n.Share(set.Conditions(), func() string {
		last++
		return w.names.Take(fmt.Sprint("c", last))
	})
	for _, d := range n.Definitions {
		w.algebraic("bool", d.Name, d.Condition)
	}
	for _, e := range set.InUse() {
		w.estimator(e, n)
		w.blank()
	}
	w.openSupervisor(w.names.Take("sup"), set.Events())
	if set.Start != nil {
		w.line("initial ", n.Text(set.Start), ";")
	}
	only := printedLocation{initial: true, marked: true}
	for _, e := range set.Events() {
		only.edges = append(only.edges, printedEdge{event: escaped(e), guard: n.Text(set.Needs[e])})
	}
	w.location(only)
	w.end()
	for _, e := range w.unknown {
		w.blank()
		w.enum(e)
	}
}

func (w *ruleWriter) openSupervisor(id string, events []string) {
	var paths []string
	for _, e := range events {
		paths = append(paths, escaped(e))
	}
	w.open("supervisor automaton", id)
	w.alphabet(paths)
}

func (w *ruleWriter) estimator(e *rules.Estimator, n *rules.Notation) {
	v := e.Location()
	locations := make([]printedLocation, e.States())
	for q := range locations {
		locations[q] = printedLocation{id: w.value(v, int32(q)), comment: e.Meanings[q], marked: true}
	}
	locations[0].initial = e.Entries == nil
	for _, entry := range e.Entries {
		locations[entry.State].initial = true
		locations[entry.State].initialIf = n.Text(entry.If)
	}
	for _, edge := range system.Spelt(system.Open(e.Automaton)).Edges {
		printed := printedEdge{event: escaped(edge.Event)}
		if edge.To != edge.From {
			printed.target = locations[edge.To].id
		}
		locations[edge.From].edges = append(locations[edge.From].edges, printed)
	}
	w.openSupervisor(w.variable(v), e.Events())
	for _, l := range locations {
		w.location(l)
	}
	w.end()
}
