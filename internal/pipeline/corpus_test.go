package pipeline_test

import (
	"encoding/json"
	"errors"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"

	"quboscope/internal/fault"
	"quboscope/internal/pipeline"
	"quboscope/internal/pipeline/encode"
	"quboscope/internal/pipeline/flatzinc"
	"quboscope/internal/pipeline/modeltest"
	"quboscope/internal/testenv"
)

// expectation is an entry of an expected.json.
type expectation struct {
	Optimum      *int64
	Solutions    int
	TextbookBits *int `json:"textbook_bits"`
}

func readExpectations(t *testing.T, path string) (byName map[string]expectation) {
	t.Helper()
	if err := json.Unmarshal(testenv.Read(t, path), &byName); err != nil {
		t.Fatal(err)
	}
	return byName
}

// eachFile runs a subtest for each file that matches a pattern. The name is the file's, less its extensions.
func eachFile(t *testing.T, pattern string, run func(t *testing.T, name, path string)) {
	t.Helper()
	paths, err := filepath.Glob(pattern)
	if len(paths) == 0 {
		t.Fatalf("no file matches %s: %v", pattern, err)
	}
	for _, path := range paths {
		name, _, _ := strings.Cut(filepath.Base(path), ".")
		t.Run(filepath.Base(path), func(t *testing.T) { run(t, name, path) })
	}
}

// convertAndWeigh does all that `fzn-qubo convert` does before it writes.
func convertAndWeigh(t testing.TB, source []byte, options pipeline.Options, limits pipeline.Limits) (*pipeline.QUBO, error) {
	t.Helper()
	conversion, err := pipeline.Convert(t.Context(), source, options, limits)
	if err != nil {
		return nil, err
	}
	return conversion.Weigh(options)
}

func convertFile(t *testing.T, path string, profile pipeline.Profile) *pipeline.QUBO {
	t.Helper()
	q, err := convertAndWeigh(t, testenv.Read(t, path), pipeline.Options{Profile: profile}, pipeline.DefaultLimits())
	if err != nil {
		t.Fatalf("%s: %v", profile, err)
	}
	return q
}

func TestCompactIsNoLargerThanTheTextbook(t *testing.T) {
	expected := readExpectations(t, testenv.Corpus(t, "expected.json"))
	for _, pattern := range []string{"*.fzn", "minizinc-2.10/*"} {
		eachFile(t, testenv.Corpus(t, pattern), func(t *testing.T, name, path string) {
			want, listed := expected[name]
			if !listed {
				t.Fatal("expected.json lacks the model")
			}
			if bits := len(convertFile(t, path, pipeline.Compact).Bits); want.TextbookBits != nil && bits > *want.TextbookBits {
				t.Errorf("%d bits, where the textbook has %d", bits, *want.TextbookBits)
			}
		})
	}
}

func TestJSONGivesTheSameQUBOAsItsTextTwin(t *testing.T) {
	eachFile(t, testenv.Corpus(t, "minizinc-2.10/*.fzn"), func(t *testing.T, _, path string) {
		for _, profile := range profiles {
			text, twin := convertFile(t, path, profile), convertFile(t, path+".json", profile)
			if !slices.Equal(text.Bits, twin.Bits) || !reflect.DeepEqual(text.Matrix.Layer, twin.Matrix.Layer) {
				t.Errorf("%s: the two differ", profile)
			}
		}
	})
}

// These models are too large to enumerate, so one solution of each stands for the rest.
func TestGecodesSolutionOfEachCorpusModelHasPenaltyZero(t *testing.T) {
	eachFile(t, testenv.Corpus(t, "*.fzn"), func(t *testing.T, _, path string) {
		model := modeltest.Parse(t, string(testenv.Read(t, path)))
		// Any solution will do, and the best would take Gecode long.
		solutions := modeltest.Gecode(t, modeltest.PrintingAll(t, model), "-n", "1")
		if len(solutions) == 0 {
			t.Fatal("Gecode finds no solution")
		}
		for _, profile := range profiles {
			if err := modeltest.Reaches(model, solutions[0], convertFile(t, path, profile).Result); err != nil {
				t.Errorf("%s: %v", profile, err)
			}
		}
	})
}

func TestCasesGiveTheirExpectedAnswers(t *testing.T) {
	expected := readExpectations(t, testenv.Cases(t, "expected.json"))
	eachFile(t, testenv.Cases(t, "*.fzn"), func(t *testing.T, name, path string) {
		model := modeltest.Parse(t, string(testenv.Read(t, path)))
		truth, want := modeltest.Solve(model), expected[name]
		if len(truth.Outputs) != want.Solutions || model.Sense != flatzinc.Satisfy && truth.Optimum != *want.Optimum {
			t.Fatalf("the checker finds %d solutions and the optimum %d", len(truth.Outputs), truth.Optimum)
		}
		for _, profile := range profiles {
			for _, kind := range []encode.Kind{encode.Auto, encode.Binary} {
				err := keepsPromise(t, 100*modeltest.QuickNodes, model, truth, pipeline.Options{Profile: profile, Encoding: encode.Choice{Default: kind}})
				refusal, refused := errors.AsType[*fault.Error](err)
				if refused && strings.Contains(name, "overflow") && strings.Contains(refusal.Message, "64 bits") {
					continue
				}
				if err != nil {
					t.Errorf("%s, %v: %v", profile, kind, err)
				}
			}
		}
	})
}
