package ui

import (
	"fmt"
	"strconv"
	"strings"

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

// ParseOrigin reads a key of [OriginKey], if the model has that item.
func ParseOrigin(key string, model *flatzinc.Model) (flatzinc.Origin, bool) {
	kind, number, _ := strings.Cut(key, ":")
	n, err := strconv.Atoi(number)
	switch counted := err == nil && n >= 1; {
	case kind == "variable" && counted && n <= len(model.Variables):
		return flatzinc.VarID(n - 1).Origin(), true
	case kind == "constraint" && counted && n <= len(model.Constraints):
		return flatzinc.ConstraintID(n - 1).Origin(), true
	}
	return flatzinc.ObjectiveOrigin, key == "objective"
}

// ParseCell reads a key of [CellKey], or one of [BitKey] as the bit's own cell, if a matrix of some bits has it.
func ParseCell(key string, bits int) (i, j qubo.Bit, found bool) {
	if _, err := fmt.Sscanf(key, "bit:%d", &i); err == nil {
		j = i
	} else if _, err := fmt.Sscanf(key, "cell:%d,%d", &i, &j); err != nil {
		return 0, 0, false
	}
	return i, j, 0 <= i && i <= j && int(j) < bits
}
