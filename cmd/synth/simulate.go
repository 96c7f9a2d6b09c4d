package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"

	"github.com/spf13/cobra"

	"github.com/normsynth/normsynth"
	"github.com/normsynth/normsynth/engine"
	"github.com/normsynth/normsynth/format"
	"github.com/normsynth/normsynth/internal/budget"
	"github.com/normsynth/normsynth/internal/cli"
	"github.com/normsynth/normsynth/internal/reportjson"
)

type simulateFlags struct {
	problem           problemFlags
	limits            limitFlags
	trace             traceFlags
	faults            faultFlags
	strategy          string
	each, all, prompt bool
	openLoop          bool
	random            int
	seed              uint64
	json              *bool
}

func simulateCommand() *cobra.Command {
	var f simulateFlags
	c := &cobra.Command{
		Use:   "simulate [PROBLEM] [SUPERVISOR...]",
		Short: "Step through the closed loop, at a prompt or along a trace",
		Long: `Step through the closed loop, and see each module's state and which events are
enabled, disabled and by whom.

A SUPERVISOR is a model file, a guards file, or a folder of those. With none,
they are synthesised as synth solve would. With --plant, every argument is a
supervisor.

With --trace or --after it replays those events, and exits with 1 if one is
refused. --random adds a random run to them. Otherwise it reads lines from
standard input:

` + promptHelp,
		Example: `  synth simulate cell
  synth simulate cell supervisors --trace run.txt
  synth simulate cell --after start,done --prompt
  synth simulate cell --random 50 --seed 7`,
		RunE: f.run,
	}
	flags := c.Flags()
	flags.SortFlags = false
	f.trace.register(c)
	flags.IntVar(&f.random, "random", 0, "then take up to `N` enabled events at random")
	flags.Uint64Var(&f.seed, "seed", 1, "the same `number` gives the same random run")
	flags.BoolVar(&f.each, "each", false, "show the whole situation after each event of a replay")
	flags.BoolVar(&f.prompt, "prompt", false, "go on at the prompt after a replay")
	flags.BoolVar(&f.all, "all", false, "never shorten a long list")
	flags.StringVar(&f.strategy, "strategy", "", "how to synthesise the supervisors; see synth solve --help")
	flags.BoolVar(&f.openLoop, "open-loop", false, "let the plant run free, with no specs and no supervisors")
	f.faults.registerKinds(c, "say whether the observed events rule out, allow or prove")
	f.json = jsonFlag(c)
	f.problem.register(c)
	f.problem.registerSupervisors(c)
	f.limits.register(c)
	return c
}

func (f *simulateFlags) run(c *cobra.Command, args []string) error {
	problem, paths := args[:min(1, len(args))], args[min(1, len(args)):]
	if f.problem.hasFiles() {
		problem, paths = nil, args
	}
	if len(paths) > 0 && f.strategy != "" {
		return errors.New("--strategy is for supervisors that are synthesised; leave out it or the supervisors")
	} else if f.openLoop && (len(paths) > 0 || f.strategy != "") {
		return errors.New("--open-loop takes no supervisors and no --strategy; leave out it or them")
	} else if f.random < 0 {
		return errors.New("--random takes a number of events, such as --random 20")
	}
	s := &session{simulateFlags: f, c: c}
	replaying := c.Flags().Changed("trace") || c.Flags().Changed("after") || c.Flags().Changed("random")
	// The limits are not on the time that someone spends at the prompt.
	err := f.limits.run(c, func(ctx context.Context, o engine.Options) (err error) {
		if s.in, err = f.problem.load(c, problem); err != nil {
			return err
		}
		s.events = format.EventsOf(s.in.Problem).All
		events, err := f.trace.read(c, s.events)
		if err != nil {
			return err
		}
		if err := s.start(ctx, paths, o); err != nil {
			return err
		} else if !replaying {
			return s.show()
		}
		// A verdict that the deadline cut short leaves supervisors to step through, for as long as the watchdog waits.
		if errors.Is(budget.Check(ctx), budget.ErrTime) {
			ctx = c.Context()
		}
		if f.random > 0 {
			run, err := s.randomRun(ctx, events, f.random)
			if err != nil {
				return err
			}
			events, s.drawn = append(events, run...), len(run)
		}
		if err := s.replay(ctx, events); !f.prompt || !errors.Is(err, cli.ErrNegative) {
			return err
		}
		return nil
	})
	if err != nil || replaying && !f.prompt {
		return err
	}
	return s.converse()
}

