package cli

import (
	"errors"
	"strconv"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"quboscope/internal/pipeline"
)

// LimitFlags adds a flag for each limit of a conversion. The limits as they stand are the defaults.
func LimitFlags(flags *pflag.FlagSet, limits *pipeline.Limits) {
	flags.Var((*positive)(&limits.Bytes), "max-bytes", "largest model, in bytes")
	flags.Var((*positive)(&limits.Values), "max-values", "most values in a domain that is listed one by one")
	flags.Var((*positive)(&limits.Bits), "max-bits", "most bits in a QUBO")
	flags.Var((*positive)(&limits.Terms), "max-terms", "most terms in a QUBO, over all its layers")
}

// positive is a flag's value that stops at 32 bits, as the positions of bits do.
type positive int

func (p *positive) String() string { return strconv.Itoa(int(*p)) }
func (p *positive) Type() string   { return "int" }

func (p *positive) Set(text string) error {
	n, err := strconv.ParseInt(text, 10, 32)
	if err != nil || n < 1 {
		return errors.New("use a whole number from 1 to 2147483647")
	}
	*p = positive(n)
	return nil
}

// Choices makes the shell complete a flag from a list.
func Choices(cmd *cobra.Command, flag string, values ...string) {
	if err := cmd.RegisterFlagCompletionFunc(flag, cobra.FixedCompletions(values, cobra.ShellCompDirectiveNoFileComp)); err != nil {
		panic(err) // the program misspells its own flag
	}
}

// OneArgument accepts exactly one file, which the command's usage line calls name.
func OneArgument(name string) cobra.PositionalArgs {
	return func(cmd *cobra.Command, args []string) error {
		if len(args) == 0 {
			return Usagef("%s is missing; name a file, or - for standard input", name)
		}
		if len(args) == 1 {
			return nil
		}
		cmd.SuggestionsMinimumDistance = 2
		if near := cmd.SuggestionsFor(args[0]); len(near) > 0 {
			return Usagef("there is no command %q; did you mean %s?", args[0], near[0])
		}
		return Usagef("%q is one argument too many; give one %s", args[1], name)
	}
}
