package cause

import (
	"cmp"
	"context"
	"slices"

	"github.com/normsynth/normsynth/automata"
	"github.com/normsynth/normsynth/engine/internal/walk"
	flat "github.com/normsynth/normsynth/internal/graph"
	"github.com/normsynth/normsynth/internal/system"
)

// graph is the explored region of a system composed with its observer. A node is
// a state, or the end of an illegal step, which joins its state estimate like any other.
type graph struct {
	*walk.System
	unobservable, unpreventable []bool // by event
	silent                      []int  // the unobservable events
	inputSlot                   []int  // by event, the slot of the input that it changes, or -1
	effort                      walk.Effort

	nodes       []walk.Outcome
	nodeIDs     [2]map[string]int32 // the legal ones and the illegal ones, by state
	estimates   []estimate
	estimateIDs map[string]int32
	pairs       []pair
	// The estimates still to expand. Those behind an uncontrollable event are near, and come first.
	near, far []int32

	closure flat.UnobservableReach
	// Scratch.
	key  []byte
	next []int32
}

// estimate is a state estimate: the nodes that one observation can lead to.
type estimate struct {
	members  []int32 // sorted
	first    int32   // the pair of members[0]; the others follow
	expanded bool    // its observable steps are known
}

// pair is a node within a state estimate.
type pair struct {
	node, estimate int32
	marked         bool
	out            []edge
	loss
}

// loss is what the last run of the fixpoint found out about a pair.
type loss struct {
	lostAt int32 // the fixpoint's round, from 1; 0 if the pair is kept
	kind   Kind
	cause  edge        // for Unpreventable and LookAlike
	missed system.Goal // for Blocking
}

// An edge leads to a pair, and a transition to a node.
type (
	edge       struct{ event, to int32 }
	transition struct{ event, node int32 }
)

func newGraph(s *walk.System, uncontrollable, unobservable automata.Alphabet) *graph {
	g := &graph{System: s, nodeIDs: [2]map[string]int32{{}, {}}, estimateIDs: map[string]int32{}}
	for e, name := range s.Events {
		g.unobservable = append(g.unobservable, unobservable.Has(name))
		g.unpreventable = append(g.unpreventable, g.unobservable[e] || uncontrollable.Has(name))
		g.inputSlot = append(g.inputSlot, s.Slot(s.Input(e)))
		if g.unobservable[e] {
			g.silent = append(g.silent, e)
		}
	}
	return g
}

func (g *graph) start() int32 { return g.intern(walk.Outcome{To: g.Start, Blame: system.Legal}) }

// intern is number, and charges the search for the state.
func (g *graph) intern(o walk.Outcome) int32 {
	g.effort -= o.To.Weight()
	return g.number(o)
}

// number returns the node of an outcome. If that is new, it gets a copy of the state.
func (g *graph) number(o walk.Outcome) int32 {
	g.key = o.To.AppendKey(g.key[:0])
	ids := g.nodeIDs[0]
	if !o.Legal() {
		ids = g.nodeIDs[1]
	}
	n, ok := ids[string(g.key)]
	if !ok {
		n = int32(len(g.nodes))
		o.To = slices.Clone(o.To)
		ids[string(g.key)], g.nodes = n, append(g.nodes, o)
	}
	return n
}

// appendNext appends the nodes that event e leads to from node n. An illegal node has no steps.
func (g *graph) appendNext(to []int32, n int32, e int) []int32 {
	g.effort--
	if from := g.nodes[n]; from.Legal() {
		g.Each(from.To, e, func(o walk.Outcome) { to = append(to, g.intern(o)) })
	}
	return to
}

// observation returns what the supervisor learns from a step on the observable
// event e to node n, besides the event. Only whether two are equal matters.
func (g *graph) observation(e int, n int32) int32 {
	if len(g.silent) == 0 {
		return n
	} else if slot := g.inputSlot[e]; slot >= 0 {
		return g.nodes[n].To[slot]
	}
	return 0
}

func (g *graph) allLegal(members []int32) bool {
	return !slices.ContainsFunc(members, func(n int32) bool { return !g.nodes[n].Legal() })
}

// unobservableReach adds to a set of nodes those that unobservable events lead to, and sorts it.
func (g *graph) unobservableReach(ctx context.Context, set []int32) ([]int32, error) {
	if len(g.silent) == 0 && len(set) == 1 {
		return []int32{set[0]}, g.effort.Spend(ctx, 1)
	}
	var next []int32
	g.closure.Steps = func(n int32) ([]int32, error) {
		if err := g.effort.Spend(ctx, 1); err != nil {
			return nil, err
		}
		next = next[:0]
		for _, e := range g.silent {
			next = g.appendNext(next, n, e)
		}
		return next, nil
	}
	members, err := g.closure.Of(set, nil)
	slices.Sort(members)
	return members, err
}

// arrow is a step from one member of an estimate to a node.
type arrow struct{ member, node int32 }

