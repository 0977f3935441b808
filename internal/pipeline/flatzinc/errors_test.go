package flatzinc

import (
	"errors"
	"path/filepath"
	"strings"
	"testing"

	"quboscope/internal/fault"
	"quboscope/internal/testenv"
)

const declared = "var 1..3: x; var bool: p; array [1..2] of var int: items = [x,x];\n"

// In each source, « and » enclose the text that the error must cover.
var badModels = []struct{ source, want string }{
	{"«» % nothing", "the model is empty"},
	{"var 1..3: x«;»", "no solve item"},
	{"solve satisfy;\n«solve» satisfy;", "solve item on line 1 already"},
	{"solve «maximise» x;", `expected satisfy, minimize or maximize but found "maximise"`},
	{"var 1..3: «x»\nsolve satisfy;", `expected ";" after "x"`},
	{"var 1..3: x «y»;", `expected ";" but found "y"`},
	{"var 1..3 «x»;", `expected ":" but found "x"`},
	{"var 1..3: «solve»;", "no keyword"},
	{"var «−»3..3: x;", "type - in place of"},
	{"«`»``json\n{}\n```", "remove the Markdown fence"},
	{"«\x1b»[32mvar bool: p;", "colour codes"},
	{"«/»/ a note\nsolve satisfy;", "begin a comment with %"},
	{"«<»html>", "expected the start of an item"},
	{"var 1..3: x :: f(«\"a);»\n", `this " is never closed`},
	{"«/* a»", "add the closing */"},
	{"var 1..3: x :: f([1«)»;", `expected "]" but found ")"`},
	{"var 1..«3x»: x;", "neither a number nor a name"},
	{"var 1..«9223372036854775807»: x;", "too large"},
	{"var «-99999999999999999999»..1: x;", "too large"},
	{"«var 0.0..1.0: x;»", `"x" is a float variable`},
	{"«array [1..2] of var float: x;»", `"x" is a float variable`},
	{"«int: n;»", `the parameter "n" has no value`},
	{"array [«0..1»] of int: a = [1,2];", "start at 1"},
	{"«array [1..3] of int: a = [1,2];»", "declared with 3 members but given 2"},
	{"array [1..2] of var 1..2: a :: «output_array([1..3])»;", "hold 3 members but \"a\" has 2"},
	{"array [1..2] of var 1..2: a :: output_array(«[{1,3}]»);", "have gaps"},
	{"var 1..2: a :: «output_array([1..1])»;", "is no array"},
	{declared + "var bool: «x»;", `"x" is declared on line 1 already`},
	{declared + "int: n = «x»;", "is given a variable"},
	{declared + "var bool: q = «1»;", `the value of "q" must be a Boolean, but "1" is an integer`},
	{declared + "constraint int_le(x, «y»);", `"y" is not declared; declare it`},
	{declared + "constraint array_int_maximum(x, «itmes»);", `did you mean "items"?`},
	{declared + "constraint int_le(x «3»);", `expected "," or ")" but found "3"`},
	{declared + "constraint int_le(x«,»", "the model ends after"},
	{declared + "constraint int_le(x, «items[3]»);", "use an index in 1..2"},
	{declared + "constraint int_le(x, «x[1]»);", "is no array"},
	{declared + "constraint int_le(x, «2.5»);", "needs floats"},
	{declared + "constraint int_le(x, «p»);", `argument 2 of int_le(var int: a, var int: b) must be an integer, but "p" is a Boolean`},
	{declared + "constraint int_le(«items», 1);", "is an array of integers"},
	{declared + "«constraint int_le(x);»", "takes 2 arguments but is given 1"},
	{declared + "«constraint bool_xor(p);»", "takes 2 or 3 arguments"},
	{declared + "constraint array_bool_or([p, «x»], p);", `"x" is an integer in an array of Booleans`},
	{declared + "constraint array_bool_or([«[»p]], p);", "arrays do not nest"},
	{declared + "constraint array_int_element(x, «items», x);", "use array_var_int_element"},
	{declared + "constraint int_lin_eq([1], [x], «x»);", "with the coefficient -1"},
	{declared + "«constraint int_lin_eq([1], items, 0);»", "1 coefficients for 2 variables"},
	{declared + "«constraint array_int_minimum(x, []);»", "has an empty array"},
	{declared + "«constraint fzn_table_int(items, [1,2,3]);»", "do not make rows of 2"},
	{declared + "«constraint fzn_table_int([], []);»", "has no variables"},
	{declared + "«constraint fzn_global_cardinality(items, [1], items);»", "1 values for 2 counts"},
	{declared + "«constraint quboscope_inverse(items, 1, [x], 1);»", "2 members in f and 1 in g"},
	{declared + "constraint set_card(«1..infinity», x);", "has no end"},
	{declared + "constraint «int_lin_qe»([1], [x], 0);", "did you mean int_lin_eq?"},
	{declared + "constraint «all_different_int»(items);", "did you mean fzn_all_different_int?"},
	{declared + "constraint «int_gt»(x, 1);", "use int_lt with its two sides swapped"},
	{declared + "constraint «gecode_circuit»(1, items);", `"gecode_circuit" is not a FlatZinc builtin; compile the model with "minizinc -c -G std`},
	{declared + "constraint «array_var_int_element_nonshifted»(x, items, x);", "-G std"},
	{declared + "constraint «int2float»(x, 1.0);", "needs floats"},
	{declared + "solve minimize «items»;", "the objective must be an integer"},

	{`«include» "globals.mzn"; solve satisfy;`, "is MiniZinc, not FlatZinc"},
	{"int: n = 3; var «1..n»: x;", "is MiniZinc"},
	{"set of int: S = 1..3; «var S»: x;", "is MiniZinc"},
	{declared + "constraint «x > 1»;", "is MiniZinc"},
	{declared + "constraint «x = 1»;", "is MiniZinc"},
	{declared + "«constraint p;»", "is MiniZinc"},
	{declared + "constraint «forall»(i in items)(p);", "is MiniZinc"},
	{declared + "solve maximize «x-1»;", "is MiniZinc"},

	{`{"variables": {}, «}»`, "the JSON is broken"},
	{`{"variables": «{»`, "unexpected end"},
	{`«{»"format": "quboscope/1"}`, `has no "variables" key`},
	{`{"variables": {}, «"variables"»: {}}`, "occurs twice"},
	{`{"variables": «[»], "solve": {}}`, `expected "{"`},
	{`{"variables": {«"x": {}»}, "solve": {}}`, `has no "type" key`},
	{`{"variables": {"x": {"type": «"integer"»}}, "solve": {}}`, `"integer" is no type`},
	{`{"variables": {«"x": {"type": "float", "domain": [[0.0, 1.5]]}»}, "solve": {}}`, "is a float variable"},
	{`{"variables": {"x": {"type": "int", "domain": «[[0.0, 2.0]]»}}, "solve": {}}`, "has decimals"},
	{`{"variables": {}, "constraints": [{"id": "int_le", "args": [1, «"y"»]}], "solve": {}}`, `"y" is not declared`},
	{`{"variables": {}, "constraints": [{"id": "int_le", "args": [1, «null»]}], "solve": {}}`, "expected a value"},
	{`{"variables": {}, "constraints": [«{"args": []}»], "solve": {}}`, `has no "id" key`},
	{`{"variables": {}, "solve": «{"method": "minimize"}»}`, `has no "objective" key`},
}

