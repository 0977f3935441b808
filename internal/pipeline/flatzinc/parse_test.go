package flatzinc

import (
	"fmt"
	"path/filepath"
	"strings"
	"testing"

	"quboscope/internal/pipeline/intset"
	"quboscope/internal/testenv"
)

func mustParse(t testing.TB, source string) *Model {
	t.Helper()
	model, err := Parse([]byte(source))
	if err != nil {
		t.Fatalf("%v\n%.2000s", err, source)
	}
	return model
}

// dump writes all of a model but its places, an item a line.
func dump(m *Model) string {
	var lines []string
	for _, v := range m.Variables {
		line := fmt.Sprintf("%v %s in %v", v.Type, v.Label, v.Domain)
		if v.Array != "" {
			line += " of " + v.Array
		}
		if v.Introduced {
			line += " introduced"
		}
		lines = append(lines, line)
	}
	for i, c := range m.Constraints {
		line := m.FormatCall(ConstraintID(i))
		if c.Defines != NoVar {
			line += " defines " + m.Variables[c.Defines].Label
		}
		lines = append(lines, line)
	}
	for _, output := range m.Outputs {
		lines = append(lines, fmt.Sprint("output ", output.Name, output.Dims))
	}
	return strings.Join(append(lines, fmt.Sprint(m.Sense, " ", m.FormatAtom(m.Objective, Int))), "\n")
}

var goodModels = []struct{ name, source, want string }{
	{"numbers", `var {-0x1F, 0o17, 010, 0xe3,}: _a; solve minimize 3;`, "int _a in {-31, 10, 15, 227}\nminimize 3"},
	{"empty things", `var {}: a; var 1..0: b; array [1..0] of var int: c :: output_array([1..0]) = [];
		constraint bool_clause([], []); solve satisfy;`,
		"int a in {}\nint b in {}\nbool_clause([], [])\noutput c[1..0]\nsatisfy 0"},
	{"predicates, comments and annotations", `predicate p(array [int,int] of var int: x, var 1..5: y, set of {1,2}: z); % a; b
		/* c */ var bool: p :: output_var :: mzn_path("a;\")%") :: "named" :: weight(1.5e-3, [0.5, f(g)]);
		solve :: seq_search([int_search([p,2],input_order,indomain_min,complete)]) maximize p;`,
		"bool p in 0..1\noutput p[]\nmaximize p"},
	{"parameters", `int: n = 4; bool: yes = true; set of int: s = 2..3; float: f = 2e3; array [1..2] of float: fs = [1.0, 2];
		array [1..2] of set of int: ss = [s, {}]; array [1..2] of int: cs = [n, -1]; var 0..9: x;
		constraint set_in_reif(cs[1], ss[1], yes); constraint int_lin_le(cs, [x, n], n); solve satisfy;`,
		"int x in 0..9\nset_in_reif(4, 2..3, true)\nint_lin_le([4, -1], [x, 4], 4)\nsatisfy 0"},
	{"assignments keep the domain", `var 0..9: w; var 1..5: u = w; var 1..5: v = 7; var int: t = u; var bool: p = false;
		var set of int: s = {1,3}; solve satisfy;`,
		"int w in 0..9\nint u in 1..5\nint v in 1..5\nint t in 1..5\nbool p in 0..1\nset of int s in {1, 3}\n" +
			"int_eq(u, w) defines u\nint_eq(v, 7) defines v\nint_eq(t, u) defines t\nbool_eq(p, false) defines p\nset_eq(s, {1, 3}) defines s\nsatisfy 0"},
	{"an array's domain binds its members", `var 0..9: x; var set of 1..4: s; array [1..3] of var 2..4: a = [x, 3, 5];
		array [1..2] of var set of 2..9: b = [s, {1}]; solve satisfy;`,
		"int x in 2..4 of a\nset of int s in 2..4 of b\nset_in(5, 2..4)\nset_subset({1}, 2..9)\nsatisfy 0"},
	{"arrays without members", `array [1..2] of var 1..3: v :: output_array([0..0,4..5]); constraint int_lt(v[1], v[2]); solve maximize v[2];`,
		"int v[0,4] in 1..3 of v\nint v[0,5] in 1..3 of v\nint_lt(v[0,4], v[0,5])\noutput v[0 4..5]\nmaximize v[0,5]"},
	{"labels", `var bool: X_INTRODUCED_0_; var bool: X_INTRODUCED_1_ :: var_is_introduced; var bool: X_INTRODUCED_2_;
		var bool: own :: output_var; var bool: named;
		array [1..3] of var bool: inner = [X_INTRODUCED_0_, X_INTRODUCED_1_, named];
		array [1..1] of var bool: X_INTRODUCED_3_ = [X_INTRODUCED_2_];
		array [1..4] of var bool: m :: output_array([1..2,-1..0]) = [true, own, X_INTRODUCED_0_, X_INTRODUCED_0_]; solve satisfy;`,
		"bool m[2,-1] in 0..1 of m\nbool inner[2] in 0..1 of inner introduced\nbool X_INTRODUCED_2_ in 0..1\nbool own in 0..1 of m\n" +
			"bool named in 0..1 of inner\noutput own[]\noutput m[1..2 -1..0]\nsatisfy 0"},
	{"no bounds", `var int: x; var 0..infinity: y; constraint set_in(x, -infinity..-1 union 3..infinity); solve satisfy;`,
		"int x in -∞..∞\nint y in 0..∞\nset_in(x, {-∞..-1, 3..∞})\nsatisfy 0"},
	{"unusual names", `var 1..2: größe; var 1..2: 'a b'; var 1..2: output; constraint int_le('a b', größe) :: defines_var(output); solve satisfy;`,
		"int größe in 1..2\nint 'a b' in 1..2\nint output in 1..2\nint_le('a b', größe) defines output\nsatisfy 0"},
	{"both forms of bool_xor", `var bool: p; solve satisfy; constraint bool_xor(p, true); constraint bool_xor(p, p, false);`,
		"bool p in 0..1\nbool_xor(p, true)\nbool_xor(p, p, false)\nsatisfy 0"},
	{"JSON in any order", `{"solve": {"objective": "x", "method": "minimize", "ann": [{"id": "f", "args": [{"string": "]%"}]}]},
		"output": ["a", "s", "a"], "constraints": [{"args": ["x", {"set": [[1,1],[3,4]]}], "id": "set_in", "defines": "x"}],
		"arrays": {"a": {"a": [2, "x", "y\u00e9"]}}, "variables": {"x": {"domain": [[1,3],[8,8]], "type": "int", "rhs": "yé"},
		"yé": {"type": "int"}, "a[3]": {"type": "bool", "domain": [[true,true]]}, "s": {"type": "set of int", "domain": [[1,2]]}}}`,
		"int a[2] in {1..3, 8} of a\nint yé in -∞..∞ of a\nbool a[3] in 0..1\nset of int s in 1..2\nbool_eq(a[3], true) defines a[3]\n" +
			"int_eq(a[2], yé) defines a[2]\nset_in(a[2], {1, 3..4}) defines a[2]\noutput a[1..3]\noutput s[]\nminimize a[2]"},
}

