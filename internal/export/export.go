// Package export is the one table of what a model can be saved as, for the command line, the API and the page.
// It also words a decoded sample, and the Python that takes a QUBO through dimod.
package export

import (
	"cmp"
	"context"
	"io"
	"slices"
	"strings"

	"quboscope/internal/fault"
	"quboscope/internal/pipeline"
	"quboscope/internal/qubo/format"
)

const (
	jsonType = "application/json"
	textType = "text/plain; charset=utf-8"
)

// Format is a way to save a model.
type Format struct {
	Name        string // the value of --format
	Title       string
	Description string
	Extension   string // with its dot
	MediaType   string
	PaperOnly   bool

	prepare func(context.Context, Source) (*Document, error)
}

var formats = []Format{
	{
		Name: "json", Title: "QuboScope JSON", Extension: ".qubo.json", MediaType: jsonType, prepare: weighed(ownJSON),
		Description: "The QUBO with its variables, groups, weights and proofs",
	},
	{
		Name: "steps", Title: "Steps", Extension: ".steps.txt", MediaType: textType, prepare: steps,
		Description: "Each constraint's expansion, as text to read",
	},
	{
		Name: "qip", Title: "Quadratic integer program", Extension: ".qip.fzn", MediaType: textType, PaperOnly: true, prepare: program,
		Description: "The paper profile's program, as FlatZinc that Gecode solves",
	},
	{
		Name: "dimod", Title: "dimod JSON", Extension: ".dimod.json", MediaType: jsonType, prepare: foreign(format.Dimod),
		Description: "A binary quadratic model for D-Wave's Ocean tools",
	},
	{
		Name: "ising", Title: "dimod JSON, Ising", Extension: ".ising.json", MediaType: jsonType, prepare: foreign(format.Ising),
		Description: "The same over spins of −1 and +1, with equal energies",
	},
	{
		Name: "coo", Title: "COO", Extension: ".coo", MediaType: textType, prepare: foreign(format.COO),
		Description: "One term a line; the offset and the names are comments",
	},
	{
		Name: "qbsolv", Title: "qbsolv", Extension: ".qubo", MediaType: textType, prepare: foreign(format.Qbsolv),
		Description: "The common .qubo text; the offset and the names are comments",
	},
	{
		Name: "mqlib", Title: "MQLib", Extension: ".mqlib.txt", MediaType: textType, prepare: foreign(format.MQLib),
		Description: "For MQLib -fQ, which maximises: energy = offset − its value",
	},
	{
		Name: "lp", Title: "LP", Extension: ".lp", MediaType: textType, prepare: foreign(format.LP),
		Description: "For CPLEX and Gurobi, with the bits as x0, x1, …",
	},
	{
		Name: "bqpjson", Title: "BQPJSON", Extension: ".bqp.json", MediaType: jsonType, prepare: foreign(format.BQPJSON),
		Description: "The exchange format of the bqpjson tools",
	},
}

// Formats lists the formats, the default first.
func Formats() []Format { return slices.Clone(formats) }

// Names lists the formats' names.
func Names() []string {
	names := make([]string, len(formats))
	for i, f := range formats {
		names[i] = f.Name
	}
	return names
}

// Lookup returns the format of some name, and the default for "".
func Lookup(name string) (Format, error) {
	at := slices.Index(Names(), cmp.Or(name, formats[0].Name))
	if at < 0 {
		return Format{}, fault.New(fault.Malformed, "there is no format %.40q; use one of %s", name, strings.Join(Names(), ", "))
	}
	return formats[at], nil
}

// Source is a model, and the caller's ways to take it further. A format goes only as far as it needs.
type Source struct {
	Text    []byte
	Options pipeline.Options
	Limits  pipeline.Limits
	Convert func() (*pipeline.Conversion, error)
	Weigh   func(*pipeline.Conversion) (*pipeline.QUBO, error)
}

// Document is an export that is ready to be written.
type Document struct {
	// Warnings say what the format's readers would not get exactly.
	Warnings []string
	// Write streams the document. It fails only if the writer does.
	Write func(io.Writer) error
}

// Allows refuses options that the format cannot serve.
func (f Format) Allows(options pipeline.Options) error {
	if f.PaperOnly && options.Profile != pipeline.Paper {
		return fault.New(fault.Unsupported, "only the paper profile has the format %s; set the profile to paper", f.Name)
	}
	return nil
}

// Prepare does all that can go wrong with the model, before a byte is written.
func (f Format) Prepare(ctx context.Context, source Source) (*Document, error) {
	if err := f.Allows(source.Options); err != nil {
		return nil, err
	}
	return f.prepare(ctx, source)
}

func weighed(document func(*pipeline.QUBO) *Document) func(context.Context, Source) (*Document, error) {
	return func(_ context.Context, source Source) (*Document, error) {
		conversion, err := source.Convert()
		if err != nil {
			return nil, err
		}
		q, err := source.Weigh(conversion)
		if err != nil {
			return nil, err
		}
		return document(q), nil
	}
}

func foreign(dialect format.Dialect) func(context.Context, Source) (*Document, error) {
	return weighed(func(q *pipeline.QUBO) *Document {
		return &Document{
			Warnings: dialect.Warnings(q.Matrix),
			Write:    func(w io.Writer) error { return dialect.Write(w, q.Matrix, BitNames(q.Conversion)) },
		}
	})
}

// BitNames lists the names of a conversion's bits.
func BitNames(c *pipeline.Conversion) []string {
	names := make([]string, len(c.Bits))
	for i, bit := range c.Bits {
		names[i] = bit.Name
	}
	return names
}
