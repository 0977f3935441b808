package main

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"quboscope/internal/minizinc"
	"quboscope/internal/pipeline"
)

func newInstallCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "install-solver [--dir DIR]",
		Short: "Register this program with MiniZinc as the solver quboscope",
		Long: `Write quboscope.msc and its solver library, so that MiniZinc and its IDE can use this program.

The configuration names this program by its path: run the command again after moving or updating it.`,
		Example: `  fzn-qubo install-solver
  minizinc --solver quboscope model.mzn data.dzn`,
		Args: cobra.NoArgs,
	}
	dir := cmd.Flags().String("dir", "", "the folder `DIR` to write to (default: where MiniZinc looks for your solvers)")
	cmd.RunE = func(cmd *cobra.Command, _ []string) error { return installSolver(cmd, *dir) }
	return cmd
}

func installSolver(cmd *cobra.Command, dir string) error {
	userFolder, err := minizinc.UserFolder()
	if dir == "" {
		if err != nil {
			return fmt.Errorf("cannot find MiniZinc's folder: %w; name one with --dir", err)
		}
		dir = userFolder
	}
	if dir, err = filepath.Abs(dir); err != nil {
		return err
	}
	solver := describeSolver(cmd.Root())
	if solver.Executable, err = os.Executable(); err != nil {
		return fmt.Errorf("cannot find this program's path: %w", err)
	}
	path, err := minizinc.Install(dir, solver)
	if err != nil {
		return fmt.Errorf("cannot install the solver: %w; name a folder that you may write to with --dir", err)
	}
	search := ""
	if dir != userFolder {
		search = fmt.Sprintf("Add %s to MZN_SOLVER_PATH, unless MiniZinc looks there already.\n", dir)
	}
	_, err = fmt.Fprintf(cmd.OutOrStdout(), "Wrote %s\n%sSolve with: minizinc --solver %s model.mzn\n", path, search, minizinc.ID)
	return err
}

// describeSolver reads the flags off the solving command, so that the configuration cannot fall behind it.
func describeSolver(root *cobra.Command) (solver minizinc.Solver) {
	const standardLetters = "afinprstv"
	root.Flags().VisitAll(func(flag *pflag.Flag) {
		switch {
		case flag.Shorthand != "" && strings.Contains(standardLetters, flag.Shorthand):
			solver.StandardFlags = append(solver.StandardFlags, "-"+flag.Shorthand)
		case !flag.Hidden && flag.Name != "help" && flag.Name != "version":
			solver.ExtraFlags = append(solver.ExtraFlags, describeFlag(root, flag))
		}
	})
	return solver
}

func describeFlag(root *cobra.Command, flag *pflag.Flag) minizinc.Flag {
	_, help := pflag.UnquoteUsage(flag)
	extra := minizinc.Flag{Name: "--" + flag.Name, Help: help, Type: "string", Default: flag.DefValue}
	if kind := flag.Value.Type(); kind == "int" || kind == "bool" {
		extra.Type = kind
	}
	// The other flags that complete also take values that no list holds, such as a weight, or none for the mix of samplers.
	if complete, found := root.GetFlagCompletionFunc(flag.Name); found && flag.Name == "profile" {
		extra.Choices, _ = complete(root, nil, "")
		extra.Default = string(pipeline.Compact)
	}
	return extra
}
