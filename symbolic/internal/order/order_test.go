package order

import (
	"math/rand/v2"
	"slices"
	"testing"
)

func TestChainIsFoundAndStartsAtTheBottom(t *testing.T) {
	for seed := range uint64(20) {
		const n = 60
		name := rand.New(rand.NewPCG(seed, 0)).Perm(n)
		variables, groups := make([]Variable, n), [][]int{}
		for i, v := range name {
			if variables[v] = (Variable{Size: 3, Onset: i}); i > 0 {
				groups = append(groups, []int{name[i-1], v})
			}
		}
		got, _, err := Arrange(t.Context(), variables, groups, nil, noSuccessions)
		if slices.Reverse(name); err != nil || !slices.Equal(got, name) {
			t.Fatalf("seed %d: got %v, %v; want %v", seed, got, err, name)
		}
	}
}

func randomGroups(r *rand.Rand, n int) (groups [][]int) {
	for range r.IntN(2*n + 1) {
		groups = append(groups, r.Perm(n)[:r.IntN(min(n, 4)+1)])
	}
	return groups
}

func TestOrderIgnoresNumbering(t *testing.T) {
	for n := range 40 {
		r := rand.New(rand.NewPCG(uint64(n), 1))
		groups, name := randomGroups(r, n), r.Perm(n)
		variables, renamed, regrouped := make([]Variable, n), make([]Variable, n), [][]int{}
		for v := range variables {
			variables[v].Size = 2 + v
			renamed[name[v]] = variables[v]
		}
		rename := func(list []int) (to []int) {
			for _, v := range list {
				to = append(to, name[v])
			}
			return to
		}
		for _, group := range slices.Backward(groups) {
			regrouped = append(regrouped, rename(group))
		}
		first, _, _ := Arrange(t.Context(), variables, groups, nil, noSuccessions)
		second, _, _ := Arrange(t.Context(), renamed, regrouped, nil, noSuccessions)
		if len(slices.Compact(slices.Sorted(slices.Values(first)))) != n || n > 2 && !slices.Equal(rename(first), second) {
			t.Fatalf("%d variables: %v becomes %v under %v", n, first, second, name)
		}
	}
}

func TestSwapKeepsTheCost(t *testing.T) {
	const n = 12
	r := rand.New(rand.NewPCG(1, 2))
	for range 50 {
		h := newHypergraph(n, randomGroups(r, n), r.Perm(n)).ties(3)
		for i := range h {
			h[i].ending = 1 + r.IntN(h[i].ending)
		}
		l := newLine(h, r.Perm(n))
		for range 50 {
			l.swap(r.IntN(n - 1))
		}
		if fresh := newLine(h, l.at); fresh.cost != l.cost || !slices.Equal(fresh.cut, l.cut) {
			t.Fatalf("cuts %v, want %v", l.cut, fresh.cut)
		}
	}
}

func noSuccessions(int) [][]int { return nil }

// widest returns the most groups that straddle one point of a line.
func widest(line []int, groups [][]int) int {
	identity := slices.Sorted(slices.Values(line))
	return slices.Max(newLine(newHypergraph(len(line), groups, identity).ties(1), line).cut)
}

func TestATreeIsNarrow(t *testing.T) {
	const n = 1023
	var groups [][]int
	for v := 1; v < n; v++ {
		groups = append(groups, []int{v, (v - 1) / 2})
	}
	line, hubs, err := Arrange(t.Context(), slices.Repeat([]Variable{{Size: 3}}, n), groups, nil, noSuccessions)
	if err != nil || hubs != nil || widest(line, groups) > 10 {
		t.Errorf("%d edges straddle one point; hubs %v, %v", widest(line, groups), hubs, err)
	}
}

func TestHubsGoToTheEnds(t *testing.T) {
	const n, robot, crew = 40, 40, 41
	var spokes, chain [][]int
	for v := range n {
		if spokes = append(spokes, []int{v, robot}, []int{v, crew}); v > 0 {
			chain = append(chain, []int{v * 7 % n, (v - 1) * 7 % n})
		}
	}
	variables := append(slices.Repeat([]Variable{{Size: 3}}, n), Variable{Size: n}, Variable{Size: 2})
	line, _, err := Arrange(t.Context(), variables, spokes, nil, func(int) [][]int { return chain })
	if err != nil || line[0] != robot || line[n+1] != crew || widest(line, chain) != 1 {
		t.Errorf("got %v, %v", line, err)
	}
}

func TestWhatIsReadGoesBelowWhatIsWritten(t *testing.T) {
	const n = 30
	name := rand.New(rand.NewPCG(3, 4)).Perm(n)
	var groups [][]int
	var flows []Flow
	for i := 1; i < n; i++ {
		groups, flows = append(groups, name[i-1:i+1]), append(flows, Flow{Writes: name[i-1 : i], Reads: name[i : i+1]})
	}
	if line, _, err := Arrange(t.Context(), slices.Repeat([]Variable{{Size: 2}}, n), groups, flows, noSuccessions); err != nil || !slices.Equal(line, name) {
		t.Errorf("got %v, %v; want %v", line, err, name)
	}
}

func TestWorkpiecesGoAboveTheirStations(t *testing.T) {
	// Workpieces 0 and 2 pass the stations 4 to 11, and have the flags 1 and 3.
	variables, groups := slices.Repeat([]Variable{{Size: 2}}, 12), [][]int{{0, 1}, {2, 3}}
	variables[0].Size, variables[2].Size = 30, 20
	for station := 4; station < 11; station++ {
		groups = append(groups, []int{0, station, station + 1}, []int{2, station, station + 1})
	}
	line, _, err := Arrange(t.Context(), variables, groups, nil, noSuccessions)
	if err != nil || !slices.Equal(line[:4], []int{0, 1, 2, 3}) {
		t.Errorf("order %v, %v; want the workpieces first, each with its flag", line, err)
	}
	variables[0].Tracks = true
	if _, hubs, err := Arrange(t.Context(), variables, groups, nil, noSuccessions); err != nil || len(hubs) > 0 {
		t.Errorf("hubs %v, %v; want an observer taken for no workpiece", hubs, err)
	}
}

func TestASequencerGoesAboveTheWorkpiecesInTheirSequence(t *testing.T) {
	// Workpieces 0 to 2 pass the stations 4 to 11, and 3 lets the first two start in turn.
	variables, groups := slices.Repeat([]Variable{{Size: 2}}, 12), [][]int{{0, 3, 4}, {1, 3, 4}}
	for piece, onset := range []int{3, 1, 5} {
		variables[piece] = Variable{Size: 30, Onset: onset}
		for station := 4; station < 11; station++ {
			groups = append(groups, []int{piece, station, station + 1})
		}
	}
	line, _, err := Arrange(t.Context(), variables, groups, nil, noSuccessions)
	if err != nil || !slices.Equal(line[:4], []int{3, 1, 0, 2}) {
		t.Errorf("order %v, %v; want the sequencer first, and then the workpieces as they start", line, err)
	}
}

func TestLocalHubsStayInTheirStretch(t *testing.T) {
	// Four robots in a row serve eight cells each.
	var groups [][]int
	for cell := 4; cell < 36; cell++ {
		groups = append(groups, []int{(cell - 4) / 8, cell})
	}
	groups = append(groups, []int{11, 12}, []int{19, 20}, []int{27, 28})
	if _, hubs, err := Arrange(t.Context(), slices.Repeat([]Variable{{Size: 2}}, 36), groups, nil, noSuccessions); err != nil || len(hubs) > 0 {
		t.Errorf("hubs %v, %v; want none", hubs, err)
	}
}
