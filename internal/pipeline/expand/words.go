package expand

import (
	"strings"

	"quboscope/internal/pipeline/flatzinc"
	"quboscope/internal/pipeline/meaning"
	"quboscope/internal/pipeline/qip"
)

// gloss returns why a rule works, and what its letters stand for in one call, since a model has names of its own.
func (r *rule) gloss(signature *flatzinc.Signature, arguments []meaning.Argument) string {
	letters := strings.Fields(r.letters)
	if len(letters) == 0 {
		letters = each(signature.Params, func(_ int, param flatzinc.Param) string { return param.Name })
	}
	why := r.why
	var glosses []string
	for k, letter := range letters {
		marked := "{" + letter + "}"
		if !strings.Contains(why, marked) {
			continue
		}
		why = strings.ReplaceAll(why, marked, letter)
		// The q of a rule needs no word when it is the model's q, or q@7.
		if argument := arguments[k].At(0).String(); argument != letter && !strings.HasPrefix(argument, letter+"@") {
			glosses = append(glosses, letter+" is "+argument)
		}
	}
	last := len(glosses) - 1
	switch {
	case last < 0:
		return why
	case last == 0:
		return why + " Here " + glosses[0] + "."
	default:
		return why + " Here " + strings.Join(glosses[:last], ", ") + " and " + glosses[last] + "."
	}
}

// implied stands beside the relations for a row that needs no penalty.
const implied = qip.Product + 1

var whyPenalty = [...]string{
	qip.Equal:     "An equation becomes the square of the difference of its sides, which is 0 only when they are equal.",
	qip.LessEqual: "An inequality gains slack, a new integer that fills the gap between its sides, and is then squared as an equation.",
	qip.Product: "A product is multiplied out and squared. A new bit, and(x,y), stands for each product of two bits, " +
		"and a penalty of its own is 0 only when it equals x · y.",
	implied: "A row with no penalty always holds, given the domains and the encodings.",
}

// whyPenalties says how the kinds of row in a step, and in those nested in it, became penalties.
func (t *teller) whyPenalties(outer *step) string {
	var sentences [len(whyPenalty)]string
	var visit func(s *step)
	visit = func(s *step) {
		for _, position := range s.rows {
			kind := t.Rows[position].Relation
			if len(t.lowered.RowPenalties[position]) == 0 {
				kind = implied
			}
			sentences[kind] = whyPenalty[kind] + " "
		}
		for _, inner := range s.nested {
			visit(inner)
		}
	}
	visit(outer)
	return strings.TrimSpace(strings.Join(sentences[:], ""))
}
