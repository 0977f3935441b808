// Package server puts the web app together: the router, the guards around every route, and the services behind them.
// The routes themselves live in its subpackages, each mounted by one line in routes.go.
package server

import (
	"context"
	"errors"
	"log/slog"
	"net/http"

	"quboscope/internal/jobs"
	"quboscope/internal/pipeline"
	"quboscope/internal/pipeline/penalty"
	"quboscope/internal/workspace"
)

// Config is everything that can be set about a server.
type Config struct {
	DataDir   string
	Workspace workspace.Limits
	Queue     jobs.QueueLimits
	Pool      jobs.PoolLimits
	Log       *slog.Logger
}

// DefaultConfig returns the defaults, which leave DataDir to be set.
func DefaultConfig() Config {
	return Config{
		Workspace: workspace.DefaultLimits(), Queue: jobs.DefaultQueueLimits(), Pool: jobs.DefaultPoolLimits(),
		Log: slog.Default(),
	}
}

// Server is the web app.
type Server struct {
	http.Handler
	config    Config
	workspace *workspace.Workspace
	queue     *jobs.Queue
	// closers end what the routes hold open, such as sockets.
	closers []func()
}

// New returns a server that is ready to serve. Close it when done.
func New(config Config) (*Server, error) {
	s := &Server{config: config}
	s.workspace = workspace.New(config.Workspace, func(context.Context, workspace.Input, *pipeline.Conversion) ([]penalty.Weight, error) {
		return nil, errors.ErrUnsupported
	})
	s.queue = jobs.NewQueue(jobs.NewPool(jobHandlers(s.workspace), config.Pool), config.Queue)
	s.Handler = s.router()
	return s, nil
}

// Load counts the jobs that wait and those that have started.
func (s *Server) Load() (waiting, running int) { return s.queue.Load() }

// Close ends the sockets and the jobs.
func (s *Server) Close() error {
	for _, closer := range s.closers {
		closer()
	}
	s.queue.Close()
	return nil
}
