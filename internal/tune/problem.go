package tune

import (
	"slices"
	"sync"

	"quboscope/internal/pipeline"
	"quboscope/internal/pipeline/encode"
	"quboscope/internal/pipeline/flatzinc"
	"quboscope/internal/pipeline/intset"
	"quboscope/internal/pipeline/penalty"
	"quboscope/internal/qubo"
	"quboscope/internal/sampler/structured"
)

// compile tells the structured sampler what a conversion knows of its bits.
func compile(c *pipeline.Conversion) *structured.Model {
	l := c.Layout
	bands := l.Bands()
	problem := structured.Problem{Bits: len(l.Bits), Objective: l.Objective, Grids: grids(c), FillSlack: func(x qubo.State) {
		for i := range bands {
			bands[i].Fill(x)
		}
	}}
	slack := map[*penalty.Register]bool{}
	for i, band := range bands {
		p := &l.Penalties[i]
		row := structured.Row{Form: band.Rest, Reach: band.Reach, Triangle: p.Shape == penalty.ShapeTriangle, Group: p.Group}
		if p.Shape == penalty.ShapeTerms {
			row.Layer = p.Layer
		}
		problem.Rows = append(problem.Rows, row)
		slack[band.Slack] = true
	}
	for i := range l.Registers {
		if register := &l.Registers[i]; !slack[register] {
			problem.Integers = append(problem.Integers, integerOf(register))
		}
	}
	return structured.Compile(problem)
}

func integerOf(register *penalty.Register) structured.Integer {
	n := structured.Integer{First: register.First, Min: register.Domain.Min(), Values: register.Values}
	switch register.Kind {
	case encode.OneHot:
		n.Code = structured.OneHot
	case encode.DomainWall:
		n.Code = structured.Wall
	default:
		for _, t := range register.Value.Terms {
			n.Units = append(n.Units, t.Coef)
		}
	}
	if rule := register.Follows; rule != nil {
		n.Best, n.Inputs = rule.Best, rule.Inputs
	}
	return n
}

// grids lays out the model's arrays. One of sets has a further axis, for the members.
func grids(c *pipeline.Conversion) []structured.Grid {
	const mostCells = 1 << 16
	var grids []structured.Grid
	least := sync.OnceValue(func() flatzinc.Assignment { return c.Read(make(qubo.State, len(c.Bits))) })
	for _, output := range c.Model.Outputs {
		var grid structured.Grid
		for _, index := range output.Dims {
			grid.Sizes = append(grid.Sizes, int(index.Hi-index.Lo+1))
		}
		members := intset.Of(0)
		if output.Type == flatzinc.Set {
			members = possibleMembers(c, output.Items)
			grid.Sizes = append(grid.Sizes, int(members.Size()))
		}
		if len(output.Items) < 2 || members.Empty() || members.Size() > mostCells/int64(len(output.Items)) {
			continue
		}
		for _, item := range output.Items {
			grid.Cells = append(grid.Cells, cellsOf(c, item, members.List(), least)...)
		}
		grids = append(grids, grid)
	}
	return grids
}

func possibleMembers(c *pipeline.Conversion, sets []flatzinc.Atom) intset.Set {
	var members intset.Set
	for _, set := range sets {
		if set.IsVar() {
			members = members.Union(c.Readings[set.Var].Domain)
		}
	}
	return members
}

// cellsOf returns an integer's one cell, or a set's cell for each member. Least is what the string of zeros decodes to.
func cellsOf(c *pipeline.Conversion, item flatzinc.Atom, members []int64, least func() flatzinc.Assignment) []qubo.Bit {
	cells := slices.Repeat([]qubo.Bit{structured.NoCell}, len(members))
	if !item.IsVar() {
		return cells
	}
	reading, undecided := c.Readings[item.Var], members
	if c.Model.Variables[item.Var].Type == flatzinc.Set {
		undecided = reading.Domain.Minus(least()[item.Var].Set).List()
	}
	if len(undecided) != len(reading.Registers) {
		return cells
	}
	for k, position := range reading.Registers {
		if register := &c.Registers[position]; register.Follows == nil {
			at, _ := slices.BinarySearch(members, undecided[k])
			cells[at] = register.First
		}
	}
	return cells
}

// costFloor returns a cost that no solution beats.
func costFloor(l *penalty.Layout) int64 { return max(l.ObjectiveFloor, l.ObjectiveLayerFloor()) }

// optimises reports whether solutions can differ in cost.
func optimises(l *penalty.Layout) bool { return len(l.Objective.Terms) > 0 }
