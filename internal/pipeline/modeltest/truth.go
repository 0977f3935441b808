// Package modeltest is the independent truth that conversions are tested against: it makes small random models,
// lists their solutions by the checker alone, and verifies the promise on a conversion's bit strings.
package modeltest

import (
	"testing"

	"quboscope/internal/pipeline/enumerate"
	"quboscope/internal/pipeline/flatzinc"
)

// Parse reads a model that must be valid.
func Parse(t testing.TB, source string) *flatzinc.Model {
	t.Helper()
	model, err := flatzinc.Parse([]byte(source))
	if err != nil {
		t.Fatalf("%v\n%s", err, source)
	}
	return model
}

// Truth is what enumeration knows of a model.
type Truth struct {
	// Outputs holds each solution as [flatzinc.Model.FormatSolution] prints it, with the best objective behind it.
	Outputs map[string]int64
	// Optimum is the best objective, which is 0 for satisfy and where there is no solution.
	Optimum int64
}

// Satisfiable reports whether the model has a solution.
func (t Truth) Satisfiable() bool { return len(t.Outputs) > 0 }

// Solve enumerates a small model.
func Solve(model *flatzinc.Model) Truth {
	truth := Truth{Outputs: map[string]int64{}}
	for values := range enumerate.Solutions(model) {
		truth.add(model, values)
	}
	return truth
}

func (t *Truth) add(model *flatzinc.Model, values flatzinc.Assignment) {
	output, objective := model.FormatSolution(values), values.Of(model.Objective).Int
	if !t.Satisfiable() || cost(model, objective) < cost(model, t.Optimum) {
		t.Optimum = objective
	}
	if best, seen := t.Outputs[output]; !seen || cost(model, objective) < cost(model, best) {
		t.Outputs[output] = objective
	}
}

func cost(model *flatzinc.Model, objective int64) int64 {
	if model.Sense == flatzinc.Maximize {
		return -objective
	}
	return objective
}
