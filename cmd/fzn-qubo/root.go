// Command fzn-qubo turns FlatZinc into a QUBO, samples it, decodes samples, and is a solver for MiniZinc.
package main

import (
	"github.com/spf13/cobra"

	"quboscope/internal/cli"
)

func main() { cli.Main(newRootCommand()) }

func newRootCommand() *cobra.Command {
	root := &cobra.Command{
		Use:   "fzn-qubo [flags] MODEL",
		Short: "Solve a FlatZinc model as a QUBO, or convert it for another sampler",
		Long: `fzn-qubo turns a FlatZinc model into a QUBO. Without a command it solves the model,
speaking MiniZinc's solver protocol.

MODEL is a FlatZinc file, text or JSON, or - for standard input.
To get one from MiniZinc:  minizinc -c -G std model.mzn data.dzn

Exit status: 0 done, 1 bad input or a limit passed, 2 bad usage.`,
		Example: `  fzn-qubo -t 2000 model.fzn
  fzn-qubo convert model.fzn --format dimod -o qubo.json
  fzn-qubo convert model.fzn | fzn-qubo sample - | fzn-qubo decode model.fzn --samples -
  fzn-qubo install-solver && minizinc --solver quboscope model.mzn`,
	}
	// Declared here so that cobra leaves -v to MiniZinc's "verbose".
	root.Flags().Bool("version", false, "print the version")
	root.AddCommand(newConvertCommand(), newDecodeCommand(), newDiagnoseCommand(), newSampleCommand(), newInstallCommand())
	addSolving(root)
	return root
}
