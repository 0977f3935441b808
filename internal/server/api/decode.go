package api

import (
	"context"
	"errors"
	"io"
	"net/http"

	"quboscope/internal/export"
	"quboscope/internal/fault"
	"quboscope/internal/pipeline"
	"quboscope/internal/qubo/format"
	"quboscope/internal/workspace"
)

func (a Routes) decode(w http.ResponseWriter, r *http.Request) error {
	ctx := r.Context()
	read, err := readRequest(r)
	if err != nil {
		return err
	}
	if read.samples == nil {
		return fault.New(fault.Malformed, "the samples are missing; send a form, as with curl -F model=@model.fzn -F samples=@samples.txt")
	}
	c, err := a.open(ctx, w, read.Input)
	if err != nil {
		return err
	}
	samples, err := readSamples(ctx, a.Workspace, c, read.samples)
	if err != nil {
		return err
	}
	q, err := a.Workspace.QUBO(ctx, read.Input)
	if err != nil {
		return err
	}
	stream(ctx, w, "application/x-ndjson", func(w io.Writer) error { return export.WriteDecoded(w, q, samples) })
	return nil
}

// readSamples says in its errors that their place is in the samples, not in the model.
func readSamples(ctx context.Context, w *workspace.Workspace, c *pipeline.Conversion, text []byte) (samples []format.Sample, err error) {
	err = w.Read(ctx, len(text), func(context.Context, pipeline.Limits) error {
		samples, err = format.ReadSamples(text, export.BitNames(c))
		if bad, ok := errors.AsType[*fault.Error](err); ok {
			return fault.At(bad.Kind, bad.Span, "in the samples: %s", bad.Message)
		}
		return err
	})
	if err != nil {
		return nil, err
	}
	const sampleOverhead = 64
	return samples, w.Use(ctx, len(samples)*(sampleOverhead+len(c.Bits)))
}
