// Package workbench serves the main page, and answers its script's questions about the model in the editor.
// The routes under /workbench belong to that script and may change with it.
package workbench

import (
	"context"
	"net/http"
	"strings"

	"github.com/a-h/templ"
	"github.com/go-chi/chi/v5"

	"quboscope/internal/pipeline"
	"quboscope/internal/server/reply"
	"quboscope/internal/server/share"
	"quboscope/internal/workspace"
)

// Routes are the workbench's handlers.
type Routes struct {
	Workspace *workspace.Workspace
	Links     *share.Links
}

// Mount adds the routes.
func (h Routes) Mount(r chi.Router) {
	r.Method(http.MethodGet, "/", reply.Handler(h.page))
	r.Method(http.MethodGet, "/s/{id}", reply.Handler(h.openLink))
	r.Method(http.MethodGet, "/workbench/examples/{id}", reply.Handler(example))
	r.Method(http.MethodGet, "/workbench/report", reply.Handler(h.report))
	for name, handler := range map[string]reply.Handler{
		"convert":     reply.Question(h.convert),
		"names":       reply.Question(h.names),
		"inspect":     reply.Question(h.inspect),
		"step":        reply.Question(h.step),
		"expansion":   reply.Question(h.expansion),
		"outline":     reply.Question(h.outline),
		"latex":       reply.Question(h.latex),
		"heatmap":     reply.Question(h.heatmap),
		"encodings":   reply.Question(h.encodings),
		"costs":       reply.Question(h.costs),
		"fingerprint": reply.Question(h.fingerprint),
		"links":       reply.Question(h.saveLink),
	} {
		r.Method(http.MethodPost, "/workbench/"+name, handler)
	}
}

// fragment is HTML for the script to swap in.
type fragment struct {
	HTML string `json:"html"`
}

func render(ctx context.Context, component templ.Component) (fragment, error) {
	var html strings.Builder
	err := component.Render(ctx, &html)
	return fragment{html.String()}, err
}

// examine does work that grows with the input's conversion, within the workspace's bounds.
func examine[A any](ctx context.Context, w *workspace.Workspace, in workspace.Input, work func(*pipeline.Conversion) (A, error)) (answer A, err error) {
	c, err := w.Conversion(ctx, in)
	if err != nil {
		return answer, err
	}
	return bounded(ctx, w, c, func() (A, error) { return work(c) })
}

// examineWeighed is [examine] for work that needs the weights.
func examineWeighed[A any](ctx context.Context, w *workspace.Workspace, in workspace.Input, work func(*pipeline.QUBO) (A, error)) (answer A, err error) {
	q, err := w.QUBO(ctx, in)
	if err != nil {
		return answer, err
	}
	return bounded(ctx, w, q.Conversion, func() (A, error) { return work(q) })
}

func bounded[A any](ctx context.Context, w *workspace.Workspace, c *pipeline.Conversion, work func() (A, error)) (answer A, err error) {
	err = w.Work(ctx, c, func(context.Context) (err error) {
		answer, err = work()
		return err
	})
	return answer, err
}
