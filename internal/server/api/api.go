// Package api serves /api/v1: what the command line does, and short links, for programs.
package api

import (
	_ "embed"
	"net/http"

	"github.com/go-chi/chi/v5"

	"quboscope/internal/jobs"
	"quboscope/internal/server/reply"
	"quboscope/internal/server/share"
	"quboscope/internal/workspace"
)

//go:embed openapi.json
var description []byte

// Routes are the API's handlers.
type Routes struct {
	Workspace *workspace.Workspace
	Queue     *jobs.Queue
	Links     *share.Links
	// RunBytes is the most memory of a run.
	RunBytes int
}

// Mount adds the routes.
func (a Routes) Mount(r chi.Router) {
	r.Method(http.MethodPost, "/api/v1/convert", reply.Handler(a.convert))
	r.Method(http.MethodPost, "/api/v1/decode", reply.Handler(a.decode))
	r.Method(http.MethodPost, "/api/v1/diagnose", reply.Handler(a.diagnose))
	r.Method(http.MethodPost, "/api/v1/links", reply.Handler(a.saveLink))
	r.Method(http.MethodGet, "/api/v1/links/{id}", reply.Handler(a.openLink))
	r.Get("/api/v1/openapi.json", func(w http.ResponseWriter, _ *http.Request) {
		w.Header().Set("Content-Type", "application/json")
		_, _ = w.Write(description) // It fails only when the caller has left.
	})
}
