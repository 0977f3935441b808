package server

import (
	"net/http"
	"strings"

	"github.com/go-chi/chi/v5"
	"github.com/go-chi/chi/v5/middleware"
	"github.com/klauspost/compress/gzhttp"
	"github.com/klauspost/compress/gzip"

	"quboscope/internal/fault"
	"quboscope/internal/server/reply"
	"quboscope/web/templates/ui"
)

func (s *Server) router() chi.Router {
	r := chi.NewRouter()
	r.Use(s.identify, s.observe, secureHeaders, containPanics)
	r.Use(refuseSurplus, guard(s.checkHost), guard(s.checkOrigin()), guard(s.checkRate()), middleware.GetHead)
	r.NotFound(reply.Handler(notFound).ServeHTTP)
	r.MethodNotAllowed(s.wrongMethod)
	r.Method(http.MethodGet, "/healthz", reply.Handler(health))
	r.Method(http.MethodGet, "/metrics", reply.Handler(s.serveMetrics))
	r.Group(s.mountSockets)
	r.Group(func(r chi.Router) {
		r.Use(s.limitTime, s.limitBodies(), compress())
		s.mountPages(r)
	})
	return r
}

// compress takes an encoder only once there is an answer. That of chi holds a megabyte for every request that waits.
func compress() func(http.Handler) http.Handler {
	// A heatmap shrinks nearly as much at the quickest level, and fonts are packed already.
	wrap, err := gzhttp.NewWrapper(gzhttp.CompressionLevel(gzip.BestSpeed), gzhttp.EnableZstd(false),
		gzhttp.ExceptContentTypes([]string{"font/woff2"}))
	if err != nil {
		panic(err) // the options above are wrong
	}
	return func(next http.Handler) http.Handler { return wrap(next) }
}

// guard makes middleware of a check that may refuse a request.
func guard(check func(*http.Request) error) func(http.Handler) http.Handler {
	return func(next http.Handler) http.Handler {
		return reply.Handler(func(w http.ResponseWriter, r *http.Request) error {
			err := check(r)
			if err == nil {
				next.ServeHTTP(w, r)
			}
			return err
		})
	}
}

func health(w http.ResponseWriter, _ *http.Request) error {
	return reply.JSON(w, map[string]string{"status": "ok"})
}

func notFound(w http.ResponseWriter, r *http.Request) error {
	if strings.HasPrefix(r.URL.Path, "/api/") {
		return fault.New(fault.NotFound, "there is no route %.80q; /api/v1/openapi.json lists them", r.URL.Path)
	}
	return reply.HTML(w, r, http.StatusNotFound, ui.ErrorPage("No such page", "Nothing lives at this address. Check that it was copied whole."))
}

// wrongMethod replaces chi's answer, which has no body.
func (s *Server) wrongMethod(w http.ResponseWriter, r *http.Request) {
	var allowed []string
	for _, method := range []string{http.MethodGet, http.MethodPost} {
		if s.Match(chi.NewRouteContext(), method, r.URL.Path) {
			allowed = append(allowed, method)
		}
	}
	w.Header().Set("Allow", strings.Join(allowed, ", "))
	reply.Refuse(w, reply.Problem{
		Error:  "this route does not take that method; the Allow header lists those that it does",
		Status: http.StatusMethodNotAllowed,
	})
}
