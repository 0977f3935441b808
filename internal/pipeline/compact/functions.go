package compact

import (
	"slices"
	"strconv"

	"quboscope/internal/fault"
	"quboscope/internal/pipeline/compact/expr"
	"quboscope/internal/pipeline/encode"
	"quboscope/internal/pipeline/flatzinc"
	"quboscope/internal/pipeline/intset"
	"quboscope/internal/pipeline/penalty"
	"quboscope/internal/qubo"
)

// function writes a node that is no table over one axis as a linear form, with helper bits and their penalties.
func (l *lowering) function(id expr.ID) value {
	n := &l.Nodes[id]
	if v, ok := l.byProducts(id); ok {
		l.note(tabulated, l.definitionFormula(id))
		return v
	}
	if n.Op == expr.Element {
		return l.element(id)
	}
	if rivals := l.rivals(id); len(rivals) > 2 {
		return l.extreme(id, rivals)
	}
	if n.Op == expr.Pow && (!n.Args[1].IsConst() || n.Args[1].Shift < 0) {
		return l.powerTable(id)
	}
	args := make([]value, len(n.Args))
	for k, arg := range n.Args {
		args[k] = l.linear(arg)
	}
	v, why := l.compute(id, args)
	l.note(why, l.definitionFormula(id))
	return v
}

func (l *lowering) compute(id expr.ID, args []value) (value, reason) {
	switch n := &l.Nodes[id]; n.Op {
	case expr.In:
		return l.member(id, args[0]), thresholded
	case expr.Times:
		return l.product(args[0], args[1]), multiplied
	case expr.Pow:
		return l.power(id, args[0]), multiplied
	case expr.Abs:
		return new(sum).add(2, l.positivePart(args[0])).add(-1, args[0]).value(), signSplit
	case expr.Max:
		return new(sum).add(1, args[1]).add(1, l.positivePart(minus(args[0], args[1]))).value(), signSplit
	case expr.Min:
		return minus(args[0], l.positivePart(minus(args[0], args[1]))), signSplit
	case expr.Div, expr.Mod:
		return l.divide(id, args[0], args[1]), divided
	default:
		return weighted(n, args), reason{}
	}
}

// weighted adds up the operands of a sum, or those of a choice by their values.
func weighted(n *expr.Node, args []value) value {
	factors := slices.Repeat([]int64{1}, len(args))
	if n.Op == expr.Choice {
		factors = n.Set.List()
	}
	var total sum
	for k, arg := range args {
		total.add(factors[k], arg)
	}
	return total.value()
}

// boundary is a value at which membership of a set begins (+1) or ends (−1), going up.
type boundary struct{ at, change int64 }

// boundaries lists them for the values of a domain whose least value is outside the set.
func boundaries(domain, set intset.Set) []boundary {
	var list []boundary
	for _, r := range bridge(domain.Intersect(set), domain.Minus(set)) {
		if list = append(list, boundary{r.Lo, 1}); r.Hi < domain.Max() {
			list = append(list, boundary{r.Hi + 1, -1})
		}
	}
	return list
}

// member returns the value of an In node, as the sum of a threshold at each boundary.
func (l *lowering) member(id expr.ID, v value) value {
	edges := boundaries(v.sure, l.Nodes[id].Set)
	name := penalty.Spec{Name: l.numbered("above"), Role: penalty.RoleAuxiliary, Var: flatzinc.NoVar}
	if len(edges) == 1 {
		name = l.helperName(id)
	}
	if lo := v.sure.Min(); len(edges) == 2 && edges[0].at == lo+1 && v.sure.Max() == lo+2 {
		// The middle of three values, as in an exclusive or.
		return new(sum).add(1, v.scaled(1, -lo)).add(-2, l.atLeast(v, lo+2, name)).value()
	}
	if stride := strideOf(v.sure.Intersect(l.Nodes[id].Set)); stride == 2 && len(edges) >= int(v.sure.Max()-v.sure.Min()) && edges[0].at == v.sure.Min()+1 {
		_, odd := l.quotient(v.scaled(1, -v.sure.Min()), constant(2))
		return odd
	}
	var total sum
	for _, edge := range edges {
		total.add(edge.change, l.atLeast(v, edge.at, name))
	}
	return total.value()
}

