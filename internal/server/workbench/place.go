package workbench

import (
	"unicode/utf16"

	"quboscope/internal/fault"
	"quboscope/internal/pipeline/flatzinc"
)

// stretch is a part of the editor's text. Browsers count text in UTF-16 units, where the parser counts bytes.
type stretch struct {
	From int `json:"from"`
	To   int `json:"to"`
}

// ruler turns spans into stretches. It is quickest when they come in order.
type ruler struct {
	text         string
	bytes, units int
}

func (r *ruler) stretch(span fault.Span) stretch {
	return stretch{r.unitsTo(span.Start), r.unitsTo(span.End)}
}

func (r *ruler) unitsTo(offset int) int {
	offset = min(offset, len(r.text))
	if offset < r.bytes {
		r.bytes, r.units = 0, 0
	}
	for _, character := range r.text[r.bytes:offset] {
		r.units += utf16.RuneLen(character)
	}
	r.bytes = offset
	return r.units
}

// byteOffset is the reverse of [ruler.unitsTo].
func byteOffset(text string, units int) int {
	for offset, character := range text {
		if units <= 0 {
			return offset
		}
		units -= utf16.RuneLen(character)
	}
	return len(text)
}

// itemAt finds the item at a byte offset. A declaration that is also an equality counts as the constraint.
func itemAt(model *flatzinc.Model, offset int) (flatzinc.Origin, bool) {
	holds := func(span fault.Span) bool { return span.Line > 0 && span.Start <= offset && offset <= span.End }
	for i := range model.Constraints {
		if holds(model.Constraints[i].Span) {
			return flatzinc.ConstraintID(i).Origin(), true
		}
	}
	for i := range model.Variables {
		if holds(model.Variables[i].Span) {
			return flatzinc.VarID(i).Origin(), true
		}
	}
	return flatzinc.ObjectiveOrigin, holds(model.SolveSpan)
}
