package server

import (
	"cmp"
	"errors"
	"log/slog"
	"net/http"
	"net/netip"
	"strconv"
	"time"

	"github.com/go-chi/chi/v5"
	"github.com/go-chi/chi/v5/middleware"
	"github.com/prometheus/client_golang/prometheus"
	"github.com/prometheus/client_golang/prometheus/collectors"
	"github.com/prometheus/client_golang/prometheus/promauto"
	"github.com/prometheus/client_golang/prometheus/promhttp"

	"quboscope/internal/contain"
	"quboscope/internal/fault"
	"quboscope/internal/server/reply"
)

// metrics are one server's, so that several can run in a process.
type metrics struct {
	factory  promauto.Factory
	handler  http.Handler
	requests *prometheus.CounterVec
	seconds  *prometheus.HistogramVec
}

func newMetrics(s *Server) *metrics {
	registry := prometheus.NewRegistry()
	registry.MustRegister(collectors.NewGoCollector(), collectors.NewProcessCollector(collectors.ProcessCollectorOpts{}))
	m := &metrics{factory: promauto.With(registry), handler: promhttp.HandlerFor(registry, promhttp.HandlerOpts{})}
	m.requests = m.factory.NewCounterVec(prometheus.CounterOpts{
		Name: "quboscope_requests_total", Help: "Requests answered, by route and status.",
	}, []string{"route", "status"})
	m.seconds = m.factory.NewHistogramVec(prometheus.HistogramOpts{
		Name: "quboscope_request_seconds", Help: "Time to answer a request, sockets apart.",
	}, []string{"route"})
	m.gauge("jobs_waiting", "Jobs in the queue.", func() int { waiting, _ := s.Load(); return waiting })
	m.gauge("jobs_running", "Jobs that have started, paused ones included.", func() int { _, running := s.Load(); return running })
	m.gauge("sockets", "Open websockets.", s.live.Sockets)
	m.gauge("cache_bytes", "Estimated memory of the kept conversions.", s.workspace.CachedBytes)
	m.gauge("in_use_bytes", "Estimated memory of the large models that requests and runs are using.", s.workspace.UsedBytes)

	jobs := m.factory.NewHistogramVec(prometheus.HistogramOpts{
		Name: "quboscope_job_seconds", Help: "Time from a job's submission to its end.", Buckets: prometheus.ExponentialBuckets(0.01, 3, 10),
	}, []string{"kind", "outcome"})
	s.queue.Observe(func(kind, outcome string, took time.Duration) {
		jobs.WithLabelValues(kind, outcome).Observe(took.Seconds())
	})
	return m
}

func (m *metrics) gauge(name, help string, value func() int) {
	m.factory.NewGaugeFunc(prometheus.GaugeOpts{Name: "quboscope_" + name, Help: help}, func() float64 { return float64(value()) })
}

func (s *Server) serveMetrics(w http.ResponseWriter, r *http.Request) error {
	// Behind a proxy that is not declared, everyone has the proxy's address.
	if r.Header.Get("X-Forwarded-For") != "" && !s.fromProxy(r) {
		return fault.New(fault.Forbidden, "metrics are not served through a proxy that --trusted-proxy does not name")
	}
	if address, _ := netip.ParseAddr(reply.CallerOf(r.Context()).Address); !within(s.config.MetricsFrom, address) {
		return fault.New(fault.Forbidden, "metrics are not served to your address; add it to --metrics-from")
	}
	s.metrics.handler.ServeHTTP(w, r)
	return nil
}

// observe counts and logs each request by its route's pattern, since a path holds a link's id and a query a model's names.
func (s *Server) observe(next http.Handler) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		began, watched := time.Now(), middleware.NewWrapResponseWriter(w, r.ProtoMajor)
		next.ServeHTTP(watched, r)
		seconds := time.Since(began).Seconds()
		route, status := cmp.Or(chi.RouteContext(r.Context()).RoutePattern(), "none"), watched.Status()
		if status == 0 && r.Header.Get("Upgrade") != "" {
			status = http.StatusSwitchingProtocols
		} else {
			status = cmp.Or(status, http.StatusOK)
			s.metrics.seconds.WithLabelValues(route).Observe(seconds)
		}
		s.metrics.requests.WithLabelValues(route, strconv.Itoa(status)).Inc()
		level := slog.LevelDebug
		if status >= http.StatusInternalServerError {
			level = slog.LevelWarn
		}
		s.config.Log.Log(r.Context(), level, "request", "method", r.Method, "route", route, "status", status,
			"bytes", watched.BytesWritten(), "seconds", seconds, "address", reply.CallerOf(r.Context()).Address)
	})
}

// containPanics answers a panic as any other error. If the answer has begun it is cut off, so that it does not pass for whole.
func containPanics(next http.Handler) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		err := contain.Panic(func() error {
			next.ServeHTTP(w, r)
			return nil
		})
		caught, panicked := errors.AsType[*contain.Error](err)
		if !panicked {
			return
		}
		if caught.Value == any(http.ErrAbortHandler) {
			panic(http.ErrAbortHandler)
		}
		problem := reply.ProblemOf(r.Context(), err)
		if watched, ok := w.(middleware.WrapResponseWriter); ok && watched.Status() != 0 {
			panic(http.ErrAbortHandler)
		}
		reply.Refuse(w, problem)
	})
}
