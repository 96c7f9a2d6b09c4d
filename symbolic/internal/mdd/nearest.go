package mdd

// Nearest returns a tuple of a set, which must not be Empty, that differs from a given one in the fewest
// variables, and then by the least. The distance orders the results of several calls in the same way.
func (s *Space) Nearest(set Set, to []int32) (tuple []int32, distance int64) {
	const differs = 1 << 20 // more than most values do in sum
	type choice struct {
		branch
		distance int64
	}
	best := map[Set]choice{All: {}}
	var choose func(Set) choice
	choose = func(set Set) choice {
		c, known := best[set]
		if known {
			return c
		}
		k := s.Top(set)
		for i, b := range s.branches(set, k) {
			own := choice{b, choose(b.child).distance}
			if b.value != to[k] {
				own.distance += differs + int64(max(b.value-to[k], to[k]-b.value))
			}
			if i == 0 || own.distance < c.distance {
				c = own
			}
		}
		best[set] = c
		return c
	}
	tuple, distance = append(tuple, to...), choose(set).distance
	for ; set != All; set = best[set].child {
		tuple[s.Top(set)] = best[set].value
	}
	return tuple, distance
}
