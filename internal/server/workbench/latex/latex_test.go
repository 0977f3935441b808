package latex

import (
	"strings"
	"testing"
	"unicode"

	"quboscope/examples"
	"quboscope/internal/pipeline"
	"quboscope/internal/pipeline/explain"
	"quboscope/internal/pipeline/flatzinc"
)

func TestNamesCannotActAsCommands(t *testing.T) {
	got := Formula(explain.Join(explain.Name(`\input{a_b}%#`, flatzinc.NoVar), explain.Op("≤"), explain.Number(-2), explain.Power("2")))
	if want := `\mathit{\backslash input\{ a\_ b\} \% \#} \le - 2 ^{2}`; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}

// pdfLaTeX stops at a character that it has no command for, so a rule that brings a new symbol must bring its command.
func TestEveryStepIsASCII(t *testing.T) {
	for _, example := range examples.All() {
		for _, profile := range []pipeline.Profile{pipeline.Paper, pipeline.Compact} {
			c, err := pipeline.Convert(t.Context(), []byte(example.FlatZinc), pipeline.Options{Profile: profile}, pipeline.DefaultLimits())
			if err != nil {
				t.Fatal(err)
			}
			text := Step(c.Explain(flatzinc.ObjectiveOrigin), c.Layout)
			for i := range min(len(c.Model.Constraints), 40) {
				text += Step(c.Explain(flatzinc.ConstraintID(i).Origin()), c.Layout)
			}
			if at := strings.IndexFunc(text, func(r rune) bool { return r > unicode.MaxASCII }); at >= 0 {
				t.Errorf("%s under %s has %.20q", example.ID, profile, text[at:])
			}
		}
	}
}
