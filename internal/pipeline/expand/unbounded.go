package expand

import (
	"quboscope/internal/fault"
	"quboscope/internal/pipeline/flatzinc"
	"quboscope/internal/pipeline/intset"
	"quboscope/internal/pipeline/qip"
)

// boundVariables finds bounds for the variables that were declared without, since the rules' constants come from bounds.
// A constraint is looked at again only when one of its variables gains a bound, so the work ends.
func (e *expander) boundVariables() {
	waiting := map[qip.Var][]int{}
	unbounded := make([][]qip.Var, len(e.model.Constraints))
	var queue []int
	queued := map[int]bool{}
	for i := range e.model.Constraints {
		e.guard.At(flatzinc.ConstraintID(i).Origin())
		unbounded[i] = e.unboundedIn(&e.model.Constraints[i])
		for _, v := range unbounded[i] {
			waiting[v] = append(waiting[v], i)
		}
		if len(unbounded[i]) > 0 {
			queue, queued[i] = append(queue, i), true
		}
	}
	for ; len(queue) > 0; queue = queue[1:] {
		i := queue[0]
		delete(queued, i)
		before := each(unbounded[i], func(_ int, v qip.Var) int64 { return e.missingBounds(v) })
		e.guard.At(flatzinc.ConstraintID(i).Origin())
		e.inferBounds(&e.model.Constraints[i])
		for k, v := range unbounded[i] {
			if e.missingBounds(v) == before[k] {
				continue
			}
			for _, other := range waiting[v] {
				if !queued[other] {
					queue, queued[other] = append(queue, other), true
				}
			}
		}
	}
	e.refuseUnbounded()
}

func (e *expander) unboundedIn(constraint *flatzinc.Constraint) []qip.Var {
	var found []qip.Var
	for k, arg := range constraint.Args {
		param, atoms := constraint.Params[k], arg.Items
		if param.Constant || param.Type != flatzinc.Int {
			continue
		}
		if !param.Array {
			atoms = []flatzinc.Atom{arg.Atom}
		}
		for _, atom := range atoms {
			if atom.IsVar() && !e.model.Variables[atom.Var].Domain.Bounded() {
				found = append(found, e.Holders[atom.Var].First)
			}
		}
	}
	e.Reserve(len(found))
	return found
}

func (e *expander) missingBounds(v qip.Var) int64 {
	own := e.Range(v.Expr())
	return truth(own.Lo == -intset.Infinity) + truth(own.Hi == intset.Infinity)
}

func (e *expander) refuseUnbounded() {
	for v := range e.Variables {
		variable := &e.Variables[v]
		if variable.Domain.Bounded() {
			continue
		}
		if e.Contradiction != nil {
			// Without a solution, any one value will do.
			variable.Domain = intset.Of(min(max(0, variable.Domain.Min()), variable.Domain.Max()))
			continue
		}
		e.guard.At(variable.Origin)
		e.guard.Refuse(fault.Unsupported, "has no bounds, and the constraints narrow it only to %s; "+
			"declare it with a range, as in var 0..100", variable.Domain)
	}
}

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
