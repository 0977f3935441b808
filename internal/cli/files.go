package cli

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"

	"github.com/spf13/cobra"

	"quboscope/internal/fault"
)

// StandardStream is the path that stands for standard input or output.
const StandardStream = "-"

// ReadInput reads a file or standard input, and gives up when the command is interrupted.
func ReadInput(cmd *cobra.Command, path string, maxBytes int) ([]byte, error) {
	type result struct {
		data []byte
		err  error
	}
	// A read from a terminal or a pipe cannot be cancelled, only left behind.
	done := make(chan result, 1)
	go func() {
		data, err := readAtMost(cmd.InOrStdin(), path, maxBytes)
		done <- result{data, err}
	}()
	select {
	case read := <-done:
		return read.data, InFile(path, read.err)
	case <-cmd.Context().Done():
		return nil, cmd.Context().Err()
	}
}

func readAtMost(input io.Reader, path string, maxBytes int) ([]byte, error) {
	if path != StandardStream {
		file, err := os.Open(path)
		if err != nil {
			return nil, cannot("read", err)
		}
		defer file.Close()
		input = file
	}
	data, err := io.ReadAll(io.LimitReader(input, int64(maxBytes)+1))
	if err != nil {
		return nil, cannot("read", err)
	}
	if len(data) > maxBytes {
		return nil, fault.New(fault.TooLarge, "the file is larger than the limit of %d bytes; use a smaller one, or raise --max-bytes", maxBytes)
	}
	return data, nil
}

// cannot words a failure of the file system without the path, which the message starts with already.
func cannot(verb string, err error) error {
	if withPath, ok := errors.AsType[*fs.PathError](err); ok {
		err = withPath.Err
	}
	return fmt.Errorf("cannot %s it (%w); check the path and its permissions", verb, err)
}
