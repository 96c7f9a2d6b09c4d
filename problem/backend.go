package problem

import (
	"context"
	"math/big"

	"github.com/normsynth/normsynth/automata"
	"github.com/normsynth/normsynth/guards"
)

// Backend computes on lists of automata, never on a product made beforehand.
// All back-ends give the same answers, witnesses included: a witness is the
// shortest string that shows the fact, and the first in the order of event
// names among the shortest; the empty string is not nil. The context carries
// the budget. The automata may be extended; where events alone then do not
// determine a path, a witness names the values too, as docs/reference/variables.md describes.
// A Backend is safe for concurrent use.
type Backend interface {
	// Name identifies the back-end in reports.
	Name() string
	// Solve computes the job's supremal controllable and normal sublanguage.
	Solve(ctx context.Context, job Job) (Result, error)
	// Blocking finds a string of the loop that no continuation makes marked.
	Blocking(ctx context.Context, loop Loop) (Blocking, error)
	// Forbidden finds a string that the loop generates and the supervisors in by
	// do not enable: they enable all but its last event, which is one of among.
	// If one of them is empty and the loop is not, the witness is the empty string.
	Forbidden(ctx context.Context, loop Loop, by []*guards.Supervisor, among automata.Alphabet) (witness []string, found bool, err error)
	// Count returns how many combinations of its components' states the loop reaches.
	Count(ctx context.Context, loop Loop) (*big.Int, error)
	// Branching finds a string that the job's plants and specs allow but for its
	// last event, which is one of among and has two outcomes there.
	Branching(ctx context.Context, job Job, among automata.Alphabet) (witness []string, found bool, err error)
	// Longest finds how often the counted events can occur while the loop stays in marked states.
	Longest(ctx context.Context, loop Loop, counted automata.Alphabet) (Run, error)
	// Stranding finds a string of the loop after which the event can lead to a state that no continuation makes marked.
	Stranding(ctx context.Context, loop Loop, event string) (Blocking, error)
}

// Run is the answer of the search for the longest run through marked states.
type Run struct {
	Exists  bool // a marked state is reachable
	Endless bool // a cycle of such states has a counted event
	Length  int  // otherwise, the most counted events of one run
	// Prefix leads to such a Cycle, unless the loop has a LongestWitness. They are found by going to the nearest
	// state with a counted step that an endless run takes, and taking the first such step. If a path leads
	// back, the shortest closes the cycle. Otherwise the search goes on from there.
	Prefix, Cycle []string
}

// Loop is the product of its components under the control of its supervisors.
// Only the components mark.
type Loop struct {
	Components  []*automata.Automaton
	Supervisors []*guards.Supervisor
	// LongestWitness, if positive, allows Blocking to answer yes with a nil
	// witness where all are longer. Finding one can cost far more than the answer.
	LongestWitness int
	// WitnessOptional allows that answer however short they are.
	WitnessOptional bool
	// WantOccurring asks Blocking for the events that it sees, if they cost it little.
	WantOccurring bool
}

// Blocking is the answer of the check for blocking.
type Blocking struct {
	Found   bool
	Witness []string
	// Occurring has events that occur in a loop that does not block, which spares a second
	// search of the same states. It may miss any, and so differs between back-ends.
	Occurring []string
}

// Result is a solved job in its back-end's own representation. Each form is
// built when it is asked for, and carries the job's name. A Result is not safe
// for concurrent use.
type Result interface {
	// Empty reports whether the language is empty. Its automata then have no
	// states, and its guards have an observer with none.
	Empty() bool
	// Argument says how the language stands to the supremal one, if windows were used.
	Argument() Argument
	// ClosedLoop returns the language's minimal automaton, over all the job's events.
	ClosedLoop(ctx context.Context) (*automata.Automaton, error)
	// Supervisor returns the minimal automaton of the language's closure projected
	// onto the job's observable events, with every state marked.
	Supervisor(ctx context.Context) (*automata.Automaton, error)
	// Guards returns a supervisor that controls the plant as that of Supervisor does, without listing it.
	Guards(ctx context.Context) (*guards.Supervisor, error)
	// Count returns how many combinations of plant and spec states the closed loop reaches.
	// For an on-line supervisor the error may be an *Uncounted.
	Count(ctx context.Context) (*big.Int, error)
	// Occurring returns events that occur in the closed loop, as far as that costs little. It may miss any.
	Occurring(ctx context.Context) (automata.Alphabet, error)
}
