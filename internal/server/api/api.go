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

// Config is what the routes rest on.
type Config struct {
	Workspace *workspace.Workspace
	Queue     *jobs.Queue
	Links     *share.Links
	// Downloads is how many answers about large QUBOs are written at once. Each holds its QUBO while the caller reads.
	Downloads int
	// RunBytes is the most memory of a run.
	RunBytes int
}

type api struct {
	Config
	downloads chan struct{}
}

// Mount adds the routes.
func Mount(r chi.Router, config Config) {
	a := &api{Config: config, downloads: make(chan struct{}, config.Downloads)}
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
