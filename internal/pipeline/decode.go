package pipeline

import (
	"quboscope/internal/pipeline/check"
	"quboscope/internal/pipeline/flatzinc"
	"quboscope/internal/qubo"
)

// Decoded is a state read as the model's variables, with the checker's verdict on them.
type Decoded struct {
	Values flatzinc.Assignment
	// Broken lists the constraints that fail, and the variables that have no value or one outside their domain.
	Broken []flatzinc.Origin
	// Objective is the objective's value, which is unknown for satisfy.
	Objective flatzinc.Value
}

// Feasible reports whether the values are a solution.
func (d Decoded) Feasible() bool { return len(d.Broken) == 0 }

// Decode reads a state of the conversion's length.
func (c *Conversion) Decode(x qubo.State) Decoded {
	decoded := Decoded{Values: c.Read(x)}
	decoded.Broken = check.Broken(c.Model, decoded.Values)
	if c.Model.Sense != flatzinc.Satisfy {
		decoded.Objective = decoded.Values.Of(c.Model.Objective)
	}
	return decoded
}

// Cost returns what is minimised for an objective's value: the value, negated for maximize.
func (c *Conversion) Cost(objective int64) int64 {
	if c.Model.Sense == flatzinc.Maximize {
		return -objective
	}
	return objective
}
