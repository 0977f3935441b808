package pipeline

import (
	"strconv"

	"quboscope/internal/pipeline/encode"
	"quboscope/internal/pipeline/explain"
	"quboscope/internal/pipeline/flatzinc"
	"quboscope/internal/pipeline/intset"
	"quboscope/internal/pipeline/penalty"
	"quboscope/internal/qubo"
)

// Adopted is the profile of a QUBO that came without a model. It cannot be asked for.
const Adopted Profile = "qubo"

// Adopt presents a person's own QUBO as a conversion, so that every view and sampler takes it.
// Its model has a 0..1 variable for each bit, no constraint, and the energy to minimise.
// Bits that names does not cover are called x0, x1, ….
func Adopt(matrix *qubo.Matrix, names []string) *Conversion {
	bit, reach := intset.Interval(0, 1), matrix.Magnitude()
	model := &flatzinc.Model{Sense: flatzinc.Minimize, Objective: flatzinc.Atom{Var: flatzinc.VarID(matrix.Bits)}}
	result := &penalty.Result{Layout: &penalty.Layout{Objective: matrix.Layer, ObjectiveFloor: -reach, ObjectiveCeiling: reach}}
	for i := range matrix.Bits {
		id, name := flatzinc.VarID(i), "x"+strconv.Itoa(i)
		if i < len(names) {
			name = names[i]
		}
		model.Variables = append(model.Variables, flatzinc.Variable{Name: name, Label: name, Domain: bit})
		model.Outputs = append(model.Outputs, flatzinc.Output{Name: name, Items: []flatzinc.Atom{{Var: id}}})
		result.Bits = append(result.Bits, penalty.BitInfo{Name: name, Register: i})
		result.Registers = append(result.Registers, penalty.Register{
			Name: name, Role: penalty.RoleVariable, Encoding: encode.New(encode.Binary, bit, qubo.Bit(i)), Var: id, Origin: id.Origin(),
		})
		result.Readings = append(result.Readings, penalty.Reading{Domain: bit, Registers: []int{i}})
	}
	energies := intset.Interval(-reach, reach)
	model.Variables = append(model.Variables, flatzinc.Variable{Name: "(energy)", Label: "(energy)", Domain: energies, Introduced: true})
	result.Readings = append(result.Readings, penalty.Reading{Domain: energies, Derived: true})
	result.Read = func(x qubo.State) flatzinc.Assignment {
		values := make(flatzinc.Assignment, 0, len(x)+1)
		for _, value := range x {
			values = append(values, flatzinc.Value{Known: true, Int: int64(value)})
		}
		return append(values, flatzinc.Value{Known: true, Int: matrix.Energy(x)})
	}
	result.Explain = func(flatzinc.Origin) explain.Step {
		return explain.Step{Title: "A QUBO of your own", Why: "It came as a matrix, so there is no model to expand."}
	}
	return newConversion(model, Adopted, result)
}
