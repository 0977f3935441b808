package main

import (
	"fmt"
	"strings"

	"github.com/spf13/cobra"

	"quboscope/internal/cli"
	"quboscope/internal/export"
	"quboscope/internal/pipeline"
	"quboscope/internal/tune"
)

func newConvertCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "convert MODEL",
		Short: "Write a model's QUBO, or the steps that lead to it",
		Long:  "Write a model's QUBO, or the steps that lead to it.\n\nFormats:\n" + describeFormats(),
		Example: `  fzn-qubo convert model.fzn -o qubo.json
  fzn-qubo convert model.fzn --format steps --profile paper
  fzn-qubo convert model.fzn --format dimod --weights tuned -o qubo.dimod.json
  fzn-qubo convert model.fzn --encoding one-hot --encoding total=binary`,
		Args: cli.OneArgument("MODEL"),
	}
	model := addModelFlags(cmd)
	formatName := cmd.Flags().String("format", export.Names()[0], "what to write; see the list above")
	output := cmd.Flags().StringP("output", "o", cli.StandardStream, "the `FILE` to write, or - for standard output")
	cli.Choices(cmd, "format", export.Names()...)

	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		format, err := export.Lookup(*formatName)
		if err == nil {
			err = format.Allows(model.options)
		}
		if err != nil {
			return cli.Usagef("%w", err)
		}
		document, err := prepareExport(cmd, args[0], model, format)
		if err != nil {
			return cli.InFile(args[0], err)
		}
		for _, warning := range document.Warnings {
			cli.Warn(cmd, args[0], warning)
		}
		return cli.WriteOutput(cmd, *output, document.Write)
	}
	return cmd
}

func prepareExport(cmd *cobra.Command, path string, model *modelFlags, format export.Format) (*export.Document, error) {
	text, err := cli.ReadInput(cmd, path, model.limits.Bytes)
	if err != nil {
		return nil, err
	}
	return format.Prepare(cmd.Context(), export.Source{
		Text: text, Options: model.options, Limits: model.limits,
		Convert: func() (*pipeline.Conversion, error) { return model.convertText(cmd, path, text) },
		Weigh: func(c *pipeline.Conversion) (*pipeline.QUBO, error) {
			return tune.Weigh(cmd.Context(), c, model.options)
		},
	})
}

func describeFormats() string {
	var lines []string
	for _, format := range export.Formats() {
		lines = append(lines, fmt.Sprintf("  %-8s %s", format.Name, format.Description))
	}
	return strings.Join(lines, "\n")
}
