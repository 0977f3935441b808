package compact

import (
	"quboscope/internal/pipeline/compact/expr"
	"quboscope/internal/pipeline/encode"
	"quboscope/internal/pipeline/explain"
	"quboscope/internal/pipeline/flatzinc"
	"quboscope/internal/pipeline/intset"
	"quboscope/internal/qubo"
)

// formula is set only when it is read.
type formula func() explain.Formula

// note is one thing that the lowering did. It owns the registers and penalties added since the note before it.
type note struct {
	origin flatzinc.Origin
	reason
	row                        formula
	registersEnd, penaltiesEnd int
}

// note accounts for what has been added since the last one, if anything has.
func (l *lowering) note(why reason, row formula) {
	layout := l.builder.Layout
	if registers, penalties := l.noteStart(len(l.notes)); registers < len(layout.Registers) || penalties < len(layout.Penalties) {
		l.notes = append(l.notes, note{l.guard.Origin(), why, row, len(layout.Registers), len(layout.Penalties)})
	}
}

// remark tells a step that adds nothing itself.
func (l *lowering) remark(why reason, row formula) {
	registers, penalties := l.noteStart(len(l.notes))
	l.notes = append(l.notes, note{l.guard.Origin(), why, row, registers, penalties})
}

// noteCovered says that another item's step stands in for the current item's permutation.
func (l *lowering) noteCovered(origin flatzinc.Origin) {
	by := l.guard.Origin()
	covered := note{origin: origin, reason: reason{"Part of a permutation", func() string {
		return "The squares written for " + l.guard.Model.Describe(by) + " have each value taken exactly once, which covers this."
	}}}
	covered.registersEnd, covered.penaltiesEnd = l.noteStart(len(l.notes))
	if last := l.notes[len(l.notes)-1]; last.origin != origin {
		l.notes = append(l.notes, covered)
	}
}

func (l *lowering) noteStart(position int) (registers, penalties int) {
	if position == 0 {
		return 0, 0
	}
	return l.notes[position-1].registersEnd, l.notes[position-1].penaltiesEnd
}

func (l *lowering) testFormula(id expr.ID, set intset.Set) formula {
	return func() explain.Formula { return l.printer.Test(id, set) }
}

func (l *lowering) definitionFormula(id expr.ID) formula {
	return func() explain.Formula {
		for _, v := range []expr.Value{id.Value(), id.Value().Not()} {
			if name := l.names[v]; name != nil && name.Derived {
				return explain.Join(name.Formula(), explain.Op("="), l.printer.Definition(v))
			}
		}
		return l.printer.Definition(id.Value())
	}
}

func (l *lowering) linearFormula(form qubo.Linear) formula {
	layout := l.builder.Layout
	return func() explain.Formula { return layout.LinearFormula(form) }
}

func (f formula) in(set intset.Set) formula {
	return func() explain.Formula { return explain.Join(f(), explain.Op("∈"), explain.Word(set.String())) }
}

func (l *lowering) encodingFormula(name explain.Formula, e encode.Encoding) formula {
	bits := l.linearFormula(e.Value)
	if e.Domain.Equal(intset.Interval(0, 1)) && e.Count == 1 {
		return bits.in(e.Domain)
	}
	return func() explain.Formula { return explain.Join(name, explain.Op("="), bits()) }
}

func (l *lowering) permutationFormula(clique []expr.ID, values intset.Set) formula {
	return func() explain.Formula {
		members := make([]expr.Value, len(clique))
		for k, id := range clique {
			members[k] = id.Value()
		}
		return explain.Join(explain.Fence("{"), l.printer.List(members), explain.Fence("}"), explain.Op("="), explain.Word(values.String()))
	}
}
