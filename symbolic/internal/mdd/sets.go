package mdd

import (
	"cmp"
	"math/big"
	"slices"
)

// Where returns the tuples in which variable k has a value that passes the test.
func (s *Space) Where(k int, test func(value int32) bool) Set {
	v := &s.vars[k]
	for value := range v.size {
		if test(value) {
			s.add(v, value, All)
		}
	}
	return s.hold(s.finish(v))
}

// Origin returns the set of the one tuple in which every variable is 0.
func (s *Space) Origin() Set { return s.Tuple(make([]int32, len(s.vars))) }

// Tuple returns the set of one tuple.
func (s *Space) Tuple(values []int32) Set {
	set := All
	for k := len(s.vars) - 1; k >= 0; k-- {
		s.add(&s.vars[k], values[k], set)
		set = s.finish(&s.vars[k])
	}
	return s.hold(set)
}

// topDown returns the indices of variables, with that of the earliest first.
func topDown(variables []int) []int {
	columns := make([]int, len(variables))
	for i := range columns {
		columns[i] = i
	}
	slices.SortFunc(columns, func(i, j int) int { return cmp.Compare(variables[i], variables[j]) })
	return columns
}

// SortRows puts rows in the order in which Table is quickest.
func (s *Space) SortRows(variables []int, rows [][]int32) {
	columns := topDown(variables)
	slices.SortFunc(rows, func(a, b []int32) int {
		s.m.Poll()
		for _, i := range columns {
			if a[i] != b[i] {
				return cmp.Compare(a[i], b[i])
			}
		}
		return 0
	})
}

// Table returns the tuples that match one of the rows, in which column i
// gives the value of variables[i]. It sorts the rows.
func (s *Space) Table(variables []int, rows [][]int32) Set {
	s.SortRows(variables, rows)
	var build func(columns []int, rows [][]int32) Set
	build = func(columns []int, rows [][]int32) Set {
		if len(rows) == 0 {
			return Empty
		} else if len(columns) == 0 {
			return All
		}
		s.m.Poll()
		i := columns[0]
		v := &s.vars[variables[i]]
		for lo, hi := 0, 0; lo < len(rows); lo = hi {
			for hi < len(rows) && rows[hi][i] == rows[lo][i] {
				hi++
			}
			s.add(v, rows[lo][i], build(columns[1:], rows[lo:hi]))
		}
		return s.finish(v)
	}
	return s.hold(build(topDown(variables), rows))
}

// Select returns the tuples that are in cases[value], where value is that of variable k.
func (s *Space) Select(k int, cases []Set) Set {
	v := &s.vars[k]
	if !slices.ContainsFunc(cases, func(c Set) bool { return s.Top(c) <= k }) {
		for value, c := range cases {
			s.add(v, int32(value), c)
		}
		return s.hold(s.finish(v))
	}
	var choose func(level, lo, hi int32) Set
	choose = func(level, lo, hi int32) Set {
		if hi-lo == 1 {
			return cases[lo]
		}
		mid := lo + (hi-lo)/2
		low, high := choose(level+1, lo, mid), choose(level+1, mid, hi)
		if low == high {
			return low
		}
		return s.m.Or(s.m.And(s.m.Make(level, All, Empty), low), s.m.And(s.m.Make(level, Empty, All), high))
	}
	return s.hold(choose(v.level, 0, v.size))
}

// Has reports whether set holds the tuple.
func (s *Space) Has(set Set, tuple []int32) bool {
	for set > All {
		k := s.Top(set)
		set = s.Branch(set, k, tuple[k])
	}
	return set == All
}

// And returns the intersection of the sets.
func (s *Space) And(sets ...Set) Set { return s.hold(s.fold(sets, All, s.m.And)) }

// Or returns the union of the sets.
func (s *Space) Or(sets ...Set) Set { return s.hold(s.fold(sets, Empty, s.m.Or)) }

// Minus returns the tuples of a that are not in b.
func (s *Space) Minus(a, b Set) Set { return s.hold(s.m.Minus(a, b)) }

// fold combines neighbours pairwise, which takes n log n steps for n local
// conditions where one after the other can take n².
func (s *Space) fold(sets []Set, unit Set, op func(a, b Set) Set) Set {
	switch len(sets) {
	case 0:
		return unit
	case 1:
		return sets[0]
	case 2:
		return op(sets[0], sets[1])
	}
	sets = slices.Clone(sets)
	slices.SortFunc(sets, func(a, b Set) int { return cmp.Or(cmp.Compare(s.Top(a), s.Top(b)), cmp.Compare(a, b)) })
	for step := 1; step < len(sets); step *= 2 {
		for i := 0; i+step < len(sets); i += 2 * step {
			sets[i] = op(sets[i], sets[i+step])
		}
	}
	return sets[0]
}

// Forget returns the tuples that agree with one in set on all but the chosen variables.
func (s *Space) Forget(set Set, chosen func(k int) bool) Set {
	levels := All
	for level, k := range slices.Backward(s.owner) {
		if int(k) < len(s.vars) && chosen(int(k)) {
			levels = s.m.Make(int32(level), Empty, levels)
		}
	}
	return s.hold(s.m.Exist(set, levels))
}

// Count returns how many combinations of values the counted variables take in set.
func (s *Space) Count(set Set, counted func(k int) bool) *big.Int {
	set = s.Forget(set, func(k int) bool { return !counted(k) })
	// tuples[k] is the number of combinations from variable k on. A node's count
	// is taken from its own top, and scaled up by the variables that it skips.
	tuples := make([]*big.Int, len(s.vars)+1)
	tuples[len(s.vars)] = big.NewInt(1)
	for k := len(s.vars) - 1; k >= 0; k-- {
		if tuples[k] = tuples[k+1]; counted(k) {
			tuples[k] = new(big.Int).Mul(tuples[k+1], big.NewInt(int64(s.vars[k].size)))
		}
	}
	known := map[Set]*big.Int{Empty: new(big.Int), All: big.NewInt(1)}
	var count func(set Set, from int) *big.Int
	count = func(set Set, from int) *big.Int {
		k := s.Top(set)
		n, ok := known[set]
		if !ok {
			n = new(big.Int)
			for _, b := range s.branches(set, k) {
				n.Add(n, count(b.child, k+1))
			}
			known[set] = n
		}
		if tuples[from] == tuples[k] {
			return n
		}
		skipped := new(big.Int).Quo(tuples[from], tuples[k])
		return skipped.Mul(skipped, n)
	}
	return count(set, 0)
}

// Among returns the tuples of set that meet one of the conditions. It applies
// each at its own top, and never forms their union, which may be far larger.
func (s *Space) Among(set Set, conditions []Set) Set {
	rooted, last := make([][]Set, len(s.vars)+1), -1
	for _, c := range conditions {
		if c == All {
			return set
		} else if c != Empty {
			rooted[s.Top(c)], last = append(rooted[s.Top(c)], c), max(last, s.Top(c))
		}
	}
	task := s.memo.newTasks(len(s.vars))
	var among func(k int, set Set) Set
	among = func(k int, set Set) Set {
		if k > last {
			return Empty
		}
		c := call{task: task + int32(k), set: set}
		if result, ok := s.memo.get(c); ok {
			return result
		}
		for _, b := range s.open(k, set) {
			s.add(&s.vars[k], b.value, among(k+1, b.child))
		}
		result := s.finish(&s.vars[k])
		for _, condition := range rooted[k] {
			result = s.m.Or(result, s.m.And(set, condition))
		}
		return s.memo.put(c, result)
	}
	return s.hold(among(0, set))
}
