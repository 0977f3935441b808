package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"quboscope/internal/cli"
	"quboscope/internal/pipeline"
	"quboscope/internal/pipeline/flatzinc"
	"quboscope/internal/tune"
)

// defaultBudget is the time for the search when -t is not given.
const defaultBudget = 3 * time.Second

// solveCommand is one use of MiniZinc's solver protocol.
type solveCommand struct {
	*cobra.Command
	model                                  *modelFlags
	all, intermediate, statistics, verbose bool
	count, threads                         int
	seed, milliseconds                     int64
	sampler                                string

	began, converted time.Time
	conversion       *pipeline.Conversion
	last             *tune.Solution
	writeErr         error
}

func addSolving(root *cobra.Command) {
	s := &solveCommand{Command: root, model: addModelFlags(root)}
	flags := root.Flags()
	flags.BoolVarP(&s.all, "all-solutions", "a", false, "print every solution found, or every improving one")
	flags.IntVarP(&s.count, "num-solutions", "n", 0, "stop after `N` solutions")
	flags.BoolVarP(&s.intermediate, "intermediate", "i", false, "print every improving solution, not only the best")
	flags.BoolP("free-search", "f", false, "accepted for MiniZinc; search annotations are always ignored")
	flags.BoolVarP(&s.statistics, "statistics", "s", false, "print statistics")
	flags.BoolVarP(&s.verbose, "verbose", "v", false, "log the search to standard error")
	flags.IntVarP(&s.threads, "parallel", "p", 1, "search on this many `THREADS`")
	flags.Int64VarP(&s.seed, "random-seed", "r", 0, "the `SEED` of the search")
	flags.Int64VarP(&s.milliseconds, "time-limit", "t", 0, "stop after `MS` milliseconds in all (default: "+defaultBudget.String()+" of search)")
	flags.StringVar(&s.sampler, "sampler", "", "use one sampler and not a mix: "+strings.Join(tune.SamplerNames(), ", "))
	cli.Choices(root, "sampler", tune.SamplerNames()...)
	root.Args = cli.OneArgument("MODEL")
	root.RunE = func(_ *cobra.Command, args []string) error {
		if err := s.checkFlags(); err != nil {
			return err
		}
		return s.solve(args[0])
	}
}

func (s *solveCommand) checkFlags() error {
	switch _, err := tune.LookupSampler(s.sampler); {
	case err != nil:
		return cli.Usagef("%w", err)
	case s.count < 0:
		return cli.Usagef("-n is negative; give the number of solutions to stop after")
	case s.threads < 0:
		return cli.Usagef("-p is negative; give the number of threads")
	case s.milliseconds < 0:
		return cli.Usagef("-t is negative; give the time limit in milliseconds")
	default:
		return nil
	}
}

func (s *solveCommand) solve(path string) error {
	s.began = time.Now()
	ctx, stop := context.WithCancel(s.Context())
	defer stop()
	limit := time.Duration(min(s.milliseconds, math.MaxInt64/int64(time.Millisecond))) * time.Millisecond
	if limit > 0 {
		defer time.AfterFunc(limit, stop).Stop()
	}
	s.SetContext(ctx)

	var outcome tune.Outcome
	err := s.convert(ctx, path)
	if s.converted = time.Now(); err == nil {
		s.logf("converted to %d bits and %d penalties in %d groups", len(s.conversion.Bits), len(s.conversion.Penalties), len(s.conversion.Groups))
		outcome, err = tune.Solve(ctx, s.conversion, s.solving(cmp.Or(limit, defaultBudget)), func(solution tune.Solution) {
			if s.take(solution); s.writeErr != nil {
				stop()
			}
		})
	}
	// A time limit or a signal ends the search, and is no failure.
	if err != nil && !errors.Is(err, context.Canceled) {
		return cli.InFile(path, err)
	}
	s.finish(outcome)
	return s.writeErr
}

// convert does not wait for a parser that cannot be stopped.
func (s *solveCommand) convert(ctx context.Context, path string) error {
	var conversion *pipeline.Conversion
	done := make(chan error, 1)
	go func() {
		var err error
		conversion, err = s.model.convert(s.Command, path)
		done <- err
	}()
	select {
	case err := <-done:
		s.conversion = conversion
		return err
	case <-ctx.Done():
		return ctx.Err()
	}
}

func (s *solveCommand) solving(budget time.Duration) tune.Solving {
	wanted := s.count
	if wanted == 0 && !s.all && s.conversion.Model.Sense == flatzinc.Satisfy {
		wanted = 1
	}
	return tune.Solving{
		Options: s.model.options, Limits: s.model.limits,
		Sampler: s.sampler, Threads: s.threads, Seed: uint64(s.seed), Budget: budget, Wanted: wanted,
	}
}

// printsEach reports whether solutions are printed as they come. Otherwise only the best is, at the end.
func (s *solveCommand) printsEach() bool {
	return s.all || s.intermediate || s.count > 0 || s.conversion.Model.Sense == flatzinc.Satisfy
}

func (s *solveCommand) take(solution tune.Solution) {
	s.last = &solution
	if solution.Objective == nil {
		s.logf("%s found a solution", solution.FoundBy)
	} else {
		s.logf("%s found objective %d", solution.FoundBy, *solution.Objective)
	}
	if s.printsEach() {
		s.printLast()
	}
}

func (s *solveCommand) printLast() {
	s.write(s.conversion.Model.FormatSolution(s.last.Values) + "----------\n")
}

func (s *solveCommand) finish(outcome tune.Outcome) {
	if s.last != nil && !s.printsEach() {
		s.printLast()
	}
	if outcome.Proof != "" {
		s.logf("the search is complete: %s", outcome.Proof)
	}
	switch {
	case s.last != nil && outcome.Proof != "":
		s.write("==========\n")
	case outcome.Proof != "":
		s.write("=====UNSATISFIABLE=====\n")
	case s.last == nil:
		s.write("=====UNKNOWN=====\n")
	}
	if s.statistics {
		s.printStatistics(outcome)
	}
}

func (s *solveCommand) printStatistics(outcome tune.Outcome) {
	statistic := func(name string, value any) { s.write(fmt.Sprintf("%%%%%%mzn-stat: %s=%v\n", name, value)) }
	seconds := func(d time.Duration) string { return fmt.Sprintf("%.3f", d.Seconds()) }
	statistic("initTime", seconds(s.converted.Sub(s.began)))
	statistic("solveTime", seconds(time.Since(s.converted)))
	statistic("nSolutions", outcome.Solutions)
	if s.last != nil && s.last.Objective != nil {
		statistic("objective", *s.last.Objective)
	}
	if s.conversion != nil {
		statistic("variables", len(s.conversion.Model.Variables))
		statistic("bits", len(s.conversion.Bits))
		statistic("penalties", len(s.conversion.Penalties))
	}
	s.write("%%%mzn-stat-end\n")
}

// write goes on after a signal, so that the best solution is still printed.
func (s *solveCommand) write(text string) {
	if s.writeErr == nil {
		_, s.writeErr = fmt.Fprint(s.OutOrStdout(), text)
	}
}

func (s *solveCommand) logf(format string, args ...any) {
	if s.verbose {
		s.PrintErrf("%% %.3f s: %s\n", time.Since(s.began).Seconds(), fmt.Sprintf(format, args...))
	}
}
