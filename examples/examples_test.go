package examples

import (
	"fmt"
	"io/fs"
	"os/exec"
	"strings"
	"testing"

	"quboscope/internal/pipeline"
	"quboscope/internal/sampler"
	"quboscope/internal/testenv"
)

func TestEveryFileIsInTheCatalogue(t *testing.T) {
	names, err := fs.Glob(files, "*")
	if err != nil || len(names) != 2*len(All()) {
		t.Errorf("%d files for %d examples (%v)", len(names), len(All()), err)
	}
	if first := Starters()[0]; first.ID != defaultID || !first.Starter {
		t.Errorf("the starters begin with %q", first.ID)
	}
}

func TestGecodeConfirmsEachOptimum(t *testing.T) {
	minizinc := testenv.Program(t, "minizinc")
	for _, example := range All() {
		t.Run(example.ID, func(t *testing.T) {
			output, err := exec.Command(minizinc, "--solver", "gecode", "-G", "std", "--output-objective", example.ID+".mzn").Output()
			want := "\n----------\n"
			if example.Optimum != nil {
				want = fmt.Sprintf("_objective = %d;%s==========", *example.Optimum, want)
			}
			if err != nil || !strings.Contains(string(output), want) {
				t.Errorf("got %s (%v), want %s", output, err, want)
			}
		})
	}
}

// A newcomer presses Run with no settings, so that is what has to work.
func TestEachAnnealsToItsOptimum(t *testing.T) {
	for _, example := range All() {
		t.Run(example.ID, func(t *testing.T) {
			conversion, err := pipeline.Convert(t.Context(), []byte(example.FlatZinc), pipeline.Options{}, pipeline.DefaultLimits())
			if err != nil {
				t.Fatal(err)
			}
			q, err := conversion.Weigh(pipeline.Options{})
			if err != nil {
				t.Fatal(err)
			}
			result, err := sampler.Run(t.Context(), q.Matrix, sampler.Config{Seed: 1}, nil)
			if err != nil {
				t.Fatal(err)
			}
			best := q.Decode(result.Best().State)
			if !best.Feasible() || example.Optimum != nil && best.Objective.Int != *example.Optimum {
				t.Errorf("the best sample breaks %v and has the objective %d", best.Broken, best.Objective.Int)
			}
		})
	}
}
