package compact_test

import (
	"errors"
	"regexp"
	"strings"
	"testing"

	"quboscope/internal/fault"
	"quboscope/internal/pipeline/encode"
	"quboscope/internal/pipeline/modeltest"
)

var shorthand = regexp.MustCompile(`^(.+): ([\w ]+)$`)

// spell writes out a model whose items are parted by semicolons. "1..3: x y" declares outputs, a name that
// starts with t being hidden; an item that starts with min or max and a space is the goal; any other is a constraint.
func spell(items string) string {
	var text strings.Builder
	goal := "satisfy"
	for item := range strings.SplitSeq(items, ";") {
		item = strings.TrimSpace(item)
		switch declaration := shorthand.FindStringSubmatch(item); {
		case declaration != nil:
			for name := range strings.FieldsSeq(declaration[2]) {
				annotation := "output_var"
				if name[0] == 't' {
					annotation = "var_is_introduced"
				}
				text.WriteString("var " + declaration[1] + ": " + name + " :: " + annotation + ";\n")
			}
		case strings.HasPrefix(item, "minimize "), strings.HasPrefix(item, "maximize "):
			goal = item
		default:
			text.WriteString("constraint " + item + ";\n")
		}
	}
	return text.String() + "solve " + goal + ";\n"
}

// Without its simplification, each model would take more bits or lack the step.
var simplifications = []struct {
	name, model string
	bits        int
	step        string
}{
	{"bounds narrow", "0..99: x; int_le(x,3)", 2, "The domains say it all"},
	{"holes narrow", "1..4: x y; int_ne(x,2); int_ne(x,3); int_eq(y,1)", 1, "The domains say it all"},
	{"a fixed variable", "0..9: x y; int_lin_eq([1,1],[x,y],18)", 0, "has one possible value"},
	{"an entailed constraint", "0..3: x y; int_lin_le([1,1],[x,y],6)", 4, "Nothing to add"},
	{"an alias", "0..7: x; 2..9: y; int_lin_eq([1,-1],[x,y],-2)", 3, "is fixed by"},
	{"bool2int", "bool: p; 0..1: t; bool2int(p,t)", 1, "t is fixed by p"},
	{"bits that differ", "0..1: x y; int_ne(x,y)", 1, "is fixed by"},
	{"a sum", "0..3: x y; 0..6: t; int_lin_eq([1,1,-1],[x,y,t],0); maximize t", 4, "t is fixed by x and y"},
	{"a reified comparison", "1..3: x y; bool: b; int_lt_reif(x,y,b)", 4, "b is fixed by x and y"},
	{"a look-up", "1..4: i; 0..99: t; array_int_element(i,[7,50,3,99],t); minimize t", 4, "t is fixed by i"},
	{"a look-up in two dimensions", "1..2: i; 1..3: j; 1..6: t; 0..9: tc; int_lin_eq([3,1,-1],[i,j,t],3);" +
		"array_int_element(t,[4,0,9,1,7,2],tc); minimize tc", 4, "tc is fixed by i and j"},
	{"a product in the objective", "0..7: x y; 0..49: t; int_times(x,y,t); maximize t", 6, "t is fixed by x and y"},
	{"a half-reified reward", "bool: p q t; bool_clause([p,q],[t]); 0..1: tn; bool2int(t,tn); maximize tn", 2, "t is fixed by p and q"},
	{"if-then-else", "bool: p ta tb; 0..9: t; int_eq_reif(t,7,ta); int_eq_reif(t,0,tb);" +
		"bool_clause([ta],[p]); bool_clause([tb,p],[]); maximize t", 1, "t is fixed by p"},
	{"a linearised product", "0..1: x y z; int_le(z,x); int_le(z,y); int_lin_le([1,1,-1],[x,y,z],1)", 2, "z is fixed by x and y"},
	{"an inverse", "1..3: a b c x y z; quboscope_inverse([a,b,c],1,[x,y,z],1)", 9, "z is fixed by"},
	{"forbidden pairs", "1..4: x y; int_ne(x,y)", 8, "Forbidden pairs"},
	{"a clause of two", "bool: p q; bool_clause([p],[q])", 2, "Forbidden pairs"},
	{"a pair for each index", "1..3: i; bool: p q r; array_var_bool_element(i,[p,q,r],true)", 6, "Forbidden pairs"},
	{"a conjunction inside a clause", "bool: p q r t; array_bool_and([q,r],t); bool_clause([p,t],[])", 3, "Forbidden pairs"},
	{"a table of pairs", "1..3: x y; fzn_table_int([x,y],[1,2,2,3,3,1,1,1])", 6, "Forbidden pairs"},
	{"at most one", "0..1: a b c d; int_lin_le([1,1,1,1],[a,b,c,d],1)", 4, "Two values are allowed"},
	{"a clause of three", "bool: p q r; bool_clause([p,q,r],[])", 4, "Slack in steps of two"},
	{"a common divisor", "0..1: a b c d; int_lin_le([100,200,200,300],[a,b,c,d],399)", 5, "Slack in steps of two"},
	{"slack only where the sum reaches", "0..1: a b c d; int_lin_le([-9,-9,-8,-1],[a,b,c,d],-18)", 7, "Slack"},
	{"two bounds share a slack", "0..1: a b c d e; int_lin_le([1,1,1,1,1],[a,b,c,d,e],3); int_lin_le([-1,-1,-1,-1,-1],[a,b,c,d,e],-2)", 5, "Merged"},
	{"a big-M switch", "0..1: a b c y; int_lin_le([1,1,1,-3],[a,b,c,y],0)", 4, "A switch"},
	{"a parity", "bool: a b c d e; array_bool_xor([a,b,c,d,e])", 7, "Evenly spaced values"},
	{"a gap", "0..31: x; 0..1: a b; int_lin_ne([1,1,1],[x,a,b],16)", 12, "Either side of a gap"},
	{"a row of Booleans", "0..1: a b c; int_lin_eq([1,1,1],[a,b,c],1)", 3, "Exactly one is true"},
	{"at least one, and no two", "bool: p q r; bool_clause([p,q,r],[]); bool_clause([],[p,q]); bool_clause([],[p,r]); bool_clause([],[q,r])",
		3, "Exactly one is true"},
	{"a permutation", "1..3: x y z; int_ne(x,y); int_ne(x,z); int_ne(y,z)", 9, "A permutation"},
	{"not all equal", "bool: p q r ta tb; bool_xor(p,q,ta); bool_xor(q,r,tb); bool_clause([ta,tb],[])", 3, "One sum says the same"},
	{"a bounded distance", "0..1: a b c; -3..4: t; 0..1: td; int_lin_eq([2,2,-3,-1],[a,b,c,t],0); int_abs(t,td)", 5, "Slack"},
	{"shared product bits", "0..1: a b c d ta tb tc; 0..2: t; int_times(a,b,ta); int_times(ta,c,tb); int_times(ta,d,tc);" +
		"int_plus(tb,tc,t); maximize t", 5, "A table as products"},
	{"the greatest of listed values", "1..3: a b c d t; int_ne(a,b); int_ne(c,d); array_int_maximum(t,[a,b,c,d]); minimize t", 16, "The extreme, value by value"},
	{"the greatest of wide values", "0..3: a b c; 0..9: ta tb tc t; int_lin_eq([2,1,-1],[a,b,ta],0); int_lin_eq([2,1,-1],[b,c,tb],0);" +
		"int_lin_eq([2,1,-1],[c,a,tc],0); array_int_maximum(t,[ta,tb,tc]); minimize t", 25, "The extreme and its winner"},
	{"shared differences", "0..3: a b c d; int_lin_ne([1,-2,1],[a,b,c],0); int_lin_ne([1,-1,-1,1],[a,b,c,d],0); int_lin_ne([1,-2,1],[b,c,d],0);" +
		"int_lin_ne([1,-2,1],[a,b,c],1); int_lin_ne([1,-1,-1,1],[a,b,c,d],1); int_lin_ne([1,-2,1],[b,c,d],1)", 29, "One-hot bits beside it"},
	{"a square that would overflow", "0..1: a b c d; int_lin_eq([5000000001,3000000002,2000000001,2],[a,b,c,d],5000000003)", 4, "Column by column"},
	{"a long multiplication", "0..15: x y; 0..1: a; 0..225: t; int_times(x,y,t); int_lin_eq([1,-24],[t,a],36)", 54, "Column by column"},
	{"a cryptarithm", "1..9: a b c; int_ne(a,b); int_ne(b,c); int_lin_eq([101,-99,11],[a,b,c],59)", 27, "Column by column"},
}

