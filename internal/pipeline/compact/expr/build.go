package expr

import (
	"cmp"
	"slices"

	"quboscope/internal/checked"
	"quboscope/internal/pipeline/intset"
)

// Sum returns the sum of some values.
func (g *Graph) Sum(values ...Value) Value {
	var constant int64
	terms := make([]Value, 0, len(values))
	for _, v := range values {
		constant = checked.Add(constant, v.Shift)
		if !v.IsConst() {
			terms = append(terms, Value{Node: v.Node, Scale: v.Scale})
		}
	}
	terms = mergeTerms(terms)
	if len(terms) == 0 {
		return Const(constant)
	}
	if len(terms) == 1 {
		return terms[0].Plus(constant)
	}
	var factor int64
	for _, t := range terms {
		factor = checked.GCD(factor, t.Scale)
	}
	if terms[0].Scale < 0 {
		factor = -factor
	}
	for k := range terms {
		terms[k].Scale /= factor
	}
	return g.node(Sum, nil, terms...).Times(factor).Plus(constant)
}

// Minus returns a − b.
func (g *Graph) Minus(a, b Value) Value { return g.Sum(a, b.Times(-1)) }

func mergeTerms(terms []Value) []Value {
	slices.SortFunc(terms, func(a, b Value) int { return cmp.Compare(a.Node, b.Node) })
	merged := terms[:0]
	for _, t := range terms {
		if last := len(merged) - 1; last >= 0 && merged[last].Node == t.Node {
			merged[last].Scale = checked.Add(merged[last].Scale, t.Scale)
		} else {
			merged = append(merged, t)
		}
	}
	return slices.DeleteFunc(merged, Value.IsConst)
}

// In returns 1 where v is in a set, and 0 elsewhere.
func (g *Graph) In(v Value, set intset.Set) Value {
	if v.IsConst() {
		return Const(truth(set.Contains(v.Shift)))
	}
	id, set := g.Test(v, set)
	values := g.Nodes[id].Range
	if set.Contains(values.Min()) {
		return g.inWithoutLeast(id, values.Minus(set)).Not()
	}
	return g.inWithoutLeast(id, values.Intersect(set))
}

func (g *Graph) inWithoutLeast(id ID, set intset.Set) Value {
	switch values := g.Nodes[id].Range; {
	case set.Empty():
		return Const(0)
	case len(values) == 1 && values.Size() == 2:
		return id.Value().Plus(-values.Min())
	case set.Contains(values.Max()):
		// A threshold stays one, should its operand be replaced by something wider.
		return g.node(In, set.Union(AtLeast(values.Max())), id.Value())
	default:
		return g.node(In, set, id.Value())
	}
}

// Test turns "v, which is no constant, is in a set" into the same about the simplest node:
// a count of tests of one node, such as x ≤ 2 ∨ x ≥ 7, is one test of that node.
func (g *Graph) Test(v Value, set intset.Set) (ID, intset.Set) {
	set = v.Preimage(set)
	n := &g.Nodes[v.Node]
	if n.Op == Abs {
		magnitudes := set.Intersect(AtLeast(0))
		return g.Test(n.Args[0], magnitudes.Union(Value{Scale: -1}.Image(magnitudes)))
	}
	tests := n.Args
	if n.Op == In {
		tests = []Value{v.Node.Value()}
	} else if n.Op != Sum {
		return v.Node, set
	}
	subject, ok := g.commonSubject(tests)
	if !ok {
		return v.Node, set
	}
	starts := []int64{-intset.Infinity}
	for _, test := range tests {
		for _, r := range g.Nodes[test.Node].Set {
			starts = append(starts, r.Lo, min(r.Hi, intset.Infinity-1)+1)
		}
	}
	slices.Sort(starts)
	starts = slices.Compact(starts)
	if starts[len(starts)-1] == intset.Infinity {
		starts = starts[:len(starts)-1]
	}
	var pieces []intset.Range
	for k, start := range starts {
		var count int64
		for _, test := range tests {
			count = checked.Add(count, test.At(truth(g.Nodes[test.Node].Set.Contains(start))))
		}
		if end := int64(intset.Infinity); set.Contains(count) {
			if k+1 < len(starts) {
				end = starts[k+1] - 1
			}
			pieces = append(pieces, intset.Range{Lo: start, Hi: end})
		}
	}
	return subject, intset.FromRanges(pieces)
}

func (g *Graph) commonSubject(tests []Value) (subject ID, ok bool) {
	const mostTests = 256
	for k, test := range tests {
		n := &g.Nodes[test.Node]
		if n.Op != In || k > mostTests || k > 0 && n.Args[0].Node != subject {
			return 0, false
		}
		subject = n.Args[0].Node
	}
	return subject, true
}

