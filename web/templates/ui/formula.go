package ui

import (
	"strings"

	"github.com/a-h/templ"

	"quboscope/internal/pipeline/explain"
	"quboscope/internal/pipeline/flatzinc"
)

// pieces cuts a formula after its operators. Browsers do not wrap MathML, but they wrap between its elements.
func pieces(f explain.Formula) []explain.Formula {
	var cut []explain.Formula
	start := 0
	for i, t := range f {
		breaks := t.Kind == explain.KindOperator && t.Text != "·" && t.Text != "/" || t.Kind == explain.KindFence && t.Text == ","
		if i == len(f)-1 || breaks && !raised(f, i) {
			cut, start = append(cut, f[start:i+1]), i+1
		}
	}
	return cut
}

// raised reports whether an exponent follows the token at i.
func raised(f explain.Formula, i int) bool { return i+1 < len(f) && f[i+1].Kind == explain.KindPower }

func selects(v flatzinc.VarID) templ.Attributes {
	if v == flatzinc.NoVar {
		return nil
	}
	return templ.Attributes{"data-select": OriginKey(v.Origin())}
}

// operatorSpace is the room on each side of an operator.
func operatorSpace(symbol string) string {
	if symbol == "·" || symbol == "/" {
		return "0.1em"
	}
	return "0.27em"
}

// keepSpaces stops MathML from trimming the spaces around a word.
func keepSpaces(text string) string { return strings.ReplaceAll(text, " ", "\u00a0") }
