package explain

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/normsynth/normsynth/problem"

	"github.com/normsynth/normsynth/engine/internal/cause"
	"github.com/normsynth/normsynth/engine/internal/model"
	"github.com/normsynth/normsynth/engine/internal/network"
	"github.com/normsynth/normsynth/engine/internal/strategy"
	"github.com/normsynth/normsynth/engine/internal/walk"
	"github.com/normsynth/normsynth/internal/system"
	"github.com/normsynth/normsynth/internal/tuning"
	"github.com/normsynth/normsynth/internal/words"
)

// growth is the factor between the efforts of two rounds of a search. It is large, since each round starts afresh.
const growth = 16

// subsetOf returns the closure of those automata of a job that the network has.
func (q *explainer) subsetOf(job problem.Job) (p network.Subset) {
	for _, a := range job.Components() {
		if i := slices.Index(q.Automata, a); i >= 0 {
			p = append(p, i)
		}
	}
	return q.Closure(p.With())
}

// narrowed returns a smaller closed subset than hint whose supervisor forbids a trace too, if a brief
// try finds one, and else hint. A problem that was solved in one piece gives no better hint than all of it.
func (q *explainer) narrowed(ctx context.Context, trace []walk.Step, hint network.Subset) network.Subset {
	if len(hint) <= refineSize || len(trace) == 0 {
		return hint
	}
	// The search that follows reports an interruption.
	_, _ = model.Bounded(ctx, tuning.Of(ctx).HintWork, func(ctx context.Context) error {
		for _, p := range q.subsetsAround(trace) {
			if 2*len(p) > len(hint) {
				break
			}
			result, control, err := q.setting.Control(ctx, q.Job("hint", p))
			if err != nil {
				return err
			}
			_, by, err := q.firstLoss(ctx, []*strategy.Unit{{Control: control, Empty: result.Empty()}}, trace)
			if by != nil {
				hint = p
			}
			if by != nil || err != nil {
				return err
			}
		}
		return nil
	})
	return hint
}

// justify explains a trace that the supervisor of the closed subset hint is known to forbid.
func (q *explainer) justify(ctx context.Context, trace []walk.Step, hint network.Subset) (*draft, error) {
	x, err := q.refute(ctx, trace, q.quick, hint)
	if x == nil && err == nil {
		x, err = q.askEstimate(ctx, trace, hint)
	}
	if x == nil && err == nil {
		x, err = q.askBackend(ctx, trace, hint)
	}
	if x == nil && err == nil {
		x, err = q.refute(ctx, trace, q.full, hint)
	}
	if x == nil && err == nil {
		x = q.lost(trace)
		x.Undecided = []string{fmt.Sprintf("The cause lies within %s, but the search for a chain of reasons ran out of budget.", words.List(q.namesIn(hint)))}
	}
	return x, err
}

// lastChoice cuts a trace after its last event that can be disabled. A supervisor that allows that much allows all.
func (q *explainer) lastChoice(trace []walk.Step) []walk.Step {
	for len(trace) > 0 && q.Whole.Unpreventable(trace[len(trace)-1].Event) {
		trace = trace[:len(trace)-1]
	}
	return trace
}

// refute explains why a trace, or a prefix of it, must be avoided. It returns nil
// if it finds no reason. The plant must generate the trace, and all but its last
// step must be legal. Each round gives more effort to the subsets that are still undecided.
func (q *explainer) refute(ctx context.Context, trace []walk.Step, most walk.Effort, hint network.Subset) (*draft, error) {
	if q.system.ObjectorToStart(q.system.Start) != system.Legal {
		return q.illegalStart(), nil
	}
	choice := q.lastChoice(trace)
	if _, n := q.system.Run(choice); n < len(choice) {
		return q.tell(ctx, choice, nil, []cause.Link{{Kind: cause.Forbidden}}), nil
	}
	undecided := q.subsetsAround(choice)
	for effort := growth * q.least; effort <= most && len(undecided) > 0; effort *= growth {
		// The hint joins late, so that a plain reason is the same whoever asks.
		if effort >= q.quick && len(hint) > 0 {
			undecided = slices.Insert(slices.DeleteFunc(undecided, func(p network.Subset) bool { return slices.Equal(p, hint) }), 0, hint)
		}
		subsets := undecided
		undecided = nil
		for _, p := range subsets {
			share := max(q.least, effort/walk.Effort(len(subsets)))
			if slices.Equal(p, hint) && effort >= q.quick {
				share = effort
			}
			switch chain, err := q.search(ctx, p, choice, share); {
			case errors.Is(err, walk.ErrEffort):
				undecided = append(undecided, p)
			case err != nil:
				return nil, model.UnlessBudget(err)
			case chain != nil && chain.Length < len(choice):
				return q.justify(ctx, q.lastChoice(choice[:chain.Length]), p)
			case chain != nil:
				return q.refine(ctx, choice, p, chain, effort), nil
			}
		}
	}
	if _, n := q.system.Run(trace); n < len(trace) {
		return q.tell(ctx, choice, nil, []cause.Link{{Kind: cause.Unpreventable, Steps: trace[len(choice):]}, {Kind: cause.Forbidden}}), nil
	}
	return nil, nil
}

func (q *explainer) search(ctx context.Context, p network.Subset, trace []walk.Step, effort walk.Effort) (*cause.Chain, error) {
	question := fmt.Sprint(p, q.seeing, trace)
	if q.tooLittle[question] >= effort {
		return nil, walk.ErrEffort
	}
	sub, err := q.system.Subsystem(p)
	if err != nil {
		return nil, err
	}
	uncontrollable, unobservable := q.Whole.Uncontrollable, q.Whole.Unobservable
	if q.seeing {
		uncontrollable, unobservable = q.flagsIfSeeing()
	}
	chain, err := cause.Find(ctx, sub, uncontrollable, unobservable, trace, effort)
	if errors.Is(err, walk.ErrEffort) {
		q.tooLittle[question] = effort
	}
	// A way to a marked state may need a value that was not tried.
	if sub.Partial() && chain != nil && slices.ContainsFunc(chain.Links, func(l cause.Link) bool { return l.Kind == cause.Blocking || l.Kind == cause.Cornered }) {
		return nil, walk.ErrEffort
	}
	return chain, err
}

