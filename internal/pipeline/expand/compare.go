package expand

import (
	"quboscope/internal/pipeline/explain"
	"quboscope/internal/pipeline/qip"
)

var comparisons = family{
	"int_eq": {why: alreadyEquation, apply: equation},
	"int_le": {why: alreadyInequality, apply: inequality},
	"int_lt": {
		why:   "Between whole numbers, less than means at least 1 less.",
		apply: func(e *expander, a args) { e.atMost(a.int(0), a.int(1).Shift(-1)) },
	},
	"int_ne": {
		why: "Two numbers differ when one is below the other. A new bit r chooses which: each row says one order, " +
			"and the other row gains a term so large that it always holds.",
		apply: intNe,
	},
	"int_le_reif": {
		why: "The first row says {a} ≤ {b} while {r} is 1, and the second says b < a while r is 0. " + switchedOff,
		apply: func(e *expander, args args) {
			a, b, r := args.three()
			e.atMostUnless(a, b, r.Not())
			e.atMostUnless(b, a.Shift(-1), r)
		},
	},
	"int_lt_reif": {
		why: "The first row says {a} < {b} while {r} is 1, and the second says b ≤ a while r is 0. " + switchedOff,
		apply: func(e *expander, args args) {
			a, b, r := args.three()
			e.atMostUnless(a, b.Shift(-1), r.Not())
			e.atMostUnless(b, a, r)
		},
	},
	"int_eq_reif": {
		why: "Two numbers are equal when their difference x is 0. " + whyZero,
		correction: &explain.Correction{
			AsPrinted:      "When r is 0, the rule asks only that |a| + |b| ≥ 1, which does not make a and b differ.",
			Counterexample: "It accepts a = b = −3 with r false.",
			Cure:           "Use the form of int_lin_eq_reif on x = a − b: 1 − r ≤ |x| ≤ max|x| · (1 − r).",
		},
		apply: intEqReif,
	},
	"int_ne_reif": {
		why: "Two numbers differ when their difference x is not 0. " + whyNonzero,
		apply: func(e *expander, a args) {
			e.reifyNonzero(e.define("x", roleDifference, a.int(0).Minus(a.int(1))), a.int(2))
		},
	},
}

const (
	alreadyEquation   = "This is a linear equation as it stands."
	alreadyInequality = "This is a linear inequality as it stands."
	switchedOff       = "Otherwise the last term of the row is as large as the domains need, so that the row always holds."
	roleDifference    = "the left side minus the right"
)

func equation(e *expander, a args)   { e.equal(a.two()) }
func inequality(e *expander, a args) { e.atMost(a.two()) }

func intNe(e *expander, args args) {
	a, b := args.two()
	r := e.bit("r", "1 when the first is the larger", whenPositive(a.Minus(b)))
	e.atMostUnless(a, b.Shift(-1), r)
	e.atMostUnless(b, a.Shift(-1), r.Not())
}

func intEqReif(e *expander, args args) {
	a, b, r := args.three()
	if !e.asPrinted {
		e.reifyZero(e.define("x", roleDifference, a.Minus(b)), r)
		return
	}
	e.equal(e.gate("x", roleGatedByR, r, a), e.gate("y", roleGatedByR, r, b))
	u, v := e.absolute(a, e.Range(a).Abs()), e.absolute(b, e.Range(b).Abs())
	s, t := e.gate("s", roleGatedByR, r, u), e.gate("t", roleGatedByR, r, v)
	e.atMost(qip.Sum(s, t, one).Minus(u).Minus(v), r)
}
