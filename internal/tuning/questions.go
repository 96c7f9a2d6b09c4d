package tuning

import "github.com/normsynth/normsynth/internal/budget"

// Questions bounds the questions that an answer can do without. Passing a bound leaves one open.
type Questions struct {
	// OptionalStates and OptionalNodes bound a question that the answer can do
	// without, such as which supervisors conflict: a few seconds' work.
	OptionalStates, OptionalNodes int
	// HeadStartStates and HeadStartNodes bound the check for maximality while it runs
	// beside the one for conflict: enough for most problems, and little to lose if there is a conflict.
	HeadStartStates, HeadStartNodes int
	// PremiseStates bounds each graph that Solve lists to decide a premise, so that trying a theorem costs milliseconds.
	PremiseStates int
	// CheckStates and CheckNodes bound one condition in Check. The states are shared
	// out among the modules, so that a large plant is not slow to give up on.
	CheckStates, CheckNodes int
	// NeverWork bounds each of three searches: for the events that never occur, their causes, and traces to them.
	NeverWork budget.Work
	// PilotEffort is what a guided walk may spend for each event and state of each automaton.
	PilotEffort int
	// CulpritWork bounds the search for the requirements that cause a loss, and
	// VerdictCulpritWork the same where it comes unasked, with a verdict.
	CulpritWork, VerdictCulpritWork budget.Work
	// HintWork bounds the search for a few automata that forbid a trace, where the supervisor that does so is a large one.
	HintWork budget.Work
	// WholeSensorWork is for solving the whole problem without each
	// sensor. If that needs more, the methods for large problems take over.
	WholeSensorWork budget.Work
	// There a sensor gets FirstWalks walks, and then QuickSensorWork, in which SensorWalks and SensorSubsets take turns.
	FirstWalks                 int
	QuickSensorWork            budget.Work
	SensorWalks, SensorSubsets Share
	// On a batch of the sensors that are left, these three take turns with SensorSubsets. It is halved after BatchSensorWork, or more for a large problem.
	BatchWalks, SensorWhole, SensorPairs Share
	BatchSensorWork                      budget.Work
	// LinkedSensorWork takes the place of WholeSensorWork where unobservable events link many automata. A sensor that needs more is undecided.
	LinkedSensorWork budget.Work
	// BlindSensorWork bounds the first try, with no sensor at all.
	BlindSensorWork budget.Work
	// SmallDiagnosisBits is the width of a plant's state up to which its twins are searched at once, for the shortest witness.
	SmallDiagnosisBits float64
	// DiagnosisEffort is PilotEffort for the walks through larger twins, and DiagnosisWork bounds the search of each neighbourhood.
	DiagnosisEffort int
	DiagnosisWork   budget.Work
	// AlarmStates bounds the states and the estimates of a window that is wider than the faulty modules, so that its tables stay small.
	AlarmStates int
}

var defaultQuestions = Questions{
	OptionalStates:     1 << 20,
	OptionalNodes:      1 << 22,
	HeadStartStates:    1 << 18,
	HeadStartNodes:     1 << 16,
	PremiseStates:      1 << 14,
	CheckStates:        1 << 22,
	CheckNodes:         1 << 22,
	NeverWork:          budget.Second,
	PilotEffort:        256,
	CulpritWork:        2 * budget.Second,
	VerdictCulpritWork: 200 * budget.Millisecond,
	HintWork:           30 * ms,
	WholeSensorWork:    100 * budget.Millisecond,
	FirstWalks:         3,
	QuickSensorWork:    2 * ms,
	BatchSensorWork:    500 * ms,
	BatchWalks:         Share{10 * ms, 1},
	SensorWalks:        Share{ms / 20, 1},
	LinkedSensorWork:   budget.Second,
	BlindSensorWork:    budget.Second,
	SensorSubsets:      Share{ms, 1},
	SensorWhole:        Share{0, 2},
	SensorPairs:        Share{0, 3},
	SmallDiagnosisBits: 12,
	DiagnosisEffort:    512,
	DiagnosisWork:      2 * budget.Second,
	AlarmStates:        1 << 11,
}