// start reads the supervisors at paths or, if there are none, synthesises them.
func (s *session) start(ctx context.Context, paths []string, o engine.Options) (err error) {
	if o, err = s.problem.options(o); err != nil {
		return err
	}
	faults, err := s.faults.in(s.in.Problem)
	if err != nil {
		return err
	}
	if s.openLoop {
		s.in.Problem, err = engine.OpenLoop(s.in.Problem)
		if err != nil {
			return err
		}
		return s.simulate(nil, faults)
	}
	if len(paths) > 0 {
		supervisors, err := readSupervisors(s.c, s.in, paths)
		if err != nil {
			return err
		}
		return s.simulate(supervisors, faults)
	}
	o.Strategy, o.Form = engine.Strategy(s.strategy), engine.FormGuards
	r, err := normsynth.Solve(ctx, s.in.Problem, o)
	switch {
	case err != nil:
		return err
	case r.Verdict == engine.Empty && *s.json:
		return cmp.Or(printJSON(s.c, reportjson.Of(r, reportjson.Absence{}, nil)), cli.ErrNegative)
	case r.Verdict == engine.Empty:
		fmt.Fprintln(s.c.OutOrStdout(), "There is nothing to step through;", shown(r.Proof)+".")
		printOpening(s.c, r.Explanation)
		return cli.ErrNegative
	case !*s.json:
		fmt.Fprintf(s.c.OutOrStdout(), "Strategy %s, verdict %s.\n", r.Strategy, r.Verdict)
	}
	return s.simulate(r.Supervisors, faults)
}

// replay takes the events of a trace until one is refused.
func (s *session) replay(ctx context.Context, events []string) error {
	if *s.json {
		return s.replayJSON(ctx, events)
	}
	if s.each {
		s.printSituation("")
	}
	refusal := s.take(ctx, events, s.each)
	if refusal != nil && refusalOf(refusal) == nil {
		return fmt.Errorf("event %d of the trace: %w", s.taken+1, refusal)
	}
	if !s.each {
		s.printSituation("")
	}
	if refusal != nil {
		fmt.Fprintf(s.c.OutOrStdout(), "The trace stops at its event %d: %s.\n", s.taken+1, shown(refusal.Error()))
		return cli.ErrNegative
	}
	if s.random == 0 {
		return nil
	} else if s.drawn < s.random {
		fmt.Fprintln(s.c.OutOrStdout(), "The random run ends early: nothing is enabled.")
	}
	return s.say(fmt.Sprintf("Seed: %d\nTrace: %s", s.seed, shownString(s.Trace())))
}

// step takes an event, unless ctx has ended.
func (s *session) step(ctx context.Context, event string) error {
	err := budget.Check(ctx)
	if err == nil {
		err = s.Step(event)
	}
	if err == nil {
		s.taken++
	}
	return err
}

// undo takes back the last event. It reports false if there is none.
func (s *session) undo() bool {
	s.taken = max(0, s.taken-1)
	return s.Undo()
}

// take steps until an event is refused, and prints what each one moves.
func (s *session) take(ctx context.Context, events []string, each bool) error {
	n := s.taken
	for i, e := range events {
		suspected := s.Faults()
		if err := s.step(ctx, e); err != nil {
			return err
		}
		if !*s.json {
			s.printMove(n+i+1, e)
			s.printFaults("   ", suspected)
		}
		if each {
			s.printSituation("")
		}
	}
	return nil
}