func TestParse(t *testing.T) {
	for _, test := range goodModels {
		if got := dump(mustParse(t, test.source)); got != test.want {
			t.Errorf("%s: got\n%s\nwant\n%s", test.name, got, test.want)
		}
	}
}

func TestSpansCoverTheItems(t *testing.T) {
	m := mustParse(t, "\ufeff% é\r\nvar 1..2: x;\u00a0constraint int_le(x,\r\n 2) :: domain;\rsolve satisfy;")
	for origin, want := range map[Origin]string{
		VarID(0).Origin():        "2:1 var 1..2: x;",
		ConstraintID(0).Origin(): "2:14 constraint int_le(x,\n 2) :: domain;",
		ObjectiveOrigin:          "4:1 solve satisfy;",
	} {
		span := m.SpanOf(origin)
		if got := fmt.Sprintf("%d:%d %s", span.Line, span.Column, m.Text[span.Start:span.End]); got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}

func TestJSONEqualsItsTextTwin(t *testing.T) {
	twins, _ := filepath.Glob(testenv.Corpus(t, "minizinc-2.10/*.fzn"))
	if len(twins) == 0 {
		t.Fatal("no twins")
	}
	for _, path := range twins {
		text, json := mustParse(t, string(testenv.Read(t, path))), mustParse(t, string(testenv.Read(t, path+".json")))
		if dump(text) != dump(json) {
			t.Errorf("%s differs from its twin:\n%s\n\n%s", path, dump(text), dump(json))
		}
	}
}

func TestFormatSolution(t *testing.T) {
	m := mustParse(t, `var -9..9: n :: output_var; var bool: p :: output_var; var set of 1..5: s;
		array [1..4] of var set of int: sets :: output_array([0..1,3..4]) = [s, {}, 2..5, {7}];
		array [1..0] of var int: none :: output_array([1..0]) = []; solve satisfy;`)
	got := m.FormatSolution(Assignment{{Known: true, Int: -4}, {Known: true, Int: 1}, {Known: true, Set: intset.Of(1, 2, 4)}})
	const want = "n = -4;\np = true;\nsets = array2d(0..1,3..4,[{1,2,4},{},2..5,{7}]);\nnone = array1d(1..0,[]);\n"
	if got != want {
		t.Errorf("got\n%swant\n%s", got, want)
	}
}

func BenchmarkParse100Queens(b *testing.B) {
	const n = 100
	var source strings.Builder
	source.WriteString("array [1..2] of int: X_INTRODUCED_100_ = [1,-1];\n")
	for i := range n {
		fmt.Fprintf(&source, "var 1..%d: X_INTRODUCED_%d_;\n", n, i)
		for j := range i {
			for _, gap := range []int{0, i - j, j - i} {
				fmt.Fprintf(&source, "constraint int_lin_ne(X_INTRODUCED_100_,[X_INTRODUCED_%d_,X_INTRODUCED_%d_],%d);\n", j, i, gap)
			}
		}
	}
	source.WriteString("solve satisfy;")
	b.SetBytes(int64(source.Len()))
	b.ReportAllocs()
	for b.Loop() {
		mustParse(b, source.String())
	}
}
