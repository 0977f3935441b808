// Package enumerate lists the solutions of a small model, and the bit strings of its conversion that have no penalty.
// It relies on the checker and the layers alone, so the two lists can vouch for a conversion.
package enumerate

import (
	"iter"
	"slices"

	"quboscope/internal/pipeline/check"
	"quboscope/internal/pipeline/flatzinc"
	"quboscope/internal/pipeline/intset"
)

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
		choices[i] = Values(&model.Variables[i])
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

// Values lists what a variable can hold. It panics beyond about a million values.
func Values(variable *flatzinc.Variable) []flatzinc.Value {
	const mostValues, mostMembers = 1 << 20, 20
	if size := variable.Domain.Size(); size > mostValues || variable.Type == flatzinc.Set && size > mostMembers {
		panic("enumerate: too many values to enumerate for " + variable.Name)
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