// positivePart returns max(v, 0): v is a part above zero less a part below it, and one of the two is 0.
func (l *lowering) positivePart(v value) value {
	if v.sure.Min() >= 0 {
		return v
	}
	if v.sure.Max() <= 0 {
		return constant(0)
	}
	part := func(name string, of value) value {
		return l.auxiliary(name, intset.Interval(0, max(of.needed.Max(), 0)), follows(of.form, identity))
	}
	above, below := part("plus", v), part("minus", v.scaled(-1, 0))
	l.holdAtZero(v.form.Plus(-1, above.form).Plus(1, below.form))
	var both qubo.Quadratic
	if both.AddProduct(1, above.form, below.form); len(both.Terms) > 0 {
		l.builder.Reserve(len(both.Terms))
		l.builder.Terms("", both.Layer())
	}
	return above
}

// divide rounds toward zero, by dividing the magnitudes and putting the signs back.
func (l *lowering) divide(id expr.ID, n, d value) value {
	name := penalty.Spec{Name: l.numbered("sign"), Role: penalty.RoleAuxiliary, Var: flatzinc.NoVar}
	magnitude := func(v value) (size, positive value) {
		if v.sure.Max() <= 0 {
			return v.scaled(-1, 0), constant(0)
		}
		positive = l.atLeast(v, 0, name)
		largest := func(s intset.Set) intset.Set { return intset.Interval(0, max(s.Max(), -s.Min())) }
		return l.signed(v, positive).bounded(largest(v.sure), largest(v.needed)), positive
	}
	top, topPositive := magnitude(n)
	bottom, bottomPositive := magnitude(d)
	quotient, remainder := l.quotient(top, bottom)
	if l.Nodes[id].Op == expr.Mod {
		return l.signed(remainder, topPositive)
	}
	return l.signed(l.signed(quotient, topPositive), bottomPositive)
}

// signed returns v where positive is 1, and −v where it is 0.
func (l *lowering) signed(v, positive value) value {
	if positive.sure.Fixed() {
		return v.scaled(2*positive.sure.Min()-1, 0)
	}
	mirrored := v.scaled(-1, 0)
	return new(sum).add(2, l.product(positive, v)).add(-1, v).value().bounded(v.sure.Union(mirrored.sure), v.needed.Union(mirrored.needed))
}

// quotient divides n ≥ 0 by d ≥ 0, and has a penalty where d is 0.
func (l *lowering) quotient(n, d value) (quotient, remainder value) {
	reach := intset.Interval(n.needed.Min()/max(d.needed.Max(), 1), n.needed.Max()/max(d.needed.Min(), 1))
	quotient = l.auxiliary("quotient", reach, &penalty.Rule{
		Inputs: []qubo.Linear{n.form, d.form},
		Best:   func(in []int64) int64 { return in[0] / max(in[1], 1) },
	})
	remainder = minus(n, l.product(d, quotient))
	below := intset.Interval(0, max(d.needed.Max()-1, 0))
	row := l.linearFormula(remainder.form)
	l.within(remainder, below, row.in(below))
	remainder = remainder.bounded(below, below)
	room := minus(d, remainder)
	l.within(room, expr.AtLeast(1), l.linearFormula(room.form).in(expr.AtLeast(1)))
	return quotient, remainder
}

// power multiplies by squaring.
func (l *lowering) power(id expr.ID, base value) value {
	result := constant(1)
	for exponent := l.Nodes[id].Args[1].Shift; exponent > 0; exponent /= 2 {
		if exponent%2 == 1 {
			result = l.product(result, base)
		}
		if exponent > 1 {
			base = l.product(base, base)
		}
	}
	// The node is clamped and the product is not, so it must be held to where they agree.
	l.within(result, l.Solutions.Domains[id], l.linearFormula(result.form).in(l.Solutions.Domains[id]))
	return result
}

