package expand

import (
	"quboscope/internal/pipeline/explain"
	"quboscope/internal/pipeline/qip"
)

var division = family{
	"int_div": {
		why: "The quotient {q} is right when p = {d} · q lies between the dividend {n} and 0, less than |d| from n. " +
			"What that means depends on the signs, which the first four rows put into the bits α and β. " +
			"Of the six rows after them, the signs switch on two; the others gain a number M so large that they always hold.",
		letters:    "n d q",
		correction: divisionCorrection,
		apply:      func(e *expander, a args) { e.divide(a.three()) },
	},
	"int_mod": {
		why: "The remainder {r} is what the division of {n} by {d} leaves over. " +
			"The rule of int_div, below, gives the quotient q and the product p = d · q, and then p + r = n.",
		letters: "n d r",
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
	// As printed, α = 1 asks for n ≥ 1.
	e.signed(n, qip.Const(truth(e.asPrinted)), alpha)
	e.signed(d, one, beta)
	p = e.integer("p", "the divisor times the quotient", e.Range(d).Times(e.Range(q)), productOf(d, q))
	gamma := e.bit("γ", "1 when α and β are both 1", productOf(alpha, beta))

	below, above := n.Minus(d), n.Plus(d)
	lastOff := beta.Not().Plus(gamma)
	if e.asPrinted {
		lastOff = beta.Not().Minus(gamma)
	}
	cases := []struct{ left, right, off expr }{
		{p, n, alpha.Not()},
		{n, p, alpha},
		{below, p.Shift(-1), gamma.Not()},
		{p.Shift(1), below, alpha.Plus(beta).Minus(gamma)},
		{above, p.Shift(-1), alpha.Not().Plus(gamma)},
		{p.Shift(1), above, lastOff},
	}
	var bigM int64
	for _, c := range cases {
		bigM = max(bigM, e.lead(c.left, c.right))
	}
	for _, c := range cases {
		e.switchable(c.left, c.right, bigM, c.off)
	}
	e.multiply(p, d, q)
	e.multiply(gamma, alpha, beta)
	return p
}

// signed writes x ≥ least while a bit is set, and x < 0 otherwise.
func (e *expander) signed(x, least, bit expr) {
	e.atMostUnless(least, x, bit.Not())
	e.atMostUnless(x, qip.Const(-1), bit)
}
