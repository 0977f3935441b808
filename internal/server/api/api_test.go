package api_test

import (
	"encoding/json"
	"fmt"
	"math"
	"mime/multipart"
	"net/http"
	"net/url"
	"strings"
	"testing"

	"quboscope/internal/export"
	"quboscope/internal/pipeline"
	"quboscope/internal/server"
	"quboscope/internal/server/servertest"
	"quboscope/internal/tune"
)

// knapsack has the optimum 9, at a and c.
const knapsack = `var 0..1: a :: output_var;
var 0..1: b :: output_var;
var 0..1: c :: output_var;
var 0..15: worth :: output_var;
constraint int_lin_le([2, 3, 4], [a, b, c], 6);
constraint int_lin_eq([4, 3, 5, -1], [a, b, c, worth], 0);
solve maximize worth;
`

func (c client) postForm(path string, fields ...string) servertest.Answer {
	c.Helper()
	var body strings.Builder
	form := multipart.NewWriter(&body)
	for i := 0; i < len(fields); i += 2 {
		c.must(form.WriteField(fields[i], fields[i+1]))
	}
	c.must(form.Close())
	return c.call(http.MethodPost, path, body.String(), "Content-Type", form.FormDataContentType())
}

func (c client) must(err error) {
	c.Helper()
	if err != nil {
		c.Fatal(err)
	}
}

type quboFile struct {
	Offset int64
	Bits   []string
	Terms  [][3]int64
}

// lowest finds a lowest state by trying them all.
func (q quboFile) lowest() (bits string, energy int64) {
	energy = math.MaxInt64
	for state := range 1 << len(q.Bits) {
		x, sum := fmt.Sprintf("%0*b", len(q.Bits), state), q.Offset
		for _, term := range q.Terms {
			if x[term[0]] == '1' && x[term[1]] == '1' {
				sum += term[2]
			}
		}
		if sum < energy {
			bits, energy = x, sum
		}
	}
	return bits, energy
}

func TestTheLowestStateOfAConversionDecodesToTheOptimum(t *testing.T) {
	c := start(t)
	bits, energy := servertest.Decode[quboFile](t, c.post("/api/v1/convert", knapsack)).lowest()
	decoded := c.postForm("/api/v1/decode", "model", knapsack, "samples", bits+"\n"+strings.Repeat("1", len(bits))+"\n")
	best, overfull, _ := strings.Cut(decoded.Body, "\n")
	if want := `{"energy":-9,"feasible":true,"objective":9,"values":{"a":1,"b":0,"c":1,"worth":9},"broken":[]}`; best != want || energy != -9 {
		t.Errorf("the energy %d decoded to %s", energy, best)
	}
	if !strings.Contains(overfull, `"feasible":false`) || !strings.Contains(overfull, `"broken":[5]`) {
		t.Errorf("all three items decoded to %s", overfull)
	}
}

func TestEveryFormatIsWhatTheCommandLineWrites(t *testing.T) {
	c := start(t)
	for _, query := range []string{"", "profile=paper&encoding=worth%3Dunary&weights=2.5&weight=line:5%3D7", "weights=tuned"} {
		values, err := url.ParseQuery(query)
		c.must(err)
		options, err := pipeline.ParseOptions(values)
		c.must(err)
		source := export.Source{
			Text: []byte(knapsack), Options: options, Limits: pipeline.DefaultLimits(),
			Convert: func() (*pipeline.Conversion, error) {
				return pipeline.Convert(t.Context(), []byte(knapsack), options, pipeline.DefaultLimits())
			},
			Weigh: func(conversion *pipeline.Conversion) (*pipeline.QUBO, error) {
				return tune.Weigh(t.Context(), conversion, options)
			},
		}
		for _, format := range export.Formats() {
			answer := c.post("/api/v1/convert?format="+format.Name+"&"+query, knapsack)
			document, err := format.Prepare(t.Context(), source)
			if err != nil {
				answer.WantRefusal(t, http.StatusUnprocessableEntity, err.Error())
				continue
			}
			var want strings.Builder
			c.must(document.Write(&want))
			if answer.Body != want.String() || answer.Header.Get("Content-Type") != format.MediaType {
				t.Errorf("%s under %q differs:\n%s\nwant\n%s", format.Name, query, answer.Body, &want)
			}
		}
	}
}

func TestAQUBOFileConvertsToAnotherFormat(t *testing.T) {
	c := start(t)
	answer := c.post("/api/v1/convert", "p qubo 0 2 2 1\n0 0 0.2\n1 1 -0.5\n0 1 0.4\n")
	if bits, energy := servertest.Decode[quboFile](t, answer).lowest(); bits != "01" || energy != -5 {
		t.Errorf("the lowest state is %s, at %d", bits, energy)
	}
	if warning := answer.Header.Get("Quboscope-Warning"); !strings.Contains(warning, "10^1") {
		t.Errorf("the scale is not told: %q", warning)
	}
}

