package main

import (
	"context"
	"errors"
	"log/slog"
	"net/url"
	"os"
	"path"
	"path/filepath"
	"runtime"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"quboscope/internal/cli"
	"quboscope/internal/store"
)

func newLinksCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "links",
		Short: "Back up the short links, or delete one",
		Long:  "Back up the short links, or delete one. Both are safe while the server runs.",
		Args:  cobra.NoArgs,
		RunE:  func(*cobra.Command, []string) error { return cli.Usagef("say what to do: backup or delete") },
	}
	var dir string
	addDataFlag(cmd.PersistentFlags(), &dir)
	action := func(do func(links *store.Store, ctx context.Context, argument string) error) func(*cobra.Command, []string) error {
		return func(cmd *cobra.Command, args []string) error {
			links := store.New(dir, store.DefaultLimits(), slog.Default())
			return errors.Join(do(links, cmd.Context(), args[0]), links.Close())
		}
	}
	cmd.AddCommand(&cobra.Command{
		Use:     "backup FILE",
		Short:   "Copy all links to a new file",
		Long:    "Copy all links to a new file. To restore them, stop the server and put the file in its data folder as " + store.FileName + ".",
		Example: "  quboscope links backup --data /var/lib/quboscope links-monday.db",
		Args:    cobra.ExactArgs(1),
		RunE:    action((*store.Store).Backup),
	}, &cobra.Command{
		Use:     "delete ID|URL",
		Short:   "Delete a link for good",
		Example: "  quboscope links delete --data /var/lib/quboscope https://qubo.example.edu/s/7k2m9x4qv1bd",
		Args:    cobra.ExactArgs(1),
		RunE: action(func(links *store.Store, ctx context.Context, link string) error {
			if address, err := url.Parse(link); err == nil {
				link = path.Base(address.Path)
			}
			return links.Delete(ctx, link)
		}),
	})
	return cmd
}

func addDataFlag(flags *pflag.FlagSet, dir *string) {
	flags.StringVar(dir, "data", filepath.Join(userDataDir(), "quboscope"), "the `DIR` that holds the short links")
	_ = cobra.MarkFlagDirname(flags, "data") // It fails only if there is no such flag.
}

// userDataDir is where the system keeps a user's lasting data, or the current folder for a user who has no home.
func userDataDir() string {
	if runtime.GOOS == "windows" || runtime.GOOS == "darwin" {
		dir, _ := os.UserConfigDir() // AppData and Application Support hold data too.
		return dir
	}
	if dir := os.Getenv("XDG_DATA_HOME"); filepath.IsAbs(dir) {
		return dir
	}
	if home, err := os.UserHomeDir(); err == nil {
		return filepath.Join(home, ".local", "share")
	}
	return ""
}
