package live_test

import (
	"bytes"
	"encoding/json"
	"net/http"
	"regexp"
	"slices"
	"strings"
	"testing"

	"quboscope/internal/qubo"
	"quboscope/internal/runs"
	"quboscope/internal/server/reply"
	"quboscope/internal/server/servertest"
	"quboscope/internal/tune"
)

// answer holds the fields of every route of the views.
type answer struct {
	Problem             *reply.Problem
	Totals, Dials, Note string
	Weights             string
	Samples             json.RawMessage
	Parts               map[string]string
	Histogram, Chart    struct{ Series []series }
	Summary             struct {
		tune.Shares
		Verdict tune.Kind
		Reached int
		Stale   bool
	}
}

type series struct {
	ID   string
	Data []struct{ Value json.RawMessage }
}

func ask(t testing.TB, app *servertest.Server, route string, question object) (got answer) {
	t.Helper()
	body, err := json.Marshal(question)
	if err != nil {
		t.Fatal(err)
	}
	response, err := http.Post(app.URL+"/live/"+route, "application/json", bytes.NewReader(body))
	if err != nil {
		t.Fatal(err)
	}
	defer response.Body.Close()
	if err := json.NewDecoder(response.Body).Decode(&got); err != nil || response.StatusCode != http.StatusOK {
		t.Fatalf("%s: status %d, %v", route, response.StatusCode, err)
	}
	return got
}

func (a answer) cards(t *testing.T) (html string) {
	t.Helper()
	if err := json.Unmarshal(a.Samples, &html); err != nil {
		t.Fatal(err, a.Problem)
	}
	return html
}

func everyState(bits int) (states []qubo.State, samples []runs.Sample) {
	for code := range 1 << bits {
		x := make(qubo.State, bits)
		for i := range x {
			x[i] = uint8(code >> i & 1)
		}
		states, samples = append(states, x), append(samples, runs.Sample{Bits: runs.Pack(x), Count: 3})
	}
	return states, samples
}

func captures(pattern, text string) (found []string) {
	for _, match := range regexp.MustCompile(pattern).FindAllStringSubmatch(text, -1) {
		found = append(found, match[1])
	}
	return found
}

func TestResultsAgreeWithTheChecker(t *testing.T) {
	q := weighed(t, knapsack)
	states, samples := everyState(q.Matrix.Bits)
	var feasible, optimal int
	for _, x := range states {
		if decoded := q.Decode(x); decoded.Feasible() {
			feasible += 3
			if decoded.Objective.Int == 13 {
				optimal += 3
			}
		}
	}
	app := servertest.Start(t)
	got := ask(t, app, "results", object{"source": knapsack, "samples": samples, "shown": 200, "filter": "feasible"})
	if s := got.Summary; s.Reads != 3*len(states) || s.Feasible != feasible || s.Reached != optimal || *s.Objective != 13 {
		t.Errorf("got %+v, want %d feasible and %d optimal", s, feasible, optimal)
	}
	for k, want := range []int{feasible, 3*len(states) - feasible} {
		for _, bar := range got.Histogram.Series[k].Data {
			var reads int
			_ = json.Unmarshal(bar.Value, &reads) // An empty bar has no value.
			want -= reads
		}
		if want != 0 {
			t.Errorf("the histogram's series %d is off by %d reads", k, want)
		}
	}
	// States that differ only in their slack are one sample: the empty bag, five single items and four pairs fit.
	want := []string{"13", "12", "11", "9", "9", "8", "6", "5", "4", "0"}
	if listed := captures(`sample-objective">(\d+)`, got.cards(t)); !slices.Equal(listed, want) {
		t.Errorf("the feasible samples have the objectives %v, want %v", listed, want)
	}
}

func TestWeightsRankTheSameSamplesAnew(t *testing.T) {
	app := servertest.Start(t)
	_, samples := everyState(weighed(t, knapsack).Matrix.Bits)
	for weight, want := range map[string]tune.Kind{"0.1": tune.WeightTooLow, "9": tune.Healthy, "90000": tune.WeightsTooHigh} {
		got := ask(t, app, "weights", object{"source": knapsack, "samples": samples, "options": object{"weights": weight}})
		lowest := captures(`class="badge[^"]*">([^<]+)`, got.Parts["weights-ranking"])[0]
		if got.Summary.Verdict != want || strings.HasPrefix(lowest, "breaks") != (want == tune.WeightTooLow) {
			t.Errorf("at %s: %s, with %q lowest", weight, got.Summary.Verdict, lowest)
		}
	}
}

func TestTheSpectrumMarksWhereTheLastBrokenStringCrosses(t *testing.T) {
	q := weighed(t, knapsack)
	states, _ := everyState(q.Matrix.Bits)
	var want float64
	for _, x := range states {
		if penalty := q.Penalties[0].Value(x); penalty > 0 {
			want = max(want, float64(-13-q.Objective.Energy(x))/float64(penalty))
		}
	}
	drawn := ask(t, servertest.Start(t), "spectrum", object{"source": knapsack, "group": q.Groups[0].Name}).Chart.Series
	var got [2]float64
	if err := json.Unmarshal(drawn[slices.IndexFunc(drawn, func(s series) bool { return s.ID == "crossing" })].Data[0].Value, &got); err != nil {
		t.Fatal(err)
	}
	if got != [2]float64{want, -13} {
		t.Errorf("the crossing is at %v, want %v and -13", got, want)
	}
}

