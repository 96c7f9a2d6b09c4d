package system

import (
	"fmt"
	"slices"
	"strings"

	"github.com/normsynth/normsynth/automata"
	"github.com/normsynth/normsynth/internal/efa"
	"github.com/normsynth/normsynth/internal/expr"
	"github.com/normsynth/normsynth/internal/spelling"
	"github.com/normsynth/normsynth/internal/words"
)

// Bind returns the observers of a supervisor so that they read the variables of a model, as guards.Bind describes.
//
// Where one declares a variable or a location of the model over again and leaves its
// first value open, it starts as the model's does: a supervisor knows the initial state.
func Bind(name string, observers, model []*automata.Automaton) (_ []*automata.Automaton, err error) {
	own, named := Declared(observers), map[string][]*expr.Var{}
	var names []string
	for _, v := range distinct(Declared(model)) {
		named[v.Name], names = append(named[v.Name], v), append(names, v.Name)
	}
	// An automaton of one file may have the name of a variable of another.
	namesakes := func(v *expr.Var) []*expr.Var {
		found := named[v.Name]
		if len(found) < 2 {
			return found
		}
		return slices.DeleteFunc(slices.Clone(found), func(w *expr.Var) bool { return (w.Kind == expr.Location) != (v.Kind == expr.Location) })
	}
	translate := func(leaf *expr.Expr) *expr.Expr {
		v := leaf.Var
		switch found := namesakes(v); {
		case v.Kind == expr.Choice || slices.Contains(found, v) || slices.Contains(own, v):
		case len(found) == 0:
			err = fmt.Errorf("supervisor %q reads %q, which the model lacks%s", name, v.Name, spelling.SuggestClose(v.Name, names))
		case len(found) > 1:
			err = fmt.Errorf("supervisor %q reads %q, and the model has two of that name; rename one", name, v.Name)
		default:
			if value := translated(leaf, found[0]); value != nil {
				return value
			}
			err = fmt.Errorf("supervisor %q was made for other values of %q than the model has; solve the model again", name, v.Name)
		}
		return nil
	}
	// A file has a leaf for each mention of a variable, and to compare two domains takes a pass over their labels.
	type mention struct {
		*expr.Var
		primed bool
	}
	translations := map[mention]*expr.Expr{}
	bind := expr.Substitution(func(leaf *expr.Expr) *expr.Expr {
		m := mention{leaf.Var, leaf.Primed}
		if _, known := translations[m]; !known {
			translations[m] = translate(leaf)
		}
		return translations[m]
	})
	observers = slices.Clone(observers)
	for i, o := range observers {
		if n := *Open(o); n.Extension != nil {
			x := Spelt(&n).Rewritten(bind)
			x.Location = n.Extension.Location
			for _, v := range leftOpen(x) {
				if found := namesakes(v); len(found) > 0 && !slices.Contains(own, found[0]) {
					if value := translated(expr.Ref(v), found[0]); value != nil {
						x.Initial = expr.And(x.Initial, expr.Eq(expr.Ref(v), value))
					}
				}
			}
			observers[i] = Seal(n.Extend(n.Events, x))
		}
	}
	if err != nil {
		return nil, err
	}
	return observers, nil
}

// leftOpen returns the variables and the location of x that it gives no first value outright.
func leftOpen(x *efa.Extension) []*expr.Var {
	open := slices.Clone(x.Variables)
	if x.AnyLocation && x.Location != nil {
		open = append(open, x.Location)
	}
	for _, p := range expr.Conjuncts(x.Initial) {
		if p.Op == expr.OpEq && p.Args[0].Op == expr.OpRef && p.Args[1].Constant() {
			open = slices.DeleteFunc(open, func(v *expr.Var) bool { return v == p.Args[0].Var })
		}
	}
	return open
}

// translated returns what a leaf reads in terms of w, which may number the same labels in another order, or nil.
func translated(leaf *expr.Expr, w *expr.Var) *expr.Expr {
	value := expr.Ref(w)
	if leaf.Primed {
		value = expr.Next(w)
	}
	if v := leaf.Var; sameValues(v, w) {
		return value
	} else if v.Size() != w.Size() || len(v.Labels) != v.Size() || len(w.Labels) != w.Size() {
		return nil
	}
	cases := make([]*expr.Expr, len(w.Labels))
	for i, label := range w.Labels {
		number, ok := leaf.Var.Parse(label)
		if !ok && isWrittenFor(leaf.Var, w) {
			return value
		} else if !ok {
			return nil
		}
		cases[i] = expr.Const(int64(number))
	}
	return expr.Case(value, cases)
}

// isWrittenFor reports whether the labels of v are the identifiers that a CIF file has for those of w, in their order.
func isWrittenFor(v, w *expr.Var) bool {
	return slices.EqualFunc(v.Labels, w.Labels, func(id, label string) bool {
		if w.Kind == expr.Enum {
			return words.Taken(id, words.Identifier(label[strings.LastIndex(label, ":")+1:], "_"))
		}
		return words.Taken(id, words.Identifier(label, "s"))
	})
}

// Located returns a with a variable for its location, which has the names of a and its states.
func Located(a *automata.Automaton) *automata.Automaton {
	n := *Open(a)
	if n.Extension != nil || a.States() == 0 {
		return a
	}
	n.Extension = &efa.Extension{Location: LocationOf(a)}
	return Seal(n)
}

// LocationOf returns a new variable with the names of a and its states.
func LocationOf(a *automata.Automaton) *expr.Var {
	v := &expr.Var{Name: a.Name(), Kind: expr.Location, High: int32(a.States() - 1)}
	for q := range automata.State(a.States()) {
		v.Labels = append(v.Labels, a.StateName(q))
	}
	return v
}

// Objecting returns a supervisor's automaton with its initial predicates sorted by what
// they read. Those on the model alone go to Start: they say which of its initial states
// the supervisor admits. The others go to Initial: they say where the supervisor starts.
func Objecting(a *automata.Automaton) *automata.Automaton {
	n, own := *Open(a), Declared([]*automata.Automaton{a})
	x := *n.Extension
	var initial, start []*expr.Expr
	for _, p := range expr.Conjuncts(expr.And(x.Initial, x.Start)) {
		if slices.ContainsFunc(expr.Reads(p), func(v *expr.Var) bool { return slices.Contains(own, v) }) {
			initial = append(initial, p)
		} else {
			start = append(start, p)
		}
	}
	x.Initial, x.Start, n.Extension = expr.And(initial...), expr.And(start...), &x
	return Seal(n)
}

func sameValues(v, w *expr.Var) bool {
	same := v.Low == w.Low && v.High == w.High
	for i := range int32(max(len(v.Labels), len(w.Labels))) {
		same = same && v.Format(i) == w.Format(i)
	}
	return same
}

// Declared returns the locations and variables of some automata.
func Declared(list []*automata.Automaton) (all []*expr.Var) {
	for _, a := range list {
		if x := Open(a).Extension; x != nil {
			all = append(all, x.Variables...)
			if x.Location != nil {
				all = append(all, x.Location)
			}
		}
	}
	return all
}
