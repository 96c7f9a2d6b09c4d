package tuning

import "github.com/normsynth/normsynth/internal/budget"

// Windows steers the choice between one observer for each cluster and the methods on windows.
// It decides what an answer costs, and how long a proof is sought before a supervisor is called only safe.
type Windows struct {
	// SmallClusters are the turns if no cluster has a state of over SmallClusterBits. Each cluster then adds
	// ClusterWork to the observers' head start, which is about what listing one takes. LargeClusters are the turns otherwise.
	SmallClusters, LargeClusters Rivals
	SmallClusterBits             float64
	ClusterWork                  budget.Work
	// The narrowest windows get FirstTurn before twins are tried, and BoundTurn more for each operation that the bound took.
	FirstTurn, BoundTurn budget.Work
	// Reach is how many variables beyond its own a permit on the narrowest windows may read. TwinReach is the same
	// for twins, and ShortReach for the supervisor that is handed over if a limit ends the first attempt.
	Reach, TwinReach, ShortReach int
	// Patience is spent on a proof once there is a supervisor without one, and BriefPatience if it must have observers.
	Patience, BriefPatience budget.Work
	// An on-line supervisor that may have at most CountedStates gets CountWork for listing its estimates, and so for an exact count.
	CountedStates int64
	CountWork     budget.Work
}

// Rivals are the shares of the two ways to estimate.
type Rivals struct{ Observers, Windows Share }

var defaultWindows = Windows{
	SmallClusters:    Rivals{Share{50 * ms, 3}, Share{0, 1}},
	LargeClusters:    Rivals{Share{10 * ms, 1}, Share{100 * ms, 8}},
	SmallClusterBits: 20,
	ClusterWork:      ms,
	FirstTurn:        200 * ms,
	BoundTurn:        4 * budget.Microsecond,
	Reach:            12,
	ShortReach:       2,
	TwinReach:        24,
	Patience:         20 * budget.Second,
	BriefPatience:    200 * ms,
	CountedStates:    100_000,
	CountWork:        2 * budget.Second,
}
