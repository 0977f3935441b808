// Package cli is what the two commands share: exit statuses, the form of errors, signals, input and limit flags.
package cli

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/signal"
	"syscall"

	"github.com/spf13/cobra"

	"quboscope/internal/fault"
	"quboscope/internal/version"
)

// The exit statuses.
const (
	statusDone        = 0
	statusBadInput    = 1
	statusBadUsage    = 2
	statusInterrupted = 130
)

// Main runs a command and exits. SIGINT or SIGTERM cancels the command's context; a second signal kills.
func Main(root *cobra.Command) {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	context.AfterFunc(ctx, stop)
	os.Exit(Run(ctx, root))
}

// Run runs a command, reports its error and returns the exit status.
func Run(ctx context.Context, root *cobra.Command) int {
	root.Version = version.String()
	root.SilenceErrors, root.SilenceUsage = true, true
	// Whatever cobra refuses before an action begins is bad usage: flags, arguments and command names.
	begun := false
	root.PersistentPreRun = func(*cobra.Command, []string) { begun = true }

	cmd, err := root.ExecuteContextC(ctx)
	var usage usageError
	var placed fileError
	switch {
	case err == nil:
		return statusDone
	case !begun || errors.As(err, &usage):
		root.PrintErrf("%s: %v\nRun '%s --help' for usage.\n", root.Name(), err, cmd.CommandPath())
		return statusBadUsage
	case errors.Is(err, context.Canceled):
		root.PrintErrf("%s: interrupted\n", root.Name())
		return statusInterrupted
	case errors.As(err, &placed):
		root.PrintErrln(placed)
	default:
		root.PrintErrf("%s: %v\n", root.Name(), err)
	}
	return statusBadInput
}

type usageError struct{ error }

// Usagef returns an error in how the command was called.
func Usagef(format string, args ...any) error { return usageError{fmt.Errorf(format, args...)} }

type fileError struct {
	path string
	err  error
}

// InFile says which file an error is about. It leaves nil, and an error that has its file, as they are.
func InFile(path string, err error) error {
	if err == nil || errors.As(err, &fileError{}) {
		return err
	}
	return fileError{path, err}
}

func (e fileError) Unwrap() error { return e.err }

func (e fileError) Error() string {
	name := e.path
	if name == StandardStream {
		name = "<stdin>"
	}
	var bad *fault.Error
	if errors.As(e.err, &bad) && bad.Line > 0 {
		return name + ":" + bad.Error()
	}
	return name + ": " + e.err.Error()
}

// Warn prints a warning about a whole file.
func Warn(cmd *cobra.Command, path, message string) { WarnAt(cmd, path, fault.Span{}, message) }

// WarnAt prints a warning about a place in a file.
func WarnAt(cmd *cobra.Command, path string, span fault.Span, message string) {
	cmd.PrintErrln(InFile(path, fault.At(fault.Unsupported, span, "warning: %s", message)))
}
