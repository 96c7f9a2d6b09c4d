package mdd

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/normsynth/normsynth/internal/graph"
	"github.com/normsynth/normsynth/internal/tuning"
)

// listed is a space small enough to hold each set as one flag for each tuple.
type listed struct {
	*Space
	r      *rand.Rand
	sizes  []int
	tuples [][]int32 // in the order that Table needs
}

func forEachSpace(t *testing.T, test func(l *listed, same func(what string, got Set, want []bool))) {
	for seed := range uint64(300) {
		ctx := tuning.With(t.Context(), func(t *tuning.Thresholds) { t.CollectAlways, t.NodeScopes = seed%4 == 0, int(seed%5) })
		var variables []Variable
		l := &listed{r: rand.New(rand.NewPCG(seed, 0)), tuples: [][]int32{nil}}
		for range l.r.IntN(5) {
			size := 1 + l.r.IntN(5)
			var longer [][]int32
			for _, tuple := range l.tuples {
				for value := range int32(size) {
					longer = append(longer, append(slices.Clone(tuple), value))
				}
			}
			l.sizes, l.tuples, variables = append(l.sizes, size), longer, append(variables, Variable{size, seed%3 == 0})
		}
		var err error
		if l.Space, err = NewSpace(variables); err == nil {
			l.Mirrors(int(seed)%(len(variables)+1), 1)
			err = l.Do(ctx, func() {
				test(l, func(what string, got Set, want []bool) {
					if got != l.set(want) {
						t.Fatalf("seed %d: %s is %v, want %v", seed, what, l.flags(func(i int) bool { return l.Has(got, l.tuples[i]) }), want)
					}
				})
			})
		}
		if err != nil {
			t.Fatal(err)
		}
	}
}

func (l *listed) flags(test func(i int) bool) []bool {
	flags := make([]bool, len(l.tuples))
	for i := range flags {
		flags[i] = test(i)
	}
	return flags
}

func (l *listed) random(p float64) []bool {
	return l.flags(func(int) bool { return l.r.Float64() < p })
}

func (l *listed) set(flags []bool) Set {
	var rows [][]int32
	for i, in := range flags {
		if in {
			rows = append(rows, l.tuples[i])
		}
	}
	return l.Table([]int{0, 1, 2, 3}[:len(l.sizes)], rows)
}

func (l *listed) index(tuple []int32) (i int) {
	for k, value := range tuple {
		i = i*l.sizes[k] + int(value)
	}
	return i
}

func TestSetsMatchLists(t *testing.T) {
	forEachSpace(t, func(l *listed, same func(string, Set, []bool)) {
		a, b, c := l.random(0.5), l.random(l.r.Float64()), l.random(0.1)
		x, y, z := l.set(a), l.set(b), l.set(c)
		same("Has", x, l.flags(func(i int) bool { return l.Has(x, l.tuples[i]) }))
		same("And", l.And(x, y, z), l.flags(func(i int) bool { return a[i] && b[i] && c[i] }))
		same("union", l.union(x, y), l.flags(func(i int) bool { return a[i] || b[i] }))
		same("Among", l.Among(x, []Set{y, Empty, z}), l.flags(func(i int) bool { return a[i] && (b[i] || c[i]) }))
		same("Origin", l.Origin(), l.flags(func(i int) bool { return i == 0 }))
		if l.Meets(y, z) != (l.And(y, z) != Empty) || l.Within(z, y) != (l.Minus(z, y) == Empty) {
			t.Fatal("Meets or Within is wrong")
		}
		if between, ok := l.Separate([]Set{z}, []Set{l.Minus(x, z), l.Minus(y, z)}); !ok || l.And(between, l.Or(x, y, z)) != z {
			t.Fatal("Separate does not separate")
		}
		if _, ok := l.Separate([]Set{z}, []Set{x, y}); ok == l.Meets(z, l.Or(x, y)) {
			t.Fatal("Separate misjudges an overlap")
		}
		for k, size := range l.sizes {
			same("Select", l.Select(k, []Set{x, y, z, x, All}[:size]), l.flags(func(i int) bool { return []bool{a[i], b[i], c[i], a[i], true}[l.tuples[i][k]] }))
			others := map[int]bool{}
			without := func(i int) int { return l.index(slices.Replace(slices.Clone(l.tuples[i]), k, k+1, 0)) }
			for i, in := range c {
				if in {
					others[without(i)] = true
				}
			}
			same("Forget", l.Forget(z, func(j int) bool { return j == k }), l.flags(func(i int) bool { return others[without(i)] }))
			if got := l.Count(z, func(j int) bool { return j != k }); got.Int64() != int64(len(others)) {
				t.Fatalf("Count is %v, want %d", got, len(others))
			}
		}
	})
}

