package server

import (
	"github.com/go-chi/chi/v5"

	"quboscope/internal/jobs"
	"quboscope/internal/workspace"
)

// mountPages mounts the routes that answer once: pages, assets and the API. They have a time limit.
func (s *Server) mountPages(r chi.Router) {
}

// mountSockets mounts the routes that stay open.
func (s *Server) mountSockets(r chi.Router) {
}

// jobHandlers returns what the jobs compute, here and on the workers.
func jobHandlers(w *workspace.Workspace) jobs.Handlers {
	return jobs.Handlers{}
}
