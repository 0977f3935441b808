package server

import (
	"net/http"

	"github.com/go-chi/chi/v5"
	"github.com/go-chi/chi/v5/middleware"

	"quboscope/internal/server/reply"
)

func (s *Server) router() http.Handler {
	r := chi.NewRouter()
	r.Use(middleware.Recoverer, s.identify, secureHeaders)
	r.Method(http.MethodGet, "/healthz", reply.Handler(s.health))
	r.Group(s.mountSockets)
	r.Group(func(r chi.Router) {
		r.Use(middleware.Compress(4))
		s.mountPages(r)
	})
	return r
}

func (s *Server) health(w http.ResponseWriter, _ *http.Request) error {
	return reply.JSON(w, map[string]string{"status": "ok"})
}

func (s *Server) identify(next http.Handler) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		caller := reply.Caller{Address: "127.0.0.1", BaseURL: "http://" + r.Host, Local: true, Log: s.config.Log}
		next.ServeHTTP(w, r.WithContext(reply.WithCaller(r.Context(), caller)))
	})
}
