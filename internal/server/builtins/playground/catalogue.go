// Package playground makes a model of one call of a builtin from a few fields, converts it by both profiles,
// and judges the results against the builtin's meaning. It knows nothing of HTTP or HTML.
package playground

import (
	"slices"
	"strings"

	"quboscope/internal/pipeline"
	"quboscope/internal/pipeline/expand"
	"quboscope/internal/pipeline/explain"
	"quboscope/internal/pipeline/flatzinc"
	"quboscope/internal/pipeline/meaning"
)

// Builtin is one signature, with what its page says of it.
type Builtin struct {
	*flatzinc.Signature
	expand.About
	// ID names its page. It is the builtin's name, but for the bool_xor of two arguments.
	ID       string
	Sentence string
	// Global says that MiniZinc emits it only through our solver library.
	Global bool

	example []string // by parameter
}

// Family is the builtins under one heading.
type Family struct {
	Title     string
	Relations []Relation
}

// Relation is the plain, reified and half-reified forms of one builtin, in that order.
type Relation []*Builtin

const globals = "Global constraints"

// examples give the fields that a page opens with, for the plain form of some relations. They are chosen so that
// there are solutions and others, and so that a rule which is wrong as printed shows it.
var examples = []struct{ family, relations, fields string }{
	{"Comparisons", "int_eq int_ne int_le int_lt", "-2..2; -1..3"},

	{"Linear sums", "int_lin_eq int_lin_ne int_lin_le", "2, -1; 0..3, -1..3; 1"},
	{"Linear sums", "bool_lin_eq", "1, 2, 4; bool, bool, bool; 2..5"},
	{"Linear sums", "bool_lin_le", "2, 3, 4; bool, bool, bool; 5"},

	{"Arithmetic", "int_plus int_times", "-1..2; 0..3; -2..4"},
	{"Arithmetic", "int_abs", "-3..2; 0..3"},
	{"Arithmetic", "int_div int_mod", "-2..3; -2..2; -2..3"},
	{"Arithmetic", "int_pow", "-2..2; 3; -8..8"},
	{"Arithmetic", "int_pow_fixed", "-2..3; 2; 0..9"},
	{"Arithmetic", "int_min int_max", "-1..2; 0..3; -1..3"},
	{"Arithmetic", "array_int_maximum array_int_minimum", "-3..2; -3..2, -3..-1"},

	{"Array look-ups", "array_int_element", "0..4; 5, -2, 3; -9..9"},
	{"Array look-ups", "array_var_int_element", "1..3; 0..1, -2..0, 3; -2..3"},
	{"Array look-ups", "array_bool_element", "1..3; true, false, true; bool"},
	{"Array look-ups", "array_var_bool_element", "1..2; bool, bool; bool"},
	{"Array look-ups", "array_set_element", "1..3; {1}, {1, 2}, {}; set of 1..2"},
	{"Array look-ups", "array_var_set_element", "1..2; set of 1..2, {2}; set of 1..2"},

	{"Booleans", "bool2int", "bool; 0..1"},
	{"Booleans", "bool_eq bool_le bool_lt bool_not bool_and bool_or bool_xor", "bool; bool"},
	{"Booleans", "array_bool_and array_bool_or array_bool_xor", "bool, bool, bool"},
	{"Booleans", "bool_clause", "bool, bool; bool"},

	{"Sets", "set_in", "0..4; {1, 3, 4}"},
	{"Sets", "set_card", "set of 1..3; 1..2"},
	{"Sets", "set_eq set_ne set_subset set_superset set_le set_lt", "set of 1..2; set of 1..2"},
	{"Sets", "set_union set_intersect set_diff set_symdiff", "set of 1..2; set of 2..3; set of 1..3"},

	{globals, "fzn_all_different_int", "1..3, 1..3, 1..3"},
	{globals, "fzn_table_int", "1..3, 1..3; 1, 2, 2, 3, 3, 1"},
	{globals, "fzn_count_eq", "1..3, 1..3; 2; 1..2"},
	{globals, "fzn_global_cardinality", "1..3, 1..3, 1..3; 1, 2; 1, 0..1"},
	{globals, "quboscope_inverse", "1..3, 1..3, 1..3; 1; 1..3, 1..3, 1..3; 1"},
}

var families = listFamilies()

// Families lists every builtin under its heading. The result is shared: change none of it.
func Families() []Family { return families }

func listFamilies() []Family {
	var all []Family
	for _, example := range examples {
		if len(all) == 0 || all[len(all)-1].Title != example.family {
			all = append(all, Family{Title: example.family})
		}
		family := &all[len(all)-1]
		for relation := range strings.FieldsSeq(example.relations) {
			var forms Relation
			for _, signature := range flatzinc.Signatures() {
				if signature.Relation == relation {
					forms = append(forms, newBuiltin(signature, example.family, example.fields))
				}
			}
			family.Relations = append(family.Relations, forms)
		}
	}
	return all
}

func newBuiltin(signature *flatzinc.Signature, family, fields string) *Builtin {
	b := &Builtin{
		Signature: signature, About: expand.Describe(signature), ID: signature.Name, Global: family == globals,
		Sentence: meaning.Sentence(signature), example: strings.Split(fields, "; "),
	}
	if signature.Mode != flatzinc.Plain {
		b.example = append(b.example, "bool")
	} else if signature.Name == "bool_xor" {
		b.ID += "_2"
	}
	return b
}

// All lists every builtin, in the order of the families.
func All() []*Builtin {
	var all []*Builtin
	for _, family := range families {
		all = append(all, slices.Concat(family.Relations...)...)
	}
	return all
}

// Find returns the builtin that has an ID, or nil.
func Find(id string) *Builtin {
	for _, b := range All() {
		if b.ID == id {
			return b
		}
	}
	return nil
}

// Example returns what the builtin says of the call that its page opens with.
func (b *Builtin) Example() (explain.Formula, error) {
	play, err := b.Start(nil, pipeline.DefaultLimits())
	if err != nil {
		return nil, err
	}
	return meaning.Of(play.Model, &play.Model.Constraints[0]), nil
}

// Forms lists the plain, reified and half-reified forms of a builtin, itself included.
func (b *Builtin) Forms() []*Builtin {
	return slices.DeleteFunc(All(), func(other *Builtin) bool { return other.Relation != b.Relation })
}
