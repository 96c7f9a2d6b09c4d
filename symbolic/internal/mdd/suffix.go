package mdd

// A question about one event of a long line can mostly be settled on the suffixes of a
// set a little above that event. The operations here keep their results in the memo, so
// what lies below is shared by all such questions, and together they cost about one pass.

// ClosureFrom is Closure for a suffix at variable k. It takes only the events that involve no earlier variable.
func (r *Relation) ClosureFrom(k int, suffix Set) Set {
	return r.hold(r.saturate(k, suffix, Empty, All))
}

// Forgetting returns Forget for the chosen variables, as a function whose calls share their work.
func (s *Space) Forgetting(chosen func(k int) bool) func(Set) Set {
	task := s.memo.newTasks(1)
	var forget func(Set) Set
	forget = func(set Set) Set {
		if set <= All {
			return set
		}
		c := call{task: task, set: set}
		if result, ok := s.memo.get(c); ok {
			return result
		}
		s.m.Poll()
		level := s.m.Level(set)
		low, high := s.m.Split(set, level)
		if low, high = forget(low), forget(high); chosen(int(s.owner[level])) {
			return s.memo.put(c, s.union(low, high))
		}
		return s.memo.put(c, s.m.Make(level, low, high))
	}
	return func(set Set) Set { return s.hold(forget(set)) }
}

// Union is Or for suffixes.
func (s *Space) Union(sets ...Set) Set { return s.hold(s.fold(sets, Empty, s.union)) }

// Covered reports whether every tuple that is in both a and among is in b.
func (s *Space) Covered(a, among, b Set) bool {
	switch {
	case a == Empty || among == Empty || b == All || a == b || among == b:
		return true
	case among == All:
		return s.Within(a, b)
	case b == Empty:
		return !s.Meets(a, among)
	}
	c := call{coveredTask, a, b, among}
	result, ok := s.memo.get(c)
	if !ok {
		s.m.Poll()
		level := min(s.m.Level(a), s.m.Level(among), s.m.Level(b))
		a0, a1 := s.m.Split(a, level)
		among0, among1 := s.m.Split(among, level)
		b0, b1 := s.m.Split(b, level)
		if s.Covered(a0, among0, b0) && s.Covered(a1, among1, b1) {
			result = All
		}
		s.memo.put(c, result)
	}
	return result == All
}

// Intersection is And for suffixes.
func (s *Space) Intersection(sets ...Set) Set { return s.hold(s.fold(sets, All, s.intersect)) }

func (s *Space) intersect(a, b Set) Set { return s.sift(intersectionTask, -1, a, b) }

// Difference is Minus for suffixes.
func (s *Space) Difference(a, b Set) Set { return s.hold(s.sift(differenceTask, -1, a, b)) }

// sift returns the tuples of a that are in b, for intersectionTask, or else those that are not. The caller is at variable k.
func (s *Space) sift(task, k int32, a, b Set) Set {
	switch {
	case a == Empty:
		return Empty
	case b <= All || a == b:
		if (b != Empty) == (task == intersectionTask) {
			return a
		}
		return Empty
	case a == All && task == intersectionTask:
		return b
	}
	level := min(s.m.Level(a), s.m.Level(b))
	if top := s.owner[level]; top != k {
		c := call{task: task, set: a, within: b}
		if result, ok := s.memo.get(c); ok {
			return result
		}
		s.m.Poll()
		return s.memo.put(c, s.sift(task, top, a, b))
	}
	a0, a1 := s.m.Split(a, level)
	b0, b1 := s.m.Split(b, level)
	low, high := s.sift(task, k, a0, b0), s.sift(task, k, a1, b1)
	if low == a0 && high == a1 {
		return a
	} else if low == b0 && high == b1 {
		return b
	}
	return s.m.Make(level, low, high)
}
