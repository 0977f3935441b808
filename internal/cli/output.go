package cli

import (
	"context"
	"crypto/rand"
	"errors"
	"io"
	"os"
	"path/filepath"

	"github.com/spf13/cobra"
)

// WriteOutput writes to standard output, or to a file. A file that exists is replaced only once the new one is whole.
func WriteOutput(cmd *cobra.Command, path string, write func(io.Writer) error) error {
	stoppable := func(w io.Writer) error { return write(contextWriter{cmd.Context(), w}) }
	if path == StandardStream {
		return stoppable(cmd.OutOrStdout())
	}
	if err := writeFile(path, stoppable); err != nil {
		return InFile(path, cannot("write", err))
	}
	return nil
}

func writeFile(path string, write func(io.Writer) error) error {
	if target, err := filepath.EvalSymlinks(path); err == nil {
		path = target
	}
	// Opening it shows that it may be written, which a rename would not ask.
	existing, err := os.OpenFile(path, os.O_WRONLY, 0)
	if errors.Is(err, os.ErrNotExist) {
		return replace(path, 0, write)
	} else if err != nil {
		return err
	}
	info, err := existing.Stat()
	if err == nil && !info.Mode().IsRegular() {
		// A device or a pipe cannot be replaced.
		return errors.Join(write(existing), existing.Close())
	}
	if err = errors.Join(err, existing.Close()); err != nil {
		return err
	}
	return replace(path, info.Mode().Perm(), write)
}

// replace writes beside a path and renames. A mode of 0 stands for that of a new file.
func replace(path string, mode os.FileMode, write func(io.Writer) error) error {
	draft := filepath.Join(filepath.Dir(path), ".quboscope-"+rand.Text())
	file, err := os.OpenFile(draft, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
	if err != nil {
		return err
	}
	defer os.Remove(draft)
	if mode != 0 {
		err = file.Chmod(mode)
	}
	if err == nil {
		err = write(file)
	}
	if err = errors.Join(err, file.Close()); err != nil {
		return err
	}
	return os.Rename(draft, path)
}

// contextWriter fails once its context has ended.
type contextWriter struct {
	ctx context.Context
	io.Writer
}

func (w contextWriter) Write(data []byte) (int, error) {
	if err := w.ctx.Err(); err != nil {
		return 0, err
	}
	return w.Writer.Write(data)
}
