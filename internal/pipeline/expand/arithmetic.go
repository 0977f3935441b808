package expand

import "quboscope/internal/pipeline/qip"

var arithmetic = family{
	"int_plus": {
		why:   alreadyEquation,
		apply: func(e *expander, a args) { e.equal(a.int(0).Plus(a.int(1)), a.int(2)) },
	},
	"int_times": {
		why: "This is a product of two variables as it stands. In the QUBO it is multiplied out, " +
			"with a new bit for each pair of the factors' bits.",
		apply: func(e *expander, a args) { e.multiply(a.int(2), a.int(0), a.int(1)) },
	},
	"int_abs": {
		why: "Taking twice a number from itself negates it. A new bit chooses whether to do that, " +
			"and since the result may not be negative, only the right choice fits.",
		apply: intAbs,
	},
}

func intAbs(e *expander, a args) {
	x, y := a.two()
	e.restrict(y, qip.AtLeast(0).Set())
	negative := e.bit("b", "1 when the number is negative", whenPositive(x.Times(-1)))
	z := e.gate("z", "the number when it is negative, and 0 otherwise", negative, x)
	e.equal(y, x.Minus(z.Times(2)))
}

// absolute brings in |x|, by the rule of int_abs.
func (e *expander) absolute(x expr, domain interval) expr {
	y := e.integer("abs", "the distance from 0", domain, computed(magnitude, x))
	e.call("int_abs", x, y)
	return y
}
