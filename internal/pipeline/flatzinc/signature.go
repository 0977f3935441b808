package flatzinc

import (
	"slices"
	"strings"
)

// Mode says how a builtin's last argument relates to the rest.
type Mode uint8

// The modes. In the last two, the final argument is a Boolean r.
const (
	Plain   Mode = iota
	Reified      // r ↔ the relation
	Implied      // r → the relation
)

// Param is a parameter of a builtin.
type Param struct {
	Name     string
	Type     Type
	Array    bool
	Constant bool // it may hold no variable
}

// Signature is one form of a builtin.
type Signature struct {
	Name string
	// Relation is the name less _reif or _imp. For bool_and and its like, whose plain form
	// ends in r already, it stands for the formula without r, and that form's mode is Reified.
	Relation string
	Mode     Mode
	Params   []Param
}

// forms says which signatures a line of the table stands for.
type forms uint8

const (
	alone      forms = iota // NAME
	reifiable               // NAME, NAME_reif, NAME_imp
	connective              // NAME, which is reified, and NAME_imp
)

// signatureTable gives each parameter as name:type. A type is i, b or s for an integer, a Boolean
// or a set, after [] for an array, and before ! when it must be constant.
var signatureTable = []struct {
	names  string
	forms  forms
	params string
}{
	{"int_eq int_ne int_le int_lt", reifiable, "a:i b:i"},
	{"int_lin_eq int_lin_ne int_lin_le", reifiable, "as:[]i! bs:[]i c:i!"},
	{"int_abs", alone, "a:i b:i"},
	{"int_plus int_times int_div int_mod int_min int_max int_pow", alone, "a:i b:i c:i"},
	{"int_pow_fixed", alone, "a:i b:i! c:i"},
	{"array_int_maximum array_int_minimum", alone, "m:i xs:[]i"},
	{"array_int_element", alone, "i:i as:[]i! c:i"},
	{"array_var_int_element", alone, "i:i as:[]i c:i"},

	{"bool2int", alone, "a:b b:i"},
	{"bool_eq bool_le bool_lt", reifiable, "a:b b:b"},
	{"bool_not bool_xor", alone, "a:b b:b"},
	{"bool_and bool_or bool_xor", connective, "a:b b:b"},
	{"array_bool_and array_bool_or", connective, "as:[]b"},
	{"array_bool_xor", alone, "as:[]b"},
	{"bool_clause", reifiable, "as:[]b bs:[]b"},
	{"bool_lin_eq", alone, "as:[]i! bs:[]b c:i"},
	{"bool_lin_le", alone, "as:[]i! bs:[]b c:i!"},
	{"array_bool_element", alone, "i:i as:[]b! c:b"},
	{"array_var_bool_element", alone, "i:i as:[]b c:b"},

	{"set_in", reifiable, "x:i s:s"},
	{"set_card", alone, "s:s x:i"},
	{"set_eq set_ne set_le set_lt set_subset set_superset", reifiable, "s:s t:s"},
	{"set_union set_intersect set_diff set_symdiff", alone, "s:s t:s u:s"},
	{"array_set_element", alone, "i:i as:[]s! c:s"},
	{"array_var_set_element", alone, "i:i as:[]s c:s"},

	// The globals that our MiniZinc library passes through whole.
	{"fzn_all_different_int", alone, "xs:[]i"},
	{"fzn_table_int", alone, "xs:[]i rows:[]i!"},
	{"fzn_count_eq", alone, "xs:[]i y:i c:i"},
	{"fzn_global_cardinality", alone, "xs:[]i cover:[]i! counts:[]i"},
	// f[i] = j exactly when g[j] = i, with the indices of f and g starting at f_first and g_first.
	{"quboscope_inverse", alone, "f:[]i f_first:i! g:[]i g_first:i!"},
}

var signatures = buildSignatures()

// Signatures lists every builtin. A name occurs once, but for bool_xor, which has two lengths.
func Signatures() []*Signature { return slices.Clone(signatures) }

func buildSignatures() []*Signature {
	var all []*Signature
	for _, line := range signatureTable {
		params := parseParams(line.params)
		withResult := parseParams(line.params + " r:b")
		for name := range strings.FieldsSeq(line.names) {
			if line.forms == connective {
				all = append(all, &Signature{name, name, Reified, withResult})
			} else {
				all = append(all, &Signature{name, name, Plain, params})
			}
			if line.forms == reifiable {
				all = append(all, &Signature{name + "_reif", name, Reified, withResult})
			}
			if line.forms != alone {
				all = append(all, &Signature{name + "_imp", name, Implied, withResult})
			}
		}
	}
	return all
}

func parseParams(list string) []Param {
	var params []Param
	for field := range strings.FieldsSeq(list) {
		name, kind, _ := strings.Cut(field, ":")
		kind, array := strings.CutPrefix(kind, "[]")
		kind, constant := strings.CutSuffix(kind, "!")
		params = append(params, Param{name, Type(strings.Index("ibs", kind)), array, constant})
	}
	return params
}
