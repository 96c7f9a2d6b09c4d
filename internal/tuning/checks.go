package tuning

import "github.com/normsynth/normsynth/internal/budget"

// Checks steers the checks of a controller.
type Checks struct {
	// On states of over ShortcutBits, they try their shortcuts first.
	ShortcutBits float64
	// SurveyWork is what a mere report spends on the checks of a scan.
	SurveyWork budget.Work
	// ScanWork is what code and a directed scan spend on them, unless there is a deadline.
	ScanWork budget.Work
	// TraceWork is the first turn of the search for the shortest trace to a failure. Then a longer one will do.
	TraceWork uint
	// ComparedSlots bounds the comparison of the futures of two estimates, in values of variables that it visits.
	ComparedSlots int
	// RestoreWork is what a directed scan spends on giving back parts of sets that have over SingleCells states.
	RestoreWork uint
	// Finite response that nobody asked for gets ResponseWork and AutomatonResponseWork more for each automaton,
	// less what the rules took, and at least LeastResponseWork.
	// It is not tried on rules of over ResponseLiterals, whose diagrams alone may take longer.
	ResponseWork, AutomatonResponseWork, LeastResponseWork budget.Work
	ResponseLiterals                                       int
}

var defaultChecks = Checks{
	ShortcutBits:          32,
	SurveyWork:            750 * ms,
	ScanWork:              10 * budget.Second,
	TraceWork:             1 << 18,
	ComparedSlots:         1 << 23,
	RestoreWork:           1 << 23,
	ResponseWork:          300 * ms,
	AutomatonResponseWork: ms,
	LeastResponseWork:     30 * ms,
	ResponseLiterals:      5000,
}
