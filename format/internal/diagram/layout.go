package diagram

import (
	"cmp"
	"math"
	"slices"
)

// box is the room of one thing in a layered drawing (Sugiyama, Tagawa and Toda,
// 1981): a state, a label, or an arrow passing by. Layers follow each other
// along the drawing, and the boxes of one layer stand side by side across it.
// Boxes never overlap, and arrows bend only between the layers.
type box struct {
	layer         int
	state         bool
	length        float64 // along
	before, after float64 // across, on each side of the centre line
	neighbours    [2][]*box
	across        float64 // of the centre line
}

// The two sides of a box, as indices of neighbours.
const (
	backward = iota
	forward
)

// boxGap is the room between the boxes of a layer.
const boxGap = 8

type layer struct {
	boxes      []*box
	start, end float64 // along
}

type layout struct {
	layers          []layer
	length, breadth float64
}

func (l *layout) add(b *box) *box {
	for len(l.layers) <= b.layer {
		l.layers = append(l.layers, layer{})
	}
	l.layers[b.layer].boxes = append(l.layers[b.layer].boxes, b)
	return b
}

// link joins a to b, which is in the next layer.
func link(a, b *box) {
	a.neighbours[forward], b.neighbours[backward] = append(a.neighbours[forward], b), append(b.neighbours[backward], a)
}

// arrange gives every box its place.
func (l *layout) arrange() {
	l.order()
	for round := range 120 {
		for _, row := range l.layers {
			row.straighten(max(0.5, 60-float64(round)))
		}
	}
	low, high := 0.0, 0.0
	for i, row := range l.layers {
		first, last := row.boxes[0], row.boxes[len(row.boxes)-1]
		if i == 0 {
			low, high = first.across, first.across
		}
		low, high = min(low, first.across-first.before), max(high, last.across+last.after)
	}
	l.breadth = high - low
	for i := range l.layers {
		row, bend := &l.layers[i], 0.0
		row.start, row.end = l.length, l.length
		for _, b := range row.boxes {
			row.end = max(row.end, row.start+b.length)
			for _, next := range b.neighbours[forward] {
				bend = max(bend, next.across-b.across, b.across-next.across)
			}
		}
		// A wider bend needs more room to stay clear of the others.
		l.length = row.end + min(12+bend/4, 60)
		for _, b := range row.boxes {
			b.across -= low
		}
	}
	l.length = l.layers[len(l.layers)-1].end
}

// order sorts each layer by the mean place of its boxes' neighbours, sweeping
// to and fro, and keeps the order with the fewest crossings.
func (l *layout) order() {
	var best [][]*box
	fewest := -1
	for _, row := range l.layers {
		row.number()
	}
	for sweep := range 12 {
		side := sweep % 2
		for i := range l.layers {
			if side == forward {
				i = len(l.layers) - 1 - i
			}
			boxes := l.layers[i].boxes
			for _, b := range boxes {
				b.across = b.among(b.neighbours[side])
			}
			slices.SortStableFunc(boxes, func(a, b *box) int { return cmp.Compare(a.across, b.across) })
			l.layers[i].number()
		}
		if n := l.crossings(); fewest < 0 || n < fewest {
			fewest, best = n, nil
			for _, row := range l.layers {
				best = append(best, slices.Clone(row.boxes))
			}
		}
	}
	for i, boxes := range best {
		l.layers[i].boxes = boxes
		l.layers[i].number()
	}
}

func (row layer) number() {
	for i, b := range row.boxes {
		b.across = float64(i)
	}
}

// among returns the mean place of others, or that of b if there are none.
func (b *box) among(others []*box) (mean float64) {
	if len(others) == 0 {
		return b.across
	}
	for _, o := range others {
		mean += o.across
	}
	return mean / float64(len(others))
}

func (l *layout) crossings() (n int) {
	for _, row := range l.layers {
		var ends []float64 // of the links from earlier boxes
		for _, b := range row.boxes {
			earlier := ends
			for _, next := range b.neighbours[forward] {
				for _, end := range earlier {
					if end > next.across {
						n++
					}
				}
				ends = append(ends, next.across)
			}
		}
	}
	return n
}

// straighten moves the boxes as near to their neighbours as their order and
// sizes allow, in weighted least squares: boxes that collide pool and move as
// one. A link that bends by less than slack pulls hardest, so that as slack
// falls most links become straight and a few take all the bend.
func (row layer) straighten(slack float64) {
	type pool struct {
		sum, weight float64 // of the shifts that its boxes want
		boxes       int
	}
	shift := func(p pool) float64 { return p.sum / p.weight }
	const few = 32 // boxes, whose scratch needs no heap
	pools := make([]pool, 0, few)
	packed := append(make([]float64, 0, few), 0) // the places with no room to spare
	for i, b := range row.boxes {
		if i > 0 {
			packed = append(packed, packed[i-1]+row.boxes[i-1].after+boxGap+b.before)
		}
		const inertia = 1e-6
		p := pool{inertia * (b.across - packed[i]), inertia, 1}
		for _, side := range b.neighbours {
			for _, other := range side {
				pull := 1 / (slack + math.Abs(other.across-b.across))
				if !b.state && !other.state {
					pull *= 8
				}
				p.sum, p.weight = p.sum+pull*(other.across-packed[i]), p.weight+pull
			}
		}
		for ; len(pools) > 0 && shift(pools[len(pools)-1]) > shift(p); pools = pools[:len(pools)-1] {
			last := pools[len(pools)-1]
			p = pool{p.sum + last.sum, p.weight + last.weight, p.boxes + last.boxes}
		}
		pools = append(pools, p)
	}
	i := 0
	for _, p := range pools {
		for range p.boxes {
			row.boxes[i].across = packed[i] + shift(p)
			i++
		}
	}
}
