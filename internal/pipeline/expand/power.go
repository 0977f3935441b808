package expand

import (
	"quboscope/internal/pipeline/qip"
)

var powers = family{"int_pow": fixedPower, "int_pow_fixed": fixedPower}

var fixedPower = &rule{
	why: "For a fixed exponent above 0, an even power is the square of the power of half that exponent, " +
		"and an odd power takes one more factor. Halving goes on until only products of two are left.",
	apply: func(e *expander, a args) {
		if exponent := e.Range(a.int(1)); exponent.Lo == exponent.Hi && exponent.Lo > 0 {
			e.raise(a.int(0), exponent.Lo, a.int(2))
		} else {
			e.instead(anyPower, a)
		}
	},
}

// raise writes z = xⁿ for n > 0.
func (e *expander) raise(x expr, n int64, z expr) {
	if n == 1 {
		e.equal(z, x)
		return
	}
	u := e.power("u", "the power of half the exponent", x, n/2, z)
	if n%2 == 0 {
		e.multiply(z, u, u)
		return
	}
	squares := e.Range(u).Square().Meet(e.Range(z).Mirrored())
	e.multiply(z, x, e.product("v", "the power of the exponent minus 1", squares, u, u))
}

// power brings in xⁿ for n > 0, which is known to be no further from 0 than limit is.
func (e *expander) power(letter, role string, x expr, n int64, limit expr) expr {
	if n == 1 {
		return x
	}
	value := computed(func(in []int64) int64 { return qip.Span(in[0], in[0]).Power(n).Lo }, x)
	u := e.integer(letter, role, e.Range(x).Power(n).Meet(e.Range(limit).Mirrored()), value)
	e.call("int_pow", x, qip.Const(n), u)
	return u
}

var anyPower = &rule{
	beyond: true,
	why: "The exponent is encoded one-hot, and the result is a sum with one part for each exponent, all 0 but the chosen one. " +
		"The power 0 is 1. A negative power is 0 unless the base is 1 or −1, and does not exist for the base 0.",
	apply: func(e *expander, a args) {
		x, y, z := a.three()
		exponents := e.oneHot(y)
		parts := []expr{exponents.among(func(n int64) bool { return n == 0 })}
		for k, n := range exponents.values {
			if n > 0 {
				base := e.gate(indexed("x", n), "the base when this exponent is chosen, and 0 otherwise", exponents.bits[k], x)
				parts = append(parts, e.power(indexed("w", n), "this exponent's part of the result", base, n, z))
			}
		}
		if exponents.values[0] < 0 {
			parts = append(parts, e.negativePower(x, exponents))
		}
		e.equal(z, qip.Sum(parts...))
	},
}

// negativePower returns the power of x when the exponent is negative, and 0 otherwise.
func (e *expander) negativePower(x expr, exponents choices) expr {
	negative := e.define("n", "1 when the exponent is negative", exponents.among(func(n int64) bool { return n < 0 }))
	sign := e.define("s", "1 for an even negative exponent, −1 for an odd one, and 0 otherwise",
		exponents.weighted(func(n int64) int64 { return truth(n < 0) * (1 + 2*(n%2)) }))
	e.atMost(negative.Plus(e.equals("o", "1 when the base is 0", x, zero)), one)
	return qip.Sum(
		e.gate("p", "the negative power of the base 1", e.equals("u", "1 when the base is 1", x, one), negative),
		e.gate("m", "the negative power of the base −1", e.equals("v", "1 when the base is −1", x, qip.Const(-1)), sign),
	)
}

// equals brings in a bit that is 1 exactly when x = y.
func (e *expander) equals(letter, role string, x, y expr) expr {
	same := e.bit(letter, role, whenZero(x.Minus(y)))
	e.call("int_eq_reif", x, y, same)
	return same
}

// powerRange bounds x to the power y.
func powerRange(x, y interval) interval {
	if y.Lo == y.Hi && y.Lo >= 0 {
		return x.Power(y.Lo)
	}
	largest := x.Abs().Power(max(y.Hi, 0)).Hull(qip.Span(0, 1))
	if x.Lo >= 0 {
		return largest
	}
	return largest.Mirrored()
}
