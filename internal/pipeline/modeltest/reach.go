package modeltest

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"quboscope/internal/pipeline/enumerate"
	"quboscope/internal/pipeline/flatzinc"
	"quboscope/internal/pipeline/intset"
	"quboscope/internal/pipeline/penalty"
	"quboscope/internal/qubo"
)

// Reaches verifies points 2 and 3 of the promise for one solution of a model that is too large to enumerate:
// it writes the values into the variables' bits, and searches the other bits for a string of penalty 0.
// It returns nil, [ErrUndecided], or what is wrong.
func Reaches(model *flatzinc.Model, solution flatzinc.Assignment, result *penalty.Result) error {
	const nodesPerBit = 4 // most helper bits follow from the others
	v := verifier{model: model, Result: result}
	x, complete := enumerate.Complete(context.Background(), v.Layout, v.bitsOf(solution), nodesPerBit*(len(v.Bits)+100))
	switch {
	case x == nil && complete:
		return errors.New("point 3: no string of penalty 0 gives the solution\n" + model.FormatSolution(solution))
	case x == nil:
		return ErrUndecided
	}
	values := v.Read(x)
	if err := v.judge(x, values); err != nil {
		return fmt.Errorf("point 2: %w", err)
	}
	if model.FormatSolution(values) != model.FormatSolution(solution) {
		return ErrUndecided // bits that belong to no variable went another way
	}
	return nil
}

// bitsOf returns a state in which the registers of the variables that have values are set, and all else is open.
func (v verifier) bitsOf(values flatzinc.Assignment) qubo.State {
	x := slices.Repeat(qubo.State{enumerate.Open}, len(v.Bits))
	for id, reading := range v.Readings {
		for _, position := range reading.Registers {
			switch register, value := &v.Registers[position], values[id]; {
			case !value.Known:
			case v.model.Variables[id].Type != flatzinc.Set:
				register.Write(x, value.Int)
			case v.memberOf(flatzinc.VarID(id), register).Within(value.Set):
				register.Write(x, 1)
			default:
				register.Write(x, 0)
			}
		}
	}
	return x
}

// memberOf returns what a set variable gains when one of its registers goes from 0 to 1.
func (v verifier) memberOf(id flatzinc.VarID, register *penalty.Register) intset.Set {
	x := make(qubo.State, len(v.Bits))
	for i := range v.Registers {
		v.Registers[i].Write(x, 0)
	}
	without := v.Read(x)[id].Set
	register.Write(x, 1)
	return v.Read(x)[id].Set.Minus(without)
}
