// Package server puts the web app together: the router, the guards around every route, and the services behind them.
// The routes themselves live in its subpackages, each mounted by one line in routes.go.
package server

import (
	"context"
	"errors"
	"log/slog"
	"net"
	"net/http"
	"time"

	"github.com/go-chi/chi/v5"
	"github.com/nats-io/nats.go"

	"quboscope/internal/jobs"
	"quboscope/internal/jobs/remote"
	"quboscope/internal/server/live"
	"quboscope/internal/server/share"
	"quboscope/internal/store"
	"quboscope/internal/workspace"
)

// The time-outs of a connection. Those of a request follow from [HTTPLimits.Time].
const (
	headerTimeout = 10 * time.Second
	idleTimeout   = 2 * time.Minute
	headerBytes   = 128 << 10
)

// Server is the web app.
type Server struct {
	chi.Router
	config    Config
	workspace *workspace.Workspace
	queue     *jobs.Queue
	store     *store.Store
	links     *share.Links
	live      *live.Service
	metrics   *metrics
	nats      *nats.Conn // nil when jobs run in this process
}

// New returns a server that is ready to serve. Close it when done.
func New(config Config) (*Server, error) {
	s := &Server{config: config, store: store.New(config.DataDir, config.Store, config.Log)}
	s.workspace = workspace.New(config.Workspace, func(ctx context.Context, request jobs.Request) ([]byte, error) {
		return s.queue.Do(ctx, request)
	})
	backend, err := s.backend()
	if err != nil {
		return nil, err
	}
	if err := s.store.Check(context.Background()); err != nil {
		config.Log.Warn("short links will not work until the data folder does", "path", s.store.Path(), "error", err)
	}
	s.queue = jobs.NewQueue(backend, config.Queue)
	s.links = share.New(s.store, s.workspace, config.HTTP.LinksPerMinute)
	s.live = live.New(s.workspace, s.queue, config.Live)
	s.metrics = newMetrics(s)
	s.Router = s.router()
	return s, nil
}

func (s *Server) backend() (backend jobs.Backend, err error) {
	if s.config.NATS.URL == "" {
		return jobs.NewPool(jobHandlers(s.workspace), s.config.Pool), nil
	}
	if s.nats, err = remote.Connect(s.config.NATS, s.config.Log); err != nil {
		return nil, err
	}
	if backend, err = remote.NewBackend(s.nats); err != nil {
		s.nats.Close()
	}
	return backend, err
}

// Serve answers on a listener until ctx ends, and then waits out the grace period for the requests and jobs under way.
func (s *Server) Serve(ctx context.Context, listener net.Listener) error {
	limits := s.config.HTTP
	web := &http.Server{
		Handler: s, MaxHeaderBytes: headerBytes, ReadHeaderTimeout: headerTimeout, IdleTimeout: idleTimeout,
		// Writing may go on a little longer, so that a request that ran out of time is told so.
		ReadTimeout: limits.Time, WriteTimeout: limits.Time + headerTimeout,
		ErrorLog: slog.NewLogLogger(s.config.Log.Handler(), slog.LevelWarn), ConnContext: markSurplus,
	}
	go s.workspace.Tidy(ctx)
	failed := make(chan error, 1)
	go func() { failed <- web.Serve(limitConnections(listener, limits.Connections)) }()
	select {
	case err := <-failed:
		return err
	case <-ctx.Done():
	}
	s.config.Log.Info("stopping")
	grace, cancel := context.WithTimeout(context.WithoutCancel(ctx), s.config.Grace)
	defer cancel()
	// Shutdown does not wait for sockets, and so not for their runs.
	if err := errors.Join(web.Shutdown(grace), s.live.Drain(grace)); err != nil {
		s.config.Log.Warn("the grace period is over, so what is still under way is cut off")
	}
	return web.Close()
}

// Load counts the jobs that wait and those that have started.
func (s *Server) Load() (waiting, running int) { return s.queue.Load() }

// Close ends the sockets and the jobs, and closes the store.
func (s *Server) Close() error {
	s.live.Close()
	s.queue.Close()
	if s.nats != nil {
		s.nats.Close()
	}
	return s.store.Close()
}

// Work runs the jobs of the servers that share its NATS, until ctx ends.
func Work(ctx context.Context, config Config) error {
	conn, err := remote.Connect(config.NATS, config.Log)
	if err != nil {
		return err
	}
	defer conn.Close()
	config.Log.Info("ready for jobs", "cores", config.Pool.Cores)
	models := workspace.New(config.Workspace, nil)
	go models.Tidy(ctx)
	return remote.Work(ctx, conn, jobs.NewPool(jobHandlers(models), config.Pool), config.Grace, config.Log)
}
