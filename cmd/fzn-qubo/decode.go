package main

import (
	"io"

	"github.com/spf13/cobra"

	"quboscope/internal/cli"
	"quboscope/internal/export"
	"quboscope/internal/pipeline"
	"quboscope/internal/qubo/format"
	"quboscope/internal/tune"
)

// leastSampleBytes is the limit on a file of samples, unless --max-bytes is higher. Samples are bulkier than models.
const leastSampleBytes = 256 << 20

func newDecodeCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "decode MODEL --samples FILE",
		Short: "Read samples as the model's variables, and check them",
		Long: `Read samples as the model's variables, check them, and print one line of JSON for each.

FILE holds one string of 0 and 1 a line, bit 0 first. Spins, CSV, the output of "sample"
and a dimod sample set's JSON are recognised too.

Give the same --profile and --encoding as to "convert". The weights only change the energies.`,
		Example: `  fzn-qubo decode model.fzn --samples samples.json
  echo 0110 | fzn-qubo decode model.fzn --samples -`,
		Args: cli.OneArgument("MODEL"),
	}
	model := addModelFlags(cmd)
	samplesPath := cmd.Flags().String("samples", "", "the `FILE` of samples, or - for standard input")

	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		switch {
		case *samplesPath == "":
			return cli.Usagef("--samples is missing; name a file of samples, or - for standard input")
		case *samplesPath == cli.StandardStream && args[0] == cli.StandardStream:
			return cli.Usagef("the model and the samples cannot both be standard input; name a file for one of them")
		}
		conversion, err := model.convert(cmd, args[0])
		if err != nil {
			return err
		}
		samples, err := readSamples(cmd, *samplesPath, conversion, model.limits)
		if err != nil {
			return err
		}
		q, err := tune.Weigh(cmd.Context(), conversion, model.options)
		if err != nil {
			return cli.InFile(args[0], err)
		}
		return cli.WriteOutput(cmd, cli.StandardStream, func(w io.Writer) error { return export.WriteDecoded(w, q, samples) })
	}
	return cmd
}

func readSamples(cmd *cobra.Command, path string, conversion *pipeline.Conversion, limits pipeline.Limits) ([]format.Sample, error) {
	data, err := cli.ReadInput(cmd, path, max(limits.Bytes, leastSampleBytes))
	if err != nil {
		return nil, err
	}
	samples, err := format.ReadSamples(data, export.BitNames(conversion))
	return samples, cli.InFile(path, err)
}
