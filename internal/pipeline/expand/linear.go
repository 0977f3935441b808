package expand

import (
	"quboscope/internal/checked"
	"quboscope/internal/pipeline/explain"
	"quboscope/internal/pipeline/qip"
)

var linears = family{
	"int_lin_eq":  {why: alreadyEquation, apply: linearEquation},
	"int_lin_le":  {why: alreadyInequality, apply: linearInequality},
	"bool_lin_eq": {why: "With false as 0 and true as 1, this is a linear equation.", apply: linearEquation},
	"bool_lin_le": {why: "With false as 0 and true as 1, this is a linear inequality.", apply: linearInequality},
	"int_lin_ne": {
		why: "The two sides differ when their difference x is not 0, that is, when |x| is at least 1.",
		correction: &explain.Correction{
			AsPrinted:      "|x| is given the lower bound max(1, min(|min x|, |max x|)), even when x can be on both sides of 0.",
			Counterexample: "For x in −3..3 it leaves only |x| = 3, and so loses ±1 and ±2.",
			Cure:           "The lower bound is 1 when 0 lies inside the range of x.",
		},
		apply: intLinNe,
	},
	"int_lin_eq_reif": {
		why:   "The two sides are equal when their difference x is 0. " + whyZero,
		apply: func(e *expander, a args) { e.reifyZero(e.difference(a), a.int(3)) },
	},
	"int_lin_ne_reif": {
		why:   "The two sides differ when their difference x is not 0. " + whyNonzero,
		apply: func(e *expander, a args) { e.reifyNonzero(e.difference(a), a.int(3)) },
	},
	"int_lin_le_reif": {
		why: "With x the left side minus the right, one row says x ≤ 0 while {r} is 1, and the other says x ≥ 1 while r is 0. " +
			"For the other value of r, each row only repeats a bound of x.",
		apply: func(e *expander, a args) {
			x, r := e.difference(a), a.int(3)
			e.atMostUnless(x, zero, r.Not())
			e.atMostUnless(one, x, r)
		},
	},
}

const (
	whyZero      = "While {r} is 1, one row presses |x| down to 0; while r is 0, the other lifts it to at least 1."
	whyNonzero   = "While {r} is 0, y = r · x is 0, and x = y forces x to 0. While r is 1, the other product is |x|, and the last row keeps that at 1 or more."
	roleGatedByR = "its second factor while the Boolean is true, and 0 otherwise"
)

// dot returns the weighted sum of a linear builtin.
func dot(a args) expr {
	weights := a.ints(0)
	return qip.Weighted(a.ints(1), func(k int) int64 { return weights[k].Const })
}

func linearEquation(e *expander, a args)   { e.equal(dot(a), a.int(2)) }
func linearInequality(e *expander, a args) { e.atMost(dot(a), a.int(2)) }

func (e *expander) difference(a args) expr {
	return e.define("x", roleDifference, dot(a).Minus(a.int(2)))
}

func intLinNe(e *expander, a args) {
	x := e.difference(a)
	distance := e.Range(x).Abs()
	if e.asPrinted {
		distance.Lo = min(checked.Abs(e.min(x)), checked.Abs(e.max(x)))
	}
	e.atMost(one, e.absolute(x, distance.Meet(qip.AtLeast(1))))
}

// reifyZero writes r ↔ x = 0.
func (e *expander) reifyZero(x, r expr) {
	distance := e.absolute(x, e.Range(x).Abs())
	e.atMostUnless(distance, zero, r.Not())
	e.atMost(r.Not(), distance)
}

// reifyNonzero writes r ↔ x ≠ 0.
func (e *expander) reifyNonzero(x, r expr) {
	distance := e.absolute(x, qip.Span(max(0, e.min(x)), e.Range(x).Abs().Hi))
	e.equal(x, e.gate("y", "the difference while the Boolean is true, and 0 otherwise", r, x))
	e.atMost(r, e.gate("z", "the distance while the Boolean is true, and 0 otherwise", r, distance))
}
