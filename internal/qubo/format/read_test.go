package format

import (
	"errors"
	"fmt"
	"strings"
	"testing"

	"quboscope/internal/fault"
)

func dimodText(kind, labels, linear, head, tail, biases string) string {
	return fmt.Sprintf(`{"version": {"bqm_schema": "3.0.0"}, "variable_type": %q, "offset": 0.5,
"variable_labels": %s,
"linear_biases": %s,
"quadratic_head": %s, "quadratic_tail": %s,
"quadratic_biases": %s}`, kind, labels, linear, head, tail, biases)
}

var goodQUBOs = []struct{ name, text, want, warning string }{
	{"qbsolv", "c a comment\np qubo 0 3 2 1\n0 0 2\n1 1 -5\n\n0 1 4\n", "[x0 x1 x2] 0 [{0 0 2} {0 1 4} {1 1 -5}] /10^0", ""},
	{"from Windows", "\ufeffc offset : 3\r\np  qubo\t0 1 1 0 \r\n0\t0  +2.0\r\n", "[x0] 3 [{0 0 2}] /10^0", ""},
	{"decimals", "p qubo 0 2 2 1\n0 0 0.1\n1 1 -2.5E-3\n0 1 1e2\n", "[x0 x1] 0 [{0 0 1000} {0 1 1000000} {1 1 -25}] /10^4", ""},
	{"a repeat", "p qubo 0 2 0 2\n0 1 4\n0 1 7\n", "[x0 x1] 0 [{0 1 7}] /10^0", "the pair 0 1 stands more than once"},
	{"more places than fit", "p qubo 0 2 2 0\n0 0 1e15\n1 1 -0.12351\n", "[x0 x1] 0 [{0 0 1000000000000000000} {1 1 -124}] /10^3", "rounded to 3 decimal places"},
	{"the largest value", "p qubo 0 1 1 0\n0 0 9223372036854775807\n", "[x0] 0 [{0 0 9223372036854775807}] /10^0", ""},
	{"ours, in any order", `{"terms": [[1, 0, 4], [0, 1, 1]], "bits": ["a", "b"], "format": "quboscope/1"}`, "[a b] 0 [{0 1 5}] /10^0", ""},
	{"dimod", dimodText("BINARY", `[7, ["q", 1]]`, "[1.0, 0.0]", "[1]", "[0]", "[-2.25]"), `[7 ["q",1]] 50 [{0 0 100} {0 1 -225}] /10^2`, ""},
	{"spins", dimodText("SPIN", `["a", "b"]`, "[1, 0]", "[0]", "[1]", "[1.5]"), "[a b] 1 [{0 0 -1} {0 1 6} {1 1 -3}] /10^0", ""},
}

func TestRead(t *testing.T) {
	for _, c := range goodQUBOs {
		t.Run(c.name, func(t *testing.T) {
			file, err := Read([]byte(c.text), roomy)
			if err != nil {
				t.Fatal(err)
			}
			if got := fmt.Sprintf("%v %d %v /10^%d", file.Names, file.Matrix.Offset, file.Matrix.Terms, file.Places); got != c.want {
				t.Errorf("got %s, want %s", got, c.want)
			}
			if got := strings.Join(file.Warnings, "\n"); !strings.Contains(got, c.warning) || (got == "") != (c.warning == "") {
				t.Errorf("warned %q, want %q", got, c.warning)
			}
			if !IsQUBO([]byte(c.text)) {
				t.Error("it is not recognised")
			}
		})
	}
}

