package tune

import (
	"fmt"

	"quboscope/internal/checked"
	"quboscope/internal/qubo"
)

const (
	// noisyRatio is where the smallest coefficient falls under 1% of the largest, the order of an analogue annealer's errors.
	noisyRatio = 100
	// exactFloat is the last whole number before a float64 begins to skip some.
	exactFloat = 1 << 53
)

// Precision warns of what other samplers would lose of a matrix.
func Precision(matrix *qubo.Matrix) []string {
	warnings := []string{}
	largest, smallest := matrix.Largest(), leastCoefficient(matrix)
	if ratio := largest / smallest; ratio > noisyRatio {
		warnings = append(warnings, fmt.Sprintf("The largest coefficient is %d times the smallest. An analogue annealer's errors are "+
			"around 1%% of the largest, so the smallest would drown in them; lower weights or the unary or domain-wall encoding may narrow the range.", ratio))
	}
	if largest > exactFloat {
		warnings = append(warnings, "Some coefficients pass 2^53, so a tool that reads them as floating-point numbers rounds them; use lower weights or narrower domains.")
	} else if matrix.Magnitude() > exactFloat {
		warnings = append(warnings, "Energies can pass 2^53, so a tool that adds them up as floating-point numbers may round them; use lower weights or narrower domains.")
	}
	return warnings
}

// leastCoefficient returns the least |q|, or 1 if there are no terms.
func leastCoefficient(matrix *qubo.Matrix) int64 {
	least := max(matrix.Largest(), 1)
	for _, t := range matrix.Terms {
		least = min(least, checked.Abs(t.Q))
	}
	return least
}
