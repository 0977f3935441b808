package main

import (
	"strings"

	"github.com/spf13/cobra"

	"quboscope/internal/cli"
	"quboscope/internal/pipeline"
)

// modelFlags are the flags of every command that reads a model.
type modelFlags struct {
	options pipeline.Options
	limits  pipeline.Limits
}

func addModelFlags(cmd *cobra.Command) *modelFlags {
	model := &modelFlags{limits: pipeline.DefaultLimits()}
	for _, field := range pipeline.Fields() {
		cmd.Flags().Var(optionFlag{field, &model.options}, field.Name, field.Usage)
		cli.Choices(cmd, field.Name, field.Choices...)
	}
	cli.LimitFlags(cmd.Flags(), &model.limits)
	return model
}

// convert reads and converts a model, and warns if that shows it to have no solution.
func (m *modelFlags) convert(cmd *cobra.Command, path string) (*pipeline.Conversion, error) {
	source, err := cli.ReadInput(cmd, path, m.limits.Bytes)
	if err != nil {
		return nil, err
	}
	return m.convertText(cmd, path, source)
}

func (m *modelFlags) convertText(cmd *cobra.Command, path string, source []byte) (*pipeline.Conversion, error) {
	conversion, err := pipeline.Convert(cmd.Context(), source, m.options, m.limits)
	if err != nil {
		return nil, cli.InFile(path, err)
	}
	if warning := conversion.Warning(); warning != nil {
		cli.WarnAt(cmd, path, warning.Span, warning.Message)
	}
	return conversion, nil
}

// optionFlag sets one conversion option, by the same rules as the API.
type optionFlag struct {
	field   pipeline.Field
	options *pipeline.Options
}

func (f optionFlag) Set(value string) error { return f.options.Set(f.field.Name, value) }
func (f optionFlag) String() string         { return strings.Join(f.options.Query()[f.field.Name], ",") }

func (f optionFlag) Type() string {
	if f.field.Repeatable {
		return "value..."
	}
	return "value"
}
