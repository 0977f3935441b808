package runs

import (
	"strings"

	"quboscope/internal/pipeline"
	"quboscope/internal/pipeline/flatzinc"
)

// NoValue stands where the bits encode no value.
const NoValue = "?"

// Outputs returns what a sample shows: the model's outputs or, where it has none, the variables that its author declared.
// The variables of a bare QUBO are its bits, so it has none.
func Outputs(c *pipeline.Conversion) []flatzinc.Output {
	if c.Profile == pipeline.Adopted {
		return nil
	}
	if len(c.Model.Outputs) > 0 {
		return c.Model.Outputs
	}
	var declared []flatzinc.Output
	for id := range c.Model.Variables {
		if v := &c.Model.Variables[id]; !v.Introduced {
			declared = append(declared, flatzinc.Output{Name: v.Label, Type: v.Type, Items: []flatzinc.Atom{{Var: flatzinc.VarID(id)}}})
		}
	}
	return declared
}

// Values writes the first values of some outputs, flat and in order.
func Values(outputs []flatzinc.Output, assignment flatzinc.Assignment, most int) []string {
	var values []string
	for _, output := range outputs {
		for _, item := range output.Items {
			if len(values) == most {
				return values
			}
			values = append(values, ValueText(output.Type, assignment.Of(item)))
		}
	}
	return values
}

// ValueText writes a value for a page. A large set is cut short.
func ValueText(of flatzinc.Type, value flatzinc.Value) string {
	if !value.Known {
		return NoValue
	}
	text := value.Set.String()
	if of != flatzinc.Set {
		text = value.Format(of)
	}
	return strings.ReplaceAll(text, "-", "−")
}
