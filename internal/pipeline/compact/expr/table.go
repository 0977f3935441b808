package expr

import (
	"slices"

	"quboscope/internal/checked"
	"quboscope/internal/fault"
)

// Column returns v's value in each row of a table, given the columns of nodes that decide it.
// It adds the columns that it works out on the way to those given.
func (g *Graph) Column(v Value, rows int, columns map[ID][]int64) []int64 {
	result := make([]int64, rows)
	g.addColumn(result, v, columns)
	return result
}

// Cells returns the work of all tables so far, counted in cells.
func (g *Graph) Cells() int { return g.cells }

// countColumn stops the conversion before one table takes too much memory, or all of them too much time.
func (g *Graph) countColumn(rows, columns int) {
	const cellsPerLookUp, heldPerTerm, filledPerTerm = 16, 2, 15
	if g.cells += cellsPerLookUp + rows; rows*columns > heldPerTerm*g.allowance() || g.cells > filledPerTerm*g.allowance() {
		g.guard.Refuse(fault.TooLarge, "needs larger tables than the limit of %d terms allows; "+
			"narrow the domains, or choose the binary encoding", g.guard.Limits.Terms)
	}
}

func (g *Graph) addColumn(total []int64, v Value, columns map[ID][]int64) {
	g.countColumn(len(total), len(columns))
	column := total // a constant ignores it
	if !v.IsConst() {
		column = g.nodeColumn(v.Node, len(total), columns)
	}
	for row := range total {
		total[row] = checked.Add(total[row], v.At(column[row]))
	}
}

func (g *Graph) nodeColumn(id ID, rows int, columns map[ID][]int64) []int64 {
	if column, known := columns[id]; known {
		return column
	}
	g.countColumn(rows, len(columns))
	n, column := &g.Nodes[id], make([]int64, rows)
	if columns[id] = column; n.Op == Sum {
		for _, term := range n.Args {
			g.addColumn(column, term, columns)
		}
		return column
	}
	// Most nodes have one operand that varies, so remembering the last spares a look-up for each row.
	row, last, lastColumn := 0, id, column
	operand := func(v Value) int64 {
		if !v.IsConst() && v.Node != last {
			last, lastColumn = v.Node, g.nodeColumn(v.Node, rows, columns)
		}
		return v.At(lastColumn[row])
	}
	for row = range column {
		column[row] = n.evaluate(operand)
	}
	return column
}

// Side is one of the two things that decide a table.
type Side struct {
	Cases   int
	Columns map[ID][]int64 // case by case
	Decides func(ID) bool  // whether a node follows from this side alone
}

// Grid returns v's value in each pair of cases, the second side's running fastest.
// What one side decides is worked out once for each of its cases, and not for each pair.
func (g *Graph) Grid(v Value, first, second Side) []int64 {
	rows, columns, seen := first.Cases*second.Cases, map[ID][]int64{}, map[ID]bool{}
	own := func(side Side, id ID) []int64 {
		if side.Columns[id] == nil && !side.Decides(id) {
			return nil
		}
		g.countColumn(rows, len(columns))
		return g.nodeColumn(id, side.Cases, side.Columns)
	}
	for stack := []Value{v}; len(stack) > 0; {
		next := stack[len(stack)-1]
		if stack = stack[:len(stack)-1]; next.IsConst() || seen[next.Node] {
			continue
		}
		seen[next.Node] = true
		if column := own(second, next.Node); column != nil {
			columns[next.Node] = slices.Repeat(column, first.Cases)
		} else if column := own(first, next.Node); column != nil {
			columns[next.Node] = stretch(column, second.Cases)
		} else {
			stack = append(stack, g.Nodes[next.Node].Args...)
		}
	}
	if v == v.Node.Value() {
		return g.nodeColumn(v.Node, rows, columns)
	}
	return g.Column(v, rows, columns)
}

// Cross writes the columns of a table that has a row for each pair of positions, the second running fastest.
func Cross(first, second []int64) (wideFirst, wideSecond []int64) {
	return stretch(first, len(second)), slices.Repeat(second, len(first))
}

// stretch repeats each entry of a column so many times.
func stretch(column []int64, times int) []int64 {
	stretched := make([]int64, 0, len(column)*times)
	for _, entry := range column {
		for range times {
			stretched = append(stretched, entry)
		}
	}
	return stretched
}
