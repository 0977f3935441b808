package pipeline

import (
	"quboscope/internal/pipeline/flatzinc"
	"quboscope/internal/qubo"
)

// Parts are the registers and penalties that one item of the model caused, as positions in the layout.
type Parts struct {
	Registers, Penalties []int
	Bits                 int
}

// PartsOf returns what an item caused.
func (c *Conversion) PartsOf(origin flatzinc.Origin) Parts {
	if parts := c.byOrigin()[origin]; parts != nil {
		return *parts
	}
	return Parts{}
}

// LayerOf returns the unweighted sum of the layers that an item caused; for the objective, that layer too.
// Its only error is an overflow.
func (c *Conversion) LayerOf(origin flatzinc.Origin) (*qubo.Matrix, error) {
	var layers []qubo.Scaled
	if origin == flatzinc.ObjectiveOrigin {
		layers = append(layers, qubo.Scaled{Layer: c.Objective, Factor: 1})
	}
	for _, position := range c.PartsOf(origin).Penalties {
		layers = append(layers, qubo.Scaled{Layer: c.Penalties[position].Layer, Factor: 1})
	}
	return qubo.Sum(len(c.Bits), layers)
}

func (c *Conversion) indexParts() map[flatzinc.Origin]*Parts {
	index := map[flatzinc.Origin]*Parts{}
	of := func(origin flatzinc.Origin) *Parts {
		if index[origin] == nil {
			index[origin] = &Parts{}
		}
		return index[origin]
	}
	for i := range c.Registers {
		parts := of(c.Registers[i].Origin)
		parts.Registers = append(parts.Registers, i)
		parts.Bits += c.Registers[i].Count
	}
	for i := range c.Penalties {
		parts := of(c.Penalties[i].Origin)
		parts.Penalties = append(parts.Penalties, i)
	}
	return index
}
