package playground

import (
	"cmp"
	"context"
	"net/url"
	"strings"

	"quboscope/internal/pipeline"
	"quboscope/internal/pipeline/expand"
	"quboscope/internal/pipeline/flatzinc"
	"quboscope/internal/pipeline/guard"
	"quboscope/internal/pipeline/penalty"
)

// Play is one call of a builtin, as a model.
type Play struct {
	Builtin *Builtin
	Model   *flatzinc.Model
	Options pipeline.Options
	limits  pipeline.Limits
}

// Start makes the model that a query describes: the fields, and the key "encoding".
// Its errors are a [*FieldError] or a fault.
func (b *Builtin) Start(query url.Values, limits pipeline.Limits) (*Play, error) {
	source, err := b.Source(b.Fields(query))
	if err != nil {
		return nil, err
	}
	// These keep a conversion to milliseconds, so that it can follow the typing.
	limits.Values, limits.Bits, limits.Terms = min(limits.Values, 512), min(limits.Bits, 2_000), min(limits.Terms, 150_000)
	play := &Play{Builtin: b, limits: limits}
	if encoding := query.Get("encoding"); encoding != "" {
		if err := play.Options.Set("encoding", encoding); err != nil {
			return nil, err
		}
	}
	if play.Model, err = pipeline.Parse([]byte(source), limits); err != nil {
		return nil, err
	}
	return play, nil
}

// Convert converts the call by a profile.
func (p *Play) Convert(ctx context.Context, profile pipeline.Profile) (*pipeline.Conversion, error) {
	options := p.Options
	options.Profile = profile
	return pipeline.ConvertModel(ctx, p.Model, options, p.limits)
}

// AsPrinted converts the call by the paper's rules without their corrections.
func (p *Play) AsPrinted(ctx context.Context) (result *penalty.Result, err error) {
	g := guard.New(ctx, p.Model, p.limits)
	defer g.Catch(&err)
	return expand.ConvertAsPrinted(g, p.Options.Encoding), nil
}

// Call is the origin of a play's one constraint.
var Call = flatzinc.ConstraintID(0).Origin()

// Describe writes an assignment on one line: a = −1, r = true. A variable whose bits hold no value is "?".
func Describe(model *flatzinc.Model, values flatzinc.Assignment) string {
	parts := make([]string, len(values))
	for id, variable := range model.Variables {
		parts[id] = variable.Label + " = " + typeset.Replace(values[id].Format(variable.Type))
	}
	return cmp.Or(strings.Join(parts, ", "), "no variables")
}

var typeset = strings.NewReplacer("-", "−", "_", "?")
