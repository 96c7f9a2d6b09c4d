package symbolic

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/normsynth/normsynth/automata"
	"github.com/normsynth/normsynth/internal/alphabet"
	"github.com/normsynth/normsynth/internal/budget"
	"github.com/normsynth/normsynth/internal/graph"
	"github.com/normsynth/normsynth/internal/meter"
	"github.com/normsynth/normsynth/internal/system"
	"github.com/normsynth/normsynth/internal/tuning"
	"github.com/normsynth/normsynth/symbolic/internal/mdd"
)

// A requirement such as "open only while the pump is off" becomes an automaton
// that tracks the pump. As a variable it would add nothing but a correlation that
// every diagram has to carry. Such a follower is replaced by conditions on its leaders.

// maxRows bounds the table of a follower with the given number of states. The
// more it has, the worse a variable it makes, and the more a search is worth.
func maxRows(states int) int { return min(1<<13+64*states, 1<<19) }

// findFollowers gives leaders to the visible components that it can. No leader follows.
func findFollowers(ctx context.Context, model *system.System, components []*component) error {
	bits := 0.0
	for _, p := range components {
		bits += math.Log2(float64(p.States()))
	}
	if bits < tuning.Of(ctx).FollowerBits {
		return nil
	}
	defer meter.Phase(ctx, "order")()
	// Plants and small components make the best leaders, so they come first.
	ranked := slices.DeleteFunc(slices.Clone(components), func(p *component) bool { return p.uncertain || follows(p) || !p.Tracked() })
	slices.SortStableFunc(ranked, func(p, q *component) int {
		return cmp.Or(cmp.Compare(p.role, q.role), cmp.Compare(p.moving(), q.moving()), cmp.Compare(q.States(), p.States()))
	})
	owner := map[string]*component{} // the first component with a variable that each event changes
	for _, p := range ranked {
		if err := budget.Spend(ctx, budget.Work(1000+20*len(p.Target))); err != nil {
			return err
		}
		var leaders []*component
		led := !p.Extended && len(model.Readers(p.Location())) < 2 // a predicate needs a variable to read
		for l, name := range p.Events {
			if q := owner[name]; p.Changes(l) && !slices.Contains(leaders, q) {
				leaders, led = append(leaders, q), led && q != nil
			}
		}
		if led && (p.follow(ctx, leaders) || p.role > spec && p.followJob(ctx, leaders, components)) {
			meter.Cross(ctx, meter.Follower)
			continue
		}
		for l, name := range p.Events {
			if p.Changes(l) && owner[name] == nil {
				owner[name] = p
			}
		}
	}
	return nil
}

// moving returns the number of events that change the state of p.
func (p *component) moving() (n int) {
	for l := range p.Events {
		if p.Changes(l) {
			n++
		}
	}
	return n
}

// followJob tries more leaders for a supervisor. If it was listed under full
// observation, the plants and specs of its job determine it, and those are among
// the components whose events it all knows.
func (p *component) followJob(ctx context.Context, leaders, components []*component) bool {
	tried := len(leaders)
	for _, q := range components {
		if marks(q) && !follows(q) && q.Tracked() && automata.Alphabet(q.Events).Within(p.Events) && !slices.Contains(leaders, q) {
			leaders = append(leaders, q)
		}
	}
	return len(leaders) > tried && p.follow(ctx, leaders)
}

