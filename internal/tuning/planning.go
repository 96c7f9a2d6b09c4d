package tuning

import "github.com/normsynth/normsynth/internal/budget"

// Planning steers the strategies. It decides how a problem is split, and in what form the result comes.
type Planning struct {
	// AbstractEvents is how many events a projection must erase from the plant of a job of
	// auto, for the job to get it. With fewer, the plant itself is small and easier to read.
	AbstractEvents int
	// PredicateBits bounds the state that predicates read, if they are to share a
	// job of auto. Listing its supervisor can take the product of what they read.
	PredicateBits float64
	// A spec whose closure adds over SmallClosure automata, which share unobservable events, is first tried on its neighbourhood:
	// that grows in up to NeighbourhoodSteps, to a state of up to NeighbourhoodBits. If it shares
	// at most BorderEvents with the rest, each gets a job that tells whether to grow that way.
	SmallClosure, NeighbourhoodSteps, BorderEvents int
	NeighbourhoodBits                              float64
	// Modular and Monolithic are the turns of auto's two methods. The search has FavouredWeight where small supervisors are
	// needed, and once it checks for conflict where unobservable events link automata, since one job may then be far harder.
	Modular, Monolithic Share
	FavouredWeight      int
	// LateWeight is its weight once the race is long: by then the one job has had its chance to be quick.
	LateWeight int
	// ComposeInSearch replaces Compose in the search's first check for conflict elsewhere.
	ComposeInSearch Share
	// The search keeps its turn while it needs at most BatchWork for a batch of specs and SeedWork
	// for each, and then CheckWork for the check for conflict and AutomatonWork for each automaton.
	// CheckWork outlasts the head start of a listing, so that the compositional check has a try too.
	BatchWork, SeedWork, CheckWork, AutomatonWork budget.Work
	// PostponedSeeds is how many jobs the search must be able to put off, for the check for conflict to come before them.
	PostponedSeeds int
	// PiecewiseWork is added to each of those, if what follows the search needs small supervisors.
	PiecewiseWork budget.Work
	// LinkedAutomata is the size of a cluster beyond which its observer is not expected to be listed.
	// The property co then gets ObservableWork, before the normal supervisor stands in.
	LinkedAutomata int
	ObservableWork budget.Work
	// StateWork is somewhat less than listing a state costs. A solved monolithic job gives the search that much for
	// each of its states, since it may still find small supervisors: up to LongestWait if it is to be listed, and else up to BriefWait.
	StateWork, BriefWait, LongestWait budget.Work
	// ListedStates is the largest closed loop that the form auto lists.
	ListedStates int
	// AmbientRounds is how often an observable language is narrowed with itself as the ambient
	// language, which is not known to end, before that is fixed. It is part of the result's definition.
	AmbientRounds int
	// GroupStates is the first turn of a group's observer, before the group is tried with its neighbours.
	GroupStates int
}

var defaultPlanning = Planning{
	AbstractEvents:     12,
	PredicateBits:      10,
	SmallClosure:       7,
	NeighbourhoodSteps: 3,
	BorderEvents:       12,
	NeighbourhoodBits:  20,
	Modular:            Share{4 * ms, 1},
	Monolithic:         Share{0, 8},
	FavouredWeight:     4,
	ComposeInSearch:    Share{10 * budget.Second, 1},
	LateWeight:         3,
	PostponedSeeds:     4,
	CheckWork:          5 * ms,
	SeedWork:           2 * ms,
	AutomatonWork:      ms / 20,
	BatchWork:          10 * ms,
	BriefWait:          2 * ms,
	PiecewiseWork:      100 * ms,
	LinkedAutomata:     12,
	ObservableWork:     2 * budget.Second,
	StateWork:          budget.Microsecond / 2,
	LongestWait:        5 * budget.Second,
	ListedStates:       100_000,
	AmbientRounds:      16,
	GroupStates:        64,
}
