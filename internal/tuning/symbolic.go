package tuning

import "github.com/normsynth/normsynth/internal/budget"

// Symbolic steers the symbolic back-end. It decides what an answer costs, and how tightly it is put.
type Symbolic struct {
	// FollowerBits is the number of state bits from which a search for followers pays.
	FollowerBits float64
	// ObserverTurn is the first turn, in diagram operations, that the clusters'
	// observers get before one observer of the whole job is tried: a few tenths of a second.
	ObserverTurn uint
	// WholeObserver skips the clusters' observers.
	WholeObserver bool
	// NarrowValues is the largest domain that is one variable of a diagram. A larger
	// one is split into bits, since a node costs one step for each value.
	NarrowValues int
	// A fixpoint over at least MirrorVariables is also tried in the reverse order, once it
	// has taken MirrorWork operations for each. One that goes the right way takes fewer.
	MirrorVariables int
	MirrorWork      uint
	// NodeScopes is under how many sets of events from above a saturation closes a node on average,
	// before it takes those events one at a time.
	NodeScopes int
	// FirstOrderTurn is the work, in nominal milliseconds, before a model with predicates
	// is tried in a second order too: about what finding that order costs.
	FirstOrderTurn int
	// Unsifted and Sifted are the shares of a fixpoint in the order that the model suggests, and in one found by sifting.
	// That looks at the states which SampleWork operations reach, and goes on if it shrinks their diagram by the factor SiftingGain.
	Unsifted, Sifted Share
	SampleWork       uint
	SiftingGain      int
	// The search for a small guard gives way to one quick pass once it looks GuardReach
	// variables above its event, or if the result has over GuardWidth nodes at one variable.
	GuardReach, GuardWidth int
	// Shorter rules are worth RuleAllowance operations for a whole problem and RuleWork
	// for each rule, besides the work that solving took.
	RuleAllowance, RuleWork uint
	// A rule may read RuleMargin variables on either side of those that it must, or
	// RuleNodes divided by the nodes of the result if that is more. On windows that is CellRuleNodes.
	RuleMargin, RuleNodes, CellRuleNodes int
	// One job for a whole part gives shorter rules than several, and export spends WholeRuleWork to get those.
	WholeRuleWork budget.Work
	// For one job on a large cluster it spends ClusterRuleWork for each automaton, if small jobs can stand in.
	// It is not tried on over RuledCluster automata, since it costs several times what those do.
	ClusterRuleWork budget.Work
	RuledCluster    int
	// If an estimator would have over EstimatorStates, export spends EstimatorWork on windows in its place.
	EstimatorStates int
	EstimatorWork   budget.Work
	// ExactRunWork is spent on the exact length of the longest run of some controllable events. Then a bound will do.
	ExactRunWork uint
	// ExploredBits is the width of a state above which finite response is first sought without the reachable states.
	ExploredBits float64
	// SingleCells is the most states of a controller for which a directed scan decides one by one.
	SingleCells int
	// CollectNodes is the size of table below which garbage is left alone.
	CollectNodes int
	// CollectAlways collects at every chance, which shows any node that is not kept.
	CollectAlways bool
}

var defaultSymbolic = Symbolic{
	FollowerBits:    16,
	ObserverTurn:    1 << 20,
	NarrowValues:    64,
	MirrorVariables: 16,
	MirrorWork:      256,
	NodeScopes:      64,
	FirstOrderTurn:  10,
	Unsifted:        Share{2000 * ms, 8},
	Sifted:          Share{200 * ms, 1},
	SampleWork:      1 << 18,
	SiftingGain:     8,
	GuardReach:      32,
	GuardWidth:      512,
	RuleAllowance:   1 << 19,
	RuleWork:        1 << 11,
	RuleMargin:      4,
	RuleNodes:       1 << 15,
	CellRuleNodes:   1 << 12,
	WholeRuleWork:   100 * budget.Millisecond,
	ClusterRuleWork: 5 * budget.Millisecond,
	RuledCluster:    128,
	EstimatorStates: 32,
	EstimatorWork:   200 * budget.Millisecond,
	ExploredBits:    64,
	SingleCells:     256,
	ExactRunWork:    1 << 16,
	CollectNodes:    1 << 20,
}
