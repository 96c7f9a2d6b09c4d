package product

import "github.com/normsynth/normsynth/internal/budget"

const (
	// pipelineStates is the size from which a search is worth another core.
	pipelineStates = 1 << 13
	// pipelineDepth is how many batches the other cores may be ahead.
	pipelineDepth = 8
	// mostExpanders is how many of them one core can keep up with as it numbers the states.
	mostExpanders = 3
)

// pipeline has batches expanded on other goroutines, and returns them in order.
type pipeline struct {
	stages         []stage
	waiting        chan *stage // sent, and not yet taken up
	expanders      int
	sent, received int
}

// stage is a batch on its way.
type stage struct {
	Batch
	hasher *Packing
	rooms  [][]byte // of the graph, to be populated
	ready  chan struct{}
	_      [128]byte // keeps the cores out of each other's cache lines
}

func (s *stage) expand(by Expander) {
	s.fill(by, s.hasher)
	rooms := s.rooms
	s.ready <- struct{}{}
	for _, room := range rooms {
		budget.Populate(room)
	}
}

func (p *pipeline) pending() int { return p.sent - p.received }

// staff starts goroutines, until there is one for each spare core.
func (p *pipeline) staff(spare int, fork func() Expander) {
	if p.stages == nil {
		p.stages, p.waiting = make([]stage, pipelineDepth), make(chan *stage, pipelineDepth)
		for i := range p.stages {
			p.stages[i].ready = make(chan struct{}, 1)
		}
	}
	for waiting := p.waiting; p.expanders < min(spare, mostExpanders); p.expanders++ {
		go func() {
			expand := fork()
			for s := range waiting {
				s.expand(expand)
			}
		}()
	}
}

// send starts on some states. It may reuse the batch that was received last.
func (p *pipeline) send(tuples []uint64, hasher *Packing, rooms [][]byte) {
	s := &p.stages[p.sent%pipelineDepth]
	s.From, s.hasher, s.rooms = tuples, hasher, rooms
	p.sent++
	p.waiting <- s
}

// receive returns the oldest batch. Rather than wait for it, the caller expands one too.
func (p *pipeline) receive(expand Expander) *Batch {
	oldest := &p.stages[p.received%pipelineDepth]
	p.received++
	for len(oldest.ready) == 0 {
		select {
		case <-oldest.ready:
			return &oldest.Batch
		case s := <-p.waiting:
			s.expand(expand)
		}
	}
	<-oldest.ready
	return &oldest.Batch
}

func (p *pipeline) stop() {
	if p.waiting != nil {
		close(p.waiting)
	}
}
