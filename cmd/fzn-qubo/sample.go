package main

import (
	"bufio"
	"fmt"
	"io"
	"math"
	"strconv"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"quboscope/internal/cli"
	"quboscope/internal/pipeline"
	"quboscope/internal/qubo/format"
	"quboscope/internal/sampler"
)

// sampleCommand holds the flags of "sample".
type sampleCommand struct {
	*cobra.Command
	config sampler.Config
	beta   string
	seed   int64
	limits pipeline.Limits
	// memoryMB bounds the estimate of a run's memory.
	memoryMB int
}

func newSampleCommand() *cobra.Command {
	s := &sampleCommand{limits: pipeline.DefaultLimits(), Command: &cobra.Command{
		Use:   "sample FILE",
		Short: "Search a QUBO for states of low energy",
		Long: `Search a QUBO for states of low energy, and print one sample a read as JSON.

FILE is the JSON of "convert", dimod's JSON or qbsolv's text, or - for standard input.
A seed gives the same samples on every machine and with any number of threads.
When the time limit or Ctrl-C stops a run, it prints the reads that had begun.

Samplers:
` + describeSamplers(),
		Example: `  fzn-qubo convert model.fzn | fzn-qubo sample -
  fzn-qubo sample problem.qubo --reads 256 --sweeps 10000 --beta 0.1,5 -r 7
  fzn-qubo sample small.json --sampler exact --reads 10`,
		Args: cli.OneArgument("FILE"),
	}}
	flags := s.Flags()
	flags.StringVar(&s.config.Sampler, "sampler", sampler.Anneal, "one of "+strings.Join(sampler.Names(), ", "))
	flags.IntVar(&s.config.Reads, "reads", sampler.DefaultReads, "take `N` samples")
	flags.IntVar(&s.config.Sweeps, "sweeps", sampler.DefaultSweeps, "give each read `N` sweeps")
	flags.StringVar(&s.beta, "beta", "", "the inverse temperatures `HOT,COLD` (default: chosen from the matrix)")
	flags.IntVarP(&s.config.Threads, "parallel", "p", 0, "search on this many `THREADS` (default: all cores)")
	flags.Int64VarP(&s.seed, "random-seed", "r", 0, "the `SEED` of the search")
	flags.IntVarP(&s.config.BudgetMS, "time-limit", "t", 0, "stop the search after `MS` milliseconds")
	flags.IntVar(&s.memoryMB, "max-memory", 8192, "refuse a run that needs more than this many `MB`")
	cli.LimitFlags(flags, &s.limits)
	flags.Lookup("max-values").Hidden = true // a QUBO has no domains
	cli.Choices(s.Command, "sampler", sampler.Names()...)
	s.RunE = func(_ *cobra.Command, args []string) error {
		if err := s.checkFlags(); err != nil {
			return cli.Usagef("%w", err)
		}
		return cli.InFile(args[0], s.sample(args[0]))
	}
	return s.Command
}

func describeSamplers() string {
	var lines []string
	for _, s := range sampler.All() {
		lines = append(lines, fmt.Sprintf("  %-10s %s", s.Name, s.Summary))
	}
	return strings.Join(lines, "\n")
}

func (s *sampleCommand) checkFlags() error {
	// To a config, 0 means the default.
	if s.config.Reads == 0 || s.config.Sweeps == 0 {
		return cli.Usagef("--reads and --sweeps cannot be 0; give a number from 1 up")
	}
	s.config.Seed = uint64(s.seed)
	if s.Flags().Changed("beta") {
		hotText, coldText, _ := strings.Cut(s.beta, ",")
		hot, hotErr := strconv.ParseFloat(strings.TrimSpace(hotText), 64)
		cold, coldErr := strconv.ParseFloat(strings.TrimSpace(coldText), 64)
		if hotErr != nil || coldErr != nil || hot <= 0 || cold <= 0 {
			return cli.Usagef("--beta is %q; give two numbers above 0 with a comma between them, such as 0.1,5", s.beta)
		}
		s.config.BetaHot, s.config.BetaCold = hot, cold
	}
	return s.config.Validate()
}

func (s *sampleCommand) sample(path string) error {
	data, err := cli.ReadInput(s.Command, path, max(s.limits.Bytes, leastSampleBytes))
	if err != nil {
		return err
	}
	file, err := format.Read(data, format.Limits{Bits: s.limits.Bits, Terms: s.limits.Terms})
	if err != nil {
		return err
	}
	for _, warning := range file.Warnings {
		cli.Warn(s.Command, path, warning)
	}

	began := time.Now()
	result, err := s.run(file)
	if err != nil {
		return err
	}
	bits := make([]string, len(result.Samples))
	for k, sample := range result.Samples {
		bits[k] = sample.State.String()
	}
	seconds := time.Since(began).Seconds()
	if result.Stopped {
		cli.Warn(s.Command, path, fmt.Sprintf("the search was stopped early; these are the %d reads that had begun, as they stood", len(bits)))
	}
	if result.Ground > int64(len(bits)) {
		cli.Warn(s.Command, path, fmt.Sprintf("%d states share the lowest energy, and %d are listed; raise --reads for more", result.Ground, len(bits)))
	}
	return writeSamples(s.OutOrStdout(), file, result, bits, seconds)
}

func (s *sampleCommand) run(file *format.File) (*sampler.Result, error) {
	config := s.config
	if config.BetaHot > 0 {
		// β is given in the file's units, and the matrix is scaled to whole numbers.
		config.BetaHot = max(config.BetaHot/math.Pow10(file.Places), sampler.MinBeta)
		config.BetaCold = max(config.BetaCold/math.Pow10(file.Places), sampler.MinBeta)
	}
	cost, err := config.Estimate(file.Matrix)
	if err != nil {
		return nil, err
	}
	if needed := (cost.Bytes + float64(config.Reads)*float64(file.Matrix.Bits)) / (1 << 20); needed > float64(s.memoryMB) {
		return nil, fmt.Errorf("%d reads of %d bits need about %.0f MB, above the limit of %d; lower --reads, or raise --max-memory",
			config.Reads, file.Matrix.Bits, math.Ceil(needed), s.memoryMB)
	}
	if !isTerminal(s.ErrOrStderr()) {
		return sampler.Run(s.Context(), file.Matrix, config, nil)
	}
	bar := &progressBar{to: s.ErrOrStderr(), file: file, began: time.Now()}
	defer bar.clear()
	return sampler.Run(s.Context(), file.Matrix, config, bar.watch(cost))
}

// writeSamples goes on after a signal, so that the work done is not lost.
func writeSamples(to io.Writer, file *format.File, result *sampler.Result, bits []string, seconds float64) error {
	w := bufio.NewWriter(to)
	fmt.Fprintf(w, `{"seconds": %.6f, `, seconds)
	if c := result.Config; c.BetaHot > 0 {
		fmt.Fprintf(w, `"beta": [%v, %v], `, c.BetaHot*math.Pow10(file.Places), c.BetaCold*math.Pow10(file.Places))
	}
	if result.Ground > 0 {
		fmt.Fprintf(w, `"lowest_states": %d, `, result.Ground)
	}
	if result.Stopped {
		fmt.Fprint(w, `"stopped": true, `)
	}
	separator := `"samples": [`
	for k, sample := range result.Samples {
		fmt.Fprintf(w, "%s\n"+`{"energy": %s, "bits": "%s"}`, separator, file.Energy(sample.Energy), bits[k])
		separator = ","
	}
	fmt.Fprint(w, "\n]}\n")
	return w.Flush()
}
