// Package builtins holds the templates of the builtin pages, and the fragments that their script swaps in.
package builtins

import (
	"strings"

	"github.com/a-h/templ"

	"quboscope/internal/pipeline"
	"quboscope/internal/pipeline/encode"
	"quboscope/internal/pipeline/explain"
	"quboscope/internal/pipeline/flatzinc"
	"quboscope/internal/pipeline/intset"
	"quboscope/internal/pipeline/penalty"
	"quboscope/internal/qubo"
	"quboscope/internal/server/builtins/playground"
	"quboscope/web/templates/ui"
)

// Side is a call under one profile: its QUBO under weights of 1, or why there is none.
type Side struct {
	Profile pipeline.Profile
	QUBO    *pipeline.QUBO
	Refusal string
	Board   *playground.Board // nil when the bits are too many
}

var profileTitles = map[pipeline.Profile]string{pipeline.Paper: "Paper", pipeline.Compact: "Compact"}

func address(b *playground.Builtin) templ.SafeURL { return templ.URL("/builtins/" + b.ID) }

// label tells the two forms of bool_xor apart.
func label(b *playground.Builtin) string {
	if b.ID != b.Name {
		return b.Name + " (2 arguments)"
	}
	return b.Name
}

func chipClasses(b *playground.Builtin) templ.CSSClasses {
	return templ.Classes("builtin-chip", templ.KV("corrected", b.Correction != nil), templ.KV("beyond", b.Beyond))
}

// asSentence leaves the case of a message alone when it begins with a builtin's name.
func asSentence(message string) string {
	if first, _, _ := strings.Cut(message, " "); playground.Find(first) != nil {
		return message + "."
	}
	return ui.Sentence(message)
}

// sources lists the filters that a builtin passes.
func sources(b *playground.Builtin) string {
	switch {
	case b.Beyond:
		return "all beyond"
	case b.Correction != nil:
		return "all paper corrected"
	default:
		return "all paper"
	}
}

var filters = []ui.Choice{
	{Value: "all", Label: "All"}, {Value: "paper", Label: "In the paper"}, {Value: "corrected", Label: "Corrected"}, {Value: "beyond", Label: "Added"},
}

func encodings() []encode.Kind { return append([]encode.Kind{encode.Auto}, encode.Kinds()...) }

var notation = []struct{ name, meaning string }{
	{"a#0", "bit 0 of a"},
	{"⟦a=2⟧", "the bit that is 1 when a is 2"},
	{"z@1", "a helper of constraint 1"},
	{"z.2@1", "its second of that name"},
}

// symbol sets a name as the steps do.
func symbol(name string) explain.Formula { return explain.Name(name, flatzinc.NoVar) }

// shelves sort a board's bits by why they exist.
var shelves = []struct {
	role        penalty.Role
	word, title string
}{
	{penalty.RoleVariable, "encoding", "Variables"},
	{penalty.RoleAuxiliary, "auxiliary", "Helpers: auxiliary variables"},
	{penalty.RoleSlack, "slack", "Helpers: slack"},
	{penalty.RoleProduct, "product", "Helpers: product bits"},
}

func isPlainBit(register *penalty.Register) bool {
	return register.Count == 1 && register.Domain.Equal(intset.Interval(0, 1))
}

// bitLabel says what a bit stands for within its register: a value, a threshold, or what it adds.
func bitLabel(board *playground.Board, register *penalty.Register, k int) string {
	if register.Kind.Lists() {
		name := strings.TrimPrefix(board.Bits[register.Bit(k)].Name, register.Name)
		return strings.NewReplacer(">=", "≥", "-", "−").Replace(name)
	}
	return "+" + ui.Number(register.Value.Terms[k].Coef)
}

func registerValue(register *penalty.Register, x qubo.State) string {
	if value, valid := register.Read(x); valid {
		return "= " + ui.Number(value)
	}
	return "no value"
}

// headless leaves out what the page's head has said.
func headless(step explain.Step) explain.Step {
	step.Title, step.Meaning = "", nil
	return step
}

// asPrinted strips a step of the words that describe the corrected rule.
func asPrinted(step explain.Step) explain.Step {
	if step.Correction != nil {
		step.Correction, step.Why = nil, ""
	}
	for k, nested := range step.Nested {
		step.Nested[k] = asPrinted(nested)
	}
	return step
}

// faults says in words what a wrong QUBO does.
func faults(v playground.Verdict, solutions int) string {
	var parts []string
	if len(v.Lost) > 0 {
		parts = append(parts, "loses "+ui.Number(len(v.Lost))+" of "+ui.Count(solutions, "solution"))
	}
	if len(v.LetIn) > 0 {
		parts = append(parts, "lets in "+ui.Count(len(v.LetIn), "assignment")+" that the builtin forbids")
	}
	return strings.Join(parts, ", and ")
}

func verdictTone(v playground.Verdict) ui.Tone {
	switch {
	case v.Wrong():
		return ui.Bad
	case v.Complete:
		return ui.OK
	default:
		return ui.Warn
	}
}

// mostExamples keeps a list of assignments to a few lines.
const mostExamples = 24
