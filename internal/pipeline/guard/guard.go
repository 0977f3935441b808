// Package guard ends a conversion that overflows, passes a limit or is no longer wanted,
// with an error that names the item of the model that was being converted.
package guard

import (
	"context"

	"quboscope/internal/checked"
	"quboscope/internal/fault"
	"quboscope/internal/pipeline/flatzinc"
)

// Limits bound the size of a conversion. Each is checked before the memory is taken.
type Limits struct {
	Bytes  int // of the model's text
	Values int // in a domain whose values are listed one by one
	Bits   int
	Terms  int // over all layers
}

// DefaultLimits admit 150 queens and keep a conversion under 1 GB.
func DefaultLimits() Limits {
	return Limits{Bytes: 32 << 20, Values: 65_536, Bits: 1_000_000, Terms: 20_000_000}
}

// Guard watches one conversion. Its methods stop the work by a panic, which [Guard.Catch] ends.
type Guard struct {
	Limits Limits
	Model  *flatzinc.Model

	ctx    context.Context
	origin flatzinc.Origin
}

// stop carries an error up to Catch.
type stop struct{ err error }

// New returns a guard for converting a model.
func New(ctx context.Context, model *flatzinc.Model, limits Limits) *Guard {
	return &Guard{Limits: limits, Model: model, ctx: ctx, origin: flatzinc.ObjectiveOrigin}
}

// At says which item is being converted from now on, and stops if the caller has left.
func (g *Guard) At(origin flatzinc.Origin) {
	g.origin = origin
	if err := g.ctx.Err(); err != nil {
		panic(stop{err})
	}
}

// Origin returns the item being converted.
func (g *Guard) Origin() flatzinc.Origin { return g.origin }

// Refuse stops the conversion. The message follows the item's name: "needs …; try …".
func (g *Guard) Refuse(kind fault.Kind, format string, args ...any) {
	panic(stop{g.describe(kind, format, args...)})
}

// Listing stops the conversion if a list of so many values passes the limit.
func (g *Guard) Listing(count int64) {
	if count > int64(g.Limits.Values) {
		g.Refuse(fault.TooLarge, "needs %d values listed one by one, and the limit is %d; "+
			"narrow the domain, or choose the binary encoding", count, g.Limits.Values)
	}
}

// Catch stores in err what stopped the conversion, when deferred. Any other panic goes on.
func (g *Guard) Catch(err *error) {
	cause := recover()
	if stopped, ok := cause.(stop); ok {
		*err = stopped.err
	} else if cause == any(checked.ErrOverflow) {
		*err = g.describe(fault.TooLarge, "needs numbers that pass 64 bits; narrow the domains or scale the coefficients down")
	} else if cause != nil {
		panic(cause)
	}
}

func (g *Guard) describe(kind fault.Kind, format string, args ...any) error {
	args = append([]any{g.Model.Describe(g.origin)}, args...)
	return fault.At(kind, g.Model.SpanOf(g.origin), "%s "+format, args...)
}
