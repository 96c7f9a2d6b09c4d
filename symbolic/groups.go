package symbolic

import (
	"cmp"
	"slices"

	"github.com/normsynth/normsynth/internal/efa"
	"github.com/normsynth/normsynth/internal/expr"
	"github.com/normsynth/normsynth/internal/graph"
	"github.com/normsynth/normsynth/internal/system"
	"github.com/normsynth/normsynth/symbolic/internal/encode"
	"github.com/normsynth/normsynth/symbolic/internal/mdd"
)

// A transition group becomes moves and a guard. An automaton with one target for
// the event moves by its graph, as a plain one does. The other automata and the
// variables are primed: the guard gives their next values.

// step is a transition group as some of the components see it.
type step struct {
	moves  []mdd.Move
	primed []int // the variables of the moves that the guard relates
	// Guards over the values before and after, for the steps that are legal, those
	// that are illegal although every automaton has an edge, and those for which
	// the edges fit together whatever the invariants say.
	legal, illegal, fitting mdd.Set
}

// outcome is some edges taken together, for one way of writing the joint variables.
type outcome struct {
	inRange, overflow mdd.Set
	joint             []efa.Update // a variable that is only primed gets its own next value
	deferred          []*expr.Expr // guards that wait for the values of the joint variables
}

// stepper makes one step.
type stepper struct {
	*encode.Encoder
	step
	components []*component
	graphs     []*graph.Graph
	layout     encode.Layout
}

// step translates the shares and invariants that the chosen components have in a group.
func (s *product) step(c *encode.Encoder, g system.Group, chosen func(*component) bool) step {
	return s.stepIn(c, g, chosen, true)
}

// stepIn leaves out all but the legal steps, unless they are wanted.
func (s *product) stepIn(c *encode.Encoder, g system.Group, chosen func(*component) bool, wanted bool) step {
	b := stepper{Encoder: c, components: s.all, graphs: s.graphs, layout: s.layout}
	shares := slices.DeleteFunc(slices.Clone(g.Shares), func(sh system.Share) bool { return !chosen(s.all[sh.Component]) })
	var ofPlants, ofSpecs []*expr.Expr
	for _, i := range g.Invariants {
		if p := s.all[i]; chosen(p) && p.Physical {
			ofPlants = append(ofPlants, p.Extension.Invariant)
		} else if chosen(p) {
			ofSpecs = append(ofSpecs, p.Extension.Invariant)
		}
	}
	escaping := escapingIn(shares)
	written, joint := writtenBy(shares, slices.Concat(expr.Reads(ofPlants...), escaping))
	outcomes := []outcome{{inRange: mdd.All}}
	for i, sh := range shares {
		b.move(sh)
		if sh.Edges != nil {
			outcomes = b.combine(outcomes, b.outcomesOf(sh, written[i], joint, escaping))
		}
	}
	for _, v := range slices.Concat(append(written, joint)...) {
		for _, k := range s.layout[v] {
			b.moves, b.primed = append(b.moves, mdd.Move{Variable: k, Primed: true}), append(b.primed, k)
		}
	}
	slices.SortFunc(b.moves, func(x, y mdd.Move) int { return x.Variable - y.Variable })
	slices.Sort(b.primed)
	allowed := b.afterwards(ofSpecs, nil)
	for _, o := range outcomes {
		values := b.settle(&o, joint)
		possible := b.afterwards(ofPlants, values)
		if b.legal = c.Or(b.legal, c.And(o.inRange, possible, allowed)); !wanted {
			continue
		}
		b.fitting = c.Or(b.fitting, o.inRange, o.overflow)
		if b.illegal = c.Or(b.illegal, c.Minus(c.And(o.inRange, possible), allowed)); !s.lenient {
			b.illegal = c.Or(b.illegal, c.And(o.overflow, possible))
		}
	}
	return b.step
}

// mayOverflow reports whether an edge can take v out of its domain.
func mayOverflow(edge efa.Edge, v *expr.Var) bool {
	return slices.ContainsFunc(edge.Updates, func(u efa.Update) bool { return u.Var == v && expr.Within(u.Value, v) != expr.True })
}

// escapingIn returns the variables whose next value a guard reads, and that can leave their domain.
// A diagram has no place for such a value, so the guard must read the term that is assigned.
func escapingIn(shares []system.Share) []*expr.Var {
	var primed []*expr.Expr
	for _, sh := range shares {
		for _, edge := range sh.Edges {
			if edge.Guard != nil && edge.Guard.Primed {
				primed = append(primed, edge.Guard)
			}
		}
	}
	if primed == nil {
		return nil
	}
	return slices.DeleteFunc(expr.Primes(primed...), func(v *expr.Var) bool {
		return !slices.ContainsFunc(shares, func(sh system.Share) bool {
			return slices.ContainsFunc(sh.Edges, func(edge efa.Edge) bool { return mayOverflow(edge, v) })
		})
	})
}

