package main

import (
	"bufio"
	"context"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"
	"testing"

	"quboscope/internal/testenv"
)

// untilStopped is a time limit that no test waits for.
const untilStopped = "300000"

// miniZincCommand installs the solver in a new home folder, and returns the real MiniZinc ready to run it.
func miniZincCommand(t *testing.T, args ...string) *exec.Cmd {
	t.Helper()
	program, home := testenv.Program(t, "minizinc"), t.TempDir()
	environment := append(os.Environ(), "HOME="+home, "APPDATA="+home, "MZN_SOLVER_PATH=")
	install := exec.CommandContext(t.Context(), "fzn-qubo", "install-solver")
	install.Env = environment
	if printed, err := install.CombinedOutput(); err != nil {
		t.Fatalf("%v: %s", err, printed)
	}
	// A kill would leave the solver running, so MiniZinc is always ended by a signal that it passes on.
	command := exec.CommandContext(context.WithoutCancel(t.Context()), program, append([]string{"--solver", "quboscope"}, args...)...)
	command.Env, command.Dir = environment, filepath.Join("testdata", "minizinc")
	return command
}

// signalAfter runs a command until a line holds some text, sends it a signal, and returns all that it printed.
func signalAfter(t *testing.T, command *exec.Cmd, text string, signal os.Signal) string {
	t.Helper()
	pipe, err := command.StdoutPipe()
	if command.Stderr = command.Stdout; err == nil {
		err = command.Start()
	}
	if err != nil {
		t.Fatal(err)
	}
	var printed strings.Builder
	seen := false
	for lines := bufio.NewScanner(pipe); lines.Scan(); {
		printed.WriteString(lines.Text() + "\n")
		if !seen && strings.Contains(lines.Text(), text) {
			seen = true
			_ = command.Process.Signal(signal) // it has ended already if it proved the optimum
		}
	}
	_ = command.Wait() // the status is in command.ProcessState
	if !seen {
		t.Fatalf("no line holds %q:\n%s", text, printed.String())
	}
	return printed.String()
}

// The optima are Gecode's.
func TestMiniZincReachesTheOptimumAndPrintsTheModelsOutput(t *testing.T) {
	for files, optimum := range map[string]string{
		"duties.mzn duties.dzn": "Ada cooks, Bo shops, Cy cleans, Di washes: 11 minutes",
		"rota.mzn":              "cost 14",
		"committee.mzn":         "{1,3,5} score 17",
	} {
		t.Run(files, func(t *testing.T) {
			command := miniZincCommand(t, append(strings.Fields(files), "--intermediate", "--time-limit", untilStopped)...)
			printed := signalAfter(t, command, optimum, os.Interrupt)
			if last := strings.TrimSuffix(printed, "==========\n"); !strings.HasSuffix(last, optimum+"\n----------\n") {
				t.Errorf("the optimum is not the last solution:\n%s", printed)
			}
		})
	}
}

// MiniZinc kills a solver that takes over 200 ms to answer a signal, as one may on a busy machine.
// So here the test sends the signals that MiniZinc would.
func TestSolverPrintsItsBestSolutionAfterASignal(t *testing.T) {
	flat := filepath.Join(t.TempDir(), "ruler.fzn")
	if printed, err := miniZincCommand(t, "--compile", "--no-output-ozn", "--fzn", flat, "ruler.mzn", "-D", "marks=7;longest=60").CombinedOutput(); err != nil {
		t.Fatalf("%v: %s", err, printed)
	}
	for _, signal := range []syscall.Signal{syscall.SIGINT, syscall.SIGTERM} {
		command := exec.CommandContext(t.Context(), "fzn-qubo", "-v", "-t", untilStopped, flat)
		printed := signalAfter(t, command, "found objective", signal)
		if !command.ProcessState.Success() || strings.Count(printed, "\nmark = array1d(1..7,[0,") != 1 || strings.Contains(printed, "=====") {
			t.Errorf("%v: got %v; want one solution, and no claim that it is the best:\n%s", signal, command.ProcessState, printed)
		}
	}
}

func TestMiniZincRunsToItsEnd(t *testing.T) {
	for args, want := range map[string][]string{
		"ruler.mzn -D marks=4;longest=12 -n 1 --statistics -p 2 -r 7 -f --encoding one-hot --weights 9 --time-limit " + untilStopped: {
			"--encoding", "\nruler [0, ", "%%%mzn-stat: solveTime=", "%%%mzn-stat: bits=",
		},
		// The shortest ruler of 9 marks has the length 44, which no sampler can prove.
		"ruler.mzn -D marks=9;longest=43 --time-limit 500": {"=====UNKNOWN====="},
		"pigeons.mzn --time-limit " + untilStopped:         {"=====UNSATISFIABLE====="},
		"pigeons.mzn --profile paper --max-bits 2":         {"limit of 2 bits", "=====ERROR====="},
	} {
		t.Run(args, func(t *testing.T) {
			printed, err := miniZincCommand(t, append(strings.Fields(args), "--verbose-solving")...).CombinedOutput()
			for _, text := range want {
				if !strings.Contains(string(printed), text) || (err != nil) != strings.Contains(string(printed), "=ERROR=") {
					t.Errorf("want %q, got %v:\n%s", text, err, printed)
				}
			}
		})
	}
}
