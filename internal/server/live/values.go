package live

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"quboscope/internal/pipeline"
	"quboscope/internal/pipeline/flatzinc"
	"quboscope/internal/pipeline/intset"
	"quboscope/internal/runs"
	view "quboscope/web/templates/live"
	"quboscope/web/templates/ui"
)

// valuesOf lays out the first values of a sample, in the order of [runs.Values].
func valuesOf(c *pipeline.Conversion, decoded pipeline.Decoded, most int) view.Values {
	var values view.Values
	blamed := blamedBy(c.Model, decoded.Broken)
	for _, output := range runs.Outputs(c) {
		shown := output.Items[:min(len(output.Items), most)]
		most -= len(shown)
		values.Omitted += len(output.Items) - len(shown)
		if len(shown) == 0 {
			continue
		}
		cells := make([]view.Cell, len(shown))
		flags := output.Dims != nil && holdsFlags(c.Model, output.Type, shown)
		for k, item := range shown {
			cells[k] = view.Cell{Text: runs.ValueText(output.Type, decoded.Values.Of(item)), Flag: flags, Blamed: blamed[item.Var]}
			if item.IsVar() {
				cells[k].Key = ui.OriginKey(item.Var.Origin())
			}
		}
		values.Variables = append(values.Variables, arrange(output, cells))
	}
	return values
}

// blamedBy returns the variables that broken items mention. A long row would blame everyone, and so blames no one.
func blamedBy(m *flatzinc.Model, broken []flatzinc.Origin) map[flatzinc.VarID]bool {
	const mostMentioned = 4
	blamed := map[flatzinc.VarID]bool{}
	for _, origin := range broken {
		if origin.Kind == flatzinc.OriginVariable {
			blamed[flatzinc.VarID(origin.Index)] = true
			continue
		}
		c := &m.Constraints[origin.Index]
		var mentioned []flatzinc.VarID
		for i, arg := range c.Args {
			atoms := arg.Items
			if !c.Params[i].Array {
				atoms = []flatzinc.Atom{arg.Atom}
			}
			for _, atom := range atoms {
				if atom.IsVar() {
					mentioned = append(mentioned, atom.Var)
				}
			}
		}
		if len(mentioned) <= mostMentioned {
			for _, v := range mentioned {
				blamed[v] = true
			}
		}
	}
	return blamed
}

func holdsFlags(m *flatzinc.Model, of flatzinc.Type, items []flatzinc.Atom) bool {
	bit := intset.Interval(0, 1)
	return of != flatzinc.Set && !slices.ContainsFunc(items, func(item flatzinc.Atom) bool {
		if item.IsVar() {
			return !m.Variables[item.Var].Domain.Within(bit)
		}
		return !bit.Contains(item.Int)
	})
}

// arrange shapes the first cells of an output, and labels them.
func arrange(output flatzinc.Output, cells []view.Cell) view.Variable {
	variable := view.Variable{Name: output.Name}
	if output.Dims == nil {
		cells[0].Label = output.Name
		variable.Scalar = &cells[0]
		return variable
	}
	last := len(output.Dims) - 1
	for k, cell := range cells {
		indices := indicesOf(output.Dims, k)
		cell.Label, cell.Index = fmt.Sprintf("%s[%s]", output.Name, joined(indices)), indices[last]
		if last == 0 {
			variable.List = append(variable.List, cell)
		} else {
			variable.Tables = place(variable.Tables, output.Dims, indices, cell)
		}
	}
	return variable
}

// place adds the next cell, in row-major order, starting a row or a table where one is due.
func place(tables []view.Table, dims []intset.Range, indices []int64, cell view.Cell) []view.Table {
	row, column := len(dims)-2, len(dims)-1
	startsRow, inFirstRow := indices[column] == dims[column].Lo, indices[row] == dims[row].Lo
	if startsRow && inFirstRow {
		tables = append(tables, view.Table{})
		if row > 0 {
			tables[len(tables)-1].Caption = "[" + joined(indices[:row]) + ",·,·]"
		}
	}
	table := &tables[len(tables)-1]
	if inFirstRow {
		table.Columns = append(table.Columns, indices[column])
	}
	if startsRow {
		table.Rows = append(table.Rows, view.Row{Index: indices[row]})
	}
	cells := &table.Rows[len(table.Rows)-1].Cells
	*cells = append(*cells, cell)
	return tables
}

func indicesOf(dims []intset.Range, position int) []int64 {
	indices, rest := make([]int64, len(dims)), int64(position)
	for d, dim := range slices.Backward(dims) {
		length := dim.Hi - dim.Lo + 1
		indices[d], rest = dim.Lo+rest%length, rest/length
	}
	return indices
}

func joined(indices []int64) string {
	texts := make([]string, len(indices))
	for i, index := range indices {
		texts[i] = strconv.FormatInt(index, 10)
	}
	return strings.Join(texts, ",")
}
