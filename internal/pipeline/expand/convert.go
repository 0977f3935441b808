// Package expand is the paper profile. It applies the rules of A. Wolf, "Conversion of Boolean and Integer
// FlatZinc Builtins to Quadratic or Linear Integer Problems" (arXiv 2404.12797), literally but for the
// corrections of docs/errata.md, and rules of our own to the builtins that the paper leaves out.
//
// There is one rule for each builtin and one file for each family. A rule writes its rows into a
// [qip.Program] and records its explanation in the same breath, so the two cannot drift apart.
package expand

import (
	"context"

	"quboscope/internal/pipeline/encode"
	"quboscope/internal/pipeline/flatzinc"
	"quboscope/internal/pipeline/guard"
	"quboscope/internal/pipeline/penalty"
	"quboscope/internal/pipeline/qip"
)

// Convert converts the guard's model, and stops through the guard when it cannot.
func Convert(g *guard.Guard, choice encode.Choice) *penalty.Result {
	return expandModel(g, choice, false).lower()
}

// ConvertAsPrinted is [Convert] without the corrections. Its QUBO is wrong; it exists to show how.
func ConvertAsPrinted(g *guard.Guard, choice encode.Choice) *penalty.Result {
	return expandModel(g, choice, true).lower()
}

// QIP returns a model's quadratic integer program as FlatZinc, even where the QUBO would be too large.
func QIP(ctx context.Context, model *flatzinc.Model, choice encode.Choice, limits guard.Limits) (text []byte, err error) {
	g := guard.New(ctx, model, limits)
	defer g.Catch(&err)
	return expandModel(g, choice, false).FlatZinc(), nil
}

// expander writes the program of one model.
type expander struct {
	*qip.Program
	guard     *guard.Guard
	model     *flatzinc.Model
	choice    encode.Choice
	rules     map[builtin]*rule
	asPrinted bool

	steps  map[flatzinc.Origin]*step
	step   *step          // the one being written
	names  map[string]int // how often the current item has used each name
	arrays map[arrayKey]any
}

func expandModel(g *guard.Guard, choice encode.Choice, asPrinted bool) *expander {
	e := &expander{
		Program: qip.New(g), guard: g, model: g.Model, choice: choice, rules: rules, asPrinted: asPrinted,
		steps: map[flatzinc.Origin]*step{}, names: map[string]int{}, arrays: map[arrayKey]any{},
	}
	e.declareVariables()
	e.boundVariables()
	for i := range e.model.Constraints {
		constraint := &e.model.Constraints[i]
		applied := e.rules[builtinOf(constraint.Signature)]
		e.begin(flatzinc.ConstraintID(i).Origin(), applied)
		e.Reserve(stepSize + 2*length(constraint))
		applied.apply(e, e.arguments(constraint))
	}
	e.closeHoles()
	e.Propagate()
	return e
}

// begin starts the step of an item of the model.
func (e *expander) begin(origin flatzinc.Origin, applied *rule) {
	e.guard.At(origin)
	e.step = &step{rule: applied}
	e.steps[origin] = e.step
	if len(e.names) > 0 {
		e.names = map[string]int{}
	}
}

func (e *expander) lower() *penalty.Result {
	lowered := e.Lower()
	teller := &teller{Program: e.Program, lowered: lowered, model: e.model, choice: e.choice, steps: e.steps}
	lowered.Explain = teller.item
	return &lowered.Result
}
