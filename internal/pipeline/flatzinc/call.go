package flatzinc

import (
	"fmt"
	"slices"
	"strings"

	"quboscope/internal/fault"
)

var signaturesByName = func() map[string][]*Signature {
	byName := map[string][]*Signature{}
	for _, signature := range signatures {
		byName[signature.Name] = append(byName[signature.Name], signature)
	}
	return byName
}()

// formsOf returns the signatures of a builtin.
func (b *builder) formsOf(name token) []*Signature {
	forms := signaturesByName[name.text]
	if forms == nil {
		b.refusePredicate(name)
	}
	return forms
}

// addArgument bounds the list, since a value is far larger than its text.
func (b *builder) addArgument(args []value, arg value) []value {
	const most = 100
	if len(args) == most {
		b.fail(fault.Malformed, arg.place, "no builtin takes so many arguments; put a list in brackets, as in [x,y,z]")
	}
	if args == nil {
		args = make([]value, 0, 4)
	}
	return append(args, arg)
}

// call adds a constraint whose arguments fit one of a builtin's forms.
func (b *builder) call(forms []*Signature, args []value, defines string, at place) {
	form := slices.IndexFunc(forms, func(s *Signature) bool { return len(s.Params) == len(args) })
	if form < 0 {
		b.refuseCount(forms, len(args), at)
	}
	c := Constraint{forms[form], make([]Arg, len(args)), NoVar, b.span(at)}
	for i, arg := range args {
		b.checkArgument(c.Signature, i, arg)
		b.expand(arg.size+len(arg.Set), at)
		c.Args[i] = arg.Arg
	}
	if complaint := lengthComplaint(c.Relation, c.Args); complaint != "" {
		b.fail(fault.Malformed, at, "%s %s", c.Name, complaint)
	}
	if defined := b.symbols[defines]; defined != nil && !defined.array {
		c.Defines = defined.Var
	}
	b.add(c)
}

func (b *builder) add(c Constraint) {
	if len(b.model.Constraints) == maxConstraints {
		panic(fault.At(fault.TooLarge, c.Span, "the model passes the limit of %d constraints; try a smaller instance", maxConstraints))
	}
	b.model.Constraints = append(b.model.Constraints, c)
}

func (b *builder) refuseCount(forms []*Signature, given int, at place) {
	var counts, calls []string
	for _, form := range forms {
		counts, calls = append(counts, fmt.Sprint(len(form.Params))), append(calls, form.String())
	}
	b.fail(fault.Malformed, at, "%s takes %s arguments but is given %d; call it as %s",
		forms[0].Name, strings.Join(counts, " or "), given, strings.Join(calls, " or "))
}

func (b *builder) checkArgument(signature *Signature, position int, arg value) {
	param := signature.Params[position]
	role := func() string { return fmt.Sprintf("argument %d of %v", position+1, signature) }
	b.requireType(arg, param.Type, param.Array, role)
	if param.Constant && arg.holdsVar {
		cure := "write constants here"
		if name := strings.Replace(signature.Name, "array_", "array_var_", 1); name != signature.Name {
			cure += ", or use " + name
		} else if strings.Contains(signature.Name, "_lin_") && !param.Array {
			cure += ", and move the variable into the sum with the coefficient -1"
		}
		b.fail(fault.Malformed, arg.place, "%s must be constant, but %s holds a variable; %s", role(), b.quote(arg.place), cure)
	}
	if signature.Relation != "set_in" {
		b.requireBounded(arg)
	}
}

// lengthComplaint says what is wrong with the lengths of a call's arrays, if anything, so that no later stage must look.
func lengthComplaint(relation string, args []Arg) string {
	pair := func(first, second int, what string) string {
		if len(args[first].Items) == len(args[second].Items) {
			return ""
		}
		return fmt.Sprintf("has "+what+"; give both arrays the same length", len(args[first].Items), len(args[second].Items))
	}
	switch relation {
	case "int_lin_eq", "int_lin_ne", "int_lin_le", "bool_lin_eq", "bool_lin_le":
		return pair(0, 1, "%d coefficients for %d variables")
	case "fzn_global_cardinality":
		return pair(1, 2, "%d values for %d counts")
	case "quboscope_inverse":
		return pair(0, 2, "%d members in f and %d in g")
	case "array_int_maximum", "array_int_minimum":
		if len(args[1].Items) == 0 {
			return "has an empty array, which has no extreme; give it a member"
		}
	case "fzn_table_int":
		width, cells := len(args[0].Items), len(args[1].Items)
		if width == 0 {
			return "has no variables; give it one, or drop the constraint"
		}
		if cells%width != 0 {
			return fmt.Sprintf("has %d cells, which do not make rows of %d; give each row one cell for each variable", cells, width)
		}
	}
	return ""
}
