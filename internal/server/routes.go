package server

import (
	"maps"
	"net/http"

	"github.com/go-chi/chi/v5"

	"quboscope/internal/jobs"
	"quboscope/internal/runs"
	"quboscope/internal/server/api"
	"quboscope/internal/server/builtins"
	"quboscope/internal/server/course"
	"quboscope/internal/server/gallery"
	"quboscope/internal/server/reply"
	"quboscope/internal/server/workbench"
	"quboscope/internal/workspace"
	"quboscope/web"
)

// mountPages mounts the routes that answer once: pages, assets and the API. They have a time limit.
func (s *Server) mountPages(r chi.Router) {
	r.Method(http.MethodGet, "/static/*", web.Handler())
	workbench.Routes{Workspace: s.workspace, Links: s.links}.Mount(r)
	builtins.Routes{Workspace: s.workspace}.Mount(r)
	s.live.MountViews(r)
	api.Routes{Workspace: s.workspace, Queue: s.queue, Links: s.links, RunBytes: s.config.Live.RunBytes}.Mount(r)
	course.Routes{Workspace: s.workspace}.Mount(r)
	r.Method(http.MethodGet, "/gallery", reply.Handler(gallery.Page))
}

// mountSockets mounts the routes that stay open.
func (s *Server) mountSockets(r chi.Router) {
	s.live.MountSocket(r)
}

// jobHandlers returns what the jobs compute, here and on the workers.
func jobHandlers(w *workspace.Workspace) jobs.Handlers {
	handlers := w.Handlers()
	maps.Copy(handlers, api.Handlers(w))
	maps.Copy(handlers, runs.Handlers(w))
	return handlers
}
