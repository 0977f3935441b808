package expand

import (
	"quboscope/internal/pipeline/explain"
	"quboscope/internal/pipeline/qip"
)

var extrema = family{
	"int_max": {
		why: "The maximum is at least both numbers, and at most one of them. A new bit r chooses which, " +
			"and the other row gains a term so large that it always holds.",
		apply: func(e *expander, args args) {
			a, b, c := args.three()
			r := e.bit("r", "1 when the second is the maximum", whenPositive(b.Minus(a)))
			e.atMost(a, c)
			e.atMost(b, c)
			e.atMostUnless(c, a, r)
			e.atMostUnless(c, b, r.Not())
		},
	},
	"int_min": {
		why: "The minimum is at most both numbers, and at least one of them. A new bit r chooses which, " +
			"and the other row gains a term so large that it always holds.",
		apply: func(e *expander, args args) {
			a, b, c := args.three()
			r := e.bit("r", "1 when the second is the minimum", whenPositive(a.Minus(b)))
			e.atMost(c, a)
			e.atMost(c, b)
			e.atMostUnless(a, c, r)
			e.atMostUnless(b, c, r.Not())
		},
	},
	"array_int_maximum": {
		why:        "A bit for each entry picks one of them, and {m} is the picked entry. Since m is also at least every entry, the pick is a largest one.",
		correction: extremumCorrection("max(−2, −3) = −2"),
		apply:      maximum.ofArray,
	},
	"array_int_minimum": {
		why:        "A bit for each entry picks one of them, and {m} is the picked entry. Since m is also at most every entry, the pick is a smallest one.",
		correction: extremumCorrection("min(−3, −2) = −3"),
		apply:      minimum.ofArray,
	},
}

func extremumCorrection(lost string) *explain.Correction {
	return &explain.Correction{
		AsPrinted:      "Each z[j] is bounded above by max(x[j]), although it is 0 whenever x[j] is not picked.",
		Counterexample: "With x[2] in −3..−1, z[2] cannot be 0, and " + lost + " is lost.",
		Cure:           "The upper bound of z[j] is max(0, max(x[j])).",
	}
}

// extremum is the maximum or its mirror image.
type extremum bool

const (
	maximum extremum = true
	minimum extremum = false
)

// mirror turns a range of the minimum's into one of the maximum's, and back.
func (side extremum) mirror(a interval) interval {
	if side == minimum {
		return a.Neg()
	}
	return a
}

// reach returns the range of the extremum of xs, which is not empty.
func (side extremum) reach(e *expander, xs []expr) interval {
	reach := side.mirror(e.Range(xs[0]))
	for _, x := range xs {
		own := side.mirror(e.Range(x))
		reach = qip.Span(max(reach.Lo, own.Lo), max(reach.Hi, own.Hi))
	}
	return side.mirror(reach)
}

// allows returns the range that an extremum leaves to each entry.
func (side extremum) allows(m interval) interval { return side.mirror(qip.AtMost(side.mirror(m).Hi)) }

func (side extremum) ofArray(e *expander, a args) {
	m, xs := a.int(0), a.ints(1)
	e.restrict(m, side.reach(e, xs).Set())
	for _, x := range xs {
		e.restrict(x, side.allows(e.Range(m)).Set())
	}
	picks := each(xs, func(k int, _ expr) expr { return e.bit(indexed("b", int64(k)+1), "1 when this entry is picked", nil) })
	e.equal(one, qip.Sum(picks...))
	e.equal(m, qip.Sum(each(xs, func(k int, x expr) expr {
		domain := e.Range(x).OrZero()
		if e.asPrinted {
			domain.Hi = e.max(x)
		}
		return e.product(indexed("z", int64(k)+1), rolePicked, domain, x, picks[k])
	})...))
	for _, x := range xs {
		if side == maximum {
			e.atMost(x, m)
		} else {
			e.atMost(m, x)
		}
	}
}
