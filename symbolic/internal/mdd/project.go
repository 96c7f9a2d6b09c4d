package mdd

import "slices"

// Nodes returns the size of the diagram of some sets.
func (s *Space) Nodes(sets ...Set) int {
	seen := map[Set]bool{}
	for stack := slices.Clone(sets); len(stack) > 0; {
		set := stack[len(stack)-1]
		stack = stack[:len(stack)-1]
		if set > All && !seen[set] {
			low, high := s.m.Split(set, s.m.Level(set))
			seen[set], stack = true, append(stack, low, high)
		}
	}
	return len(seen)
}

// Entering returns the distinct sets that remain of some sets, other than Empty, once the variables before k have values.
func (s *Space) Entering(k int, sets ...Set) (found []Set) {
	seen := map[Set]bool{Empty: true}
	for stack := slices.Clone(sets); len(stack) > 0; {
		set := stack[len(stack)-1]
		stack = stack[:len(stack)-1]
		if seen[set] {
			continue
		}
		seen[set] = true
		if s.Top(set) >= k {
			found = append(found, set)
			continue
		}
		s.m.Poll()
		low, high := s.m.Split(set, s.m.Level(set))
		stack = append(stack, low, high)
	}
	return found
}

// Values reports for each value of variable k whether one of the sets has it. It looks at no later variable.
func (s *Space) Values(k int, sets ...Set) []bool {
	has := make([]bool, s.vars[k].size)
	for _, set := range s.Entering(k, sets...) {
		if s.Top(set) > k {
			return slices.Repeat([]bool{true}, len(has))
		}
		for _, b := range s.branches(set, k) {
			has[b.value] = true
		}
	}
	return has
}

// Pool returns the tuples that agree with one of set, except that variable k may have another
// value of the same class. Classes are numbered from 0, and a value with a negative one stands alone.
func (s *Space) Pool(set Set, k int, class []int32) Set {
	done, pooled := map[Set]Set{}, make([]Set, len(class))
	var pool func(Set) Set
	pool = func(set Set) Set {
		if s.Top(set) > k {
			return set
		}
		if result, ok := done[set]; ok {
			return result
		}
		if level := s.m.Level(set); s.Top(set) < k {
			s.m.Poll()
			low, high := s.m.Split(set, level)
			done[set] = s.m.Make(level, pool(low), pool(high))
			return done[set]
		}
		clear(pooled)
		for _, b := range s.open(k, set) {
			if c := class[b.value]; c >= 0 {
				pooled[c] = s.union(pooled[c], b.child)
			} else {
				s.add(&s.vars[k], b.value, b.child)
			}
		}
		for value, c := range class {
			if c >= 0 {
				s.add(&s.vars[k], int32(value), pooled[c])
			}
		}
		done[set] = s.finish(&s.vars[k])
		return done[set]
	}
	return s.hold(pool(set))
}

// ForgetOnly is Forget for a list of variables. It looks at none below them, and counts each node that it passes as work.
func (s *Space) ForgetOnly(set Set, variables ...int) Set {
	done := map[Set]Set{}
	var forget func(set Set, left []int) Set
	forget = func(set Set, left []int) Set {
		passed, chosen := slices.BinarySearch(left, s.Top(set))
		left = left[passed:]
		if len(left) == 0 {
			return set
		}
		if result, ok := done[set]; ok {
			return result
		}
		s.m.Poll()
		level := s.m.Level(set)
		low, high := s.m.Split(set, level)
		result := forget(low, left)
		if !chosen {
			result = s.m.Make(level, result, forget(high, left))
		} else if result != All {
			result = s.union(result, forget(high, left))
		}
		done[set] = result
		return result
	}
	return s.hold(forget(set, slices.Sorted(slices.Values(variables))))
}

// Onto returns a set with all but the chosen variables before end forgotten. It looks at none from end on.
func (s *Space) Onto(set Set, end int, chosen func(k int) bool) Set {
	return s.Import(s, set, Placing{End: end, Place: func(k int) int {
		if chosen(k) {
			return k
		}
		return Absent
	}})
}