func refusal(t *testing.T, source string) *fault.Error {
	t.Helper()
	_, err := Parse([]byte(source))
	bad, ok := errors.AsType[*fault.Error](err)
	if !ok {
		t.Fatalf("got %v for %.200s", err, source)
	}
	return bad
}

var unmark = strings.NewReplacer("«", "", "»", "").Replace

func TestErrorsCoverTheOffenceAndNameTheCure(t *testing.T) {
	for _, test := range badModels {
		source := unmark(test.source)
		bad := refusal(t, source)
		marked := source[:bad.Start] + "«" + source[bad.Start:bad.End] + "»" + source[bad.End:]
		if marked != test.source || !strings.Contains(bad.Message, test.want) || !strings.Contains(bad.Message, "; ") {
			t.Errorf("got  %s: %s\nwant %s: %s", marked, bad.Message, test.source, test.want)
		}
	}
}

func TestMiniZincIsToldFromFlatZinc(t *testing.T) {
	models, _ := filepath.Glob(testenv.Corpus(t, "*.mzn"))
	if len(models) == 0 {
		t.Fatal("no models")
	}
	for _, path := range models {
		if source := testenv.Read(t, path); !IsMiniZinc(source) || !strings.Contains(refusal(t, string(source)).Message, "is MiniZinc") {
			t.Errorf("%s is not recognised", path)
		}
		if IsMiniZinc(testenv.Read(t, strings.TrimSuffix(path, "mzn")+"fzn")) {
			t.Errorf("the FlatZinc of %s is taken for MiniZinc", path)
		}
	}
	for _, test := range goodModels {
		if IsMiniZinc([]byte(test.source)) {
			t.Errorf("%s: taken for MiniZinc", test.name)
		}
	}
}

func TestLimits(t *testing.T) {
	const million = 1_000_000
	deep := strings.Repeat("[", million) + strings.Repeat("]", million)
	for _, test := range []struct{ source, want string }{
		{"solve :: f(" + deep + ") satisfy;", "nest more than"},
		{"solve :: " + strings.Repeat("f(", million), "nest more than"},
		{`{"solve": ` + deep + "}", "nest more than"},
		{"array [1..9000000000000000000] of var bool: a;", "limit of 1000000 variables"},
		{"var bool: " + strings.Repeat("a", 256) + ";", "limit of 255 characters"},
		{"array [1..20000] of var bool: a;" + strings.Repeat("constraint array_bool_xor(a);", 3000), "counted at each use"},
	} {
		if bad := refusal(t, test.source); bad.Kind != fault.TooLarge || !strings.Contains(bad.Message, test.want) {
			t.Errorf("%.40s: got %v, want %s", test.source, bad, test.want)
		}
	}
}
