// Package builtins serves a page for each builtin. A page's state is its query, so every case has a link.
// The routes below a page belong to its script, and may change with it.
package builtins

import (
	"fmt"
	"net/http"

	"github.com/a-h/templ"
	"github.com/go-chi/chi/v5"

	"quboscope/internal/server/builtins/playground"
	"quboscope/internal/server/reply"
	"quboscope/internal/workspace"
	view "quboscope/web/templates/builtins"
	"quboscope/web/templates/ui"
	"quboscope/web/templates/workbench"
)

// Routes are the handlers of the builtin pages.
type Routes struct {
	Workspace *workspace.Workspace
}

// Mount adds the routes.
func (h Routes) Mount(r chi.Router) {
	r.Method(http.MethodGet, "/builtins", reply.Handler(index))
	for path, render := range map[string]renderer{
		"":            h.page,
		"/call":       h.inTurn(call),
		"/bits":       h.inTurn(bits),
		"/verify":     h.inTurn(verify),
		"/as-printed": h.inTurn(asPrinted),
		"/workbench":  h.workbench,
	} {
		r.Method(http.MethodGet, "/builtins/{name}"+path, reply.Handler(render.serve))
	}
}

func index(w http.ResponseWriter, r *http.Request) error {
	return reply.HTML(w, r, http.StatusOK, view.Index(playground.Families()))
}

// renderer answers a request about a builtin that exists.
type renderer func(r *http.Request, b *playground.Builtin) (templ.Component, error)

func (render renderer) serve(w http.ResponseWriter, r *http.Request) error {
	name := chi.URLParam(r, "name")
	b := playground.Find(name)
	if b == nil {
		return reply.HTML(w, r, http.StatusNotFound, view.Unknown(fmt.Sprintf("%.60s", name)))
	}
	component, err := render(r, b)
	if err != nil {
		return err
	}
	return reply.HTML(w, r, http.StatusOK, component)
}

func (h Routes) page(r *http.Request, b *playground.Builtin) (templ.Component, error) {
	shown, err := h.inTurn(call)(r, b)
	return view.Page(b, r.URL.Query(), shown), err
}

// workbench opens the call in the workbench, or else goes back to the fields with their fault.
func (h Routes) workbench(r *http.Request, b *playground.Builtin) (templ.Component, error) {
	play, err := b.Start(r.URL.Query(), h.Workspace.Limits().Model)
	if err != nil {
		return h.page(r, b)
	}
	return workbench.Page(workbench.Start{
		Page:  ui.Page{Title: b.Name + " in the workbench"},
		State: workbench.State{Source: play.Model.Text, Options: play.Options},
	}), nil
}
