// Command synth synthesises supervisors for modular discrete-event systems
// under partial observation. Run synth --help for its commands.
package main

import (
	"os"

	"github.com/spf13/cobra"

	"github.com/normsynth/normsynth/internal/cli"
)

func main() { os.Exit(cli.Main(rootCommand(os.Args[1:]))) }

var commands = map[string]func() *cobra.Command{
	"solve":    solveCommand,
	"export":   exportCommand,
	"check":    checkCommand,
	"verify":   verifyCommand,
	"sensors":  sensorsCommand,
	"diagnose": diagnoseCommand,
	"explain":  explainCommand,
	"simulate": simulateCommand,
	"example":  exampleCommand,
	"op":       opCommand,
	"draw":     drawCommand,
	"info":     infoCommand,
	"convert":  convertCommand,
}

// rootCommand has only the command that the arguments begin with, if they
// name one: declaring the flags of all would take a tenth of a short run.
func rootCommand(args []string) *cobra.Command {
	root := &cobra.Command{
		Use:   "synth",
		Short: "Supervisor synthesis for modular discrete-event systems under partial observation",
		Long: `From automata that say what a plant can do and specs that say what it may do,
synth computes a supervisor: the logic that keeps the specs, never lets the plant
get stuck, and forbids no more than it must, even if some events have no sensor.
That is the supremal controllable and normal supervisor, whole or in small pieces.

Exit codes: 0 success, 1 a negative answer (such as a conflict or an empty
supervisor), 2 bad input, bad usage or a failed write, 3 out of memory or time,
130 interrupted, 141 a closed pipe.`,
		Example: `  synth example factory && synth solve factory
  synth solve --plant machine.gen --spec buffer.gen --out supervisors
  synth solve model.wmod --unobservable '*.wear'`,
	}
	if len(args) > 0 && commands[args[0]] != nil {
		root.AddCommand(commands[args[0]]())
	} else {
		for _, command := range commands {
			root.AddCommand(command())
		}
	}
	expandGlobs(root)
	return root
}
