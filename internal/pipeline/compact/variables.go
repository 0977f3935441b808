package compact

import (
	"quboscope/internal/pipeline/compact/expr"
	"quboscope/internal/pipeline/compact/simplify"
	"quboscope/internal/pipeline/encode"
	"quboscope/internal/pipeline/flatzinc"
	"quboscope/internal/pipeline/intset"
	"quboscope/internal/pipeline/penalty"
)

// encode gives a free variable its bits.
func (l *lowering) encode(v *simplify.Variable) {
	id, role := v.Value.Node, penalty.RoleVariable
	if v.Var == flatzinc.NoVar {
		role = penalty.RoleAuxiliary
	}
	domain := l.Nodes[id].Range
	l.registers[id] = len(l.builder.Layout.Registers)
	e := l.builder.Register(penalty.Spec{Name: v.Name, Role: role, Var: v.Var, Kind: l.kinds[id], Domain: domain})
	l.note(encodingReason(&e), l.encodingFormula(v.Formula(), e))
	if !e.Domain.Equal(domain) {
		l.within(value{e.Value, e.Domain, domain}, domain, l.testFormula(id, domain))
	}
	l.values[id] = value{e.Value, domain, l.Solutions.Domains[id]}
	if own := l.axes[id]; own != nil && (e.Kind.Lists() || e.Count == 1) {
		own.adopt(e)
	}
}

// listed returns a node's axis, with its bits. A function, or a variable in an encoding
// without a bit for each value, gets one-hot bits beside it.
func (l *lowering) listed(id expr.ID) *axis {
	if l.axes[id] == nil {
		l.axes[id] = l.newAxis(id, l.Solutions.Domains[id])
	}
	return l.ready(l.axes[id])
}

func (l *lowering) ready(a *axis) *axis {
	if a.indicators != nil {
		return a
	}
	for _, member := range a.members {
		a.indicators = append(a.indicators, l.values[member.Node].form)
	}
	if a.members == nil {
		l.at(a.source, func() {
			if !l.borrowIndicators(a) {
				l.shadow(a)
			}
		})
	}
	return a
}

// borrowIndicators lets a choice use its literals as its one-hot bits, if they can never be negative.
func (l *lowering) borrowIndicators(a *axis) bool {
	n := &l.Nodes[a.source]
	if n.Op != expr.Choice {
		return false
	}
	for _, literal := range n.Args {
		other, entries := l.unary(literal)
		if other == nil || len(l.ready(other).cover.Terms) > 0 {
			a.indicators = nil
			return false
		}
		a.indicators = append(a.indicators, other.where(func(k int) bool { return entries[k] == 1 }))
	}
	return true
}

func (l *lowering) shadow(a *axis) {
	id := a.source
	source := l.unlisted(id)
	spec := l.helper(id, intset.Of(a.values...), source.form, identity)
	spec.Kind = encode.OneHot
	a.adopt(l.builder.Register(spec))
	l.holdAtZero(source.form.Plus(-1, a.form(a.values)))
	l.note(shadowed, l.definitionFormula(id))
}
