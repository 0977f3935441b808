package qip

import (
	"strconv"

	"quboscope/internal/pipeline/explain"
	"quboscope/internal/pipeline/flatzinc"
)

// Name names the nth variable of some letter that an item brings in:
// x@7 and x.2@7 for the seventh constraint, x@v7 for the seventh variable.
func Name(letter string, nth int, origin flatzinc.Origin) string {
	if nth > 1 {
		letter += "." + strconv.Itoa(nth)
	}
	at := "@"
	if origin.Kind == flatzinc.OriginVariable {
		at = "@v"
	}
	return letter + at + strconv.Itoa(int(origin.Index)+1)
}

// Formula sets an expression, with a positive constant first where that saves a leading minus: 1 − r.
func (p *Program) Formula(e Expr) explain.Formula {
	addend := func(k int) (int64, explain.Formula) {
		variable := &p.Variables[e.Terms[k].Var]
		return e.Terms[k].Coef, explain.Name(variable.Name, variable.Source)
	}
	if e.Const <= 0 || len(e.Terms) == 0 || e.Terms[0].Coef > 0 {
		return explain.Sum(len(e.Terms), addend, e.Const)
	}
	return explain.Sum(len(e.Terms)+1, func(k int) (int64, explain.Formula) {
		if k == 0 {
			return e.Const, nil
		}
		return addend(k - 1)
	}, 0)
}

// RowFormula sets a row as its rule wrote it.
func (p *Program) RowFormula(position int) explain.Formula {
	row := &p.Rows[position]
	left, right := p.Formula(row.Left), p.Formula(row.Right)
	switch row.Relation {
	case Equal:
		return explain.Join(left, explain.Op("="), right)
	case LessEqual:
		if row.Switch != nil && len(row.Switch.Off.Terms) > 0 {
			right = p.switched(row.Right, row.Switch)
		}
		return explain.Join(left, explain.Op("≤"), right)
	default:
		factor := p.Formula(row.Factor)
		if row.Factor.Const < 0 {
			factor = explain.Bracket(factor)
		}
		return explain.Join(left, explain.Op("="), right, explain.Op("·"), factor)
	}
}

// switched sets a sum that ends in a switch, without multiplying that out: b − 1 + 5·(1 − r).
func (p *Program) switched(sum Expr, s *Switch) explain.Formula {
	off := p.Formula(s.Off)
	if !s.Off.Atomic() {
		off = explain.Bracket(off)
	}
	added := s.Off.Times(s.BigM)
	rest := Expr{sum.Const - added.Const, sum.Terms[:len(sum.Terms)-len(added.Terms)]}
	if len(rest.Terms) == 0 && rest.Const == 0 {
		return explain.Sum(1, func(int) (int64, explain.Formula) { return s.BigM, off }, 0)
	}
	return explain.Sum(2, func(k int) (int64, explain.Formula) {
		if k == 0 {
			return 1, p.Formula(rest)
		}
		return s.BigM, off
	}, 0)
}
