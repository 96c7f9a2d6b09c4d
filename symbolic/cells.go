package symbolic

import (
	"context"
	"slices"

	"github.com/normsynth/normsynth/internal/meter"
	"github.com/normsynth/normsynth/symbolic/internal/mdd"
)

// cells is the bound beside the observers of some windows. A cell is a value of the visible
// variables, observers included: all that a supervisor with those observers knows. A set
// pairs each cell with states, which include its true estimate. The methods must run inside Do.
type cells struct {
	*result
	starts mdd.Set
	within mdd.Set // the pairs that the bound reaches, and so all that a safe supervisor can
	risks  []risk
}

// risk is a command that the bound disables somewhere.
type risk struct {
	event int
	// The states in which the plant can take it, and those of them in which it leaves the bound.
	possible, unsafe mdd.Set
}

// bareCells returns the cells of no window, in the bound's own space.
func (b *bound) bareCells(ctx context.Context) (*cells, error) {
	c := &cells{result: new(b.partial), starts: b.starts, within: b.states}
	return c, b.Do(ctx, func() {
		c.product = b.concealing(b.arranged)
		c.findRisks(b, func(set mdd.Set) mdd.Set { return set })
	})
}

// cellsOf takes the bound into a product with the observers of some windows.
func (b *bound) cellsOf(ctx context.Context, windows []window) (*cells, error) {
	c := &cells{result: new(b.partial)}
	return c, b.Do(ctx, func() {
		components, place := b.withWindows(ctx, windows)
		defer meter.Phase(ctx, "fixpoint")()
		b.Check(withProduct(ctx, components, false, func(s *product) {
			imported := func(set mdd.Set) mdd.Set { return s.Import(b.Space, set, place) }
			c.product, c.within = s, imported(b.states)
			c.findRisks(b, imported)
			_, legal := c.initial()
			c.starts = c.And(legal, c.within)
			c.within = c.reached()
		}))
	})
}

func (c *cells) findRisks(b *bound, imported func(mdd.Set) mdd.Set) {
	for e, allowed := range b.allowed {
		if !b.Within(b.plantCan[e], allowed) {
			c.risks = append(c.risks, risk{e, imported(b.plantCan[e]), imported(b.Difference(b.plantCan[e], allowed))})
		}
	}
}

// copied returns the same cells, in the same space, with no solution. Its permits can be replaced.
func (c *cells) copied() *cells {
	fresh := *c
	fresh.result = &result{product: new(*c.product), job: c.job, sight: c.sight}
	return &fresh
}

// locally reports whether a claim is shown from some variable on. It tries the first one
// given, and then looks ever further up. At variable 0 the claim must be decided.
func locally(first int, shown func(k int) bool) bool {
	for k, stride := first, 1; !shown(k); k, stride = max(k-stride, 0), 2*stride {
		if k == 0 {
			return false
		}
	}
	return true
}

// doubts finds the cells in which a command is unsafe for all that they tell.
type doubts struct {
	*mdd.Space
	suffixes [][]mdd.Set           // of the pairs
	cellsOf  func(mdd.Set) mdd.Set // forgets what a cell does not tell
}

func (c *cells) doubtsIn(pairs mdd.Set) doubts {
	return doubts{c.Space, c.Suffixes(pairs), c.Forgetting(c.variables(uncertain))}
}

// permit returns a small guard on cells that fails wherever a state of the cell makes the command unsafe. It
// holds in the other cells in which the command is possible, as far as the variables within reach of the risk's own tell those apart.
func (d doubts) permit(r risk, reach int) (guard mdd.Set) {
	mark := d.Mark()
	first, last := d.span(r)
	nearby := mdd.Placing{End: last + reach + 1, Place: func(k int) int { return k }}
	locally(first, func(k int) (ok bool) {
		var in, out []mdd.Set
		for _, suffix := range d.suffixes[k] {
			unsafe := d.cellsOf(d.Intersection(suffix, r.unsafe))
			in, out = append(in, d.Difference(d.cellsOf(d.Intersection(suffix, r.possible)), unsafe)), append(out, unsafe)
		}
		if guard, ok = d.Separate(in, out); ok && d.Import(d.Space, guard, nearby) == guard {
			return true
		} else if !ok && first-k < reach {
			return false
		}
		unsafe := d.Import(d.Space, d.Union(out...), nearby)
		guard, _ = d.Separate([]mdd.Set{d.Difference(d.Import(d.Space, d.Union(in...), nearby), unsafe)}, []mdd.Set{unsafe})
		return true
	})
	d.Release(mark, guard)
	return guard
}

