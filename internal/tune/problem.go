package tune

import (
	"quboscope/internal/pipeline/encode"
	"quboscope/internal/pipeline/penalty"
	"quboscope/internal/qubo"
	"quboscope/internal/sampler/structured"
)

// compile tells the structured sampler what a layout knows of its bits.
func compile(l *penalty.Layout) *structured.Model {
	bands := l.Bands()
	problem := structured.Problem{Bits: len(l.Bits), Objective: l.Objective, FillSlack: func(x qubo.State) {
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

// costFloor returns a cost that no solution beats.
func costFloor(l *penalty.Layout) int64 { return max(l.ObjectiveFloor, l.ObjectiveLayerFloor()) }

// optimises reports whether solutions can differ in cost.
func optimises(l *penalty.Layout) bool { return len(l.Objective.Terms) > 0 }
