package qip

import "quboscope/internal/pipeline/explain"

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
		return explain.Join(left, explain.Op("≤"), right)
	default:
		factor := p.Formula(row.Factor)
		if row.Factor.Const < 0 {
			factor = explain.Bracket(factor)
		}
		return explain.Join(left, explain.Op("="), right, explain.Op("·"), factor)
	}
}