// randomEvents returns graphs, events on them, and the transitions of their product.
func (l *listed) randomEvents() (graphs []*graph.Graph, events []Event, edges [][2]int) {
	const labels = 5
	for _, size := range l.sizes {
		g := graph.New()
		for range size {
			for label := range graph.Label(labels) {
				if l.r.IntN(4) > 0 {
					g.Add(label, int32(l.r.IntN(size)))
				}
			}
			g.EndState(false)
		}
		graphs = append(graphs, g)
	}
	for label := range graph.Label(labels) {
		guard := l.random([]float64{1, 0.7}[label%2])
		e := Event{Label: int(label), Guard: l.set(guard)}
		for k := range l.sizes {
			if l.r.IntN(2) == 0 {
				e.Moves = append(e.Moves, Move{Variable: k, Label: label})
			}
		}
		for i, tuple := range l.tuples {
			after := slices.Clone(tuple)
			for _, m := range e.Moves {
				after[m.Variable] = graphs[m.Variable].Next(tuple[m.Variable], label)
			}
			if guard[i] && !slices.Contains(after, graph.None) {
				edges = append(edges, [2]int{i, l.index(after)})
			}
		}
		events = append(events, e)
	}
	return graphs, events, edges
}

func TestRelationsMatchSearch(t *testing.T) {
	forEachSpace(t, func(l *listed, same func(string, Set, []bool)) {
		graphs, events, edges := l.randomEvents()
		var reversed []*graph.Graph
		for _, g := range graphs {
			reversed = append(reversed, l.Reverse(g))
		}
		for from, r := range []*Relation{l.Forward(graphs, events), l.Backward(reversed, events)} {
			for _, density := range []float64{1, 0.8, 0.6} {
				start, within := l.random(0.05), l.random(density)
				step := func(set []bool) []bool {
					next := l.flags(func(i int) bool { return set[i] && within[i] })
					for _, e := range edges {
						next[e[1-from]] = next[e[1-from]] || set[e[from]] && within[e[1-from]]
					}
					return next
				}
				x, bound := l.set(start), l.set(within)
				same("Step", r.Step(x, bound), step(start))
				images := []Set{l.And(x, bound)}
				for e := range events {
					images = append(images, r.Image(e, x, bound))
				}
				same("Image", l.Or(images...), step(start))
				closure := l.flags(func(i int) bool { return start[i] && within[i] })
				for !slices.Equal(closure, step(closure)) {
					closure = step(closure)
				}
				same("Closure", r.Closure(x, bound), closure)
				same("Reach", r.Reach(x, bound), closure)
			}
		}
	})
}

func TestTheMirrorHoldsTheSameTuples(t *testing.T) {
	forEachSpace(t, func(l *listed, same func(string, Set, []bool)) {
		flags, other := l.random(0.4), l.mirrorSpace()
		reflected := l.hold(l.reflect(l.set(flags)))
		for i, tuple := range l.tuples {
			turned := slices.Clone(tuple)
			if slices.Reverse(turned[:l.mirrored]); other.Has(reflected, turned) != flags[i] {
				t.Fatalf("the mirror disagrees on %v", tuple)
			}
		}
		same("the mirror of the mirror", l.hold(other.reflect(reflected)), flags)
	})
}

// On a line that is filled from the top, saturation takes quadratic time.
func TestTheMirrorWinsOnALineFilledFromTheTop(t *testing.T) {
	const n, put, take = 200, 0, 1
	slot := graph.New()
	slot.Add(put, 1)
	slot.EndState(true)
	slot.Add(take, 0)
	slot.EndState(true)
	events := []Event{{Moves: []Move{{Label: put}}, Guard: All}}
	for k := 1; k < n; k++ {
		events = append(events, Event{Label: k, Moves: []Move{{Variable: k - 1, Label: take}, {Variable: k, Label: put}}, Guard: All})
	}
	work := func(mirrored int) uint {
		s, _ := NewSpace(slices.Repeat([]Variable{{Size: 2}}, n))
		s.Mirrors(mirrored, n)
		if err := s.Do(t.Context(), func() {
			if s.Forward(slices.Repeat([]*graph.Graph{slot}, n), events).Closure(s.Origin(), All) != All {
				t.Error("not every slot can be filled")
			}
		}); err != nil {
			t.Fatal(err)
		}
		return s.Work()
	}
	if with, without := work(n), work(0); 2*with > without {
		t.Errorf("%d operations with the mirror, %d without", with, without)
	}
}

// Variable k may flip only while the next is on, and the last is a sensor, so each frees the one before.
func TestFreeVariablesFreeOthers(t *testing.T) {
	const n = 20
	flip := graph.New()
	for value := range int32(2) {
		flip.Add(0, 1-value)
		flip.EndState(true)
	}
	s, err := NewSpace(slices.Repeat([]Variable{{Size: 2}}, n))
	if err == nil {
		err = s.Do(t.Context(), func() {
			var events []Event
			for k := range n {
				if events = append(events, Event{k, []Move{{Variable: k}}, All}); k+1 < n {
					events[k].Guard = s.Is(k+1, 1)
				}
			}
			r, free := s.Forward(slices.Repeat([]*graph.Graph{flip}, n), events), make([]bool, n)
			if reached := r.Reach(s.Origin(), s.Is(n/2, 0)); s.Count(reached, func(int) bool { return true }).Int64() != 1<<(n/2-1) {
				t.Error("with one variable held off, only those after it should move")
			}
			for k := n - 1; k >= 0; k-- {
				if got := r.FreeVariables(); !slices.Equal(got, []int{k}) {
					t.Fatalf("free variables %v; want %d", got, k)
				}
				free[k] = true
				r = r.without(free)
			}
		})
	}
	if err != nil {
		t.Fatal(err)
	}
}
