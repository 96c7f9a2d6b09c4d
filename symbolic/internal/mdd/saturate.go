package mdd

// Closure returns the tuples that the events lead to from set along paths that
// never leave within.
//
// It uses constrained saturation (Zhao and Ciardo, 2009): a node is closed under
// all events rooted at or below its variable before any node above it is built.
// Intermediate diagrams then stay near the size of the result, where those of a
// breadth-first search have to encode the distance from the start. An image is united
// with what is known before it is saturated: on its own it can grow far more intricate.
func (r *Relation) Closure(set, within Set) Set {
	set = r.intersect(set, within)
	if r.mirrored > 1 {
		return r.hold(r.race(set, within))
	}
	return r.hold(r.saturate(0, set, Empty, within))
}

// saturate closes a subset of within under the events rooted at k or below. If a part
// of it is known to be closed, passing that saves work, and changes no result.
func (r *Relation) saturate(k int, set, known, within Set) Set {
	return r.saturateUntil(k, r.lastRoot+1, nil, set, known, within)
}

// saturateUntil is saturate in a scope, for a set that is closed already under the events rooted from the variable end on.
func (r *Relation) saturateUntil(k, end int, in *scope, set, known, within Set) Set {
	if set == known || set == within || k >= end && in == nil {
		return set
	}
	top := min(r.Top(set), r.Top(within), r.Top(known), int(r.nextRoot[k]))
	c := call{task: r.task + 2*int32(top), set: set, within: within}
	if in != nil {
		top, c.task = min(top, in.first), in.task
	} else if top >= end {
		return set
	}
	if result, ok := r.memo.get(c); ok {
		return result
	}
	if in != nil && len(in.remnants) > 1 && !r.memo.scoped.affords(max(set, within)) {
		return r.memo.put(c, r.saturateSingly(k, end, in, set, known, within))
	}
	st, v := r.stageOf(in, top), &r.vars[top]
	v.known = r.appendBranches(v.known[:0], known, v.level, 0, v.size)
	olds := v.known // their values are among those of set
	for _, b := range r.open(top, set) {
		child, old := b.child, Empty
		if len(olds) > 0 && olds[0].value == b.value {
			old, olds = olds[0].child, olds[1:]
		}
		if child != old {
			child = r.saturateUntil(top+1, end, r.below(st, b.value), child, old, r.Branch(within, top, b.value))
			v.enqueue(b.value, child)
		}
		r.add(v, b.value, child)
	}
	return r.memo.put(c, r.close(st, v, within))
}

// saturateSingly is saturateUntil for one remnant at a time. The remnants of n events can meet
// in 2^n ways, so such scopes are rationed.
func (r *Relation) saturateSingly(k, end int, in *scope, set, known, within Set) Set {
	r.halves = append(r.halves, set)
	set = r.saturateUntil(k, end, nil, set, known, within)
	singles := r.singlesOf(in, k)
	for i, idle := 0, 0; idle < len(singles); i, idle = (i+1)%len(singles), idle+1 {
		r.m.Poll()
		grown := r.saturateUntil(k, k, singles[i], set, known, within)
		if grown != set {
			set, idle = grown, 0
		}
	}
	r.halves = r.halves[:len(r.halves)-1]
	return set
}

// resaturate closes the tuples of set that are in within, where set is saturated from k on inside
// origin. On a line, the two bounds mostly differ for just a few variables.
func (r *Relation) resaturate(k int, set, origin, within Set) Set {
	switch {
	case within == Empty:
		return Empty
	case origin == within || set == within:
		return set
	case set == All:
		return within
	case k > r.lastRoot:
		return r.image(nil, set, origin, within, All)
	}
	k = min(r.Top(set), r.Top(within), r.Top(origin), int(r.nextRoot[k]))
	c := call{task: r.task + 2*int32(k), set: set, within: within}
	if result, ok := r.memo.get(c); ok {
		return result
	}
	st, v := r.stageOf(nil, k), &r.vars[k]
	for _, b := range r.open(k, set) {
		bound := r.Branch(within, k, b.value)
		if child := r.resaturate(k+1, b.child, r.Branch(origin, k, b.value), bound); child != Empty {
			child = r.saturateUntil(k+1, k+1, r.below(st, b.value), child, Empty, bound)
			v.enqueue(b.value, child)
			r.add(v, b.value, child)
		}
	}
	return r.memo.put(c, r.close(st, v, within))
}

// waiting is a value of the node under construction from which events must be fired.
type waiting struct {
	closed Set   // a part of its child that is saturated
	end    int32 // all of the child is, from this variable on
	queued bool
}

func (v *variable) enqueue(value int32, closed Set) {
	if !v.waiting[value].queued {
		v.queue, v.waiting[value] = append(v.queue, value), waiting{closed: closed, queued: true}
	}
}

// close fires the events of a stage from the queued values until the node under construction stops growing.
// A child is saturated only when its value's turn comes, and so once for all the images that it got by then.
func (r *Relation) close(st *stage, v *variable, within Set) Set {
	for head := 0; head < len(v.queue); head++ {
		if head > int(v.size) {
			v.queue, head = v.queue[:copy(v.queue, v.queue[head:])], 0
		}
		from := v.queue[head]
		if st != nil {
			r.fire(st, from, within)
		}
		v.waiting[from] = waiting{}
	}
	v.queue = v.queue[:0]
	return r.finish(v)
}

// fire saturates the child for a value, and adds its images to the other children.
func (r *Relation) fire(st *stage, from int32, within Set) {
	r.m.Poll()
	r.tidy()
	r.yield()
	k, v, fan := st.variable, &r.vars[st.variable], r.fanOf(st, from)
	origin, w := r.Branch(within, k, from), v.waiting[from]
	v.out[from] = r.saturateUntil(k+1, min(int(w.end), r.lastRoot+1), fan.below, v.out[from], w.closed, origin)
	for _, j := range fan.jumps {
		old, bound := v.out[j.to], r.Branch(within, k, j.to)
		switch {
		case old == bound:
		case int(j.end)-k <= shortEvent:
			if r.add(v, j.to, r.closedImage(j.firing, k+1, v.out[from], origin, bound, j.guard)) {
				v.enqueue(j.to, old)
			}
		case r.add(v, j.to, r.image(j.firing, v.out[from], origin, bound, j.guard)):
			v.enqueue(j.to, old)
			v.waiting[j.to].end = max(v.waiting[j.to].end, j.end)
		}
	}
}

// shortEvent is the most variables that an event may span for its image to be saturated on its own.
const shortEvent = 4

// closedImage is image for a firing that ends soon after variable k, with each node saturated as it is made.
// Such an image has no room to grow intricate, and this makes fewer nodes than uniting it first.
func (r *Relation) closedImage(f *effect, k int, set, origin, within, guard Set) Set {
	if within == Empty || guard == Empty || f.settling != nil && k == f.variable {
		return r.image(f, set, origin, within, guard)
	}
	c := call{f.task + 1 + int32(f.variable-k), set, within, guard}
	if result, ok := r.memo.get(c); ok {
		return result
	}
	var self [1]int32
	v := &r.vars[k]
	for _, b := range r.open(k, set) {
		for _, to := range r.targets(f, k, b.value, guard, &self) {
			child := r.closedImage(f.after(k), k+1, b.child, r.Branch(origin, k, b.value), r.Branch(within, k, to), r.guardAfter(guard, k, b.value, to))
			if r.add(v, to, child) {
				v.enqueue(to, Empty)
			}
		}
	}
	return r.memo.put(c, r.close(r.stageOf(nil, k), v, within))
}