// follow makes p a follower if its state is a function of the leaders' states
// throughout their product, and so in any product that includes them. The search
// ends at the first counterexample, which is mostly a few steps away.
func (p *component) follow(ctx context.Context, leaders []*component) bool {
	// A tuple of the leaders' states is known by its number in a mixed radix.
	own, weight, combinations := len(leaders), make([]int64, len(leaders)), int64(1)
	for i, q := range leaders {
		if combinations > math.MaxInt64/int64(q.States()) {
			return false
		}
		weight[i], combinations = combinations, combinations*int64(q.States())
	}
	limit := maxRows(p.States())
	if p.States() > limit || combinations < int64(p.States()) {
		return false
	}
	components := append(slices.Clip(leaders), p)
	_, uses := system.Index(compiled(components))
	led := make([][]int32, len(components)) // for each label, the event if this is its first use, else -1
	for i, q := range components {
		led[i] = slices.Repeat([]int32{-1}, len(q.Events))
	}
	var unled []int32
	for e, event := range uses {
		if len(event) > 0 && event[0].Component == own {
			unled = append(unled, int32(e))
		} else if len(event) > 0 {
			led[event[0].Component][event[0].Label] = int32(e)
		}
	}
	var offered []int32
	table, keys, restricts := [][]int32{make([]int32, own+1)}, []int64{0}, make([]bool, len(p.Events))
	stateAt := map[int64]int32{0: 0}
	for i := 0; i < len(table); i++ {
		row := table[i]
		if i%1024 == 0 && budget.Reserve(ctx, int64(4*len(table)*len(row))) != nil {
			return false
		}
		offered = append(offered[:0], unled...)
		for j, q := range leaders {
			labels, _ := q.Out(row[j])
			for _, l := range labels {
				if led[j][l] >= 0 {
					offered = append(offered, led[j][l])
				}
			}
		}
		if budget.Spend(ctx, budget.Work(100+50*len(offered))) != nil {
			return false
		}
	events:
		for _, e := range offered {
			event := uses[e]
			key, state := keys[i], row[own]
			for _, u := range event {
				switch to := components[u.Component].Next(row[u.Component], u.Label); {
				case to == graph.None:
					if u.Component == own { // it is asked last
						restricts[u.Label] = true
					}
					continue events
				case u.Component == own:
					state = to
				default:
					key += int64(to-row[u.Component]) * weight[u.Component]
				}
			}
			if earlier, known := stateAt[key]; known && earlier == state {
				continue
			} else if known || len(table) == limit {
				return false
			}
			next := slices.Clone(row)
			for _, u := range event {
				next[u.Component] = components[u.Component].Next(row[u.Component], u.Label)
			}
			stateAt[key], table, keys = state, append(table, next), append(keys, key)
		}
	}
	p.leaders, p.table, p.restricts = leaders, table, restricts
	return true
}

// standIn replaces a follower's restrictions by conditions on its leaders.
func (s *product) standIn(p *component) {
	s.SortRows(s.leadersOf(p), p.table)
	for l, name := range p.Events {
		if !p.restricts[l] {
			continue
		}
		// Where a leader disables the event, the condition does not matter.
		rows := slices.Clone(p.table)
		for i, q := range p.leaders {
			if shared := alphabet.Sorted(q.Events).Index(name); shared >= 0 {
				rows = slices.DeleteFunc(rows, func(row []int32) bool { return q.Next(row[i], graph.Label(shared)) == graph.None })
			}
		}
		s.require(s.model.Events.Index(name), s.split(p, rows, func(q int32) bool { return p.Next(q, graph.Label(l)) != graph.None }), p.Physical)
	}
}

// where returns the states in which that of p passes the test. For a follower it
// is exact only on reachable states.
func (s *product) where(p *component, test func(state int32) bool) mdd.Set {
	if follows(p) {
		return s.split(p, p.table, test)
	}
	return s.Where(s.variable[p], test)
}

func (s *product) leadersOf(p *component) []int {
	variables := make([]int, len(p.leaders))
	for i, q := range p.leaders {
		variables[i] = s.variable[q]
	}
	return variables
}

// split returns a simple condition on the leaders of p that holds in just those
// of the given rows in which the state of p passes the test.
func (s *product) split(p *component, rows [][]int32, test func(state int32) bool) mdd.Set {
	variables := s.leadersOf(p)
	var in, out [][]int32
	for _, row := range rows {
		if test(row[len(variables)]) {
			in = append(in, row)
		} else {
			out = append(out, row)
		}
	}
	set, _ := s.Separate([]mdd.Set{s.Table(variables, in)}, []mdd.Set{s.Table(variables, out)}) // no two rows have the same leaders
	return set
}

// choose returns the states that are in cases[q], where q is the state of p.
func (s *product) choose(p *component, cases []mdd.Set) mdd.Set {
	if !follows(p) {
		return s.Select(s.variable[p], cases)
	}
	var options []mdd.Set
	for _, set := range slices.Compact(slices.Sorted(slices.Values(cases))) {
		options = append(options, s.And(set, s.where(p, func(q int32) bool { return cases[q] == set })))
	}
	return s.Or(options...)
}
