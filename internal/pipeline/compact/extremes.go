package compact

import (
	"math/bits"
	"slices"

	"quboscope/internal/checked"
	"quboscope/internal/pipeline/compact/expr"
	"quboscope/internal/pipeline/encode"
	"quboscope/internal/pipeline/flatzinc"
	"quboscope/internal/pipeline/intset"
	"quboscope/internal/pipeline/penalty"
	"quboscope/internal/qubo"
)

// rivals returns the operands of a nest of maxima, or of minima, opening those that nothing else needs.
func (l *lowering) rivals(id expr.ID) []expr.Value {
	op := l.Nodes[id].Op
	if op != expr.Max && op != expr.Min {
		return nil
	}
	var rivals []expr.Value
	for stack := slices.Clone(l.Nodes[id].Args); len(stack) > 0; {
		v := stack[len(stack)-1]
		if stack = stack[:len(stack)-1]; !l.opens(op, v) {
			rivals = append(rivals, v)
			continue
		}
		for _, arg := range l.Nodes[v.Node].Args {
			stack = append(stack, arg.Plus(v.Shift))
		}
	}
	slices.Reverse(rivals)
	return rivals
}

func (l *lowering) opens(op expr.Op, operand expr.Value) bool {
	return operand.Scale == 1 && l.Nodes[operand.Node].Op == op && l.users[operand.Node] == 1
}

// nestedExtremes marks the maxima and minima that are part of a nest, and so gain nothing from tables.
func (l *lowering) nestedExtremes() map[expr.ID]bool {
	nested := map[expr.ID]bool{}
	for id, n := range l.Nodes {
		for _, arg := range n.Args {
			if (n.Op == expr.Max || n.Op == expr.Min) && l.users[id] > 0 && l.opens(n.Op, arg) {
				nested[expr.ID(id)], nested[arg.Node] = true, true
			}
		}
	}
	return nested
}

// extreme writes the greatest or least of many values in one piece. Taken two at a time,
// they would need more bits, and a change in one would have to climb the whole nest.
func (l *lowering) extreme(id expr.ID, rivals []expr.Value) value {
	sign := int64(1)
	if l.Nodes[id].Op == expr.Min {
		sign = -1
	}
	listed := true
	for k := range rivals {
		rivals[k] = rivals[k].Times(sign)
		listed = listed && (rivals[k].IsConst() || len(l.cuts[rivals[k].Node].Members()) == 1)
	}
	count, reach := int64(len(rivals)), l.Range(id.Value().Times(sign))
	if thresholdBits := int64(bits.Len64(uint64(count))); listed && reach.Size()-1 <= count*(width(reach)+1)/thresholdBits {
		greatest := l.greatestByThresholds(rivals, reach)
		l.note(byThresholds, l.definitionFormula(id))
		return greatest.scaled(sign, 0)
	}
	values := make([]value, len(rivals))
	for k, rival := range rivals {
		values[k] = l.linear(rival)
	}
	greatest := l.greatestByWinner(values, l.Solutions.Of(id.Value().Times(sign)))
	l.note(byWinner, l.definitionFormula(id))
	return greatest.scaled(sign, 0)
}

func (l *lowering) greatestByThresholds(rivals []expr.Value, reach intset.Set) value {
	name := penalty.Spec{Name: l.numbered("reached"), Role: penalty.RoleAuxiliary, Var: flatzinc.NoVar}
	levels := reach.List()
	reaching := make([]sum, len(levels))
	for _, rival := range rivals {
		a, entries := l.unary(rival)
		for k, level := range levels {
			if a == nil {
				reaching[k].add(expr.AtLeast(level).Intersect(intset.Of(rival.Shift)).Size(), constant(1))
			} else {
				reaching[k].add(1, over(l.ready(a).where(func(i int) bool { return entries[i] >= level }), 0, 1))
			}
		}
	}
	total := new(sum).add(1, constant(levels[0]))
	for k := 1; k < len(levels); k++ {
		total.add(checked.Sub(levels[k], levels[k-1]), l.atLeast(reaching[k].value(), 1, name))
	}
	return total.value()
}

func (l *lowering) greatestByWinner(values []value, reach intset.Set) value {
	forms := make([]qubo.Linear, len(values))
	for k, v := range values {
		forms[k] = v.form
	}
	greatest := l.auxiliary("extreme", intset.Interval(reach.Min(), reach.Max()), &penalty.Rule{Inputs: forms, Best: slices.Max[[]int64]})
	gaps := make([]qubo.Linear, len(values))
	for k, v := range values {
		gap := minus(greatest, v)
		gaps[k] = l.slack(gap.form, 1, max(gap.needed.Max(), 0))
		l.holdAtZero(gap.form.Plus(-1, gaps[k]))
	}
	winner := l.builder.Register(penalty.Spec{
		Name: l.numbered("winner"), Role: penalty.RoleAuxiliary, Var: flatzinc.NoVar,
		Kind: encode.OneHot, Domain: intset.Interval(1, int64(len(values))),
		Follows: &penalty.Rule{Inputs: forms, Best: func(in []int64) int64 { return int64(slices.Index(in, slices.Max(in))) + 1 }},
	})
	var layer qubo.Quadratic
	for k, gap := range gaps {
		l.addProduct(&layer, 1, winner.Indicator(k), gap)
	}
	l.builder.Terms("", layer.Layer())
	return greatest
}
