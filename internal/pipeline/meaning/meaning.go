// Package meaning tells a reader what a builtin says: as a sentence, and as a formula over a call's arguments.
package meaning

import (
	"regexp"
	"slices"
	"strconv"
	"strings"

	"quboscope/internal/pipeline/explain"
	"quboscope/internal/pipeline/flatzinc"
)

// Operand is a scalar argument, or one item of an array.
type Operand struct {
	explain.Formula
	Int int64 // the value of a constant
}

// Argument is an array of Count operands, or a scalar, whose operand is At(0).
type Argument struct {
	Array bool
	Count int
	At    func(k int) Operand
}

// Of returns what a constraint says, with the model's names and numbers.
func Of(model *flatzinc.Model, constraint *flatzinc.Constraint) explain.Formula {
	return Call(constraint.Signature, Arguments(model, constraint))
}

// Arguments sets a constraint's arguments.
func Arguments(model *flatzinc.Model, constraint *flatzinc.Constraint) []Argument {
	args := make([]Argument, len(constraint.Args))
	for i, arg := range constraint.Args {
		param := constraint.Params[i]
		args[i] = Argument{param.Array, len(arg.Items), func(k int) Operand {
			atom := arg.Atom
			if param.Array {
				atom = arg.Items[k]
			}
			return Operand{Atom(model, atom, param.Type), atom.Int}
		}}
	}
	return args
}

// Atom sets a variable by its label, or a constant of some type.
func Atom(model *flatzinc.Model, atom flatzinc.Atom, kind flatzinc.Type) explain.Formula {
	switch {
	case atom.IsVar():
		return explain.Name(model.Variables[atom.Var].Label, atom.Var)
	case kind == flatzinc.Set:
		return explain.Word(atom.Set.String())
	case kind == flatzinc.Bool:
		return explain.Word(strconv.FormatBool(atom.Int != 0))
	default:
		return explain.Number(atom.Int)
	}
}

// Call returns what a builtin says of any arguments. It asks for no more operands than it shows.
func Call(signature *flatzinc.Signature, args []Argument) explain.Formula {
	holds := relations[signature.Relation].formula(args)
	if signature.Mode == flatzinc.Plain {
		return holds
	}
	arrow := "↔"
	if signature.Mode == flatzinc.Implied {
		arrow = "→"
	}
	return explain.Join(args[len(args)-1].scalar(), explain.Op(arrow), explain.Bracket(holds))
}

// Sentence says what a builtin means, in the names of its parameters.
func Sentence(signature *flatzinc.Signature) string {
	clause := relations[signature.Relation].clause
	switch signature.Mode {
	case flatzinc.Reified:
		return "r is true exactly when " + clause + "."
	case flatzinc.Implied:
		return "If r is true, then " + clause + "."
	}
	if Phrases(signature, clause)[0].Parameter {
		return clause + "."
	}
	return strings.ToUpper(clause[:1]) + clause[1:] + "."
}

// Phrase is a parameter's name, or the words between two of them.
type Phrase struct {
	Text      string
	Parameter bool
}

var word = regexp.MustCompile(`\w+|\W+`)

// Phrases cuts a builtin's sentence at the parameters' names, so that a page can set "a" and "as" apart from the English.
func Phrases(signature *flatzinc.Signature, sentence string) []Phrase {
	var phrases []Phrase
	for _, text := range word.FindAllString(sentence, -1) {
		named := slices.ContainsFunc(signature.Params, func(param flatzinc.Param) bool { return param.Name == text })
		if last := len(phrases) - 1; !named && last >= 0 && !phrases[last].Parameter {
			phrases[last].Text += text
		} else {
			phrases = append(phrases, Phrase{text, named})
		}
	}
	return phrases
}
