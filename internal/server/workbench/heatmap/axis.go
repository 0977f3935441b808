package heatmap

import (
	"cmp"

	"quboscope/internal/pipeline"
	"quboscope/internal/pipeline/flatzinc"
	"quboscope/internal/pipeline/penalty"
)

// mostLabels is how many names fit along an axis.
const mostLabels = 30

// Axis tells the page what the rows, or the columns, stand for.
type Axis struct {
	// Names give each cell's bit, or the first and the last of its bits.
	Names []string `json:"names"`
	// Borders are the cells at which a new variable or array begins.
	Borders []int `json:"borders"`

	labels []string // empty for a cell that has none
}

// run is neighbouring cells that belong to one thing.
type run struct {
	name       string
	start, end int
}

func newAxis(c *pipeline.Conversion, g Grid, first int) Axis {
	axis := Axis{Names: make([]string, g.Side), Borders: []int{}, labels: make([]string, g.Side)}
	for cell := range axis.Names {
		from := first + cell*g.Block
		axis.Names[cell] = c.Bits[from].Name
		if last := min(from+g.Block, first+g.Size) - 1; last > from {
			axis.Names[cell] += " … " + c.Bits[last].Name
		}
	}
	runsBy := func(name func(*penalty.Register) string) []run {
		return runs(g.Side, func(cell int) string { return name(&c.Registers[c.Bits[first+cell*g.Block].Register]) })
	}
	variables := runsBy(func(r *penalty.Register) string { return r.Name })
	families := runsBy(func(r *penalty.Register) string { return family(c.Model, r) })

	bordered := variables
	if len(variables) > mostLabels || len(variables) == g.Side {
		bordered = families
	}
	for _, r := range bordered {
		if r.start > 0 && len(bordered) <= mostLabels {
			axis.Borders = append(axis.Borders, r.start)
		}
	}
	if g.Block == 1 && g.Side <= mostLabels {
		axis.labels = axis.Names
	} else {
		axis.label(variables)
	}
	return axis
}

// label puts each run's name at its middle, leaving out those that would crowd the one before.
func (a *Axis) label(list []run) {
	gap, free := ceilDiv(len(a.labels), mostLabels), 0
	for _, r := range list {
		if middle := (r.start + r.end - 1) / 2; middle >= free {
			a.labels[middle], free = r.name, middle+gap
		}
	}
}

func runs(cells int, nameOf func(cell int) string) []run {
	var list []run
	for cell := range cells {
		if name := nameOf(cell); len(list) == 0 || list[len(list)-1].name != name {
			list = append(list, run{name: name, start: cell})
		}
		list[len(list)-1].end = cell + 1
	}
	return list
}

// family names the array of a register's variable, or else its role.
func family(model *flatzinc.Model, r *penalty.Register) string {
	if r.Var == flatzinc.NoVar {
		return string(r.Role)
	}
	return cmp.Or(model.Variables[r.Var].Array, string(r.Role))
}
