package cli

import (
	"context"
	"errors"
	"io"
	"os"
	"path/filepath"
	"testing"

	"github.com/spf13/cobra"

	"quboscope/internal/testenv"
)

func TestWriteOutputReplacesAFileOnlyWhenWhole(t *testing.T) {
	full := errors.New("the disk is full")
	interrupted, interrupt := context.WithCancel(t.Context())
	interrupt()
	for name, c := range map[string]struct {
		ctx            context.Context
		fails, wantErr error
		want           string
	}{
		"done":        {t.Context(), nil, nil, "new"},
		"failed":      {t.Context(), full, full, "old"},
		"interrupted": {interrupted, nil, context.Canceled, "old"},
	} {
		t.Run(name, func(t *testing.T) {
			folder := t.TempDir()
			path := filepath.Join(folder, "qubo.json")
			if err := os.WriteFile(path, []byte("old"), 0o600); err != nil {
				t.Fatal(err)
			}
			before, _ := os.Stat(path)
			cmd := &cobra.Command{}
			cmd.SetContext(c.ctx)
			err := WriteOutput(cmd, path, func(w io.Writer) error {
				_, err := io.WriteString(w, "new")
				return errors.Join(err, c.fails)
			})
			if got := string(testenv.Read(t, path)); !errors.Is(err, c.wantErr) || got != c.want {
				t.Errorf("the file holds %q after %v; want %q after %v", got, err, c.want, c.wantErr)
			}
			after, _ := os.Stat(path)
			if left, _ := os.ReadDir(folder); len(left) != 1 || after.Mode() != before.Mode() {
				t.Errorf("the folder holds %v, and the mode went from %v to %v", left, before.Mode(), after.Mode())
			}
		})
	}
}
