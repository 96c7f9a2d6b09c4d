package sensors

import (
	"context"
	"slices"
	"sync"

	"github.com/normsynth/normsynth/automata"
	"github.com/normsynth/normsynth/engine/internal/walk"
	"github.com/normsynth/normsynth/internal/budget"
)

// walkers has a walker for each test that is under way. What a test finds does not depend on which it gets.
type walkers struct {
	*atlas
	attempts []int // for each event so far; no two tests at a time are about the same one
	// lead is a loss whose string each event tries once, since it may show more. No test must be under way when it is set.
	lead *loss
	led  []*loss // for each event, the last that it has tried

	mu     sync.Mutex
	idle   []*walker
	losses map[int][]*loss
	latest *loss
}

func newWalkers(a *atlas) *walkers {
	return &walkers{atlas: a, attempts: make([]int, len(a.after)), led: make([]*loss, len(a.after)), losses: map[int][]*loss{}}
}

func (ws *walkers) take() *walker {
	ws.mu.Lock()
	defer ws.mu.Unlock()
	n := len(ws.idle)
	if n == 0 {
		return ws.newWalker()
	}
	w := ws.idle[n-1]
	ws.idle = ws.idle[:n-1]
	return w
}

func (ws *walkers) release(w *walker) {
	ws.mu.Lock()
	defer ws.mu.Unlock()
	ws.idle = append(ws.idle, w)
}

// test returns the test that makes some attempts, and then withdraws. Each goes to the event that has had the fewest.
func (ws *walkers) test(attempts int) lossTest {
	return func(ctx context.Context, hidden, newly automata.Alphabet) ([]string, error) {
		if ws.starts == nil {
			return nil, budget.ErrWithdrawn
		}
		w := ws.take()
		defer ws.release(w)
		events := ws.numbers(newly)
		for range attempts {
			e := slices.MinFunc(events, func(a, b int) int { return ws.attempts[a] - ws.attempts[b] })
			var lead *loss
			if i := slices.IndexFunc(events, func(e int) bool { return ws.led[e] != ws.lead }); i >= 0 {
				e, lead = events[i], ws.lead
				ws.led[e] = lead
			} else {
				ws.attempts[e]++
			}
			w.effort = len(events) / 16
			lost := w.attempt(ctx, max(0, ws.attempts[e]-1), hidden, e, lead)
			if lost != nil {
				ws.remember(lost)
				return lost.items, nil
			} else if err := budget.Spend(ctx, budget.Work(w.effort)*walk.EffortWork); err != nil {
				return nil, err
			}
		}
		return nil, budget.ErrWithdrawn
	}
}

// remember keeps a loss for each of its hidden events.
func (ws *walkers) remember(found *loss) {
	ws.mu.Lock()
	defer ws.mu.Unlock()
	ws.latest = found
	for _, e := range found.hidden {
		ws.losses[e] = append(ws.losses[e], found)
	}
}

// recall is the lossTest that knows only what earlier walks have found.
func (ws *walkers) recall(_ context.Context, hidden, newly automata.Alphabet) ([]string, error) {
	ws.mu.Lock()
	defer ws.mu.Unlock()
	observed := func(e int) bool { return !hidden.Has(ws.loop.Events[e]) }
	for _, known := range ws.losses[ws.loop.Events.Index(newly[0])] {
		if !slices.ContainsFunc(known.hidden, observed) {
			return known.items, nil
		}
	}
	return nil, budget.ErrWithdrawn
}
