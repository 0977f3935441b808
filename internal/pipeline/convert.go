// Package pipeline turns FlatZinc into a QUBO, and bit strings back into checked solutions.
//
// [Convert] makes the bits and the unweighted layers, [Conversion.Weigh] sums them into a matrix,
// and [Conversion.Decode] reads a state. Every result may be shared between goroutines.
package pipeline

import (
	"cmp"
	"context"
	"maps"
	"slices"
	"sync"

	"quboscope/internal/fault"
	"quboscope/internal/pipeline/compact"
	"quboscope/internal/pipeline/encode"
	"quboscope/internal/pipeline/expand"
	"quboscope/internal/pipeline/flatzinc"
	"quboscope/internal/pipeline/guard"
	"quboscope/internal/pipeline/penalty"
)

// Limits bound the size of a conversion.
type Limits = guard.Limits

// DefaultLimits returns the limits of the command line.
func DefaultLimits() Limits { return guard.DefaultLimits() }

// profiles stop through the guard when they cannot go on.
var profiles = map[Profile]func(*guard.Guard, encode.Choice) *penalty.Result{
	Compact: compact.Convert,
	Paper:   expand.Convert,
}

// Conversion is a model with its bits and unweighted layers.
type Conversion struct {
	Model   *flatzinc.Model
	Profile Profile
	*penalty.Result

	// Proofs returns the proven weight of each group, worked out on first use.
	Proofs   func() ([]penalty.Proof, error)
	byOrigin func() map[flatzinc.Origin]*Parts
}

// Parse reads a model, as text or JSON.
func Parse(source []byte, limits Limits) (*flatzinc.Model, error) {
	if len(source) > limits.Bytes {
		return nil, fault.New(fault.TooLarge, "the model is larger than the limit of %d bytes; try a smaller instance", limits.Bytes)
	}
	return flatzinc.Parse(source)
}

// Convert parses and converts a model. The weight options play no part.
// Its errors are a [*fault.Error] or that of the context.
func Convert(ctx context.Context, source []byte, options Options, limits Limits) (*Conversion, error) {
	model, err := Parse(source, limits)
	if err != nil {
		return nil, err
	}
	return ConvertModel(ctx, model, options, limits)
}

// ConvertModel converts a parsed model, which it leaves unchanged.
func ConvertModel(ctx context.Context, model *flatzinc.Model, options Options, limits Limits) (conversion *Conversion, err error) {
	if err := checkEncodingNames(model, options.Encoding); err != nil {
		return nil, err
	}
	watch := guard.New(ctx, model, limits)
	defer watch.Catch(&err)
	profile := cmp.Or(options.Profile, Compact)
	return newConversion(model, profile, profiles[profile](watch, options.Encoding)), nil
}

func newConversion(model *flatzinc.Model, profile Profile, result *penalty.Result) *Conversion {
	c := &Conversion{Model: model, Profile: profile, Result: result}
	c.Proofs = sync.OnceValues(c.prove)
	c.byOrigin = sync.OnceValue(c.indexParts)
	return c
}

// Warning returns what to tell the user if the conversion showed that there is no solution, or nil.
func (c *Conversion) Warning() *fault.Error {
	if c.Contradiction == nil {
		return nil
	}
	origin := c.Contradiction.Origin
	return fault.At(fault.Unsupported, c.Model.SpanOf(origin),
		"the model has no solution: %s %s", c.Model.Describe(origin), c.Contradiction.Reason)
}

func checkEncodingNames(model *flatzinc.Model, choice encode.Choice) error {
	unknown := maps.Clone(choice.Named)
	for i := 0; i < len(model.Variables) && len(unknown) > 0; i++ {
		if v := &model.Variables[i]; v.Type == flatzinc.Int {
			delete(unknown, v.Label)
			delete(unknown, v.Name)
			delete(unknown, v.Array)
		}
	}
	if len(unknown) == 0 {
		return nil
	}
	return fault.New(fault.Unsupported, "an encoding is chosen for %.60q, but the model has no integer variable or array of that name; "+
		"correct the name or drop the choice", slices.Min(slices.Collect(maps.Keys(unknown))))
}