// writtenBy returns the variables that each share alone writes, and the joint ones: those that several write, or that
// can leave their domain in sight of a plant's invariant or of a guard. Only for those must combinations of edges be told apart.
func writtenBy(shares []system.Share, watched []*expr.Var) (own [][]*expr.Var, joint []*expr.Var) {
	own, writer := make([][]*expr.Var, len(shares)), map[*expr.Var]int{}
	for i, sh := range shares {
		for _, edge := range sh.Edges {
			for _, v := range edge.Writes() {
				first, known := writer[v]
				if !known {
					writer[v], own[i] = i, append(own[i], v)
				}
				if (known && first != i || mayOverflow(edge, v) && slices.Contains(watched, v)) && !slices.Contains(joint, v) {
					joint = append(joint, v)
				}
			}
		}
	}
	for i := range own {
		own[i] = slices.DeleteFunc(own[i], func(v *expr.Var) bool { return slices.Contains(joint, v) })
	}
	return own, joint
}

// move adds the move of a share's automaton.
func (b *stepper) move(sh system.Share) {
	if p, k := b.components[sh.Component], sh.Component; !follows(p) {
		if b.moves = append(b.moves, mdd.Move{Variable: k, Label: sh.Label, Primed: p.Branches(int(sh.Label))}); p.Branches(int(sh.Label)) {
			b.primed = append(b.primed, k)
		}
	}
}

// outcomesOf returns the edges of a share, united as far as they write the joint variables alike.
func (b *stepper) outcomesOf(sh system.Share, own, joint, escaping []*expr.Var) (outcomes []outcome) {
	c, p := b.Encoder, b.components[sh.Component]
	var inRange, overflow [][]mdd.Set
	for _, edge := range sh.Edges {
		o, primed := outcome{inRange: mdd.All}, edge.Writes()
		if slices.ContainsFunc(escaping, func(v *expr.Var) bool { return slices.Contains(expr.Primes(edge.Guard), v) }) {
			o.deferred = []*expr.Expr{edge.Guard}
		} else {
			o.inRange = c.Predicate(edge.Guard)
		}
		if !follows(p) {
			o.inRange = c.And(o.inRange, c.Is(sh.Component, edge.From))
			if p.Branches(int(sh.Label)) {
				o.inRange = c.And(o.inRange, c.IsNext(sh.Component, edge.To))
			}
		}
		for _, v := range slices.Concat(own, joint) {
			var value *expr.Expr
			if i := slices.IndexFunc(edge.Updates, func(u efa.Update) bool { return u.Var == v }); i >= 0 {
				value = edge.Updates[i].Value
			} else if slices.Contains(primed, v) {
				value = expr.Next(v)
			}
			if slices.Contains(own, v) {
				b.assign(&o, v, value)
			} else if value != nil {
				o.joint = append(o.joint, efa.Update{Var: v, Value: value})
			}
		}
		i := slices.IndexFunc(outcomes, func(other outcome) bool {
			return slices.Equal(other.joint, o.joint) && slices.Equal(other.deferred, o.deferred)
		})
		if i < 0 {
			i, outcomes, inRange, overflow = len(outcomes), append(outcomes, o), append(inRange, nil), append(overflow, nil)
		}
		inRange[i], overflow[i] = append(inRange[i], o.inRange), append(overflow[i], o.overflow)
	}
	for i := range outcomes {
		outcomes[i].inRange, outcomes[i].overflow = c.Or(inRange[i]...), c.Or(overflow[i]...)
	}
	return outcomes
}

// assign gives v a value in o, or keeps it as it is for nil.
func (b *stepper) assign(o *outcome, v *expr.Var, value *expr.Expr) {
	c := b.Encoder
	if value == nil {
		*o = b.both(*o, outcome{inRange: c.Unchanged(v)})
		return
	}
	fits := c.Predicate(expr.Within(value, v))
	*o = b.both(*o, outcome{inRange: c.And(fits, c.Valid(v, true), c.Predicate(expr.Eq(expr.Next(v), value))), overflow: c.Minus(mdd.All, fits)})
}