func TestTheSpectrumPromisesNothingForAConstraintWeighedApart(t *testing.T) {
	app, question := servertest.Start(t), object{"source": knapsack, "group": weighed(t, knapsack).Groups[0].Name}
	for weight, promised := range map[string]bool{"line:8=9": true, "line:8=0.1": false} {
		question["options"] = object{"weight": weight}
		if note := ask(t, app, "spectrum", question).Note; strings.Contains(note, "lowest state is a solution") != promised {
			t.Errorf("under %s: %s", weight, note)
		}
	}
}

func TestSamplesAreStaleOnlyUnderOtherWeights(t *testing.T) {
	app := servertest.Start(t)
	imported := ask(t, app, "import", object{"source": knapsack, "text": strings.Repeat("0", weighed(t, knapsack).Matrix.Bits)})
	for weights, want := range map[string]bool{"proven": false, "9": false, "9.5": true} {
		question := object{"source": knapsack, "options": object{"weights": weights}, "samples": imported.Samples, "weights": imported.Weights}
		if got := ask(t, app, "weights", question).Summary.Stale; got != want {
			t.Errorf("under %s, stale is %v", weights, got)
		}
	}
}

func TestArraysShowInTheirOwnShapeAndIndices(t *testing.T) {
	const model = "var 1..2: a;\narray [1..6] of var int: m :: output_array([0..1,3..5]) = [10,11,12,13,14,a];\nsolve maximize a;"
	cards := ask(t, servertest.Start(t), "results", object{"source": model, "samples": []runs.Sample{{Bits: runs.Packed{1}, Count: 1}}}).cards(t)
	want := []string{"m[0,3]", "m[0,4]", "m[0,5]", "m[1,3]", "m[1,4]", "m[1,5]"}
	if labels := captures(`title="(m[^"]*)"`, cards); !slices.Equal(labels, want) || strings.Count(cards, `scope="row"`) != 2 {
		t.Errorf("the cells are %v in\n%s", labels, cards)
	}
}

func TestNamesStayTextInEveryFragment(t *testing.T) {
	const model = `{"variables": {"<script>": {"type": "int", "domain": [[0, 3]]}, "\"><img>": {"type": "int", "domain": [[0, 3]]}},
		"arrays": {"<i>": {"a": ["<script>", "\"><img>"]}}, "output": ["<i>", "<script>"], "version": "1.0",
		"constraints": [{"id": "int_lin_le", "args": [[1, 1], "<i>", 3]}, {"id": "int_lin_le", "args": [[1, -1], "<i>", 0]}],
		"solve": {"method": "maximize", "objective": "<script>"}}`
	app := servertest.Start(t)
	_, samples := everyState(weighed(t, model).Matrix.Bits)
	question := object{"source": model, "samples": samples, "shown": 200, "options": object{"weights": "0.001", "weight": "constraint:1=0.001"}}
	results, weights := ask(t, app, "results", question), ask(t, app, "weights", question)
	for _, html := range []string{results.cards(t), results.Totals, weights.Dials, weights.Parts["weights-verdict"]} {
		if !strings.Contains(html, "&lt;") || regexp.MustCompile(`<(script|img|i)>`).MatchString(html) {
			t.Errorf("a name is missing, or became markup, in\n%s", html)
		}
	}
}

func TestQuestionsThatDoNotFitAreRefused(t *testing.T) {
	app, one := servertest.Start(t), runs.Packed{0}
	for _, c := range []struct {
		route    string
		question object
		want     string
	}{
		{"results", object{"samples": []runs.Sample{{Bits: runs.Packed{0, 0, 0}, Count: 1}}}, "not of this QUBO"},
		{"results", object{"samples": []runs.Sample{{Bits: one, Count: -1}}}, "counted -1 times"},
		{"results", object{"samples": slices.Repeat([]runs.Sample{{Bits: one, Count: 1}}, runs.MostReads+1)}, "more than a page can hold"},
		{"weights", object{"known": []runs.Packed{{}}}, "not of this QUBO"},
		{"import", object{"text": "\n0101\n"}, "Line 2"},
		{"spectrum", object{"group": "nope"}, `no group "nope"`},
		{"weight", object{"target": "nope", "weight": "2"}, "no such group"},
		{"weight", object{"target": "line:8", "weight": ""}, "not a number"},
		{"weight", object{"target": "line:9"}, "no penalty of its own"},
	} {
		c.question["source"] = knapsack
		if problem := ask(t, app, c.route, c.question).Problem; problem == nil || !strings.Contains(problem.Error, c.want) {
			t.Errorf("%s: got %+v, want %q", c.route, problem, c.want)
		}
	}
}
