package tune

import (
	"context"
	"strings"

	"quboscope/internal/pipeline"
	"quboscope/internal/pipeline/encode"
	"quboscope/internal/pipeline/flatzinc"
	"quboscope/internal/pipeline/penalty"
	"quboscope/internal/qubo"
	"quboscope/internal/sampler/structured"
)

// twin is a second QUBO of a model, in which the wide one-hot variables are binary. Forbidden pairs suit
// single flips, but they do not tell how far a start time is off, and a move has thousands of them to read.
type twin struct {
	*pipeline.Conversion
	model *structured.Model
}

// newTwin returns nil if the user chose the encodings, if none is wide, or if the conversion fails.
func newTwin(ctx context.Context, c *pipeline.Conversion, solving Solving) *twin {
	options := solving.Options
	if options.Encoding.Default != "" && options.Encoding.Default != encode.Auto || options.Encoding.Named != nil || solving.Limits == (pipeline.Limits{}) {
		return nil
	}
	if options.Encoding.Named = wideOneHots(c); len(options.Encoding.Named) == 0 {
		return nil
	}
	other, err := pipeline.ConvertModel(ctx, c.Model, options, solving.Limits)
	if err != nil {
		return nil
	}
	return &twin{other, compile(other)}
}

// wideOneHots leaves out the variables of a permutation, whose values are names and not amounts.
func wideOneHots(c *pipeline.Conversion) map[string]encode.Kind {
	const wide = 20
	permuted := make([]bool, len(c.Registers))
	for i := range c.Penalties {
		if p := &c.Penalties[i]; strings.HasPrefix(c.Groups[p.Group].Name, penalty.KindPermutation) {
			for _, t := range p.Form.Terms {
				permuted[c.Bits[t.Bit].Register] = true
			}
		}
	}
	named := map[string]encode.Kind{}
	for i := range c.Registers {
		r := &c.Registers[i]
		if r.Kind == encode.OneHot && r.Count > wide && r.Follows == nil && r.Var != flatzinc.NoVar && !permuted[i] {
			named[c.Model.Variables[r.Var].Label] = encode.Binary
		}
	}
	return named
}

// twinTactic is the structured search on the twin. It waits a little, since most models are solved by then.
func (s *solver) twinTactic(worker int) *tactic {
	const name, headStart = "structured (binary twin)", 3 * sliceWork * nanosPerWork / searchShare
	var search *structured.Search
	return &tactic{name: name, share: searchShare / 2, due: headStart, slice: func(ctx context.Context) (float64, error) {
		twin := s.twin()
		if twin == nil {
			return 0, errSpent
		}
		if search == nil {
			search = twin.model.NewSearch(s.Seed, worker)
		}
		search.Run(ctx, sliceWork, func(x qubo.State) bool {
			s.submitOf(twin.Conversion, x, name)
			return ctx.Err() == nil
		})
		return sliceWork * nanosPerWork, nil
	}}
}
