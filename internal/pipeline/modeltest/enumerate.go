// Package modeltest is the independent truth that conversions are tested against: it makes small random models,
// lists their solutions by the checker alone, and verifies the promise on a conversion's bit strings.
package modeltest

import (
	"iter"
	"slices"
	"testing"

	"quboscope/internal/pipeline/check"
	"quboscope/internal/pipeline/flatzinc"
	"quboscope/internal/pipeline/intset"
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
	for values := range Solutions(model) {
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

// Solutions yields every solution of a model whose domains are small, each as a slice of its own.
func Solutions(model *flatzinc.Model) iter.Seq[flatzinc.Assignment] {
	// due[n] holds the constraints that can be judged once the first n variables have values.
	due := make([][]*flatzinc.Constraint, len(model.Variables)+1)
	for i := range model.Constraints {
		n := lastVariable(&model.Constraints[i]) + 1
		due[n] = append(due[n], &model.Constraints[i])
	}
	choices := make([][]flatzinc.Value, len(model.Variables))
	for i := range choices {
		choices[i] = valuesOf(&model.Variables[i])
	}
	return func(yield func(flatzinc.Assignment) bool) {
		values := make(flatzinc.Assignment, len(model.Variables))
		var extend func(n int) (goOn bool)
		extend = func(n int) bool {
			if slices.ContainsFunc(due[n], func(c *flatzinc.Constraint) bool { return !check.Holds(c, values) }) {
				return true
			}
			if n == len(values) {
				return yield(slices.Clone(values))
			}
			for _, values[n] = range choices[n] {
				if !extend(n + 1) {
					return false
				}
			}
			return true
		}
		extend(0)
	}
}

func lastVariable(c *flatzinc.Constraint) flatzinc.VarID {
	last := flatzinc.NoVar
	for _, arg := range c.Args {
		last = max(last, arg.Var)
		for _, item := range arg.Items {
			last = max(last, item.Var)
		}
	}
	return last
}

func valuesOf(variable *flatzinc.Variable) []flatzinc.Value {
	const mostValues, mostMembers = 1 << 20, 20
	if size := variable.Domain.Size(); size > mostValues || variable.Type == flatzinc.Set && size > mostMembers {
		panic("modeltest: too many values to enumerate for " + variable.Name)
	}
	var values []flatzinc.Value
	if variable.Type != flatzinc.Set {
		for number := range variable.Domain.Values() {
			values = append(values, flatzinc.Value{Known: true, Int: number})
		}
		return values
	}
	values = []flatzinc.Value{{Known: true}}
	for member := range variable.Domain.Values() {
		for _, without := range values {
			values = append(values, flatzinc.Value{Known: true, Set: without.Set.Union(intset.Of(member))})
		}
	}
	return values
}
