package compact_test

import (
	"fmt"
	"strings"
	"testing"

	"quboscope/internal/pipeline/compact"
	"quboscope/internal/pipeline/encode"
	"quboscope/internal/pipeline/enumerate"
	"quboscope/internal/pipeline/explain"
	"quboscope/internal/pipeline/flatzinc"
	"quboscope/internal/pipeline/guard"
	"quboscope/internal/pipeline/modeltest"
	"quboscope/internal/pipeline/penalty"
	"quboscope/internal/qubo"
)

func tryConvert(t *testing.T, model *flatzinc.Model, kind encode.Kind) (result *penalty.Result, err error) {
	g := guard.New(t.Context(), model, guard.DefaultLimits())
	defer g.Catch(&err)
	return compact.Convert(g, encode.Choice{Default: kind}), nil
}

func convert(t *testing.T, source string, kind encode.Kind) (*flatzinc.Model, *penalty.Result) {
	t.Helper()
	model := modeltest.Parse(t, source)
	result, err := tryConvert(t, model, kind)
	if err != nil {
		t.Fatalf("%v\n%s", err, source)
	}
	return model, result
}

// told returns the titles of all steps, and checks that they account for each penalty once.
func told(t *testing.T, model *flatzinc.Model, result *penalty.Result) string {
	t.Helper()
	origins := []flatzinc.Origin{flatzinc.ObjectiveOrigin}
	for id := range model.Variables {
		origins = append(origins, flatzinc.VarID(id).Origin())
	}
	for id := range model.Constraints {
		origins = append(origins, flatzinc.ConstraintID(id).Origin())
	}
	var titles []string
	shown := make([]int, len(result.Penalties))
	for _, origin := range origins {
		step := result.Explain(origin)
		for _, nested := range append([]explain.Step{step}, step.Nested...) {
			titles = append(titles, nested.Title)
			for _, row := range nested.Rows {
				for _, position := range row.Penalties {
					if result.Penalties[position].Origin == origin {
						shown[position]++
					}
				}
			}
		}
	}
	for position, count := range shown {
		if count != 1 {
			t.Errorf("the steps of its origin show penalty %d %d times\n%s", position, count, model.Text)
		}
	}
	return strings.Join(titles, "\n")
}

// settlesEverySolution checks that helper bits follow the model's own bits to penalty 0.
func settlesEverySolution(model *flatzinc.Model, result *penalty.Result) error {
	for solution := range enumerate.Solutions(model) {
		x := make(qubo.State, len(result.Bits))
		for _, register := range result.Registers {
			if register.Role == penalty.RoleVariable {
				register.Write(x, solution[register.Var].Int)
			}
		}
		result.Settle(x)
		for group, total := range result.GroupPenalties(x) {
			if total != 0 {
				return fmt.Errorf("%s is %d after settling\n%s", result.Groups[group].Name, total, model.FormatSolution(solution))
			}
		}
	}
	return nil
}
