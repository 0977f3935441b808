package tune

import (
	"context"
	"maps"
	"reflect"
	"slices"
	"testing"
	"time"

	"quboscope/internal/pipeline"
	"quboscope/internal/pipeline/flatzinc"
	"quboscope/internal/sampler"
)

// patience is a budget that no test should use up.
const patience = 2 * time.Minute

func solve(t *testing.T, c *pipeline.Conversion, solving Solving) (solutions []Solution, outcome Outcome) {
	t.Helper()
	solving.Budget = patience
	outcome, err := Solve(t.Context(), c, solving, func(s Solution) { solutions = append(solutions, s) })
	if err != nil {
		t.Fatal(err)
	}
	return solutions, outcome
}

// reach solves until an objective is reached, and reports whether it was.
func reach(t testing.TB, c *pipeline.Conversion, solving Solving, optimum *int64) (reached bool) {
	t.Helper()
	ctx, stop := context.WithCancel(t.Context())
	defer stop()
	_, err := Solve(ctx, c, solving, func(s Solution) {
		if reached = optimum == nil || *s.Objective == *optimum; reached {
			stop()
		}
	})
	if err != nil {
		t.Fatal(err)
	}
	return reached
}

func TestSolveAgreesWithEnumeration(t *testing.T) {
	for c, truth := range smallModels(t, fewerInRace(400), 16) {
		solutions, outcome := solve(t, c, Solving{Threads: 2})
		var printed []string
		for _, solution := range solutions {
			printed = append(printed, c.Model.FormatSolution(solution.Values))
		}
		slices.Sort(printed)
		switch {
		case outcome.Proof == "" || truth.Satisfiable() != (len(solutions) > 0):
			t.Fatalf("got %d solutions and %+v\n%s", len(solutions), outcome, c.Model.Text)
		case c.Model.Sense == flatzinc.Satisfy && !slices.Equal(printed, slices.Sorted(maps.Keys(truth.Outputs))):
			t.Fatalf("got %q, want %v\n%s", printed, truth.Outputs, c.Model.Text)
		case c.Model.Sense != flatzinc.Satisfy && truth.Satisfiable() && *solutions[len(solutions)-1].Objective != truth.Optimum:
			t.Fatalf("got %d, want %d\n%s", *solutions[len(solutions)-1].Objective, truth.Optimum, c.Model.Text)
		}
	}
}

func TestSolveReachesTheCorpusOptima(t *testing.T) {
	for _, model := range corpusModels(t) {
		if !reach(t, corpus(t, model.name), Solving{Budget: patience}, model.optimum) {
			t.Errorf("%s is not solved", model.name)
		}
	}
}

func TestEverySamplerSolvesAlone(t *testing.T) {
	c := convert(t, knapsack)
	for _, name := range SamplerNames() {
		for _, weights := range []string{"tuned", "proven"} {
			if !reach(t, c, Solving{Options: options(t, "weights", weights), Sampler: name, Budget: patience}, new(int64(13))) {
				t.Errorf("%s misses the optimum under %s weights", name, weights)
			}
		}
	}
}

func TestASeedRepeatsItsSolutions(t *testing.T) {
	c := corpus(t, "queens_20")
	first, outcome := solve(t, c, Solving{Seed: 1, Wanted: 5})
	again, _ := solve(t, c, Solving{Seed: 1, Wanted: 5})
	other, _ := solve(t, c, Solving{Seed: 2, Wanted: 5})
	if len(first) != 5 || outcome.Proof != "" || !reflect.DeepEqual(first, again) || reflect.DeepEqual(first, other) {
		t.Errorf("got %d solutions and %+v, or the seed does not decide them", len(first), outcome)
	}
}

func TestSolveNeedsNoProvenWeights(t *testing.T) {
	c := convert(t, `var 0..1000: x; var 0..1000: y; var 0..1000: z; var int: cost;
constraint int_lin_eq([1009,1013,1019], [x,y,z], 1000000);
constraint int_lin_eq([1000000007,1000000009,3000000019,-1], [x,y,z,cost], 0);
solve minimize cost;`)
	if _, err := c.Weigh(pipeline.Options{}); err == nil {
		t.Fatal("the proven weights fit 64 bits, so this model tests nothing")
	}
	if solutions, _ := solve(t, c, Solving{Wanted: 1}); len(solutions) != 1 {
		t.Error("no solution")
	}
	if investigate(t, c).Advised == nil {
		t.Error("tuning finds no weights that fit")
	}
}

func TestSolveRefusesBadSettings(t *testing.T) {
	for _, solving := range []Solving{{Sampler: "magic"}, {Options: options(t, "weight", "nothing=2")}} {
		solving.Budget = patience
		if _, err := Solve(t.Context(), convert(t, knapsack), solving, func(Solution) {}); err == nil {
			t.Errorf("%+v is accepted", solving)
		}
	}
}

func TestTheStructuredSamplerPassesHighWalls(t *testing.T) {
	q := weigh(t, corpus(t, "assignment"), "weights", "1000000")
	var runs [2]*sampler.Result
	for k := range runs {
		var err error
		if runs[k], err = Sample(t.Context(), q, sampler.Config{Sampler: "structured", Reads: 8, Sweeps: 300, Threads: k + 1}, nil); err != nil {
			t.Fatal(err)
		}
	}
	if best := runs[0].Best(); best.Energy != 41 || q.Matrix.Energy(best.State) != 41 || !reflect.DeepEqual(runs[0].Samples, runs[1].Samples) {
		t.Errorf("the best energy is %d, want 41; or the threads change the samples", best.Energy)
	}
}
