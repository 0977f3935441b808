package api

import (
	"context"
	"fmt"
	"io"
	"net/http"
	"strconv"

	"quboscope/internal/export"
	"quboscope/internal/pipeline"
	"quboscope/internal/workspace"
)

func (a Routes) convert(w http.ResponseWriter, r *http.Request) error {
	ctx := r.Context()
	read, err := readRequest(r, "format")
	if err != nil {
		return err
	}
	format, err := export.Lookup(read.value("format"))
	if err != nil {
		return err
	}
	source := export.Source{
		Text: []byte(read.Source), Options: read.Options,
		Convert: func() (*pipeline.Conversion, error) { return a.open(ctx, w, read.Input) },
		Weigh:   func(*pipeline.Conversion) (*pipeline.QUBO, error) { return a.Workspace.QUBO(ctx, read.Input) },
	}
	document, err := a.prepare(ctx, format, source)
	if err != nil {
		return err
	}
	warn(w, document.Warnings...)
	stream(ctx, w, format.MediaType, document.Write)
	return nil
}

func (a Routes) prepare(ctx context.Context, format export.Format, source export.Source) (document *export.Document, err error) {
	if !format.PaperOnly {
		return format.Prepare(ctx, source)
	}
	// The paper's program is made from the text and not from a conversion, so it needs bounds of its own.
	err = a.Workspace.Read(ctx, len(source.Text), func(ctx context.Context, limits pipeline.Limits) error {
		source.Limits = limits
		document, err = format.Prepare(ctx, source)
		return err
	})
	return document, err
}

// open converts a model and passes its warnings on.
func (a Routes) open(ctx context.Context, w http.ResponseWriter, in workspace.Input) (*pipeline.Conversion, error) {
	c, err := a.Workspace.Conversion(ctx, in)
	if err != nil {
		return nil, err
	}
	if warning := c.Warning(); warning != nil {
		warn(w, warning.Error())
	}
	if c.Profile != pipeline.Adopted {
		return c, nil
	}
	file, err := a.Workspace.File(ctx, in)
	if err != nil {
		return nil, err
	}
	warn(w, file.Warnings...)
	if file.Places > 0 {
		warn(w, fmt.Sprintf("the file has decimals, so every value and energy is multiplied by 10^%d", file.Places))
	}
	return c, nil
}

// warn adds what the command line would print beside its output. Each is quoted as ASCII, since it may hold a model's names.
func warn(w http.ResponseWriter, messages ...string) {
	for _, message := range messages {
		w.Header().Add("Quboscope-Warning", strconv.QuoteToASCII(message))
	}
}

// stream writes a long answer. If that fails the connection is cut, so that the start does not pass for the whole.
func stream(ctx context.Context, w http.ResponseWriter, mediaType string, write func(io.Writer) error) {
	w.Header().Set("Content-Type", mediaType)
	if write(untilDone{ctx, w}) != nil {
		panic(http.ErrAbortHandler)
	}
}

type untilDone struct {
	ctx context.Context
	io.Writer
}

func (u untilDone) Write(data []byte) (int, error) {
	if err := u.ctx.Err(); err != nil {
		return 0, err
	}
	return u.Writer.Write(data)
}
