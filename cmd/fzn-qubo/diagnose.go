package main

import (
	"encoding/json"
	"fmt"
	"io"
	"maps"
	"slices"
	"strings"
	"text/tabwriter"

	"github.com/spf13/cobra"

	"quboscope/internal/cli"
	"quboscope/internal/fault"
	"quboscope/internal/pipeline"
	"quboscope/internal/qubo/format"
	"quboscope/internal/sampler"
	"quboscope/internal/tune"
)

func newDiagnoseCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "diagnose MODEL",
		Short: "Say whether the weights are to blame for a run, and how to cure them",
		Long: `Sample a model's QUBO under some weights, or read another sampler's samples, and give a verdict:
healthy, weight too low, annealer stuck, weights needlessly high, no solution exists, or undecided.
It says whether the verdict is proved or only observed, and what to change.

With --samples, give the same conversion options as to "convert".`,
		Example: `  fzn-qubo diagnose model.fzn --weights 0.5
  fzn-qubo diagnose model.fzn --weights tuned --samples samples.json --json`,
		Args: cli.OneArgument("MODEL"),
	}
	model := addModelFlags(cmd)
	config := &sampler.Config{}
	cmd.Flags().StringVar(&config.Sampler, "sampler", sampler.Anneal, "one of "+strings.Join(tune.SamplerNames(), ", "))
	cmd.Flags().IntVar(&config.Reads, "reads", 256, "take `N` samples")
	cmd.Flags().IntVar(&config.Sweeps, "sweeps", sampler.DefaultSweeps, "give each read `N` sweeps")
	cmd.Flags().IntVarP(&config.Threads, "parallel", "p", 0, "search on this many `THREADS` (default: all cores)")
	seed := cmd.Flags().Int64P("random-seed", "r", 0, "the `SEED` of the run")
	cli.Choices(cmd, "sampler", tune.SamplerNames()...)
	samplesPath := cmd.Flags().String("samples", "", "judge the samples in this `FILE`, or - for standard input, and make no run")
	asJSON := cmd.Flags().Bool("json", false, "print the verdict as JSON, as the API does")

	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		if *samplesPath == cli.StandardStream && args[0] == cli.StandardStream {
			return cli.Usagef("the model and the samples cannot both be standard input; name a file for one of them")
		}
		if _, err := tune.LookupSampler(config.Sampler); err != nil {
			return cli.Usagef("%w", err)
		}
		if config.Reads == 0 || config.Sweeps == 0 {
			return cli.Usagef("--reads and --sweeps cannot be 0; give a number from 1 up")
		}
		config.Seed = uint64(*seed)
		if err := config.ValidateNumbers(); err != nil {
			return cli.Usagef("%w", err)
		}
		verdict, err := diagnose(cmd, args[0], *samplesPath, model, *config)
		if err != nil {
			return cli.InFile(args[0], err)
		}
		return cli.WriteOutput(cmd, cli.StandardStream, func(w io.Writer) error {
			if *asJSON {
				return json.NewEncoder(w).Encode(verdict)
			}
			return writeVerdict(w, verdict, config.Sweeps)
		})
	}
	return cmd
}

func diagnose(cmd *cobra.Command, path, samplesPath string, model *modelFlags, config sampler.Config) (tune.Verdict, error) {
	conversion, err := model.convert(cmd, path)
	if err != nil {
		return tune.Verdict{}, err
	}
	var samples []format.Sample
	if samplesPath != "" {
		if samples, err = readSamples(cmd, samplesPath, conversion, model.limits); err != nil {
			return tune.Verdict{}, err
		}
	}
	q, err := tune.Weigh(cmd.Context(), conversion, model.options)
	if err != nil {
		return tune.Verdict{}, err
	}
	if len(samples) == 0 {
		if err := checkMemory(q, config); err != nil {
			return tune.Verdict{}, err
		}
	}
	return tune.Examine(cmd.Context(), q, samples, config)
}

func checkMemory(q *pipeline.QUBO, config sampler.Config) error {
	const mostBytes = 2 << 30
	chosen, err := tune.LookupSampler(config.Sampler)
	if err != nil {
		return err
	}
	cost, err := chosen.Estimate(q.Matrix, config)
	if err == nil && cost.Bytes > mostBytes {
		return fault.New(fault.TooLarge, "%d reads of %d bits need more than %d GB; use fewer --reads", config.Reads, len(q.Bits), mostBytes>>30)
	}
	return err
}

func writeVerdict(w io.Writer, verdict tune.Verdict, sweeps int) error {
	var text strings.Builder
	standing := "observed, not proved"
	if verdict.Proved {
		standing = "proved"
	}
	fmt.Fprintf(&text, "%s (%s)\n%s\n", verdict.Title, standing, verdict.Sentence)
	if witness := verdict.Witness; witness != nil {
		fmt.Fprintf(&text, "\nWitness: %s\n", witness.Bits)
		for _, broken := range witness.Broken {
			fmt.Fprintf(&text, "  breaks %s\n", broken.Text)
		}
		for _, least := range witness.Least {
			fmt.Fprintf(&text, "  is beaten once %s weighs more than %.6g\n", least.Group, least.Weight)
		}
	}
	if verdict.Cure != nil {
		fmt.Fprintf(&text, "\nCure: %s\n", verdict.Cure.Sentence)
		if flags := cureFlags(verdict.Cure, sweeps); flags != "" {
			fmt.Fprintf(&text, " %s\n", flags)
		}
	}
	shares := verdict.Shares
	fmt.Fprintf(&text, "\nReads: %d, of which %d feasible and %d as good as the best solution known\n", shares.Reads, shares.Feasible, shares.Optimal)
	writeGroups(&text, verdict.Groups)
	for _, warning := range verdict.Warnings {
		fmt.Fprintf(&text, "\nWarning: %s\n", warning)
	}
	_, err := io.WriteString(w, text.String())
	return err
}

func cureFlags(cure *tune.Cure, sweeps int) string {
	var flags strings.Builder
	for _, group := range slices.Sorted(maps.Keys(cure.Weight)) {
		fmt.Fprintf(&flags, " --weight %s=%s", group, cure.Weight[group])
	}
	if cure.Sweeps > 0 {
		fmt.Fprintf(&flags, " --sweeps %d", min(cure.Sweeps*sweeps, sampler.MaxSweeps))
	}
	return flags.String()
}

func writeGroups(text *strings.Builder, groups []tune.GroupReport) {
	if len(groups) == 0 {
		return
	}
	table := tabwriter.NewWriter(text, 0, 0, 2, ' ', 0)
	fmt.Fprint(table, "\nGroup\tWeight\tProven\tBroken in\tWhy the proven weight is enough\n")
	for _, group := range groups {
		weight, proven, reason := group.Weight.String(), "none", "The proof needs numbers that pass 64 bits."
		if group.Proof != nil {
			proven, reason = group.Proof.Weight.String(), group.Proof.Reason
		}
		if !group.Guaranteed {
			weight += " (not guaranteed)"
		}
		fmt.Fprintf(table, "%s\t%s\t%s\t%d\t%s\n", group.Name, weight, proven, group.Broken, reason)
	}
	_ = table.Flush() // a strings.Builder never fails
}
