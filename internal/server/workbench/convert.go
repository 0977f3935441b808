package workbench

import (
	"context"
	"errors"
	"fmt"
	"strings"

	"quboscope/examples"
	"quboscope/internal/fault"
	"quboscope/internal/pipeline"
	"quboscope/internal/pipeline/flatzinc"
	"quboscope/internal/plaintext"
	"quboscope/internal/qubo/format"
	"quboscope/internal/workspace"
	"quboscope/web/templates/ui"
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
	// Contradiction is the key of the item that leaves the model no solution.
	Contradiction string   `json:"contradiction,omitempty"`
	Example       *caption `json:"example,omitempty"`
}

// caption introduces a source that is one of the examples.
type caption struct {
	Title  string `json:"title"`
	Notice string `json:"notice"`
}

// remark is an error or a warning, with its place in the editor if it has one.
type remark struct {
	Message string `json:"message"`
	Line    int    `json:"line"`
	stretch
	// Cure names a button that the page offers: minizinc, encoding, profile or weights.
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
	sizes := summarise(in, c)
	if file, err := h.Workspace.File(ctx, in); err == nil && file != nil {
		sizes.Warning = remarkOnFile(file)
	}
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

func summarise(in workspace.Input, c *pipeline.Conversion) *summary {
	s := &summary{
		Key: in.Key, Kind: "model", Constraints: len(c.Model.Constraints), Auxiliaries: c.Auxiliaries, Rows: c.Rows, Bits: len(c.Bits),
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
		s.Warning, s.Contradiction = newRemark(c.Model.Text, warning), ui.OriginKey(c.Contradiction.Origin)
	}
	for _, example := range examples.All() {
		if example.FlatZinc == in.Source {
			s.Example = &caption{example.Title, example.Notice}
		}
	}
	return s
}

// remarkOnFile says where the page departs from a QUBO file as it is written.
func remarkOnFile(file *format.File) *remark {
	notes := file.Warnings
	if file.Places > 0 && len(notes) == 0 {
		notes = []string{fmt.Sprintf("the file has decimals, so the matrix shows its values times 10^%d", file.Places)}
	}
	if len(notes) == 0 {
		return nil
	}
	return &remark{Message: strings.Join(notes, "; ")}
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
	case bad.Kind == fault.TooLarge && in.Options.Profile == pipeline.Paper:
		r.Cure = "profile"
	}
	return r
}

func newRemark(text string, bad *fault.Error) *remark {
	return &remark{Message: bad.Message, Line: bad.Line, stretch: (&ruler{text: text}).stretch(bad.Span)}
}
