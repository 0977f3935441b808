package format

import (
	"fmt"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"quboscope/internal/testenv"
)

var threeNames = []string{"a#0", "q[1,2]=7", "count"}

func sampleSet(labels, rows string) string {
	return fmt.Sprintf("{\"variable_type\": \"BINARY\", \"sample_packed\": false,\n\"variable_labels\": %s,\n\"sample_data\": {\"data\": %s}}", labels, rows)
}

// sameSamples all hold 011 and 100.
var sameSamples = map[string]string{
	"strings":               "011\n100\n",
	"untidy strings":        "\ufeff# run 1\r\n 011 \r\n\r\n100",
	"quoted strings":        "\"011\"\n\"100\"\n",
	"signs":                 "-++\n+--\n",
	"spaced spins":          "-1  1 +1\n 1 -1 -1\n",
	"typeset spins":         "−1 1 1\n1 −1 −1\n",
	"commas":                "0,1,1\n1, 0, 0,\n,,\n",
	"semicolons":            "sep=;\n0,0;1,0;1,0\n1,0;0,0;0,0\n",
	"tabs":                  "FALSE\tTRUE\tTRUE\nTRUE\tFALSE\tFALSE\n",
	"names in any order":    "count,\"q[1,2]=7\",a#0,energy\n1,1,0,-2.5\n0,0,1,3\n",
	"a title":               "Run 1 of 2, on Monday;;\n\na#0;q[1,2]=7;count\n0;1;1\n1;0;0\n",
	"pandas with positions": ",0,1,2,energy,num_occurrences\n0,0,1,1,-2.0,1\n1,1,0,0,3.0,1\n",
	"positions alone":       "2,1,0\n1,1,0\n0,0,1\n",
	"names from LP":         "x1 x0 x2\n1 0 1\n0 1 0\n",
	"a column of strings":   "Energy,Bits\n-2,011\n3,100\n",
	"printed by NumPy":      "[[0 1 1]\n [1 0 0]]\n",
	"printed lists":         "[0, 1, 1]\n[1, 0, 0]\n",
	"JSON rows":             "[[0, 1, 1], [1, 0, 0]]",
	"JSON strings":          `["011", "100"]`,
	"our sampler":           `{"seconds": 0.1, "samples": [{"energy": -2, "bits": "011"}, {"energy": 3, "bits": "100"}]}`,
	"dimod by name":         sampleSet(`["count", "a#0", "q[1,2]=7"]`, "[[1, 0, 1], [0, 1, 0]]"),
	"dimod by position":     sampleSet("[2, 0, 1]", "[[1, 0, 1], [0, 1, 0]]"),
}

func wantSamples(t *testing.T, text string, names []string, want string) {
	t.Helper()
	samples, err := ReadSamples([]byte(text), names)
	if got := fmt.Sprint(samples); err != nil || got != want {
		t.Errorf("%q\ngave %s, %v\nwant %s", text, got, err, want)
	}
}

func TestReadSamples(t *testing.T) {
	for name, text := range sameSamples {
		t.Run(name, func(t *testing.T) { wantSamples(t, text, threeNames, "[{011 1} {100 1}]") })
	}
	wantSamples(t, "bits,count\n011,40\n", threeNames, "[{011 40}]")
	wantSamples(t, "-1\n+1\n1.0\n", []string{"b"}, "[{0 1} {1 1} {1 1}]")
	wantSamples(t, "\n\n", nil, "[{ 1} { 1}]")
	wantSamples(t, `{"samples": [{"energy": 0, "bits": ""}]}`, nil, "[{ 1}]")
}

// The files are what dimod 0.12.12 made of two samples of 35 bits. It sorts the labels, so that b[10] comes before b[2].
func TestSampleSetsSavedByDimod(t *testing.T) {
	names := make([]string, 35)
	for i := range names {
		names[i] = fmt.Sprintf("b[%d]", i)
	}
	want := fmt.Sprintf("[{%s 3} {%s10 1}]", strings.Repeat("100", 12)[:35], strings.Repeat("0", 33))
	for _, name := range []string{"sampleset_packed.json", "sampleset_spins.json", "sampleset_packed_spins.json"} {
		wantSamples(t, string(testenv.Read(t, filepath.Join("testdata", name))), names, want)
	}
}

