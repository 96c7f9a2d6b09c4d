package graph

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/bits-and-blooms/bitset"

	"github.com/normsynth/normsynth/internal/budget"
)

// Endless is the number of occurrences on a path that can go round a cycle with one.
const Endless = math.MaxInt32

// Occurrences returns, for each marked state, the most transitions with a counted label on a path from it
// through marked states. It is Tarjan's search for strongly connected components, which
// completes a component after all that it leads to. O(n + m).
func (g *Graph) Occurrences(ctx context.Context, counted *bitset.BitSet) ([]int32, error) {
	n := g.States()
	if err := cmp.Or(budget.Spend(ctx, budget.Work(12*n+6*len(g.Target))), budget.Reserve(ctx, 24*int64(n))); err != nil {
		return nil, err
	}
	const complete = math.MaxInt32
	most := budget.Make[int32](n)
	depth := budget.Make[int32](n) // a state's position on the stack, from 1, or complete
	var stack []int32
	var path []visit
	push := func(s int32) {
		stack = append(stack, s)
		depth[s] = int32(len(stack))
		path = append(path, visit{s, depth[s], g.First[s]})
	}
	steps := 0
	for root := range g.Marked.EachSet() {
		if depth[root] == 0 {
			push(int32(root))
		}
		for ; len(path) > 0; steps++ {
			if steps&pollMask == 0 && ctx.Err() != nil {
				return nil, budget.Check(ctx)
			}
			v := &path[len(path)-1]
			if v.next < g.First[v.state+1] {
				t := g.Target[v.next]
				counts := counted.Test(uint(g.Label[v.next]))
				switch {
				case !g.Marked.Test(uint(t)):
				case depth[t] == 0:
					push(t)
					continue // and look at the transition again afterwards
				case depth[t] != complete: // t is in the same component
					v.low = min(v.low, depth[t])
					if counts {
						most[v.state] = Endless
					}
				case counts && most[t] != Endless:
					most[v.state] = max(most[v.state], most[t]+1)
				default:
					most[v.state] = max(most[v.state], most[t])
				}
				v.next++
				continue
			}
			path = path[:len(path)-1]
			if v.low < depth[v.state] {
				parent := &path[len(path)-1]
				parent.low = min(parent.low, v.low)
				most[parent.state] = max(most[parent.state], most[v.state])
				continue
			}
			for _, s := range stack[v.low-1:] {
				most[s], depth[s] = most[v.state], complete
			}
			stack = stack[:v.low-1]
		}
	}
	return most, nil
}

// visit is a state on the search path.
type visit struct {
	state, low int32
	next       uint32 // the transition to follow next
}

// Step is a transition, without its source.
type Step struct {
	Label  Label
	Target int32
}

// Nearest returns the first of the shortest paths from s to a goal, through the states
// that within accepts. It costs what it visits.
func (g *Graph) Nearest(ctx context.Context, s int32, within, goal func(s int32) bool) (path []Step, found bool, err error) {
	type arrival struct {
		Step
		from int32 // an index into the queue
	}
	queue := []arrival{{Step: Step{Target: s}}}
	seen := g.SetOf([]int32{s})
	for i := int32(0); int(i) < len(queue); i++ {
		if goal(queue[i].Target) {
			for ; i > 0; i = queue[i].from {
				path = append(path, queue[i].Step)
			}
			slices.Reverse(path)
			return path, true, nil
		}
		labels, targets := g.Out(queue[i].Target)
		queue, err = budget.Grow(ctx, queue, len(targets))
		if err != nil {
			return nil, false, err
		}
		for j, t := range targets {
			if !seen.Test(uint(t)) && within(t) {
				seen.Set(uint(t))
				queue = append(queue, arrival{Step{labels[j], t}, i})
			}
		}
	}
	return nil, false, budget.Check(ctx)
}
