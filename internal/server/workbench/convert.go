package workbench

import (
	"context"
	"errors"

	"quboscope/internal/fault"
	"quboscope/internal/pipeline"
	"quboscope/internal/pipeline/flatzinc"
	"quboscope/internal/plaintext"
	"quboscope/internal/workspace"
)

// Past these sizes the page asks before it converts a model a second way.
const (
	largeTerms       = 100_000
	largeConstraints = 3000
)

// summary is the sizes of a conversion along its way.
type summary struct {
	Key         string  `json:"key"`
	Kind        string  `json:"kind"` // model or qubo
	Constraints int     `json:"constraints"`
	Auxiliaries int     `json:"auxiliaries"`
	Rows        int     `json:"rows"`
	Bits        int     `json:"bits"`
	Couplers    *int    `json:"couplers"` // nil if the weights are refused
	Large       bool    `json:"large"`
	Warning     *remark `json:"warning"`
}

// remark is an error or a warning, with its place in the editor if it has one.
type remark struct {
	Message string `json:"message"`
	Line    int    `json:"line"`
	stretch
	// Cure names a button that the page offers: minizinc, encoding or weights.
	Cure string `json:"cure,omitempty"`
}

// converted holds either a summary or the reason why there is none.
type converted struct {
	Summary *summary `json:"summary,omitempty"`
	Refusal *remark  `json:"refusal,omitempty"`
}

func (h Routes) convert(ctx context.Context, in workspace.Input) (converted, error) {
	in, err := h.Workspace.Resolve(in)
	if err != nil {
		return converted{}, err
	}
	c, err := h.Workspace.Conversion(ctx, in)
	if bad := faultInInput(err); bad != nil {
		return converted{Refusal: refusal(in, bad)}, nil
	} else if err != nil {
		return converted{}, err
	}
	sizes := summarise(in.Key, c)
	q, err := h.Workspace.QUBO(ctx, withoutTuning(in))
	bad := faultInInput(err)
	switch {
	case bad != nil:
		sizes.Warning = newRemark(c.Model.Text, bad)
		if in.Options.Weights != "" || len(in.Options.Weight) > 0 {
			sizes.Warning.Cure = "weights"
		}
	case err != nil:
		return converted{}, err
	default:
		sizes.Couplers = new(q.Matrix.Couplers())
	}
	return converted{Summary: sizes}, nil
}

func summarise(key string, c *pipeline.Conversion) *summary {
	s := &summary{
		Key: key, Kind: "model", Constraints: len(c.Model.Constraints), Auxiliaries: c.Auxiliaries, Rows: c.Rows, Bits: len(c.Bits),
	}
	terms := len(c.Objective.Terms)
	for i := range c.Penalties {
		terms += len(c.Penalties[i].Terms)
	}
	s.Large = terms > largeTerms || s.Constraints > largeConstraints
	if c.Profile == pipeline.Adopted {
		s.Kind = "qubo"
	}
	if warning := c.Warning(); warning != nil {
		s.Warning = newRemark(c.Model.Text, warning)
	}
	return s
}

// withoutTuning spares a search where only sizes are wanted.
func withoutTuning(in workspace.Input) workspace.Input {
	if in.Options.Weights == pipeline.Tuned {
		in.Options.Weights = ""
	}
	return in
}

// faultInInput returns an error that asking again would not mend, or nil.
func faultInInput(err error) *fault.Error {
	bad, ok := errors.AsType[*fault.Error](err)
	if ok && (bad.Kind == fault.Malformed || bad.Kind == fault.Unsupported || bad.Kind == fault.TooLarge) {
		return bad
	}
	return nil
}

func refusal(in workspace.Input, bad *fault.Error) *remark {
	source := []byte(in.Source)
	r := newRemark(plaintext.Decode(source), bad)
	switch choice := in.Options.Encoding; {
	case bad.Kind != fault.TooLarge && flatzinc.IsMiniZinc(source):
		r.Cure = "minizinc"
	case (bad.Line == 0 || bad.Kind == fault.TooLarge) && (choice.Default != "" || len(choice.Named) > 0):
		r.Cure = "encoding"
	}
	return r
}

func newRemark(text string, bad *fault.Error) *remark {
	return &remark{Message: bad.Message, Line: bad.Line, stretch: (&ruler{text: text}).stretch(bad.Span)}
}
