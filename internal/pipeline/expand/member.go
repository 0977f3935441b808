package expand

import (
	"slices"

	"quboscope/internal/pipeline/flatzinc"
	"quboscope/internal/pipeline/intset"
	"quboscope/internal/pipeline/qip"
)

// set is a set argument: a constant, or a variable with a bit for each possible member.
type set struct {
	atom     flatzinc.Atom
	possible intset.Set
	holder   qip.Holder
}

func (e *expander) setOf(atom flatzinc.Atom) set {
	if atom.IsVar() {
		return set{atom, e.model.Variables[atom.Var].Domain, e.Holders[atom.Var]}
	}
	return set{atom: atom, possible: atom.Set}
}

// has returns the bit, or the constant, that is 1 when a value is a member.
func (s set) has(value int64) expr {
	if at, found := slices.BinarySearch(s.holder.Members, value); found {
		return (s.holder.First + qip.Var(at)).Expr()
	}
	return qip.Const(truth(s.possible.Contains(value)))
}

var membership = family{
	"set_in": {
		why: "{x} gets a bit for each value of its domain that is in the set, and for no other. Exactly one of those bits is set.",
		apply: func(e *expander, a args) {
			if x, s := a.int(0), a.set(1); s.atom.IsVar() {
				e.instead(inVariableSet, a)
			} else if e.restrict(x, s.possible) {
				e.oneHot(x)
			}
		},
	},
	"set_in_reif": {
		why: "{x} is encoded one-hot. Just one of its bits is set, so the bits of the set's members add up to 1 exactly when x is a member.",
		apply: func(e *expander, a args) {
			if s := a.set(1); s.atom.IsVar() {
				e.instead(inVariableSetReified, a)
			} else {
				e.equal(a.int(2), e.oneHot(a.int(0)).among(s.possible.Contains))
			}
		},
	},
}

var inVariableSet = &rule{
	beyond: true,
	why:    "{x} is encoded one-hot, and the set has a bit for each possible member. A bit of x may be set only if the set's bit is.",
	apply: func(e *expander, a args) {
		x, s := a.int(0), a.set(1)
		if !e.restrict(x, s.possible) {
			return
		}
		c := e.oneHot(x)
		for k, value := range c.values {
			e.atMost(c.bits[k], s.has(value))
		}
	},
}

var inVariableSetReified = &rule{
	beyond: true,
	why: "{x} is encoded one-hot, and each of its bits is multiplied by the set's bit for the same value. " +
		"At most one product is 1, so their sum says whether x is a member.",
	apply: func(e *expander, a args) {
		c, s := e.oneHot(a.int(0)), a.set(1)
		var matches []expr
		for k, value := range c.values {
			if s.possible.Contains(value) {
				matches = append(matches, e.bitProduct(indexed("z", value), c.bits[k], s.has(value)))
			}
		}
		e.equal(a.int(2), qip.Sum(matches...))
	},
}