// span returns the first and the last variable that a risk reads.
func (d doubts) span(r risk) (first, last int) {
	read := windowOf(d.Support(r.possible), d.Support(r.unsafe))
	if len(read) == 0 {
		return 0, 0
	}
	return read[0], read[len(read)-1]
}

// lossless returns a guard on cells that holds just in the states in which the command is safe, if there is one.
func (d doubts) lossless(r risk) (guard mdd.Set, found bool) {
	mark := d.Mark()
	separates := func(suffixes []mdd.Set) (ok bool) {
		var in, out []mdd.Set
		for _, suffix := range suffixes {
			in, out = append(in, d.cellsOf(d.Difference(d.Intersection(suffix, r.possible), r.unsafe))), append(out, d.cellsOf(d.Intersection(suffix, r.unsafe)))
		}
		guard, ok = d.Separate(in, out)
		return ok
	}
	// A risk that reads only what is seen needs no look at the pairs.
	first, _ := d.span(r)
	found = separates([]mdd.Set{mdd.All}) || locally(first, func(k int) bool { return separates(d.suffixes[k]) })
	d.Release(mark, guard)
	return guard, found
}

// losesNothing reports whether the cells tell all that the bound needs to know, and if so permits what that does.
func (c *cells) losesNothing() bool {
	d, permitted := c.doubtsIn(c.within), slices.Repeat([]mdd.Set{mdd.All}, len(c.model.Events))
	for _, r := range c.risks {
		guard, found := d.lossless(r)
		if !found {
			return false
		}
		permitted[r.event] = guard
	}
	c.permitted = permitted
	return true
}

// permitByCells gives each risk its permit, and returns the pairs that are then reached.
func (c *cells) permitByCells(reach int) mdd.Set {
	d := c.doubtsIn(c.within)
	c.permitted = slices.Repeat([]mdd.Set{mdd.All}, len(c.model.Events))
	for _, r := range c.risks {
		c.permitted[r.event] = d.permit(r, reach)
	}
	return c.reached()
}

// reached returns the pairs that permitted steps reach.
func (c *cells) reached() mdd.Set { return c.forward(anyEvent, everything).Reach(c.starts, c.within) }

// neverBlocks reports whether permitted steps lead to each goal from every pair that a safe
// supervisor can reach. The largest safe supervisor allows those steps, so it is then nonblocking.
func (c *cells) neverBlocks() bool {
	defer c.Release(c.Mark())
	return c.coreachable(c.backward(anyEvent, everything), c.goals(), c.within) == c.within
}

// nonblocking returns what is left of the reached pairs without the cells that have a blocking
// state, or one with an unpreventable step into a cell that is lost. It takes a round for each layer of those.
func (c *cells) nonblocking(pairs mdd.Set) mdd.Set {
	forward, backward, doom := c.forward(anyEvent, everything), c.backward(anyEvent, everything), c.backward(c.unpreventable, everything)
	goals, mark := c.goals(), c.Mark()
	for {
		lost := c.Minus(pairs, c.coreachable(backward, goals, pairs))
		if lost == mdd.Empty {
			return pairs
		}
		for before := mdd.Empty; lost != before; {
			before, lost = lost, doom.Reach(c.And(pairs, c.estimatesOf(lost)), pairs)
			c.Release(mark, pairs, before, lost)
		}
		pairs = forward.Reach(c.starts, c.Minus(pairs, lost))
		c.Release(mark, pairs)
	}
}
