package expand

import (
	"slices"

	"quboscope/internal/checked"
	"quboscope/internal/pipeline/explain"
	"quboscope/internal/pipeline/qip"
)

var booleans = family{
	"bool2int": {why: "A Boolean is 0 or 1 already, so the two are simply equal.", apply: equation},
	"bool_eq":  {why: "With false as 0 and true as 1, this is a linear equation.", apply: equation},
	"bool_le":  {why: "With false as 0 and true as 1, this is a linear inequality.", apply: inequality},
	"bool_lt": {
		why: "Only false is less than true, so both values are known.",
		apply: func(e *expander, a args) {
			e.equal(a.int(0), zero)
			e.equal(a.int(1), one)
		},
	},
	"bool_not": {
		why:   "Taking a bit from 1 flips it.",
		apply: func(e *expander, a args) { e.equal(a.int(0), a.int(1).Not()) },
	},
	"bool_xor/2": {
		why:   "Two bits differ exactly when they add up to 1.",
		apply: func(e *expander, a args) { e.equal(a.int(0).Plus(a.int(1)), one) },
	},
	"bool_clause": {
		why:   "The negation of a bit is 1 minus that bit. The clause holds when its parts add up to at least 1.",
		apply: func(e *expander, a args) { e.atMost(one, qip.Sum(literals(a)...)) },
	},
	"bool_and": {
		why: "The first two rows make {r} false when {a} or {b} is. The third makes it true when both are true.",
		apply: func(e *expander, args args) {
			a, b, r := args.three()
			e.atMost(r, a)
			e.atMost(r, b)
			e.atMost(a.Plus(b), r.Shift(1))
		},
	},
	"bool_or": {
		why: "The first row makes {r} false when {a} and {b} both are. The second makes it true when either is true.",
		apply: func(e *expander, args args) {
			a, b, r := args.three()
			e.atMost(r, a.Plus(b))
			e.atMost(a.Plus(b), r.Times(2))
		},
	},
	"bool_xor": {
		why: "While {r} is 0, so are x and y, and {a} − x = {b} − y makes a and b equal. " +
			"While r is 1, x and y are a and b, and x + y = r makes just one of them true.",
		apply: func(e *expander, args args) {
			a, b, r := args.three()
			x, y := e.gatePair(args)
			e.equal(a.Minus(x), b.Minus(y))
			e.equal(x.Plus(y), r)
		},
	},
	"bool_eq_reif": {
		why: "While {r} is 1, x and y are {a} and {b}, and x = y makes them equal. " +
			"While r is 0, the last row, which is 1 − r = (1 − r) · (a + b) multiplied out, makes just one of them true.",
		apply: func(e *expander, args args) {
			a, b, r := args.three()
			x, y := e.gatePair(args)
			e.equal(x, y)
			e.equal(r.Not(), a.Plus(b).Minus(x).Minus(y))
		},
	},
	"bool_le_reif": {
		why: "The first row says {a} ≤ {b} while {r} is 1, and the second says b < a while r is 0. " + switchedOff,
		apply: func(e *expander, args args) {
			a, b, r := args.three()
			e.switchable(a, b, 1, r.Not())
			e.switchable(b, a.Shift(-1), 2, r)
		},
	},
	"bool_lt_reif": {
		why: "The first row says {a} < {b} while {r} is 1, and the second says b ≤ a while r is 0. " + switchedOff,
		apply: func(e *expander, args args) {
			a, b, r := args.three()
			e.switchable(a, b.Shift(-1), 2, r.Not())
			e.switchable(b, a, 1, r)
		},
	},
	"array_bool_and": {
		why: "One row for each entry makes {r} false when that entry is. The last row makes r true when all are true.",
		apply: func(e *expander, a args) {
			entries, r := a.ints(0), a.int(1)
			for _, entry := range entries {
				e.atMost(r, entry)
			}
			e.atMost(qip.Sum(entries...).Shift(1-int64(len(entries))), r)
		},
	},
	"array_bool_or": {
		beyond: true,
		why:    "One row for each entry makes {r} true when that entry is. The last row makes r false when all are false.",
		apply:  func(e *expander, a args) { e.reifyAny(a.ints(0), a.int(1)) },
	},
	"bool_clause_reif": {
		beyond: true,
		why: "The negation of a bit is 1 minus that bit. One row for each part of the clause makes {r} true when that part is. " +
			"The last row makes r false when all are false.",
		apply: func(e *expander, a args) { e.reifyAny(literals(a), a.int(2)) },
	},
	"array_bool_xor": {
		why: "A count is odd when it is 1 more than twice some whole number k.",
		correction: &explain.Correction{
			AsPrinted:      "Exactly one entry is true.",
			Counterexample: "It loses (true, true, true): FlatZinc means that an odd number are true.",
			Cure:           "The entries add up to 1 + 2 · k, for a new k in 0..⌊(n − 1)/2⌋.",
		},
		apply: arrayBoolXor,
	},
}

const roleBoth = "1 when both its factors are 1"

func literals(a args) []expr {
	return slices.Concat(a.ints(0), each(a.ints(1), func(_ int, b expr) expr { return b.Not() }))
}

func (e *expander) gatePair(args args) (x, y expr) {
	a, b, r := args.three()
	return e.bitProduct("x", r, a), e.bitProduct("y", r, b)
}

func (e *expander) bitProduct(letter string, x, y expr) expr {
	return e.product(letter, roleBoth, qip.Span(0, 1), x, y)
}

// reifyAny writes r ↔ some literal is true.
func (e *expander) reifyAny(literals []expr, r expr) {
	for _, literal := range literals {
		e.atMost(literal, r)
	}
	e.atMost(r, qip.Sum(literals...))
}

func arrayBoolXor(e *expander, a args) {
	count := qip.Sum(a.ints(0)...)
	if e.asPrinted {
		e.equal(one, count)
		return
	}
	pairs := qip.Span(0, checked.FloorDiv(int64(len(a.ints(0)))-1, 2))
	k := e.integer("k", "the number of pairs of true entries", pairs, computed(func(in []int64) int64 { return in[0] / 2 }, count))
	e.equal(count, k.Times(2).Shift(1))
}
