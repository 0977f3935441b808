package export

import (
	"context"
	"io"

	"quboscope/internal/pipeline"
	"quboscope/internal/pipeline/expand"
)

// program stops before the bits, so it also serves a model whose QUBO would be too large.
func program(ctx context.Context, source Source) (*Document, error) {
	model, err := pipeline.Parse(source.Text, source.Limits)
	if err != nil {
		return nil, err
	}
	text, err := expand.QIP(ctx, model, source.Options.Encoding, source.Limits)
	if err != nil {
		return nil, err
	}
	return &Document{Write: func(w io.Writer) error {
		_, err := w.Write(text)
		return err
	}}, nil
}