var badQUBOs = []struct{ text, want string }{
	{"", "1:1: the file holds no QUBO"},
	{"c fine\n0 0 1\n", "2:1: expected qbsolv's line"},
	{"var bool: b;\nsolve satisfy;", "1:1: this is a model, not a QUBO"},
	{"p qubo 0 two 0 0", `1:10: "two" is not a number of bits`},
	{"p qubo 0 99999999999 0 0", "1:10: the QUBO has 99999999999 bits, and the limit is 1000"},
	{"p qubo 0 2 1 0\n0 0", "2:1: expected two bits and a value"},
	{"p qubo 0 2 0 1\n0 2 1", "2:3: there is no bit 2"},
	{"p qubo 0 2 0 1\n1 0 1", "2:1: qbsolv puts the lower bit first"},
	{"p qubo 0 2 1 0\n0 0  1,5", `2:6: "1,5" is not a number`},
	{"p qubo 0 2 1 0\n0 0 NaN", `2:5: "NaN" is not a number`},
	{"p qubo 0 2 1 0\n0 0 1e999999999", `2:5: "1e999999999" is not a number`},
	{"p qubo 0 2 1 3\n0 0 1\n0 1 1", "1:14: the header declares 3 couplers, but the file has 1"},
	{"p qubo 0 2 2 0\n0 0 9e18\n1 1 9e18", "the QUBO's values add up to more than 64 bits"},
	{"{\"bits\": [\"a\"],\n\"terms\": [[0, 0, 1]", "2:20: the JSON ends too soon"},
	{"{\"bits\": [\"a\"],\n\"terms\": [[0, 0, NaN]]}", "2:18: this is not valid JSON"},
	{"{\"bits\": [\"a\"],\n\"terms\": [[0, 0, 1],\n [0, 1]]}", "3:2: this term has 2 numbers"},
	{"{\"bits\": [\"a\"],\n\"terms\": [7]}", "2:11: expected a list here"},
	{`{"bits": ["a", "a"], "terms": []}`, `1:16: the name "a" stands twice`},
	{`{"terms": []}`, `1:1: this object lacks the key "bits"`},
	{`{"format": "quboscope/2"}`, `1:12: the format "quboscope/2" is not "quboscope/1"`},
	{`{"variables": {}, "constraints": []}`, "1:1: this is a FlatZinc model"},
	{"{}\n{}", "2:1: more text follows the JSON"},
	{dimodText("INTEGER", "[]", "[]", "[]", "[]", "[]"), `1:55: the variable type "INTEGER" has no bits`},
	{dimodText("SPIN", "[0]", "[]", "[]", "[]", "[]"), "3:18: there are 0 linear biases for 1 labels"},
	{dimodText("SPIN", "[0]", "[1]", "[0]", "[0]", "[1]"), "4:43: this pair couples a bit with itself"},
	{dimodText("SPIN", "[0, 1]", "[1, 1]", "[0]", "[1]", "[]"), "5:21: there are 0 quadratic biases for 1 heads"},
}

func wantFault(t *testing.T, text string, err error, want string) {
	t.Helper()
	if bad := (*fault.Error)(nil); !errors.As(err, &bad) || !strings.HasPrefix(err.Error(), want) {
		t.Errorf("%q\ngave %v\nwant %s", text, err, want)
	}
}

func TestReadNamesThePlaceOfAFault(t *testing.T) {
	for _, c := range badQUBOs {
		_, err := Read([]byte(c.text), roomy)
		wantFault(t, c.text, err, c.want)
	}
	text := "p qubo 0 2 2 0\n0 0 1\n1 1 1"
	_, err := Read([]byte(text), Limits{Bits: 2, Terms: 1})
	wantFault(t, text, err, "3:5: the QUBO passes the limit of 1 terms")
}

func TestModelsAreNoQUBOs(t *testing.T) {
	for _, text := range []string{"", "% p qubo 0 1 0 0\nsolve satisfy;", "constraint p qubo", `{"variables": {"terms": {}, "bqm_schemas": {}}}`} {
		if IsQUBO([]byte(text)) {
			t.Errorf("%q is taken for a QUBO", text)
		}
	}
}

func TestEnergyInTheFilesUnits(t *testing.T) {
	for want, c := range map[string]struct{ energy, places int }{
		"0": {0, 2}, "-0.025": {-25, 3}, "120": {120, 0}, "1.2": {120, 2}, "-30": {-3000, 2},
	} {
		if got := (&File{Places: c.places}).Energy(int64(c.energy)); string(got) != want {
			t.Errorf("%+v gave %s, want %s", c, got, want)
		}
	}
}

func FuzzRead(f *testing.F) {
	for _, c := range goodQUBOs {
		f.Add(c.text)
	}
	for _, c := range badQUBOs {
		f.Add(c.text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		file, err := Read([]byte(text), roomy)
		if err != nil {
			wantFault(t, text, err, "")
			return
		}
		again, err := Read(written(Dimod, file.Matrix, file.Names), roomy)
		if err != nil || fmt.Sprint(again.Matrix) != fmt.Sprint(file.Matrix) {
			t.Errorf("%v does not read back: %v", file.Matrix, err)
		}
	})
}

func TestAQUBOPastedFromMarkdownWithNumPysPositions(t *testing.T) {
	text := []byte("```json\n" + `{"format": "quboscope/1", "bits": ["a", "b"], "terms": [[0.0, 1.0, 4.0]]}` + "\n```\n")
	if file, err := Read(text, roomy); err != nil || !IsQUBO(text) || file.Matrix.At(0, 1) != 4 {
		t.Errorf("got %v, %v", file, err)
	}
}
