package main

import (
	"errors"
	"os/exec"
	"strconv"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"

	"quboscope/internal/testenv"
)

func TestMain(m *testing.M) { testscript.Main(m, map[string]func(){"fzn-qubo": main}) }

func TestScripts(t *testing.T) {
	testscript.Run(t, testscript.Params{
		Dir:                 "testdata/script",
		RequireExplicitExec: true,
		Setup: func(env *testscript.Env) error {
			env.Setenv("CORPUS", testenv.Corpus(t, ""))
			env.Setenv("CASES", testenv.Cases(t, ""))
			env.Setenv("EXAMPLES", testenv.Path(t, "examples"))
			env.Values[scriptTest{}] = env.T()
			return nil
		},
		Cmds: map[string]func(*testscript.TestScript, bool, []string){"status": status, "need": need},
	})
}

// scriptTest is the key of the test that runs a script.
type scriptTest struct{}

// status runs a program and checks how it exits: status N PROGRAM ARGUMENT...
func status(ts *testscript.TestScript, _ bool, args []string) {
	got := 0
	var exit *exec.ExitError
	if err := ts.Exec(args[1], args[2:]...); errors.As(err, &exit) {
		got = exit.ExitCode()
	} else {
		ts.Check(err)
	}
	if strconv.Itoa(got) != args[0] {
		ts.Fatalf("exit status %d, want %s", got, args[0])
	}
}

// need ends a script whose program is not installed, as [testenv.Program] does: need PROGRAM
func need(ts *testscript.TestScript, _ bool, args []string) {
	test, ok := ts.Value(scriptTest{}).(testing.TB)
	if !ok {
		ts.Fatalf("the script does not run under package testing")
	}
	testenv.Program(test, args...)
}
