package compact

import (
	"slices"

	"quboscope/internal/checked"
	"quboscope/internal/pipeline/compact/expr"
	"quboscope/internal/pipeline/intset"
	"quboscope/internal/qubo"
)

// objective writes the objective. Unlike a constraint it is not squared, so it may multiply bits without helpers.
func (l *lowering) objective() qubo.Layer {
	p := l.takeApart(l.Objective)
	layer := &qubo.Quadratic{Offset: p.constant}
	for _, a := range p.axes {
		// Counted from the least entry, leaving every bit off gains no more than the best value does.
		l.addProduct(layer, 1, a.formOver(p.tables[a], slices.Min(p.tables[a])), qubo.Constant(1))
	}
	for _, term := range p.others {
		if _, helped := l.values[term.Node]; helped || !l.addQuadratic(layer, term) {
			l.addProduct(layer, term.Scale, l.unlisted(term.Node).form, qubo.Constant(1))
		}
	}
	return layer.Layer()
}

func (l *lowering) addProduct(layer *qubo.Quadratic, factor int64, a, b qubo.Linear) {
	l.builder.Reserve(max(len(a.Terms), 1) * max(len(b.Terms), 1))
	layer.AddProduct(factor, a, b)
}

// addQuadratic adds a term that is quadratic in what its operands are linear in, and reports whether it is one.
func (l *lowering) addQuadratic(layer *qubo.Quadratic, term expr.Value) bool {
	n, axes := &l.Nodes[term.Node], l.cuts[term.Node].Members()
	switch {
	case tabular(axes):
		l.addTable(layer, l.ready(axes[0]), l.ready(axes[1]), l.binary(term, axes[0], axes[1]))
	case n.Op == expr.Times:
		l.addProduct(layer, term.Scale, l.linear(n.Args[0]).form, l.linear(n.Args[1]).form)
	case n.Op == expr.Pow && n.Args[1] == expr.Const(2) && productRange(l.Range(n.Args[0]), l.Range(n.Args[0])).Max() < n.Set.Max() && n.Set.Min() <= 0:
		l.addProduct(layer, term.Scale, l.linear(n.Args[0]).form, l.linear(n.Args[0]).form)
	case n.Op == expr.Element:
		picked, items := l.picks(term.Node)
		for k, item := range items {
			l.addProduct(layer, term.Scale, picked[k].form, l.linear(item).form)
		}
	case n.Op == expr.In:
		return l.addSmallTest(layer, term)
	default:
		return false
	}
	return true
}

// addTable leaves out the entry that fills most of a table, or else the least, so that extra bits gain nothing.
func (l *lowering) addTable(layer *qubo.Quadratic, first, second *axis, table [][]int64) {
	entries := slices.Concat(table...)
	rest, count := commonest(entries)
	if 2*count <= len(entries) {
		rest = slices.Min(entries)
	}
	layer.Offset = checked.Add(layer.Offset, rest)
	for i, row := range table {
		for j, entry := range row {
			if entry != rest {
				l.addProduct(layer, checked.Sub(entry, rest), first.indicators[i], second.indicators[j])
			}
		}
	}
}

// addSmallTest adds a test of a sum with three values, which a parabola fits, or a connective of three literals.
func (l *lowering) addSmallTest(layer *qubo.Quadratic, term expr.Value) bool {
	n := &l.Nodes[term.Node]
	subject := n.Args[0]
	if values := l.Range(subject); values.Max()-values.Min() == 2 {
		t := l.linear(subject).form.Shift(-values.Min())
		at := func(k int64) int64 { return intset.Of(values.Min() + k).Intersect(n.Set).Size() }
		layer.AddLinear(term.Scale*at(1), t)
		l.builder.Reserve(len(t.Terms) * len(t.Terms))
		layer.AddLayer(checked.Mul(term.Scale, at(2)-2*at(1)), qubo.Triangle(t))
		return true
	}
	literals, factor := l.Conjuncts(subject.Node, n.Set), term.Scale
	if literals == nil {
		literals, factor = l.Conjuncts(subject.Node, n.Set.Complement()), -term.Scale
	}
	if len(literals) != 3 {
		return false
	}
	if factor != term.Scale {
		layer.Offset = checked.Add(layer.Offset, term.Scale)
	}
	a, b, c := l.linear(literals[0]), l.linear(literals[1]), l.linear(literals[2])
	l.at(term.Node, func() {
		l.addProduct(layer, factor, l.and(a.form, b.form), c.form)
		l.note(multiplied, l.definitionFormula(term.Node))
	})
	return true
}
