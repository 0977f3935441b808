package penalty

import (
	"quboscope/internal/pipeline/explain"
	"quboscope/internal/pipeline/flatzinc"
	"quboscope/internal/qubo"
)

// BitFormula returns a bit's name, linked to its variable.
func (l *Layout) BitFormula(bit qubo.Bit) explain.Formula {
	info := l.Bits[bit]
	register := &l.Registers[info.Register]
	if info.Name != register.Name && register.Kind.Lists() {
		return explain.Name("⟦"+info.Name+"⟧", register.Var)
	}
	return explain.Name(info.Name, register.Var)
}

// LinearFormula sets a form with the bits' names.
func (l *Layout) LinearFormula(form qubo.Linear) explain.Formula {
	return explain.Sum(len(form.Terms), func(k int) (int64, explain.Formula) {
		return form.Terms[k].Coef, l.BitFormula(form.Terms[k].Bit)
	}, form.Const)
}

// LayerFormula sets a layer, multiplied out, with the bits' names.
func (l *Layout) LayerFormula(layer qubo.Layer) explain.Formula {
	return explain.Sum(len(layer.Terms), func(k int) (int64, explain.Formula) {
		t := layer.Terms[k]
		if t.I == t.J {
			return t.Q, l.BitFormula(t.I)
		}
		return t.Q, explain.Join(l.BitFormula(t.I), explain.Op("·"), l.BitFormula(t.J))
	}, layer.Offset)
}

// PenaltyFormula sets a penalty in the shape that shows why it works.
func (l *Layout) PenaltyFormula(position int) explain.Formula {
	const shortLayer = 6
	p := &l.Penalties[position]
	switch {
	case p.Shape == ShapeSquare:
		return explain.Join(explain.Bracket(l.LinearFormula(p.Form)), explain.Power("2"))
	case p.Shape == ShapeTriangle && len(p.Terms) > shortLayer:
		t := explain.Name("t", flatzinc.NoVar)
		return explain.Join(t, explain.Op("·"),
			explain.Bracket(explain.Join(t, explain.Op("−"), explain.Number(1))),
			explain.Op("/"), explain.Number(2), explain.Op("with"), t, explain.Op("="), l.LinearFormula(p.Form))
	default:
		return l.LayerFormula(p.Layer)
	}
}
