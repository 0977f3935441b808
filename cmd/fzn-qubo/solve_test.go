//go:build unix

package main

import (
	"bufio"
	"io"
	"os"
	"os/exec"
	"strings"
	"syscall"
	"testing"

	"quboscope/internal/testenv"
)

func TestASignalEndsTheSearchWithItsBestSolution(t *testing.T) {
	for _, signal := range []os.Signal{syscall.SIGINT, syscall.SIGTERM} {
		// The structured sampler alone proves nothing, so only the signal ends this search.
		cmd := exec.CommandContext(t.Context(), "fzn-qubo", "-v", "-t", "600000", "--sampler", "structured", testenv.Corpus(t, "tsp.fzn"))
		var output strings.Builder
		cmd.Stdout = &output
		log, err := cmd.StderrPipe()
		if err == nil {
			err = cmd.Start()
		}
		if err != nil {
			t.Fatal(err)
		}
		for lines := bufio.NewScanner(log); lines.Scan(); {
			if strings.Contains(lines.Text(), "found objective") {
				break
			}
		}
		if err := cmd.Process.Signal(signal); err != nil {
			t.Fatal(err)
		}
		_, _ = io.Copy(io.Discard, log)
		if err := cmd.Wait(); err != nil || !strings.HasPrefix(output.String(), "city = ") || !strings.HasSuffix(output.String(), ");\n----------\n") {
			t.Errorf("after %v: %v, with the output %q", signal, err, output.String())
		}
	}
}

func TestTheTimeLimitCoversReadingTheModel(t *testing.T) {
	cmd := exec.CommandContext(t.Context(), "fzn-qubo", "-t", "20", "-")
	if _, err := cmd.StdinPipe(); err != nil { // which stays open and empty
		t.Fatal(err)
	}
	if output, err := cmd.Output(); err != nil || string(output) != "=====UNKNOWN=====\n" {
		t.Errorf("got %q and %v", output, err)
	}
}
