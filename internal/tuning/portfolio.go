package tuning

import "github.com/normsynth/normsynth/internal/budget"

// Portfolio has the turns of the back-end auto. They decide only what an answer costs.
type Portfolio struct {
	// Narrow and Wide are its turns for states of up to WideBits bits, and of more.
	// Listing costs more for each wide state, and is less likely to end.
	Narrow, Wide Turns
	WideBits     float64
	// Small replaces Narrow up to SmallBits bits. A listing is then sure to end, and a diagram that is not quickly done is no better.
	Small     Turns
	SmallBits float64
	// Flat is its turns where an automaton has over LargeAutomaton states, and so no structure left for a diagram to use.
	Flat           Turns
	LargeAutomaton int
	// Form is its turns for a form or a count of a job that listing has solved: a few
	// state estimates can hold any number of states.
	Form Turns
	// Compose is the share of the compositional check for conflict. Its head start grows by
	// ComposeWork for each automaton: enough to finish alone where every product stays small.
	Compose     Share
	ComposeWork budget.Work
	// ComposeStates bounds each product of the compositional check for conflict. Shrinking a larger one takes seconds.
	ComposeStates int
}

var defaultPortfolio = Portfolio{
	Narrow:         Turns{Share{4 * ms, 1}, Share{10 * ms, 3}},
	Wide:           Turns{Share{2 * ms, 1}, Share{100 * ms, 8}},
	Small:          Turns{Share{3 * ms, 1}, Share{4 * ms, 1}},
	SmallBits:      20,
	WideBits:       48,
	Flat:           Turns{Share{200 * ms, 3}, Share{0, 1}},
	LargeAutomaton: 1 << 13,
	Form:           Turns{Share{20 * ms, 3}, Share{0, 1}},
	Compose:        Share{30 * ms, 4},
	ComposeWork:    ms / 10,
	ComposeStates:  1 << 17,
}