// powerTable lists the base and the exponent, as no polynomial gives such a power.
func (l *lowering) powerTable(id expr.ID) value {
	var axes []*axis
	for _, arg := range l.Nodes[id].Args {
		if !arg.IsConst() && !slices.Contains(axes, l.listed(arg.Node)) {
			axes = append(axes, l.listed(arg.Node))
		}
	}
	if len(axes) == 1 {
		entries := l.Column(id.Value(), axes[0].size, axes[0].columns())
		return value{axes[0].form(entries), intset.Of(entries...), intset.Of(entries...)}
	}
	if !tabular(axes) {
		l.guard.Refuse(fault.TooLarge, "needs a table of %d × %d powers; narrow the base or the exponent", axes[0].size, axes[1].size)
	}
	v := l.tableValue(axes[0], axes[1], factorTable(l.binary(id.Value(), axes[0], axes[1])))
	l.note(tabulated, l.definitionFormula(id))
	return v
}

// picks returns, for each item that an element's index can reach, the form that is 1 where it does.
func (l *lowering) picks(id expr.ID) (picked []value, items []expr.Value) {
	n := &l.Nodes[id]
	a, positions := l.unary(n.Args[0])
	if a == nil && l.IsBit(n.Args[0]) {
		condition := l.linear(n.Args[0])
		return []value{condition.scaled(-1, 1), condition}, n.Args[1:]
	}
	if a == nil {
		a = l.listed(n.Args[0].Node)
		positions = l.Column(n.Args[0], a.size, a.columns())
	}
	byItem := map[expr.Value]*qubo.Total{}
	for k, position := range positions {
		item := n.Args[1+min(max(position, 0), int64(len(n.Args))-2)]
		if byItem[item] == nil {
			byItem[item], items = &qubo.Total{}, append(items, item)
		}
		byItem[item].Add(1, l.ready(a).indicators[k])
	}
	for _, item := range items {
		picked = append(picked, over(byItem[item].Linear(), 0, 1))
	}
	return picked, items
}

func (l *lowering) element(id expr.ID) value {
	picked, items := l.picks(id)
	values := make([]value, len(items))
	for k, item := range items {
		values[k] = l.linear(item)
	}
	var total sum
	for k, v := range values {
		total.add(1, l.product(picked[k], v))
	}
	l.note(lookedUp, l.definitionFormula(id))
	return total.value()
}

// auxiliary returns a new binary integer.
func (l *lowering) auxiliary(name string, domain intset.Set, rule *penalty.Rule) value {
	e := l.builder.Register(penalty.Spec{
		Name: l.numbered(name), Role: penalty.RoleAuxiliary, Var: flatzinc.NoVar, Kind: encode.Binary, Domain: domain, Follows: rule,
	})
	return value{e.Value, e.Domain, e.Domain}
}

// helper asks for a register that holds a node.
func (l *lowering) helper(id expr.ID, domain intset.Set, input qubo.Linear, best func(int64) int64) penalty.Spec {
	spec := l.helperName(id)
	spec.Domain, spec.Follows = domain, follows(input, best)
	return spec
}

// helperName names a node's register after the variable that the node is, if any.
func (l *lowering) helperName(id expr.ID) penalty.Spec {
	spec := penalty.Spec{Name: l.numbered("aux"), Role: penalty.RoleAuxiliary, Var: flatzinc.NoVar}
	if v := l.names[id.Value()]; v != nil {
		spec.Name, spec.Var = v.Name, v.Var
	} else if v := l.names[id.Value().Not()]; v != nil {
		spec.Name, spec.Var = "not("+v.Name+")", v.Var
	}
	return spec
}

// numbered marks a helper with the number of its constraint, which text and JSON files agree on.
func (l *lowering) numbered(prefix string) string {
	origin := l.guard.Origin()
	if origin.Kind == flatzinc.OriginConstraint {
		return prefix + "@" + strconv.Itoa(int(origin.Index)+1)
	}
	return prefix
}
