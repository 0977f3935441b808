// Package workbench serves the main page, and answers its script's questions about the model in the editor.
// The routes under /workbench belong to that script and may change with it.
package workbench

import (
	"context"
	"errors"
	"net/http"
	"strings"

	"github.com/a-h/templ"
	"github.com/go-chi/chi/v5"

	"quboscope/internal/fault"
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
		"convert":     question(h.convert),
		"inspect":     question(h.inspect),
		"step":        question(h.step),
		"expansion":   question(h.expansion),
		"outline":     question(h.outline),
		"latex":       question(h.latex),
		"heatmap":     question(h.heatmap),
		"encodings":   question(h.encodings),
		"costs":       question(h.costs),
		"fingerprint": question(h.fingerprint),
		"links":       question(h.saveLink),
	} {
		r.Method(http.MethodPost, "/workbench/"+name, handler)
	}
}

// question makes a route of a function. A fault in the model is an everyday answer while a person types, so it comes
// as {"problem"} under status 200, which browsers do not log as an error.
func question[Q, A any](answer func(context.Context, Q) (A, error)) reply.Handler {
	return func(w http.ResponseWriter, r *http.Request) error {
		var asked Q
		if err := reply.ReadJSON(r, &asked); err != nil {
			return err
		}
		result, err := answer(r.Context(), asked)
		if _, bad := errors.AsType[*fault.Error](err); bad {
			return reply.JSON(w, map[string]reply.Problem{"problem": reply.ProblemOf(r.Context(), err)})
		} else if err != nil {
			return err
		}
		return reply.JSON(w, result)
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
