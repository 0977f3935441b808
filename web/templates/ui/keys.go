package ui

import (
	"fmt"

	"quboscope/internal/pipeline/flatzinc"
	"quboscope/internal/qubo"
)

// The keys below name what can be selected. An element with data-select="KEY" lights up with that thing
// and selects it on a click. Links store keys, so their forms never change.

// OriginKey returns "variable:N", "constraint:N" or "objective". N counts from 1, as in the weight options.
func OriginKey(origin flatzinc.Origin) string {
	switch origin.Kind {
	case flatzinc.OriginVariable:
		return fmt.Sprint("variable:", origin.Index+1)
	case flatzinc.OriginConstraint:
		return fmt.Sprint("constraint:", origin.Index+1)
	default:
		return "objective"
	}
}

// BitKey returns "bit:N". N counts from 0, as in the exports.
func BitKey(bit qubo.Bit) string { return fmt.Sprint("bit:", bit) }

// CellKey returns "cell:I,J", with I ≤ J.
func CellKey(i, j qubo.Bit) string { return fmt.Sprintf("cell:%d,%d", min(i, j), max(i, j)) }