// AtLeast returns the integers from lo up.
func AtLeast(lo int64) intset.Set { return intset.Interval(lo, intset.Infinity) }

// AtMost returns the integers up to hi.
func AtMost(hi int64) intset.Set { return intset.Interval(-intset.Infinity, hi) }

// All returns the conjunction of values that are 0 or 1.
func (g *Graph) All(literals ...Value) Value {
	return g.In(g.Sum(literals...), AtLeast(int64(len(literals))))
}

// Any returns the disjunction of values that are 0 or 1.
func (g *Graph) Any(literals ...Value) Value { return g.In(g.Sum(literals...), AtLeast(1)) }

// Conjuncts returns literals that are all 1 exactly when a node is in a set,
// if it is a sum of literals and the set holds just one end of its range.
func (g *Graph) Conjuncts(id ID, set intset.Set) []Value {
	n := &g.Nodes[id]
	if set = n.Range.Intersect(set); n.Op != Sum || !set.Fixed() || set.Min() != n.Range.Min() && set.Min() != n.Range.Max() {
		return nil
	}
	literals := make([]Value, len(n.Args))
	for k, term := range n.Args {
		if literals[k] = term.Node.Value(); !g.IsBit(literals[k]) {
			return nil
		}
		if (term.Scale > 0) != (set.Min() == n.Range.Max()) {
			literals[k] = literals[k].Not()
		}
	}
	return literals
}

// Times returns a · b.
func (g *Graph) Times(a, b Value) Value {
	switch {
	case a.IsConst():
		return b.Times(a.Shift)
	case b.IsConst():
		return a.Times(b.Shift)
	case a == b && g.IsBit(a):
		return a
	case b.Node < a.Node:
		a, b = b, a
	}
	return g.node(Times, nil, a, b)
}

// Apply returns Div, Mod, Abs, Max or Min of some operands.
func (g *Graph) Apply(op Op, args ...Value) Value {
	a, b := g.Range(args[0]), g.Range(args[len(args)-1])
	switch {
	case op == Abs && a.Min() >= 0, op == Max && a.Min() >= b.Max(), op == Min && a.Max() <= b.Min():
		return args[0]
	case op == Abs && a.Max() <= 0:
		return args[0].Times(-1)
	case op == Max && b.Min() >= a.Max(), op == Min && b.Max() <= a.Min():
		return args[1]
	case op == Max && g.IsBit(args[0]) && g.IsBit(args[1]):
		return g.Any(args...)
	case op == Min && g.IsBit(args[0]) && g.IsBit(args[1]):
		return g.All(args...)
	}
	return g.node(op, nil, args...)
}

// Pow returns base^exponent, clamped to an interval.
func (g *Graph) Pow(base, exponent Value, clamp intset.Set) Value {
	return g.node(Pow, clamp, base, exponent)
}

// Element returns the item that an index, counted from 0, picks.
func (g *Graph) Element(index Value, items []Value) Value {
	reach := g.Range(index).Intersect(intset.Interval(0, int64(len(items))-1))
	if reach.Empty() {
		return Const(0)
	}
	if reach.Fixed() {
		return items[reach.Min()]
	}
	index, items = index.Plus(-reach.Min()), items[reach.Min():reach.Max()+1]
	if g.IsBit(index) && items[0].IsConst() && items[1].IsConst() {
		return index.Times(checked.Sub(items[1].Shift, items[0].Shift)).Plus(items[0].Shift)
	}
	return g.node(Element, nil, slices.Concat([]Value{index}, items)...)
}

// Choice returns the one of some rising values whose literal is 1.
func (g *Graph) Choice(values []int64, literals []Value) Value {
	var open []int64
	var args []Value
	for k, literal := range literals {
		if literal == Const(1) {
			return Const(values[k])
		}
		if !literal.IsConst() {
			open, args = append(open, values[k]), append(args, literal)
		}
	}
	return g.node(Choice, intset.Of(open...), args...)
}

// Rebuild returns a node of another graph, over new operands.
func (g *Graph) Rebuild(n *Node, args []Value) Value {
	switch n.Op {
	case Sum:
		return g.Sum(args...)
	case In:
		return g.In(args[0], n.Set)
	case Times:
		return g.Times(args[0], args[1])
	case Pow:
		return g.Pow(args[0], args[1], n.Set)
	case Element:
		return g.Element(args[0], args[1:])
	case Choice:
		return g.Choice(n.Set.List(), args)
	default:
		return g.Apply(n.Op, args...)
	}
}

func truth(holds bool) int64 {
	if holds {
		return 1
	}
	return 0
}
