// Package compact is the profile that writes the QUBO an expert would.
//
// Package simplify leaves free variables and functions of them. Here each free variable gets its bits.
// What one or two variables decide becomes a table over their bits. Anything wider becomes a linear
// form, with helper bits where it is no sum, and each constraint keeps such a form in its range.
package compact

import (
	"quboscope/internal/pipeline/compact/expr"
	"quboscope/internal/pipeline/compact/simplify"
	"quboscope/internal/pipeline/encode"
	"quboscope/internal/pipeline/flatzinc"
	"quboscope/internal/pipeline/guard"
	"quboscope/internal/pipeline/penalty"
	"quboscope/internal/qubo"
)

// lowering turns a system into bits and penalties.
type lowering struct {
	*simplify.System
	guard   *guard.Guard
	builder *penalty.Builder
	names   simplify.Names
	printer expr.Printer

	kinds     map[expr.ID]encode.Kind // of the free variables
	registers map[expr.ID]int
	axes      map[expr.ID]*axis // the nodes that have an indicator for each value
	rows      map[expr.ID]*axis // the Booleans of which exactly one in a row is true
	cuts      []expr.Cut[*axis]
	values    map[expr.ID]value
	users     []int32 // how often each node is an operand, a constraint or the objective
	bands     map[truthTable]band
	notes     []note
}

// Convert converts the guard's model, and stops through the guard when it cannot.
func Convert(g *guard.Guard, choice encode.Choice) *penalty.Result {
	l := &lowering{System: simplify.Simplify(g, choice), guard: g, builder: penalty.NewBuilder(g)}
	l.names = l.Names()
	l.printer = l.names.Printer(l.Graph)
	var layout *penalty.Layout
	if l.Contradiction == nil {
		layout = l.lower(choice)
	}
	if l.Contradiction != nil {
		layout = l.impossible()
	}
	return l.result(layout)
}

func (l *lowering) lower(choice encode.Choice) *penalty.Layout {
	l.registers, l.values, l.bands = map[expr.ID]int{}, map[expr.ID]value{}, map[truthTable]band{}
	l.plan(choice)
	for k := range l.Variables {
		if v := &l.Variables[k]; v.Free() {
			l.guard.At(v.Origin)
			l.encode(v)
		}
	}
	covered := l.permutations()
	for position, c := range l.Constraints {
		if l.guard.At(c.Origin); l.Contradiction == nil && !covered[position] {
			l.constrain(c)
		}
	}
	if l.guard.At(flatzinc.ObjectiveOrigin); l.Contradiction != nil {
		return nil
	}
	reach := l.Solutions.Of(l.Objective)
	return l.builder.Finish(l.objective(), reach.Min(), reach.Max())
}

// impossible returns the layout of a model without solutions: no bits, and a penalty that is always 1.
func (l *lowering) impossible() *penalty.Layout {
	l.guard.At(l.Contradiction.Origin)
	l.builder, l.notes = penalty.NewBuilder(l.guard), nil
	l.builder.Square("", qubo.Constant(1))
	return l.builder.Finish(qubo.Layer{}, 0, 0)
}

// constrain writes the penalty of a constraint.
func (l *lowering) constrain(c simplify.Constraint) {
	row := l.rows[l.firstOperand(c.Node)]
	switch axes := l.cuts[c.Node].Members(); {
	case row != nil && row.source == c.Node:
		l.builder.Square("", l.ready(row).total().Shift(-1))
		l.note(exactlyOne, l.testFormula(c.Node, c.Set))
	case len(axes) > 0 && l.tabulates(c, axes):
		l.forbid(c, axes)
	case !l.fitBand(c) && !l.splitEquation(c):
		l.within(l.linear(c.Node.Value()), c.Set, l.testFormula(c.Node, c.Set))
	}
}

func (l *lowering) firstOperand(id expr.ID) expr.ID {
	if args := l.Nodes[id].Args; len(args) > 0 {
		return args[0].Node
	}
	return id
}

// at runs a step on behalf of the constraint that made a node.
func (l *lowering) at(id expr.ID, step func()) {
	asker := l.guard.Origin()
	l.guard.At(l.Nodes[id].Origin)
	step()
	l.guard.At(asker)
}
