package compact

import (
	"slices"

	"quboscope/internal/checked"
	"quboscope/internal/pipeline/compact/expr"
	"quboscope/internal/pipeline/compact/simplify"
	"quboscope/internal/qubo"
)

// tabulates reports whether a constraint is best written as forbidden values or pairs.
func (l *lowering) tabulates(c simplify.Constraint, axes []*axis) bool {
	if len(axes) == 2 && (axes[0].members != nil || axes[1].members != nil) && c.Set.Fixed() && l.Nodes[c.Node].Op == expr.Sum {
		return false // a square over the few Booleans named is smaller than a table over their rows
	}
	return tabular(axes) || l.isDisequality(c, axes)
}

// isDisequality reports whether a constraint only rules out a few values of a sum of two axes.
func (l *lowering) isDisequality(c simplify.Constraint, axes []*axis) bool {
	const mostExcluded = 8
	n := &l.Nodes[c.Node]
	return len(axes) == 2 && n.Op == expr.Sum && len(n.Args) == 2 && n.Range.Minus(c.Set).Size() <= mostExcluded &&
		l.axes[n.Args[0].Node] == axes[0] && l.axes[n.Args[1].Node] == axes[1]
}

// forbid penalises each value or pair of values that breaks a constraint, which takes no helper bit.
func (l *lowering) forbid(c simplify.Constraint, axes []*axis) {
	if len(axes) == 1 {
		l.forbidValues(c, l.ready(axes[0]))
		return
	}
	first, second := l.ready(axes[0]), l.ready(axes[1])
	pairs := l.brokenPairs(c, first, second)
	if len(pairs) == first.size*second.size {
		l.Contradict("leaves no values for " + l.printer.Unknowns(c.Node.Value()))
	}
	if len(pairs) == 0 {
		return
	}
	l.builder.Reserve(len(pairs) * len(first.indicators[pairs[0][0]].Terms) * len(second.indicators[pairs[0][1]].Terms))
	layer := qubo.Quadratic{Terms: make([]qubo.Term, 0, len(pairs))}
	for _, pair := range pairs {
		layer.AddProduct(1, first.indicators[pair[0]], second.indicators[pair[1]])
	}
	// An indicator at −1 takes off at most 1 for each pair that it is in, which the cover puts back.
	for side, a := range []*axis{first, second} {
		if len(a.cover.Terms) > 0 {
			partners := make([]int64, a.size)
			for _, pair := range pairs {
				partners[pair[side]]++
			}
			layer.AddLayer(slices.Max(partners), a.cover)
		}
	}
	l.builder.Terms("", layer.Layer())
	l.note(l.forbiddenPairs(first, second, pairs), l.testFormula(c.Node, c.Set))
}

func (l *lowering) forbidValues(c simplify.Constraint, a *axis) {
	_, results := l.unary(c.Node.Value())
	broken := func(k int) bool { return !c.Set.Contains(results[k]) }
	if !slices.ContainsFunc(results, c.Set.Contains) {
		l.Contradict("leaves no value for " + l.printer.Value(a.source.Value()).String())
	}
	form := a.where(broken)
	if len(form.Terms) == 0 {
		return
	}
	var layer qubo.Quadratic
	layer.AddLinear(1, form)
	layer.AddLayer(1, a.cover)
	l.builder.Reserve(len(layer.Terms))
	l.builder.Terms("", layer.Layer())
	l.note(forbiddenValues, l.testFormula(c.Node, c.Set))
}

func (l *lowering) brokenPairs(c simplify.Constraint, first, second *axis) [][2]int32 {
	if l.isDisequality(c, []*axis{first, second}) {
		return l.equalPairs(c, first, second)
	}
	var pairs [][2]int32
	for i, row := range l.binary(c.Node.Value(), first, second) {
		for j, result := range row {
			if !c.Set.Contains(result) {
				pairs = append(pairs, [2]int32{int32(i), int32(j)})
			}
		}
	}
	return pairs
}

// equalPairs finds the pairs that a disequality rules out by walking both sorted axes once.
func (l *lowering) equalPairs(c simplify.Constraint, first, second *axis) [][2]int32 {
	n := &l.Nodes[c.Node]
	pairs := make([][2]int32, 0, min(first.size, second.size))
	for excluded := range n.Range.Minus(c.Set).Values() {
		// The first scale is positive, so the second term must fall as the first rises.
		j, step := 0, 1
		if n.Args[1].Scale > 0 {
			j, step = second.size-1, -1
		}
		for i := 0; i < first.size && 0 <= j && j < second.size; {
			switch sum := checked.Add(n.Args[0].At(first.values[i]), n.Args[1].At(second.values[j])); {
			case sum > excluded:
				j += step
			case sum < excluded:
				i++
			default:
				pairs = append(pairs, [2]int32{int32(i), int32(j)})
				i++
			}
		}
	}
	return pairs
}
