package tuning

import "github.com/normsynth/normsynth/internal/budget"

// Efforts bounds the searches of an explanation. An effort counts look-ups of transitions, and words of memory.
type Efforts struct {
	// LeastEffort is what any one search for a cause may spend: under a millisecond,
	// so that a thousand small subsets can each have a try.
	LeastEffort int
	// ExampleEffort bounds the search for the shortest path to a marked state, which only picks the most telling example.
	ExampleEffort int
	// QuickEffort bounds the search that comes before any synthesis, and that which
	// comes with a verdict: some hundredths of a second, which nobody waits for.
	QuickEffort int
	// FullEffort bounds the last resort: a few seconds, and some hundreds of megabytes.
	FullEffort int
	// TraceEstimate is the mean size of the state estimates along a trace that is
	// followed free of charge, so that a long trace does not use up the search.
	TraceEstimate int
	// SimulatedEstimate is the most states of one cluster that a simulation follows: about a millisecond for each event.
	SimulatedEstimate int
	// VerifyChecks and VerifySynthesis take turns on the supervisors that Verify is given.
	VerifyChecks, VerifySynthesis Share
	// VerifyExport replaces the weight of VerifySynthesis while it compares the supervisors with an export.
	VerifyExport int
	// Of an export that it has recognised, Verify spends WalkWork on a walk to every event before it solves the problem for
	// the report, and ComparisonWork on a string that an on-line supervisor allows and the export does not.
	WalkWork, ComparisonWork budget.Work
	// ListEstimates and BoundEstimates take turns on a question about an on-line supervisor. Only the former gives the shortest witness.
	ListEstimates, BoundEstimates Share
}

var defaultEfforts = Efforts{
	LeastEffort:       1 << 14,
	ExampleEffort:     1 << 21,
	QuickEffort:       1 << 22,
	FullEffort:        1 << 26,
	TraceEstimate:     16,
	SimulatedEstimate: 1 << 10,
	VerifyChecks:      Share{100 * ms, 1},
	VerifySynthesis:   Share{0, 3},
	VerifyExport:      15,
	WalkWork:          50 * ms,
	ComparisonWork:    150 * ms,
	ListEstimates:     Share{100 * ms, 1},
	BoundEstimates:    Share{0, 4},
}
