package flatzinc

import (
	"errors"
	"testing"
	"unicode/utf8"

	"quboscope/internal/fault"
	"quboscope/internal/plaintext"
)

// FuzzParse asks of any bytes for a model that can be printed, or for a short error at a place in the text.
func FuzzParse(f *testing.F) {
	for _, test := range goodModels {
		f.Add([]byte(test.source))
	}
	for _, test := range badModels {
		f.Add([]byte(unmark(test.source)))
	}
	f.Fuzz(func(t *testing.T, source []byte) {
		model, err := Parse(source)
		if err == nil {
			requireUniqueLabels(t, model)
			dump(model)
			model.FormatSolution(make(Assignment, len(model.Variables)))
			return
		}
		bad, ok := errors.AsType[*fault.Error](err)
		if !ok || bad.Line < 1 || bad.Start > bad.End || len(bad.Message) > 1000 ||
			!utf8.ValidString(plaintext.Decode(source)[bad.Start:bad.End]) {
			t.Fatalf("%#v", err)
		}
	})
}

func requireUniqueLabels(t *testing.T, model *Model) {
	t.Helper()
	seen := map[string]bool{}
	for _, variable := range model.Variables {
		if seen[variable.Label] {
			t.Fatalf("two variables are labelled %q", variable.Label)
		}
		seen[variable.Label] = true
	}
}
