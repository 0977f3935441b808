package expand

import (
	"slices"

	"quboscope/internal/checked"
	"quboscope/internal/pipeline/explain"
	"quboscope/internal/pipeline/qip"
)

var division = family{
	"int_div": {
		why: "The quotient q is right when p = d · q lies between the dividend n and 0, less than |d| from n. " +
			"What that means depends on the signs, which the first four rows put into the bits α and β. " +
			"Of the six rows after them, the signs switch on two; the rest gain a number M too large to matter.",
		correction: divisionCorrection,
		apply:      func(e *expander, a args) { e.divide(a.three()) },
	},
	"int_mod": {
		why: "The remainder is what the division leaves over: with q the quotient by the rule of int_div, d · q + r = n.",
		correction: &explain.Correction{
			AsPrinted:      "It rests on the rule of int_div, which is wrong as printed.",
			Counterexample: "It loses 0 mod 2 = 0, and with everything in −7..7 also 7 mod 2 = 1.",
			Cure:           "Use the corrected rule of int_div.",
		},
		apply: intMod,
	},
}

var divisionCorrection = &explain.Correction{
	AsPrinted: "The rows for α force n > 0 or n < 0, so n cannot be 0. The last inequality has + γ · M, which switches it on " +
		"where it should be off. And the second bound on M repeats the first.",
	Counterexample: "It loses 0 div 2 = 0. With everything in −7..7 it also loses every case of n > 0 and d > 0, such as 7 div 2 = 3.",
	Cure:           "The first row is n ≥ (1 − α) · min(n), the last has − γ · M, and the second bound is max(p) − min(n) ≤ M.",
}

func intMod(e *expander, a args) {
	n, d, r := a.three()
	quotient := computed(func(in []int64) int64 {
		if in[1] == 0 {
			return 0
		}
		return in[0] / in[1]
	}, n, d)
	q := e.integer("q", "the quotient", quotientRange(e.Range(n), e.Range(d)), quotient)
	var p expr
	e.within(e.calling("int_div", n, d, q), func() { p = e.divide(n, d, q) })
	e.equal(p.Plus(r), n)
}

// quotientRange bounds n div d by the signs and by |n div d| ≤ |n|.
func quotientRange(n, d interval) interval {
	return n.Times(qip.Span(min(max(d.Lo, -1), 0), max(min(d.Hi, 1), 0)))
}

// divide writes q = n div d, and returns d · q.
func (e *expander) divide(n, d, q expr) (p expr) {
	alpha := e.bit("α", "1 when the dividend is 0 or more", whenPositive(n.Shift(1)))
	beta := e.bit("β", "1 when the divisor is positive", whenPositive(d))
	if e.asPrinted {
		e.signed(n, alpha)
	} else {
		e.atMost(alpha.Not().Times(e.min(n)), n)
		e.atMost(n, alpha.Times(checked.Add(e.max(n), 1)).Shift(-1))
	}
	e.signed(d, beta)
	p = e.product("p", "the divisor times the quotient", e.Range(d).Times(e.Range(q)), d, q)
	gamma := e.bitProduct("γ", alpha, beta)

	below, above := n.Minus(d), n.Plus(d)
	gaps := []int64{e.lead(n, p), e.lead(p, n)}
	for _, side := range []expr{below, above} {
		gaps = append(gaps, checked.Add(e.lead(side, p), 1), checked.Add(e.lead(p, side), 1))
	}
	bigM := slices.Max(gaps)
	// unless writes left ≤ right for the case in which off is 0.
	unless := func(off, left, right expr) { e.atMost(left, right.Plus(off.Times(bigM))) }
	unless(alpha.Not(), p, n)
	unless(alpha, n, p)
	unless(gamma.Not(), below, p.Shift(-1))
	unless(alpha.Plus(beta).Minus(gamma), p.Shift(1), below)
	unless(alpha.Not().Plus(gamma), above, p.Shift(-1))
	if e.asPrinted {
		gamma = gamma.Times(-1)
	}
	unless(beta.Not().Plus(gamma), p.Shift(1), above)
	return p
}

// signed writes x > 0 while a bit is set, and x < 0 otherwise.
func (e *expander) signed(x, positive expr) {
	e.atMost(positive.Times(checked.Sub(1, e.min(x))).Shift(e.min(x)), x)
	e.atMost(x, positive.Times(checked.Add(e.max(x), 1)).Shift(-1))
}
