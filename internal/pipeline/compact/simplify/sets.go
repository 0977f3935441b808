package simplify

import (
	"cmp"
	"slices"

	"quboscope/internal/pipeline/compact/expr"
	"quboscope/internal/pipeline/flatzinc"
	"quboscope/internal/pipeline/intset"
)

// has returns the literal for "element is in set".
func (s *System) has(set flatzinc.Atom, element int64) expr.Value {
	if !set.IsVar() {
		return s.In(expr.Const(element), set.Set)
	}
	members := s.Parts(set.Var)
	if at, found := slices.BinarySearchFunc(members, element, func(v Variable, e int64) int { return cmp.Compare(v.Member, e) }); found {
		return members[at].Value
	}
	return expr.Const(0)
}

// universe lists the elements on which some sets can differ. One element stands for a
// whole stretch that only constants cover, so a constant such as 1..10^9 costs nothing.
func (s *System) universe(sets ...flatzinc.Atom) []int64 {
	var elements []int64
	for _, set := range sets {
		ranges := set.Set
		if set.IsVar() {
			ranges = s.guard.Model.Variables[set.Var].Domain
			elements = slices.AppendSeq(elements, ranges.Values())
		}
		for _, r := range ranges {
			elements = append(elements, r.Lo, r.Hi+1)
		}
	}
	slices.Sort(elements)
	return slices.Compact(elements)
}

func (c call) setIn() []test {
	x, set := c.arg(0), c.Args[1].Atom
	if !set.IsVar() {
		return []test{{x, set.Set}}
	}
	tests := []test{{x, c.guard.Model.Variables[set.Var].Domain}}
	for _, member := range c.Parts(set.Var) {
		tests = append(tests, test{c.All(c.In(x, intset.Of(member.Member)), member.Value.Not()), isZero})
	}
	return tests
}

// memberwise compares two sets by the difference of their literals at each element.
func memberwise(differences intset.Set) func(call) []test {
	return func(c call) []test {
		s, t := c.Args[0].Atom, c.Args[1].Atom
		var tests []test
		for _, element := range c.universe(s, t) {
			tests = append(tests, test{c.Minus(c.has(s, element), c.has(t, element)), differences})
		}
		return tests
	}
}

// setOrder compares sorted lists of members. At the first element that one set has and the other lacks,
// the set that has it comes first, unless the other has run out.
func setOrder(whenEqual int64) func(call) []test {
	return func(c call) []test {
		s, t := c.Args[0].Atom, c.Args[1].Atom
		before, laterInS, laterInT := expr.Const(whenEqual), expr.Const(0), expr.Const(0)
		for _, element := range slices.Backward(c.universe(s, t)) {
			inS, inT := c.has(s, element), c.has(t, element)
			before = c.Any(
				c.All(c.In(c.Minus(inS, inT), isZero), before),
				c.All(inS, inT.Not(), laterInT),
				c.All(inS.Not(), inT, laterInS.Not()))
			laterInS, laterInT = c.Any(laterInS, inS), c.Any(laterInT, inT)
		}
		return []test{{before, isTrue}}
	}
}

func setOperation(literal func(c call, s, t expr.Value) expr.Value) func(call) {
	return func(c call) {
		s, t, result := c.Args[0].Atom, c.Args[1].Atom, c.Args[2].Atom
		for _, element := range c.universe(s, t, result) {
			c.computes(c.has(result, element), literal(c, c.has(s, element), c.has(t, element)))
		}
	}
}

func (c call) cardinality() {
	set := c.Args[0].Atom
	if !set.IsVar() {
		c.computes(c.arg(1), expr.Const(set.Set.Size()))
		return
	}
	var literals []expr.Value
	for _, member := range c.Parts(set.Var) {
		literals = append(literals, member.Value)
	}
	c.computes(c.arg(1), c.Sum(literals...))
}

func (c call) setElement() {
	sets, result := c.Args[1].Items, c.Args[2].Atom
	c.require(c.arg(0), intset.Interval(1, int64(len(sets))))
	for _, element := range c.universe(append(slices.Clone(sets), result)...) {
		literals := make([]expr.Value, len(sets))
		for k, set := range sets {
			literals[k] = c.has(set, element)
		}
		c.computes(c.has(result, element), c.pick(c.arg(0), 1, literals))
	}
}
