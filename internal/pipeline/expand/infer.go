package expand

import (
	"quboscope/internal/pipeline/flatzinc"
	"quboscope/internal/pipeline/qip"
)

// inferBounds narrows domains by what a constraint means. Any of them may be unbounded.
func (e *expander) inferBounds(constraint *flatzinc.Constraint) {
	a := e.arguments(constraint)
	if constraint.Mode != flatzinc.Plain && e.min(a.int(len(a)-1)) == 0 {
		return
	}
	equal := func(left, right expr) { e.Tighten(qip.Row{Relation: qip.Equal, Left: left, Right: right}) }
	switch constraint.Relation {
	case "int_eq", "bool2int":
		equal(a.two())
	case "int_le":
		e.inferAtMost(a.two())
	case "int_lt":
		e.inferAtMost(a.int(0).Shift(1), a.int(1))
	case "int_lin_eq", "bool_lin_eq":
		equal(dot(a), a.int(2))
	case "int_lin_le":
		e.inferAtMost(dot(a), a.int(2))
	case "int_plus":
		equal(a.int(0).Plus(a.int(1)), a.int(2))
	case "int_times":
		e.Tighten(qip.Row{Relation: qip.Product, Left: a.int(2), Right: a.int(0), Factor: a.int(1)})
	default:
		e.inferFunctionBounds(constraint.Relation, a)
		e.inferArrayBounds(constraint.Relation, a)
	}
}

func (e *expander) inferAtMost(left, right expr) {
	e.Tighten(qip.Row{Relation: qip.LessEqual, Left: left, Right: right})
}

func (e *expander) infer(x expr, bounds interval) { e.TightenTo(x, bounds.Set()) }

func (e *expander) inferFunctionBounds(relation string, a args) {
	switch relation {
	case "int_abs":
		e.infer(a.int(1), e.Range(a.int(0)).Abs())
		e.infer(a.int(0), e.Range(a.int(1)).Mirrored())
	case "int_div":
		n, d, q := a.three()
		e.infer(q, quotientRange(e.Range(n), e.Range(d)))
		e.infer(n, e.Range(q).Abs().Hull(qip.Span(1, 1)).Times(e.Range(d)).Times(qip.Span(-2, 2)))
	case "int_mod":
		e.infer(a.int(2), e.Range(a.int(0)).OrZero().Meet(e.Range(a.int(1)).Mirrored()))
	case "int_pow", "int_pow_fixed":
		x, y, z := a.three()
		e.infer(z, powerRange(e.Range(x), e.Range(y)))
		if e.min(y) > 0 {
			e.infer(x, e.Range(z).Mirrored())
		}
	case "int_max":
		e.inferExtremum(maximum, a.int(2), []expr{a.int(0), a.int(1)})
	case "int_min":
		e.inferExtremum(minimum, a.int(2), []expr{a.int(0), a.int(1)})
	case "set_in":
		e.TightenTo(a.int(0), a.set(1).possible)
	case "set_card":
		e.infer(a.int(1), qip.Span(0, a.set(0).possible.Size()))
	}
}

func (e *expander) inferArrayBounds(relation string, a args) {
	switch relation {
	case "array_int_maximum":
		e.inferExtremum(maximum, a.int(0), a.ints(1))
	case "array_int_minimum":
		e.inferExtremum(minimum, a.int(0), a.ints(1))
	case "array_int_element", "array_var_int_element", "array_bool_element", "array_var_bool_element":
		e.infer(a.int(0), indices(len(a.ints(1))))
		e.infer(a.int(2), e.hull(a.ints(1)))
	case "array_set_element", "array_var_set_element":
		e.infer(a.int(0), indices(len(a.sets(1))))
	case "fzn_table_int":
		for k, x := range a.ints(0) {
			e.infer(x, e.hull(column(a, k)))
		}
	case "fzn_count_eq":
		e.infer(a.int(2), qip.Span(0, int64(len(a.ints(0)))))
	case "fzn_global_cardinality":
		for _, count := range a.ints(2) {
			e.infer(count, qip.Span(0, int64(len(a.ints(0)))))
		}
	case "quboscope_inverse":
		for k := range a.ints(0) {
			e.infer(a.ints(0)[k], indicesFrom(a.int(3), a.ints(2)))
			e.infer(a.ints(2)[k], indicesFrom(a.int(1), a.ints(0)))
		}
	}
}

func (e *expander) inferExtremum(side extremum, m expr, xs []expr) {
	e.infer(m, side.reach(e, xs))
	for _, x := range xs {
		e.infer(x, side.allows(e.Range(m)))
	}
}
