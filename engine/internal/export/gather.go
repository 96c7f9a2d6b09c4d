package export

import (
	"fmt"
	"maps"
	"slices"

	"github.com/normsynth/normsynth/automata"
	"github.com/normsynth/normsynth/controller/rules"
	"github.com/normsynth/normsynth/engine/internal/network"
	"github.com/normsynth/normsynth/internal/expr"
	"github.com/normsynth/normsynth/internal/system"
)

// gather joins the rules of the tasks.
func (x *exporter) gather(tasks []*task) {
	x.Needs, x.Offers, x.Possible = map[string]*expr.Expr{}, map[string]*expr.Expr{}, map[string]*expr.Expr{}
	x.Origins = map[string][]rules.Origin{}
	hidden, needs := map[*automata.Automaton]bool{}, map[string][]*expr.Expr{}
	var starts []*expr.Expr
	for _, t := range tasks {
		if t.rules == nil && t.Undecided == "" {
			x.Empty, x.Undecided = true, ""
			return
		}
		if t.rules == nil {
			x.Empty, x.Undecided = true, "whether one exists is undecided, since "+t.Undecided+"; "+t.Advice("there is none")
			continue
		}
		if t.Undecided != "" && x.Undecided == "" {
			x.Undecided = "whether it is all of " + x.setting.Language + " is undecided, since " + t.Undecided + "; " + t.Advice("it is optimal")
		}
		x.Occurring = append(x.Occurring, t.occurring...)
		x.addEstimators(t.rules)
		for e, condition := range t.rules.Needs {
			needs[e] = append(needs[e], condition)
			x.noteOrigins(e, condition, t.subset)
		}
		maps.Copy(x.Offers, t.rules.Offers)
		for e, condition := range t.rules.Possible {
			x.Possible[e] = expr.And(x.Possible[e], condition)
		}
		if t.rules.Start != nil {
			starts = append(starts, t.rules.Start)
		}
		for _, a := range t.rules.Hidden {
			if !hidden[a] {
				hidden[a], x.Hidden = true, append(x.Hidden, a)
			}
		}
	}
	for e, conditions := range needs {
		x.Needs[e] = conjunction(conditions)
	}
	if starts != nil {
		x.Start = conjunction(starts)
	}
}

// addEstimators takes in those of one job. If an earlier job has the same, it makes the conditions read that one.
func (x *exporter) addEstimators(set *rules.Set) {
	same := map[*expr.Var]*expr.Expr{}
	for _, e := range set.Estimators {
		n := system.Open(e.Automaton)
		key := fmt.Sprintf("%q %q %q %v", e.Name(), e.Meanings, n.Events, n.Extension.Edges)
		if earlier := x.known[key]; earlier != nil && e.Entries == nil {
			same[e.Location()] = expr.Ref(earlier)
			continue
		}
		if e.Entries == nil {
			x.known[key] = e.Location()
		}
		e.Location().Name = x.names.Take(e.Name())
		e.Automaton = e.Renamed(e.Location().Name)
		x.Estimators = append(x.Estimators, e)
	}
	if len(same) == 0 {
		return
	}
	replace := expr.Substitution(func(leaf *expr.Expr) *expr.Expr { return same[leaf.Var] })
	for _, conditions := range []map[string]*expr.Expr{set.Needs, set.Offers, set.Possible} {
		for e, condition := range conditions {
			conditions[e] = replace(condition)
		}
	}
}

// conjunction joins the conditions of several jobs, and says only once what they repeat.
func conjunction(conditions []*expr.Expr) *expr.Expr {
	if len(conditions) == 1 {
		return conditions[0]
	}
	var numbers expr.Numbering
	var parts []*expr.Expr
	said := map[int32]bool{}
	for _, condition := range conditions {
		own := []*expr.Expr{condition}
		if condition.Op == expr.OpAnd {
			own = condition.Args
		}
		for _, p := range own {
			if number := numbers.Of(p); !said[number] {
				said[number], parts = true, append(parts, p)
			}
		}
	}
	return expr.And(parts...)
}

// noteOrigins records the specs of a job as the origins of its rule for an event.
// Of many it takes those that the rule reads, and those next to the automata that have the event.
func (x *exporter) noteOrigins(event string, condition *expr.Expr, job network.Subset) {
	const few = 3
	first, _ := slices.BinarySearch(job, len(x.net.Whole.Plants))
	specs := job[first:]
	if len(specs) > few {
		near := x.net.WithNeighbours(x.net.Involved(event))
		for _, v := range expr.Reads(condition) {
			if slot := x.net.System.Slot(v); slot >= 0 {
				near = near.With(x.net.System.Declarer(slot))
			}
		}
		specs = slices.DeleteFunc(slices.Clone(near), func(i int) bool { return !specs.Has(i) })
	}
	for _, i := range specs {
		origin := rules.Origin{Name: x.labels[i-len(x.given.Observers)]}
		switch own := system.Open(x.net.Automata[i]).Extension; {
		case own != nil && own.Text != "":
			origin = rules.Origin{Name: own.Text, Pos: own.Pos}
		case own != nil && own.Location != nil:
			origin.Pos = own.Location.Pos
		}
		if !slices.Contains(x.Origins[event], origin) {
			x.Origins[event] = append(x.Origins[event], origin)
		}
	}
}
