package expand

import (
	"maps"
	"slices"

	"quboscope/internal/checked"
	"quboscope/internal/pipeline/qip"
)

var globals = family{
	"fzn_all_different_int": {
		beyond: true,
		why:    "Each variable is encoded one-hot. For each value, at most one variable may have its bit set.",
		apply:  allDifferent,
	},
	"fzn_table_int": {
		beyond: true,
		why:    "One bit picks a row of the table. Each variable is the sum of its column, weighted by those bits.",
		apply:  table,
	},
	"fzn_count_eq": {
		beyond: true,
		why:    "A new bit for each entry says whether it equals the value. The count is the sum of those bits.",
		apply: func(e *expander, a args) {
			e.equal(a.int(2), qip.Sum(each(a.ints(0), func(k int, x expr) expr {
				return e.equals(indexed("t", int64(k)+1), "1 when this entry equals the value", x, a.int(1))
			})...))
		},
	},
	"fzn_global_cardinality": {
		beyond: true,
		why:    "Each variable is encoded one-hot. The count of a value is the sum of the variables' bits for it.",
		apply:  globalCardinality,
	},
	"quboscope_inverse": {
		beyond: true,
		why:    "Both arrays are encoded one-hot. The bit that says “entry i of the first is j” equals the bit that says “entry j of the second is i”.",
		apply:  inverse,
	},
}

var (
	pairwiseDifferent = &rule{
		beyond: true,
		why:    "The domains are too wide for a bit for each value, so each pair is kept apart by the rule of int_ne.",
		apply: func(e *expander, a args) {
			for k, x := range a.ints(0) {
				for _, y := range a.ints(0)[:k] {
					e.call("int_ne", y, x)
				}
			}
		},
	}
	countEach = &rule{
		beyond: true,
		why:    "The domains are too wide for a bit for each value, so each value is counted by the rule of fzn_count_eq.",
		apply: func(e *expander, a args) {
			for k, value := range a.ints(1) {
				e.call("fzn_count_eq", a.ints(0), value, a.ints(2)[k])
			}
		},
	}
)

// tooWide reports whether one-hot encodings of xs would cost more than comparing each with so many others.
func (e *expander) tooWide(xs []expr, others int) bool {
	const bitsOfComparison = 24
	return slices.ContainsFunc(xs, func(x expr) bool {
		domain := e.Domain(x)
		e.Reserve(len(domain))
		return domain.Size() > int64(bitsOfComparison*max(others, 1))
	})
}

// takers encodes xs one-hot, and returns for each value the bits that say who takes it.
func (e *expander) takers(xs []expr) map[int64][]expr {
	const entrySize = 8
	e.Reserve(entrySize * len(xs))
	takers := map[int64][]expr{}
	for _, x := range xs {
		c := e.oneHot(x)
		for k, value := range c.values {
			takers[value] = append(takers[value], c.bits[k])
		}
	}
	return takers
}

func allDifferent(e *expander, a args) {
	if xs := a.ints(0); e.tooWide(xs, len(xs)/2) {
		e.instead(pairwiseDifferent, a)
		return
	}
	takers := e.takers(a.ints(0))
	for _, value := range slices.Sorted(maps.Keys(takers)) {
		if len(takers[value]) > 1 {
			e.atMost(qip.Sum(takers[value]...), one)
		}
	}
}

func globalCardinality(e *expander, a args) {
	if e.tooWide(a.ints(0), len(a.ints(1))) {
		e.instead(countEach, a)
		return
	}
	takers := e.takers(a.ints(0))
	for k, value := range a.ints(1) {
		e.equal(a.ints(2)[k], qip.Sum(takers[value.Const]...))
	}
}

// column returns the entries of a table for its k-th variable.
func column(a args, k int) []expr {
	var entries []expr
	for at := k; at < len(a.ints(1)); at += len(a.ints(0)) {
		entries = append(entries, a.ints(1)[at])
	}
	return entries
}

func table(e *expander, a args) {
	picks := each(column(a, 0), func(k int, _ expr) expr { return e.bit(indexed("b", int64(k)+1), "1 when this row is picked", nil) })
	e.equal(one, qip.Sum(picks...))
	for k, x := range a.ints(0) {
		e.equal(x, dot(args{column(a, k), picks}))
	}
}

// indicesFrom returns the indices of an array that starts at some constant.
func indicesFrom(first expr, array []expr) interval {
	return qip.Span(first.Const, checked.Add(first.Const, int64(len(array))-1))
}

func inverse(e *expander, a args) {
	f, g := a.ints(0), a.ints(2)
	ofF, ofG := indicesFrom(a.int(1), f), indicesFrom(a.int(3), g)
	for k := range f {
		if !e.restrict(f[k], ofG.Set()) || !e.restrict(g[k], ofF.Set()) {
			return
		}
	}
	encoded := func(_ int, x expr) choices { return e.oneHot(x) }
	forward, backward := each(f, encoded), each(g, encoded)
	for i := range f {
		e.Reserve(len(g))
		for j := range g {
			there, back := forward[i].bit(ofG.Lo+int64(j)), backward[j].bit(ofF.Lo+int64(i))
			if len(there.Terms)+len(back.Terms) > 0 || there.Const != back.Const {
				e.equal(there, back)
			}
		}
	}
}

// bit returns the bit for a value, or 0 if the integer cannot take it.
func (c choices) bit(value int64) expr {
	if at, found := slices.BinarySearch(c.values, value); found {
		return c.bits[at]
	}
	return zero
}