// image returns the steps on event e from some nodes.
func (g *graph) image(members []int32, e int) (steps []arrow) {
	for i, n := range members {
		g.next = g.appendNext(g.next[:0], n, e)
		for _, to := range g.next {
			steps = append(steps, arrow{int32(i), to})
		}
	}
	return steps
}

func targetsOf(steps []arrow) []int32 {
	nodes := make([]int32, len(steps))
	for i, step := range steps {
		nodes[i] = step.node
	}
	return nodes
}

// after returns the members of the state estimate that follows an observable transition.
func (g *graph) after(ctx context.Context, members []int32, t transition) ([]int32, error) {
	e := int(t.event)
	return g.unobservableReach(ctx, slices.DeleteFunc(targetsOf(g.image(members, e)), func(n int32) bool {
		return g.observation(e, n) != g.observation(e, t.node)
	}))
}

// estimateOf returns the estimate with the given members. A new one gets its pairs and their unobservable steps.
func (g *graph) estimateOf(members []int32) int32 {
	g.key = walk.State(members).AppendKey(g.key[:0])
	id, ok := g.estimateIDs[string(g.key)]
	if ok {
		return id
	}
	id = int32(len(g.estimates))
	g.estimateIDs[string(g.key)], g.estimates, g.far = id, append(g.estimates, estimate{members: members, first: int32(len(g.pairs))}), append(g.far, id)
	for _, n := range members {
		o := g.nodes[n]
		g.effort -= o.To.Weight()
		g.pairs = append(g.pairs, pair{node: n, estimate: id, marked: o.Legal() && g.Marked(o.To)})
	}
	for _, e := range g.silent {
		g.connect(id, e, g.image(members, e), func(int32) int32 { return id })
	}
	return id
}

// mayAttain reports whether a pair attains a goal, or may lead to it for all that is known.
func (g *graph) mayAttain(goal system.Goal, p pair) bool {
	if !g.estimates[p.estimate].expanded {
		return true
	} else if goal == system.Marking {
		return p.marked
	}
	o := g.nodes[p.node]
	return o.Legal() && g.Attains(goal, o.To)
}

func (g *graph) pairOf(estimate, node int32) int32 {
	i, _ := slices.BinarySearch(g.estimates[estimate].members, node)
	return g.estimates[estimate].first + int32(i)
}

// connect adds the edges for the steps on event e from an estimate. The function
// gives the estimate in which each target node lands.
func (g *graph) connect(from int32, e int, steps []arrow, landing func(node int32) int32) {
	for _, step := range steps {
		p := &g.pairs[g.estimates[from].first+step.member]
		p.out = append(p.out, edge{int32(e), g.pairOf(landing(step.node), step.node)})
	}
}

// grow expands up to n more estimates, but none that is known to be lost.
func (g *graph) grow(ctx context.Context, n int) error {
	for n > 0 && len(g.near)+len(g.far) > 0 {
		queue := &g.near
		if len(g.near) == 0 {
			queue = &g.far
		}
		id := (*queue)[0]
		*queue = (*queue)[1:]
		if at := g.estimates[id]; at.expanded || g.pairs[at.first].lostAt > 0 || !g.allLegal(at.members) {
			continue
		}
		if err := g.expandEstimate(ctx, id); err != nil {
			return err
		}
		n--
	}
	return nil
}

// expandEstimate adds the steps on every observable event from an estimate.
func (g *graph) expandEstimate(ctx context.Context, id int32) error {
	for e := range g.Events {
		if g.unobservable[e] {
			continue
		} else if err := g.expand(ctx, id, e); err != nil {
			return err
		}
	}
	g.estimates[id].expanded = true
	return nil
}

// expand adds the steps on an observable event from an estimate, which lead to one estimate for each observation.
func (g *graph) expand(ctx context.Context, from int32, e int) error {
	steps := g.image(g.estimates[from].members, e)
	if len(steps) == 0 {
		return nil
	}
	next := targetsOf(steps)
	slices.SortStableFunc(next, func(m, n int32) int { return cmp.Compare(g.observation(e, m), g.observation(e, n)) })
	var observations, targets []int32
	for len(next) > 0 {
		seen, alike := g.observation(e, next[0]), 1
		for alike < len(next) && g.observation(e, next[alike]) == seen {
			alike++
		}
		members, err := g.unobservableReach(ctx, next[:alike])
		if err != nil {
			return err
		}
		observations, targets, next = append(observations, seen), append(targets, g.estimateOf(members)), next[alike:]
	}
	g.effort -= walk.Effort(len(g.estimates[from].members)) + walk.Effort(len(steps))*g.nodes[0].To.Weight() // for the edges
	g.connect(from, e, steps, func(n int32) int32 {
		i, _ := slices.BinarySearch(observations, g.observation(e, n))
		return targets[i]
	})
	if g.unpreventable[e] {
		g.near = append(g.near, targets...)
	}
	return nil
}
