package flatzinc

import (
	"fmt"

	"quboscope/internal/fault"
)

// OriginKind says which sort of item an [Origin] is.
type OriginKind uint8

// The items of a model.
const (
	OriginVariable OriginKind = iota
	OriginConstraint
	OriginObjective
)

// Origin is the item of the model that caused an auxiliary variable, a row, a bit or a penalty.
type Origin struct {
	Kind  OriginKind
	Index int32 // a VarID or a ConstraintID
}

// ObjectiveOrigin is the solve item.
var ObjectiveOrigin = Origin{Kind: OriginObjective}

// Origin returns the variable's declaration as an origin.
func (v VarID) Origin() Origin { return Origin{OriginVariable, int32(v)} }

// Origin returns the constraint as an origin.
func (c ConstraintID) Origin() Origin { return Origin{OriginConstraint, int32(c)} }

// SpanOf returns where an origin stands in the text.
func (m *Model) SpanOf(o Origin) fault.Span {
	switch o.Kind {
	case OriginVariable:
		return m.Variables[o.Index].Span
	case OriginConstraint:
		return m.Constraints[o.Index].Span
	default:
		return m.SolveSpan
	}
}

// Describe names an origin in a sentence, as in "int_le on line 7".
func (m *Model) Describe(o Origin) string {
	switch o.Kind {
	case OriginVariable:
		return "the variable " + m.Variables[o.Index].Label
	case OriginConstraint:
		return fmt.Sprintf("%s on line %d", m.Constraints[o.Index].Name, m.SpanOf(o).Line)
	default:
		return "the objective"
	}
}
