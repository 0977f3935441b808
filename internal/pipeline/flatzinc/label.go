package flatzinc

import (
	"strconv"
	"strings"

	"quboscope/internal/pipeline/intset"
)

// label names variables after their places in arrays. An output array names all its members that are not
// printed under a name of their own; any other array of the user's names those that the compiler named.
func (b *builder) label() {
	printed := make([]bool, len(b.model.Variables))
	for _, output := range b.model.Outputs {
		if output.Dims == nil && output.Items[0].IsVar() && !isGenerated(output.Name) {
			printed[output.Items[0].Var] = true
		}
	}
	for _, output := range b.model.Outputs {
		if output.Dims != nil {
			b.labelMembers(Array{output.Name, output.Items}, output.Dims, func(id VarID) bool { return !printed[id] })
		}
	}
	for _, array := range b.model.Arrays {
		if !isGenerated(array.Name) {
			b.labelMembers(array, flat(len(array.Items)), func(id VarID) bool { return isGenerated(b.model.Variables[id].Name) })
		}
	}
}

func (b *builder) labelMembers(array Array, dims []intset.Range, renames func(VarID) bool) {
	at := b.symbols[array.Name].place
	for i, item := range array.Items {
		if !item.IsVar() || b.model.Variables[item.Var].Array != "" {
			continue
		}
		variable := &b.model.Variables[item.Var]
		variable.Array = array.Name
		// JSON allows any name, so a label may be taken.
		if label := memberLabel(array.Name, dims, i); renames(item.Var) && b.symbols[label] == nil {
			b.expand(len(label), at)
			variable.Label = label
		}
	}
}

// memberLabel names the member at a position, counted from 0 in row-major order, as cell[2,3].
func memberLabel(array string, dims []intset.Range, position int) string {
	indices := make([]string, len(dims))
	rest := int64(position)
	for d := len(dims) - 1; d >= 0; d-- {
		size := dims[d].Hi - dims[d].Lo + 1
		indices[d] = strconv.FormatInt(dims[d].Lo+rest%size, 10)
		rest /= size
	}
	return array + "[" + strings.Join(indices, ",") + "]"
}

// isGenerated recognises the names that MiniZinc 2 and MiniZinc 1 make up.
func isGenerated(name string) bool {
	return strings.HasPrefix(name, "X_INTRODUCED_") || strings.Contains(name, "____")
}