func TestHeadingsAndCountsAsPeopleWriteThem(t *testing.T) {
	for _, text := range []string{
		"Bit String,Num Occurrences\n011,\"1,200\"\n",
		"A#0;\"Q[1,2]=7\";Count;Occurrences\n0;1;1;1.200\n",
		"```csv\nbits\tcounts\n011\t1\u00a0200\n```\n",
	} {
		wantSamples(t, text, threeNames, "[{011 1200}]")
	}
	// Where case alone tells two bits apart, it counts.
	wantSamples(t, "X,x\n1,0\n", []string{"x", "X"}, "[{01 1}]")
}

var badSamples = []struct{ text, want string }{
	{"\n", "there are no samples"},
	{"011\n0110\n", "2:1: this sample has 4 bits, but the QUBO has 3"},
	{"11\n", "1:1: this sample has 2 bits, but the QUBO has 3; " + sameOptions + ", and keep spreadsheets from dropping leading zeros"},
	{"0x1\n011\n", `1:2: "x" is neither a bit nor a spin`},
	{"0,1,1\n0,2,1\n", `2:3: "2" is neither a bit nor a spin`},
	{"0,1,1\n0,,1\n", `2:3: "" is neither a bit nor a spin`},
	{"0 0.5 1\n", `1:3: "0.5" is neither a bit nor a spin`},
	{"0 1 1\n1 -1 1\n", "2:3: the samples hold both 0 and -1"},
	{"a#0,count,energy\n0,1,1\n", `1:1: the header has no column for the bit "q[1,2]=7"`},
	{"x0,x1,x2,x3\n0,1,1,0\n", `1:10: the QUBO has no bit "x3"`},
	{"x0,x1,x2\n0,1\n", "2:1: this row has 2 cells, but the header has 3"},
	{"bits,count\n", "there are no samples"},
	{"bits;count\n011;1,000\n", `2:5: the count "1,000" may have decimals or thousands`},
	{"bits,count\n011,-1\n", `2:5: "-1" is not a number of reads`},
	{`{"bits": [], "terms": []}`, "1:1: this JSON holds no samples"},
	{"{\"samples\": [\n{\"bits\": \"012\"}]}", `2:13: "2" is neither a bit nor a spin`},
	{sampleSet(`["a#0", "count"]`, "[]"), `2:20: the sample set has no label for the bit "q[1,2]=7"; it has 2 labels, of which 2 are`},
	{sampleSet(`[0, "z", 1, 2]`, "[]"), `2:24: the QUBO has no bit "z"`},
	{sampleSet("[0, 1, 2]", "[[0, 1]]"), "3:26: this row has 2 numbers, but its labels need 3"},
}

func TestSamplesThatDoNotFit(t *testing.T) {
	for _, c := range badSamples {
		_, err := ReadSamples([]byte(c.text), threeNames)
		wantFault(t, c.text, err, c.want)
	}
}

func FuzzReadSamples(f *testing.F) {
	for _, text := range sameSamples {
		f.Add(text, uint8(3))
	}
	for _, c := range badSamples {
		f.Add(c.text, uint8(3))
	}
	f.Add(`{"variable_type":"SPIN","variable_labels":[0],"sample_data":{"data":[[1]]},"vectors":{"num_occurrences":{"data":[2]}}}`, uint8(1))
	f.Fuzz(func(t *testing.T, text string, bits uint8) {
		names := threeNames[:bits%4]
		samples, err := ReadSamples([]byte(text), names)
		if err != nil {
			wantFault(t, text, err, "")
		}
		for _, s := range samples {
			if len(s.State) != len(names) || s.Count < 1 || slices.ContainsFunc(s.State, func(v uint8) bool { return v > 1 }) {
				t.Errorf("%q gave %v", text, s)
			}
		}
	})
}

func TestTooManySamplesAreRefused(t *testing.T) {
	_, err := ReadSamples([]byte(strings.Repeat("\n", 2*mostSamples)), nil)
	wantFault(t, "empty lines", err, "1:1: there are more than 1000000 samples")
}
