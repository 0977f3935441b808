package lessons

import (
	"context"
	"maps"
	"net/url"
	"slices"
	"strings"

	"quboscope/internal/pipeline"
	"quboscope/internal/pipeline/explain"
	"quboscope/internal/pipeline/penalty"
	"quboscope/internal/qubo"
)

// Facts answer the prose's questions about one of the course's models. A name that the model lacks is a panic.
type Facts struct {
	q       *pipeline.QUBO
	options pipeline.Options
}

func factsOf(source string, options pipeline.Options) Facts {
	conversion := must(pipeline.Convert(context.Background(), []byte(source), options, pipeline.DefaultLimits()))
	return Facts{must(conversion.Weigh(options)), options}
}

// With returns the facts under other options, given as a query.
func (f Facts) With(query string) Facts {
	options := f.options.Query()
	maps.Copy(options, must(url.ParseQuery(query)))
	return factsOf(f.q.Model.Text, must(pipeline.ParseOptions(options)))
}

// Edited returns the facts after some text of the model is replaced.
func (f Facts) Edited(text, replacement string) Facts {
	if !strings.Contains(f.q.Model.Text, text) {
		panic("the model does not hold " + text)
	}
	return factsOf(strings.Replace(f.q.Model.Text, text, replacement, 1), f.options)
}

// Bits counts the bits.
func (f Facts) Bits() int { return len(f.q.Bits) }

// BitsOf counts the bits that have a role, such as slack.
func (f Facts) BitsOf(role penalty.Role) int {
	count := 0
	for i := range f.q.Registers {
		if r := &f.q.Registers[i]; r.Role == role {
			count += r.Count
		}
	}
	return count
}

// Strings counts the strings of the bits.
func (f Facts) Strings() int { return 1 << f.Bits() }

// Largest returns the size of the largest coefficient.
func (f Facts) Largest() int64 { return f.q.Matrix.Largest() }

// Offset returns the energy of the string of zeros.
func (f Facts) Offset() int64 { return f.q.Matrix.Offset }

// Cell returns the coefficient of two bits.
func (f Facts) Cell(a, b string) int64 { return f.q.Matrix.At(f.bit(a), f.bit(b)) }

// Energy returns the energy of the string in which the named bits are set.
func (f Facts) Energy(set ...string) int64 {
	x := make(qubo.State, f.Bits())
	for _, name := range set {
		x[f.bit(name)] = 1
	}
	return f.q.Matrix.Energy(x)
}

// Formula returns the energy, multiplied out, with the single bits first.
func (f Facts) Formula() explain.Formula {
	layer := f.q.Matrix.Layer
	layer.Terms = slices.Clone(layer.Terms)
	slices.SortStableFunc(layer.Terms, func(a, b qubo.Term) int { return int(min(a.J-a.I, 1) - min(b.J-b.I, 1)) })
	return f.q.LayerFormula(layer)
}

// Penalty returns the formula of a group's first penalty.
func (f Facts) Penalty(group string) explain.Formula { return f.q.PenaltyFormula(f.penalty(group)) }

// Value returns the sum of bits that stands for a variable.
func (f Facts) Value(name string) explain.Formula { return f.q.LinearFormula(f.register(name).Value) }

// Proven returns the proven weight of the first group.
func (f Facts) Proven() string { return must(f.q.Proofs())[0].Weight.String() }

func (f Facts) bit(name string) qubo.Bit {
	at := slices.IndexFunc(f.q.Bits, func(b penalty.BitInfo) bool { return b.Name == name })
	if at < 0 {
		panic("there is no bit " + name)
	}
	return qubo.Bit(at)
}

func (f Facts) penalty(group string) int {
	return f.q.Groups[slices.IndexFunc(f.q.Groups, func(g penalty.Group) bool { return g.Name == group })].Penalties[0]
}

func (f Facts) register(name string) *penalty.Register {
	return &f.q.Registers[slices.IndexFunc(f.q.Registers, func(r penalty.Register) bool { return r.Name == name })]
}
