// Package controller holds a supremal supervisor as rules over the model's own names,
// and writes it as text, as CIF, as C and as Structured Text. engine.Export makes one.
package controller

import (
	"io"
	"strings"

	"github.com/normsynth/normsynth/automata"
	"github.com/normsynth/normsynth/controller/rules"
	"github.com/normsynth/normsynth/internal/budget"
	"github.com/normsynth/normsynth/internal/naming"
	"github.com/normsynth/normsynth/problem"
)

// Controller is the supremal supervisor as what it adds to the plant and the specs.
// Conditions are written as docs/reference/export.md describes. It is not safe for concurrent use.
type Controller struct {
	Verdict     problem.Verdict    // Optimal or, under the property co, perhaps Safe
	Rules       []Rule             // by event; an event with none needs only the plant and the specs
	Start       string             // what the initial state needs, or empty
	Definitions []rules.Definition // of the names in the conditions, each after those that it uses
	Literals    int                // the comparisons in all conditions and definitions
	Warnings    []string

	from       Synthesis
	estimators [][]string // the lines of those that a rule reads
	checked    checked
	watchers   []*automata.Automaton
}

// Rule says that a controllable event is disabled unless a condition holds.
type Rule struct{ Event, Condition string }

// Synthesis is a solved problem, from which a Controller is made.
type Synthesis struct {
	Job problem.Job // the whole problem, with a variable for each location
	rules.Set
	// Flags has the problem's own uncontrollable and unobservable events, whatever the property made of them.
	Flags problem.Job
	// Hardware is the problem's, or nil.
	Hardware *problem.Hardware
	// Backend and Limits are for the searches that the checks and the code need.
	Backend problem.Backend
	Limits  budget.Limits
	// RuleWork is what the rules took, beyond solving the problem.
	RuleWork budget.Work
}

// New words the rules of a synthesis. It leaves Verdict and Warnings to the caller.
func New(s Synthesis) *Controller {
	n := s.Plainly()
	k := &Controller{from: s, Definitions: n.Definitions}
	for _, e := range s.Events() {
		k.Rules = append(k.Rules, Rule{e, n.Text(s.Needs[e])})
	}
	if s.Start != nil {
		k.Start = n.Text(s.Start)
	}
	for _, e := range s.InUse() {
		k.estimators = append(k.estimators, e.Lines(n))
	}
	k.Literals = n.Literals
	return k
}

// WriteText writes the rules, one to a line, and then the definitions and estimators that they read.
func (k *Controller) WriteText(w io.Writer) error {
	var lines []string
	if k.Start != "" {
		lines = append(lines, "initially "+k.Start)
	}
	for _, r := range k.Rules {
		lines = append(lines, naming.Word(r.Event)+" needs "+r.Condition)
	}
	if lines == nil {
		lines = []string{"Synthesis has nothing to add: the plant and the specs are the supervisor."}
	}
	var definitions []string
	for _, d := range k.Definitions {
		definitions = append(definitions, "let "+d.Name+" = "+d.Condition)
	}
	blocks := append([][]string{lines, definitions}, k.estimators...)
	var text []string
	for _, block := range blocks {
		if len(block) > 0 {
			text = append(text, strings.Join(block, "\n")+"\n")
		}
	}
	_, err := io.WriteString(w, strings.Join(text, "\n"))
	return err
}
