package expand

import (
	"quboscope/internal/pipeline/intset"
	"quboscope/internal/pipeline/qip"
)

var sets = family{
	"set_card": setRule("Its size is the sum of those bits.", setCard),
	"set_eq": setRule("Equal sets agree in every such bit.", func(e *expander, a args) {
		for _, value := range e.universe(a.set(0), a.set(1)) {
			e.equal(a.set(0).has(value), a.set(1).has(value))
		}
	}),
	"set_subset":   setRule(whySubset, func(e *expander, a args) { e.subset(a.set(0), a.set(1)) }),
	"set_superset": setRule(whySubset, func(e *expander, a args) { e.subset(a.set(1), a.set(0)) }),

	"set_ne": setRule(whyMismatches+"At least one must be set.", func(e *expander, a args) {
		e.atMost(one, qip.Sum(e.mismatches(a)...))
	}),
	"set_ne_reif": setRule(whyMismatches+"{r} is true when any is set.", func(e *expander, a args) {
		e.reifyAny(e.mismatches(a), a.int(2))
	}),
	"set_eq_reif": setRule(whyMismatches+"{r} is false when any is set.", func(e *expander, a args) {
		e.reifyAny(e.mismatches(a), a.int(2).Not())
	}),
	"set_subset_reif": setRule(whyStrays, func(e *expander, a args) {
		e.reifyAny(e.strays(a.set(0), a.set(1)), a.int(2).Not())
	}),
	"set_superset_reif": setRule(whyStrays, func(e *expander, a args) {
		e.reifyAny(e.strays(a.set(1), a.set(0)), a.int(2).Not())
	}),

	"set_union":     setRule("A value is in the union when it is in one set or the other.", memberwise("bool_or", 0, 1)),
	"set_intersect": setRule("A value is in the intersection when it is in one set and the other.", memberwise("bool_and", 0, 1)),
	"set_symdiff":   setRule("A value is in the result when its bits in the two sets differ.", memberwise("bool_xor", 0, 1)),
	"set_diff": setRule("A value is in the difference when its bit in the second set is less than its bit in the first.",
		memberwise("bool_lt_reif", 1, 0)),

	"array_set_element":     setRule(whySetElement, setElement("array_bool_element")),
	"array_var_set_element": setRule(whySetElement, setElement("array_var_bool_element")),
}

const (
	whySubset     = "Each bit of the smaller set may be 1 only if the same bit of the larger set is."
	whyMismatches = "A new bit for each value says whether the two sets disagree on it. "
	whyStrays     = "A new bit for each value says whether it is in the smaller set but not the larger. {r} is false when any is set."
	whySetElement = "Each bit of the result is looked up among the entries' bits for the same value, all by one index."
)

func setRule(why string, apply func(*expander, args)) *rule {
	return &rule{beyond: true, why: "A set is one bit for each possible member. " + why, apply: apply}
}

// universe lists the values that any of some sets may hold.
func (e *expander) universe(sets ...set) []int64 {
	var ranges []intset.Range
	for _, s := range sets {
		e.Reserve(len(s.possible))
		ranges = append(ranges, s.possible...)
	}
	return e.list(intset.FromRanges(ranges))
}

func setCard(e *expander, a args) {
	s := a.set(0)
	size := qip.Const(s.possible.Size())
	if s.atom.IsVar() {
		size = qip.Sum(each(s.holder.Members, func(_ int, value int64) expr { return s.has(value) })...)
	}
	e.equal(a.int(1), size)
}

func (e *expander) subset(smaller, larger set) {
	for _, value := range e.universe(smaller) {
		e.atMost(smaller.has(value), larger.has(value))
	}
}

func (e *expander) mismatches(a args) []expr {
	return each(e.universe(a.set(0), a.set(1)), func(_ int, value int64) expr {
		s, t := a.set(0).has(value), a.set(1).has(value)
		d := e.bit(indexed("d", value), "1 when just one set holds this value", computed(magnitude, s.Minus(t)))
		e.call("bool_xor", s, t, d)
		return d
	})
}

func (e *expander) strays(smaller, larger set) []expr {
	return each(e.universe(smaller), func(_ int, value int64) expr {
		s, t := smaller.has(value), larger.has(value)
		d := e.bit(indexed("d", value), "1 when only the smaller set holds this value", whenPositive(s.Minus(t)))
		e.call("bool_lt_reif", t, s, d)
		return d
	})
}

// memberwise makes a set operation of a Boolean builtin, which takes the bits of two arguments and of the result.
func memberwise(connective builtin, first, second int) func(*expander, args) {
	return func(e *expander, a args) {
		for _, value := range e.universe(a.set(0), a.set(1), a.set(2)) {
			e.call(connective, a.set(first).has(value), a.set(second).has(value), a.set(2).has(value))
		}
	}
}

func setElement(lookUp builtin) func(*expander, args) {
	return func(e *expander, a args) {
		i, entries, result := a.int(0), a.sets(1), a.set(2)
		if !e.restrict(i, indices(len(entries)).Set()) {
			return
		}
		for _, value := range e.universe(append([]set{result}, entries[e.min(i)-1:e.max(i)]...)...) {
			e.Reserve(2 * len(entries))
			e.call(lookUp, i, each(entries, func(_ int, s set) expr { return s.has(value) }), result.has(value))
		}
	}
}