func (b *stepper) both(x, y outcome) outcome {
	c := b.Encoder
	return outcome{
		inRange:  c.And(x.inRange, y.inRange),
		overflow: c.Or(c.And(x.overflow, y.overflow), c.And(x.overflow, y.inRange), c.And(x.inRange, y.overflow)),
		joint:    slices.Concat(x.joint, y.joint),
		deferred: slices.Concat(x.deferred, y.deferred),
	}
}

func (b *stepper) combine(xs, ys []outcome) (all []outcome) {
	for _, x := range xs {
		for _, y := range ys {
			if o := b.both(x, y); o.inRange != mdd.Empty || o.overflow != mdd.Empty {
				all = append(all, o)
			}
		}
	}
	return all
}

// settle assigns the joint variables in o, where all their writers agree, and returns their values.
func (b *stepper) settle(o *outcome, joint []*expr.Var) map[*expr.Var]*expr.Expr {
	values := map[*expr.Var]*expr.Expr{}
	for _, u := range o.joint {
		switch first := values[u.Var]; {
		case first == nil || first.Op == expr.OpNext && first.Var == u.Var:
			values[u.Var] = u.Value
		case u.Value.Op != expr.OpNext || u.Value.Var != u.Var:
			*o = b.both(*o, outcome{inRange: b.Predicate(expr.Eq(first, u.Value))})
		}
	}
	for _, v := range joint {
		b.assign(o, v, values[v])
	}
	for _, guard := range o.deferred {
		assigned := expr.Substitution(func(leaf *expr.Expr) *expr.Expr {
			if leaf.Op != expr.OpNext {
				return nil
			}
			return values[leaf.Var]
		})
		*o = b.both(*o, outcome{inRange: b.Predicate(assigned(guard))})
	}
	return values
}

// afterwards returns the steps after which some invariants hold. Where a joint
// variable gets a value outside its domain, they are asked about that value.
func (b *stepper) afterwards(invariants []*expr.Expr, values map[*expr.Var]*expr.Expr) mdd.Set {
	c := b.Encoder
	if len(invariants) == 0 {
		return mdd.All
	}
	holds, outside := b.After(c.Predicate(invariants...), b.graphs, b.moves), mdd.Empty
	if len(values) == 0 {
		return holds
	}
	for _, v := range expr.Reads(invariants...) {
		if values[v] != nil {
			outside = c.Or(outside, c.Predicate(expr.Not(expr.Within(values[v], v))))
		}
	}
	if outside == mdd.Empty {
		return holds
	}
	return c.Or(c.Minus(holds, outside), c.And(outside, c.Predicate(expr.Substitution(func(leaf *expr.Expr) *expr.Expr {
		return cmp.Or(values[leaf.Var], b.next(leaf.Var))
	})(expr.And(invariants...)))))
}

// next returns the value of v after the step, or nil if the step leaves it alone.
func (b *stepper) next(v *expr.Var) *expr.Expr {
	i := slices.IndexFunc(b.moves, func(m mdd.Move) bool { return slices.Contains(b.layout[v], m.Variable) })
	if i < 0 {
		return nil
	} else if b.moves[i].Primed {
		return expr.Next(v)
	}
	targets := make([]*expr.Expr, v.Size())
	for q := range targets {
		targets[q] = expr.Const(int64(max(0, b.graphs[b.moves[i].Variable].Next(int32(q), b.moves[i].Label))))
	}
	return expr.Case(expr.Ref(v), targets)
}

// branching returns the states in which event e has two outcomes, of which at least one is legal.
func (s *product) branching(c *encode.Encoder, e int) mdd.Set {
	var steps []step
	var moved []int
	for _, g := range s.model.Groups[e] {
		steps = append(steps, s.step(c, g, anyComponent))
		moved = append(moved, steps[len(steps)-1].primed...)
	}
	slices.Sort(moved)
	var legal, illegal, found mdd.Set
	for _, st := range steps {
		legal, illegal = s.Or(legal, s.Sources(st.legal, st.primed)), s.Or(illegal, s.Sources(st.illegal, st.primed))
	}
	for _, k := range slices.Compact(moved) {
		var earlier mdd.Set // the states with an outcome in which k has a lesser value
		for value := range int32(s.components[k].States()) {
			var here mdd.Set
			for _, st := range steps {
				takes := s.Is(k, value)
				if slices.Contains(st.primed, k) {
					takes = s.IsNext(k, value)
				}
				here = s.Or(here, s.Sources(s.And(st.legal, takes), st.primed))
			}
			found, earlier = s.Or(found, s.And(earlier, here)), s.Or(earlier, here)
		}
	}
	return s.And(s.Or(found, s.And(legal, illegal)), s.enabledIf[e], s.enabled(e, anyComponent))
}