// subsetsAround lists closed subsets, from where the trace's last event happens out to
// the whole, each over half as large again as the last. The empty trace has no
// such place, so each automaton offers one.
func (q *explainer) subsetsAround(trace []walk.Step) (subsets []network.Subset) {
	var ring network.Subset
	if len(trace) > 0 {
		ring = q.Closure(q.Involved(trace[len(trace)-1].Event))
		subsets = append(subsets, ring)
	} else {
		for i := range slices.Backward(q.Automata) {
			if !slices.ContainsFunc(subsets, func(p network.Subset) bool { return p.Has(i) }) {
				subsets = append(subsets, q.Closure(network.Subset{i}))
			}
		}
	}
	for len(ring) < len(q.Automata) {
		last := len(ring)
		for 2*len(ring) <= 3*last && len(ring) < len(q.Automata) {
			ring = q.Closure(q.WithNeighbours(ring))
		}
		subsets = append(subsets, ring)
	}
	return subsets
}

// refine drops the automata that a subset's chain can do without, and then adds
// those that refuse one of its strings, until all are strings of the whole.
func (q *explainer) refine(ctx context.Context, trace []walk.Step, p network.Subset, chain *cause.Chain, effort walk.Effort) *draft {
	retry := func(p network.Subset, effort walk.Effort) *cause.Chain {
		// An error leaves the chain that is in hand, which is true already.
		if c, _ := q.search(ctx, p, trace, effort); c != nil && c.Length == len(trace) {
			return c
		}
		return nil
	}
	if len(p) <= refineSize {
		for _, i := range q.DropOrder(p) {
			if smaller := q.Closure(p.Without(i)); len(smaller) < len(p) {
				// A subset that needs far more effort than the last would give no plainer chain.
				if c := retry(smaller, min(q.least+4*chain.Spent, effort/8)); c != nil && len(c.Links) <= len(chain.Links) {
					p, chain = smaller, c
				}
			}
		}
	}
	for {
		links, refusing := q.lift(trace, p, chain.Links)
		if refusing == nil {
			return q.tell(ctx, trace, p, links)
		}
		wider := q.Closure(p.With(refusing...))
		c := retry(wider, max(effort, q.quick))
		if c == nil || len(wider) == len(p) {
			x := q.tell(ctx, trace, p, links)
			x.Undecided = append(x.Undecided, fmt.Sprintf("The cause lies within %s, but the search for the rest of the chain ran out of budget.", words.List(q.namesIn(p))))
			return x
		}
		p, chain = wider, c
	}
}

// lift turns the links of a subset into links of the whole, as far as it can. Unless
// that is all the way, it also returns automata that have a say in the step at which it stops.
func (q *explainer) lift(trace []walk.Step, p network.Subset, links []cause.Link) (lifted []cause.Link, refusing network.Subset) {
	own := q.Job("", p).Events()
	for i, link := range links {
		if link.Kind == cause.LookAlike {
			link.Steps = q.interleave(trace, own.Has, link.Steps)
			trace = nil
		}
		trace = slices.Concat(trace, link.Steps)
		if at, n := q.system.Run(trace); n < len(trace) {
			if o := q.system.Obstacles(at, trace[n]); o.After == nil || n+1 < len(trace) {
				refusing = network.Subset(o.Plants).With(o.Specs...)
				if refusing.Within(p) {
					refusing = p.With(q.Involved(trace[n].Event)...)
				}
				return lifted, refusing
			} else if link.Kind != cause.Forbidden && links[i+1].Kind != cause.Forbidden {
				// A spec outside the subset gives the chain an earlier end.
				return append(lifted, link, cause.Link{Kind: cause.Forbidden}), nil
			}
		}
		lifted = append(lifted, link)
	}
	return lifted, nil
}

// interleave replaces a subset's own steps in a trace by a string that is observed alike.
func (q *explainer) interleave(trace []walk.Step, own func(event string) bool, alike []walk.Step) (merged []walk.Step) {
	for _, step := range trace {
		if !own(step.Event) {
			merged = append(merged, step)
		} else if !q.Whole.Unobservable.Has(step.Event) {
			n := slices.IndexFunc(alike, func(other walk.Step) bool { return other.Event == step.Event }) + 1
			merged, alike = append(merged, alike[:n]...), alike[n:]
		}
	}
	return append(merged, alike...)
}

// stuckWithin returns few automata of p that block after a trace, as p does. They are complete, but need not be closed.
func (q *explainer) stuckWithin(ctx context.Context, p network.Subset, trace []walk.Step) network.Subset {
	stuck := func(p network.Subset) bool {
		sub, err := q.system.Subsystem(p)
		if err != nil {
			return false
		}
		at, _ := sub.Run(trace)
		blocked, _ := sub.Misses(ctx, system.Marking, at, 4*q.least) // undecided keeps p as it is
		return blocked
	}
	for _, i := range p {
		if alone := q.Complete(network.Subset{i}); len(alone) < len(p) && stuck(alone) {
			p = alone
			break
		}
	}
	if len(p) > 1 && len(p) <= refineSize {
		for _, i := range q.DropOrder(p) {
			if smaller := q.Complete(p.Without(i)); len(smaller) < len(p) && stuck(smaller) {
				p = smaller
			}
		}
	}
	return p
}
