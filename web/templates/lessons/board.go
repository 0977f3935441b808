package lessons

import (
	"strings"

	"quboscope/internal/pipeline"
	"quboscope/internal/pipeline/explain"
	"quboscope/internal/pipeline/flatzinc"
	"quboscope/internal/pipeline/penalty"
	"quboscope/internal/qubo"
	"quboscope/web/templates/ui"
)

// mostSwitches is the most bits that the board shows.
const mostSwitches = 40

// reading returns the value of a register's bits.
func reading(r *penalty.Register, x qubo.State) string {
	if value, valid := r.Read(x); valid {
		return "= " + ui.Number(value)
	}
	return "has no value"
}

// caption says what a bit of a longer register stands for: a value, or an amount that it adds.
func caption(q *pipeline.QUBO, r *penalty.Register, k int) string {
	if r.Kind.Lists() {
		return strings.TrimPrefix(q.Bits[r.Bit(k)].Name, r.Name)
	}
	return "+" + ui.Number(r.Value.Terms[k].Coef)
}

// reckoning shows how the energy of a state comes about: the objective, then each penalty times its weight.
func reckoning(q *pipeline.QUBO, x qubo.State) explain.Formula {
	var sum explain.Formula
	if q.Model.Sense != flatzinc.Satisfy {
		sum = explain.Number(q.Objective.Energy(x))
	}
	for position := range q.Penalties {
		if sum != nil {
			sum = append(sum, explain.Op("+")...)
		}
		if weight := q.Weights.Of(q.Layout, position); weight != penalty.Whole(1) || q.Model.Sense != flatzinc.Satisfy {
			sum = explain.Join(sum, explain.Word(weight.String()), explain.Op("·"))
		}
		sum = append(sum, penaltyOn(&q.Penalties[position], x)...)
	}
	energy := explain.Number(q.Matrix.Energy(x))
	switch {
	case q.Scale != 1:
		sum = explain.Join(explain.Number(q.Scale), explain.Op("·"), explain.Bracket(sum))
	case len(sum) <= 1:
		return explain.Join(explain.Word("energy"), explain.Op("="), energy)
	}
	return explain.Join(explain.Word("energy"), explain.Op("="), sum, explain.Op("="), energy)
}

func penaltyOn(p *penalty.Penalty, x qubo.State) explain.Formula {
	if p.Shape == penalty.ShapeSquare {
		return explain.Join(explain.Bracket(explain.Number(p.Form.Value(x))), explain.Power("2"))
	}
	return explain.Number(p.Value(x))
}