func TestEachSimplificationSparesBitsAndKeepsThePromise(t *testing.T) {
	for _, s := range simplifications {
		t.Run(s.name, func(t *testing.T) {
			model, result := convert(t, spell(s.model), encode.Auto)
			if steps := told(t, model, result); len(result.Bits) != s.bits || !strings.Contains(steps, s.step) {
				t.Errorf("want %d bits and the step %q, got %d bits and\n%s", s.bits, s.step, len(result.Bits), steps)
			}
			if err := modeltest.Promise(model, modeltest.Solve(model), result); err != nil {
				t.Error(err)
			}
		})
	}
}

func TestPropagationBoundsAVariableThatHasNoDomain(t *testing.T) {
	_, result := convert(t, spell("int: x; 0..3: y; int_le(y,x); int_lin_le([1,-2],[x,y],1)"), encode.Auto)
	if got := result.Readings[0].Domain.String(); got != "0..7" {
		t.Errorf("x is left in %s, want 0..7", got)
	}
}

func TestAContradictionNamesItsConstraintAndDomain(t *testing.T) {
	for model, want := range map[string]string{
		"1..5: x y; int_le(x,2); int_le(4,y); int_le(y,x)":               "int_le on line 5 leaves no value for x − y, given x in 1..2 and y in 4..5",
		"1..5: x; int_lt(5,x)":                                           "int_lt on line 2 leaves no value for x",
		"0..1000000000000: x y; int_lt(x,y); int_lt(y,x)":                "leaves no value for",
		"int: x y; int_lt(x,y); int_lt(y,x)":                             "leaves no value for",
		"0..1000000000000: x y z; int_lt(x,y); int_lt(y,z); int_lt(z,x)": "since it closes a circle of comparisons",
		"1..3: a b c d; fzn_all_different_int([a,b,c,d])":                "want 4 different values in 1..3",
		"0..9: x y; int_lin_eq([2,4],[x,y],7)":                           "leaves no value for",
	} {
		parsed, result := convert(t, spell(model), encode.Auto)
		if result.Contradiction == nil {
			t.Errorf("%s: no contradiction was found", model)
			continue
		}
		if got := parsed.Describe(result.Contradiction.Origin) + " " + result.Contradiction.Reason; !strings.Contains(got, want) {
			t.Errorf("%s: got %q, want %q", model, got, want)
		}
		if penalties := result.GroupPenalties(nil); len(result.Bits) != 0 || penalties[0] != 1 {
			t.Errorf("%s: %d bits and the penalties %v", model, len(result.Bits), penalties)
		}
	}
}

