package export

import (
	"bytes"
	"encoding/json"
	"errors"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"quboscope/internal/fault"
	"quboscope/internal/pipeline"
	"quboscope/internal/pipeline/encode"
	"quboscope/internal/pipeline/flatzinc"
	"quboscope/internal/pipeline/penalty"
	"quboscope/internal/qubo"
	"quboscope/internal/qubo/format"
)

const model = `var -2..4: n :: output_var;
var bool: p :: output_var;
var 1..3: a;
var set of 1..3: s :: output_var;
array [1..2] of var int: q :: output_array([1..2]) = [a, 9];
constraint int_le(a, n);
constraint int_lin_le_reif([1, 1], [a, n], 4, p);
solve maximize n;
`

func sourceOf(t *testing.T, options pipeline.Options) Source {
	return Source{
		Text: []byte(model), Options: options, Limits: pipeline.DefaultLimits(),
		Convert: func() (*pipeline.Conversion, error) {
			return pipeline.Convert(t.Context(), []byte(model), options, pipeline.DefaultLimits())
		},
		Weigh: func(c *pipeline.Conversion) (*pipeline.QUBO, error) { return c.Weigh(options) },
	}
}

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func quboOf(t *testing.T, source Source) *pipeline.QUBO {
	t.Helper()
	conversion, err := source.Convert()
	check(t, err)
	q, err := source.Weigh(conversion)
	check(t, err)
	return q
}

func exported(t *testing.T, name string, source Source) []byte {
	t.Helper()
	f, err := Lookup(name)
	check(t, err)
	document, err := f.Prepare(t.Context(), source)
	check(t, err)
	var text bytes.Buffer
	check(t, document.Write(&text))
	return text.Bytes()
}

func TestReadableExportsHoldTheWeighedMatrix(t *testing.T) {
	source := sourceOf(t, pipeline.Options{Weights: pipeline.Uniform, Uniform: penalty.Weight{Units: 25, Places: 1}})
	q := quboOf(t, source)
	for _, name := range []string{"", "dimod", "ising", "qbsolv"} {
		file, err := format.Read(exported(t, name, source), format.Limits{Bits: 100, Terms: 1000})
		check(t, err)
		if file.Matrix.Offset != q.Matrix.Offset || !slices.Equal(file.Matrix.Terms, q.Matrix.Terms) || !slices.Equal(file.Names, BitNames(q.Conversion)) {
			t.Errorf("%q reads back as %v", name, file.Matrix)
		}
	}
}

// The test reads the variables as a script of the user's would: from the JSON alone.
func TestJSONSaysHowToReadEachVariable(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	for _, kind := range encode.Kinds() {
		source := sourceOf(t, pipeline.Options{Encoding: encode.Choice{Default: kind}})
		var file struct {
			Variables []variableJSON
			Registers []registerJSON
		}
		check(t, json.Unmarshal(exported(t, "json", source), &file))
		n := file.Registers[file.Variables[0].Registers[0]]
		q, compared := quboOf(t, source), 0
		for range 200 {
			x := make(qubo.State, q.Matrix.Bits)
			for i := range x {
				x[i] = uint8(random.IntN(2))
			}
			sum := n.Constant
			for k, coefficient := range n.Coefficients {
				sum += coefficient * int64(x[int(n.First)+k])
			}
			if want := q.Read(x)[0]; want.Known {
				if compared++; sum != want.Int {
					t.Fatalf("%s: %s reads as %d, want %d", kind, x, sum, want.Int)
				}
			}
		}
		if n.Encoding != kind || compared == 0 {
			t.Errorf("%s: n is %s, and %d states were valid", kind, n.Encoding, compared)
		}
	}
}

func TestDecodeLine(t *testing.T) {
	q := quboOf(t, sourceOf(t, pipeline.Options{Profile: pipeline.Paper, Encoding: encode.Choice{Default: encode.OneHot}}))
	x := make(qubo.State, q.Matrix.Bits)
	set := func(v flatzinc.VarID, register int, value int64) {
		q.Registers[q.Readings[v].Registers[register]].Write(x, value)
	}
	want := func(line string) {
		t.Helper()
		var text strings.Builder
		check(t, WriteDecoded(&text, q, []format.Sample{{State: x, Count: 1}}))
		if _, rest, _ := strings.Cut(text.String(), ","); rest != line+"\n" {
			t.Errorf("got  %swant %s", rest, line)
		}
	}
	want(`"feasible":false,"objective":null,"values":{"n":null,"p":false,"s":[],"q":[null,9]},"broken":[1,3,6,7]}`)
	set(0, 0, 2)
	set(2, 0, 3)
	set(3, 0, 1)
	set(3, 2, 1)
	want(`"feasible":false,"objective":2,"values":{"n":2,"p":false,"s":[1,3],"q":[3,9]},"broken":[6]}`)
	set(1, 0, 1)
	set(2, 0, 1)
	want(`"feasible":true,"objective":2,"values":{"n":2,"p":true,"s":[1,3],"q":[1,9]},"broken":[]}`)
}

func TestStepsShowEveryPenaltyOnce(t *testing.T) {
	for _, profile := range []pipeline.Profile{pipeline.Compact, pipeline.Paper} {
		source := sourceOf(t, pipeline.Options{Profile: profile})
		text := string(exported(t, "steps", source))
		if want := len(quboOf(t, source).Penalties); strings.Count(text, "penalty: ") != want || !strings.Contains(text, "Constraint 2: int_lin_le_reif(") {
			t.Errorf("%s has %d penalties, and these steps:\n%s", profile, want, text)
		}
	}
}

func TestAFormatGoesNoFurtherThanItNeeds(t *testing.T) {
	source := sourceOf(t, pipeline.Options{Profile: pipeline.Paper})
	source.Weigh = nil
	exported(t, "steps", source)
	source.Convert = nil
	if text := exported(t, "qip", source); !bytes.Contains(text, []byte("int_lin_le(")) {
		t.Errorf("the program is\n%s", text)
	}
	program, err := Lookup("qip")
	check(t, err)
	var refusal *fault.Error
	if _, err := program.Prepare(t.Context(), sourceOf(t, pipeline.Options{})); !errors.As(err, &refusal) {
		t.Errorf("the compact profile's program gave %v", err)
	}
}

func TestPythonKeepsAFileNameAString(t *testing.T) {
	if program := Python("a\")\nimport os #.json"); !strings.Contains(program, `open("a\")\nimport os #.json", `) {
		t.Error(program)
	}
}