func TestAModelWithNoSolutionConvertsWithAWarning(t *testing.T) {
	answer := start(t).post("/api/v1/convert", "var 1..2: x;\nconstraint int_le(3, x) :: mzn_constraint_name(\"größe\\n\");\nsolve satisfy;\n")
	if warning := answer.Header.Get("Quboscope-Warning"); answer.Status != http.StatusOK || !strings.HasPrefix(warning, `"2:1: the model has no solution`) {
		t.Errorf("got %d with the warning %s", answer.Status, warning)
	}
}

func TestBadInputGetsItsStatusAndPlace(t *testing.T) {
	c := start(t, func(config *server.Config) { config.Workspace.Model.Bytes, config.Workspace.Model.Bits = 1000, 50 })
	for _, test := range []struct {
		query, model string
		status, line int
		words        string
	}{
		{"", "var 1..3: x;\nconstraint int_le(x 2);\nsolve satisfy;", 400, 2, ""},
		{"", "var 1..3: x;\n\nconstraint int_lee(x, 2);\nsolve satisfy;", 422, 3, "int_lee"},
		{"encoding=one-hot", "var 1..99: x :: output_var;\nsolve minimize x;", 413, 1, "limit"},
		{"", knapsack + strings.Repeat(" ", 1000), 413, 0, "1000 bytes"},
		{"profil=paper", knapsack, 400, 0, `"profil"`},
		{"weights=%zz", knapsack, 400, 0, "percent-encode"},
		{"weight=nobody%3D2", knapsack, 422, 0, `"nobody"`},
		{"encoding=nobody%3Dunary", knapsack, 422, 0, `"nobody"`},
	} {
		for _, route := range []string{"convert", "links", "diagnose"} {
			problem := c.post("/api/v1/"+route+"?"+test.query, test.model).WantRefusal(t, test.status, test.words)
			if problem.Line != test.line || (problem.Column == 0) != (test.line == 0) {
				t.Errorf("%s: %+v, want line %d", route, problem, test.line)
			}
		}
	}
	c.post("/api/v1/convert", "").WantRefusal(t, 400, "")
}

func TestBadSamplesSayThatTheyAreTheFault(t *testing.T) {
	c := start(t)
	for _, route := range []string{"/api/v1/decode", "/api/v1/diagnose"} {
		if problem := c.postForm(route, "model", knapsack, "samples", "\n0\n").WantRefusal(t, 400, "in the samples"); problem.Line != 2 {
			t.Errorf("%s: %+v", route, problem)
		}
		c.postForm(route, "model", knapsack, "samples", "").WantRefusal(t, 400, "no samples")
		c.postForm(route, "model", knapsack, "sample", "0").WantRefusal(t, 400, `"sample"`)
		c.call(http.MethodPost, route, "--x\r\nbroken", "Content-Type", "multipart/form-data; boundary=x").WantRefusal(t, 400, "form")
	}
	c.post("/api/v1/decode", knapsack).WantRefusal(t, 400, "samples are missing")
}

func TestTheCureOfADiagnosisWorks(t *testing.T) {
	c := start(t)
	type verdict struct {
		Kind    tune.Kind
		Shares  tune.Shares
		Witness json.RawMessage
		Cure    struct{ Weight map[string]string }
	}
	low := servertest.Decode[verdict](t, c.post("/api/v1/diagnose?weights=0.01&reads=32&seed=3", knapsack))
	if low.Kind != tune.WeightTooLow || low.Witness == nil || low.Shares.Reads != 32 {
		t.Fatalf("got %+v", low)
	}
	cured := url.Values{}
	for group, weight := range low.Cure.Weight {
		cured.Add("weight", group+"="+weight)
	}
	bits, _ := servertest.Decode[quboFile](t, c.post("/api/v1/convert?"+cured.Encode(), knapsack)).lowest()
	after := servertest.Decode[verdict](t, c.postForm("/api/v1/diagnose?"+cured.Encode(), "model", knapsack, "samples", bits))
	if after.Kind != tune.Healthy || after.Shares.Reads != 1 || *after.Shares.Objective != 9 {
		t.Errorf("after the cure: %+v", after)
	}
}

func TestARunThatIsTooLargeIsRefusedBeforeItWaits(t *testing.T) {
	c := start(t, func(config *server.Config) { config.Live.RunBytes = 100_000 })
	c.post("/api/v1/diagnose?reads=100000", knapsack).WantRefusal(t, 413, "fewer reads")
	c.post("/api/v1/diagnose?reads=0", knapsack).WantRefusal(t, 400, "from 1")
}