func TestARefusalNamesItsPlaceAndTheCure(t *testing.T) {
	for _, c := range []struct {
		model string
		kind  encode.Kind
		line  int
		want  string
	}{
		{"0..1: a; int: x; int_le(a,x)", encode.Auto, 2, "give it a domain, as in `var 0..100: x`"},
		{"0..1000000: x", encode.OneHot, 1, "narrow the domain, or choose the binary encoding"},
		{"0..4000000000000: x y; int: t; int_times(x,y,t); maximize t", encode.Auto, 3, "can pass 64 bits"},
		{"1..6: a; 4611686018427387906..4611686018427387910: b; bool: p; int_lin_ne_reif([-4611686018427387905,3],[a,b],1,p)", encode.Auto, 4, "pass 64 bits"},
		{"0..9999: x y z; int_lin_le([1,1,1],[x,y,z],20000)", encode.Unary, 4, "past the limit of 20000000"},
	} {
		_, err := tryConvert(t, modeltest.Parse(t, spell(c.model)), c.kind)
		if refusal, ok := errors.AsType[*fault.Error](err); !ok || refusal.Line != c.line || !strings.Contains(refusal.Message, c.want) {
			t.Errorf("%s: got %v, want line %d and %q", c.model, err, c.line, c.want)
		}
	}
}
