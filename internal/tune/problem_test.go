package tune

import (
	"reflect"
	"testing"

	"quboscope/internal/pipeline"
	"quboscope/internal/qubo"
	"quboscope/internal/sampler/structured"
)

func TestAnArrayOfSetsIsAGridOfMembers(t *testing.T) {
	c := convert(t, `var set of 1..3: s; var set of 2..3: u;
array [1..2] of var set of int: both :: output_array([1..2]) = [s,u];
constraint set_in(2, s);
solve satisfy;`)
	const none = structured.NoCell
	want := []structured.Grid{{Sizes: []int{2, 3}, Cells: []qubo.Bit{0, none, 1, none, 2, 3}}}
	if got := grids(c); !reflect.DeepEqual(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

// lookUp makes x one-hot, over 24 values. Its optimum is 1.
const lookUp = `var 1..24: x :: output_var; var 1..9: y :: output_var;
constraint array_int_element(x, [3,9,4,2,5,9,2,6,5,3,5,8,9,7,9,3,2,3,8,4,6,1,6,4], y);
solve minimize y;`

func TestTheTwinIsBinaryAndGivesCheckedSolutions(t *testing.T) {
	c, solving := convert(t, lookUp), Solving{Limits: pipeline.DefaultLimits()}
	twin := newTwin(t.Context(), c, solving)
	if twin == nil || c.Registers[0].Count != 24 || twin.Registers[0].Count != 5 {
		t.Fatalf("the twin of %+v is %+v", c.Registers[0], twin)
	}
	var best int64
	s := newSolver(t.Context(), c, solving, func(solution Solution) { best = *solution.Objective }, func() {})
	if _, err := s.twinTactic(0).slice(t.Context()); err != nil || best != 1 || s.outcome.Proof != provedByBound || s.evidence.Solved {
		t.Errorf("got %d, %+v and %v; the twin's states must stay out of the evidence %+v", best, s.outcome, err, s.evidence)
	}
	if solving.Options = options(t, "encoding", "x=one-hot"); newTwin(t.Context(), c, solving) != nil {
		t.Error("the user's encoding is overruled")
	}
}
