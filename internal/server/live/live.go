// Package live serves everything that moves on the workbench: the websocket that streams runs, sweeps and tunings,
// and the routes that rank and judge the samples at hand for the Anneal and Weights views.
//
// The page holds the samples and sends them with each question, so the server keeps nothing for it.
package live

import (
	"context"
	"net/http"
	"sync"
	"sync/atomic"
	"time"

	"github.com/go-chi/chi/v5"

	"quboscope/internal/jobs"
	"quboscope/internal/server/reply"
	"quboscope/internal/workspace"
)

// SocketPath is where the websocket is mounted.
const SocketPath = "/api/v1/live"

// Limits bound the sockets and what they may ask for.
type Limits struct {
	Sockets           int
	SocketsPerAddress int
	MessageBytes      int // a larger model goes by its key
	RunBytes          int // the memory of one run, by its estimate
	// Patience is how long a peer may take to read a message or to answer a ping.
	Patience time.Duration
}

// DefaultLimits allow for a lecture hall behind one address, with two tabs each.
func DefaultLimits() Limits {
	return Limits{Sockets: 2000, SocketsPerAddress: 600, MessageBytes: 1 << 20, RunBytes: 128 << 20, Patience: time.Minute}
}

// Service serves the socket and the views' routes.
type Service struct {
	workspace *workspace.Workspace
	queue     *jobs.Queue
	limits    Limits

	closing context.Context
	close   context.CancelFunc
	serving sync.WaitGroup
	orders  atomic.Int64 // whose last message has not been sent

	mu        sync.Mutex
	sockets   int
	byAddress map[string]int
}

// New returns a service. Close it when done.
func New(w *workspace.Workspace, queue *jobs.Queue, limits Limits) *Service {
	s := &Service{workspace: w, queue: queue, limits: limits, byAddress: map[string]int{}}
	s.closing, s.close = context.WithCancel(context.Background())
	return s
}

// MountSocket mounts the websocket, which must stand outside any time limit.
func (s *Service) MountSocket(r chi.Router) { r.Get(SocketPath, s.serveSocket) }

// MountViews mounts the routes of the two views. They are the page's own, and no part of the API.
func (s *Service) MountViews(r chi.Router) {
	for name, handler := range map[string]reply.Handler{
		"key":         reply.Question(s.key),
		"import":      reply.Question(s.importSamples),
		"investigate": reply.Question(s.investigate),
		"tuned":       reply.Question(s.tuned),
		"results":     reply.Question(s.results),
		"weights":     reply.Question(s.weights),
		"weight":      reply.Question(s.weight),
		"spectrum":    reply.Question(s.spectrum),
	} {
		r.Method(http.MethodPost, "/live/"+name, handler)
	}
}

// Sockets counts the open sockets.
func (s *Service) Sockets() int {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.sockets
}

// Drain waits until every order has had its last message.
func (s *Service) Drain(ctx context.Context) error {
	const glance = 20 * time.Millisecond
	for s.orders.Load() > 0 {
		select {
		case <-time.After(glance):
		case <-ctx.Done():
			return ctx.Err()
		}
	}
	return nil
}

// Close says goodbye on every socket, ends their jobs and waits for that. An HTTP server's Shutdown does neither.
func (s *Service) Close() {
	s.mu.Lock()
	s.close()
	s.mu.Unlock()
	s.serving.Wait()
}

// admit counts a socket in, or says why not, in words that fit a close frame.
func (s *Service) admit(address string) (refusal string) {
	s.mu.Lock()
	defer s.mu.Unlock()
	switch {
	case s.closing.Err() != nil:
		return "the server is stopping"
	case s.sockets >= s.limits.Sockets:
		return "the server has as many pages connected as it allows"
	case s.byAddress[address] >= s.limits.SocketsPerAddress:
		return "too many pages are connected from your address; close some tabs"
	}
	s.sockets++
	s.byAddress[address]++
	s.serving.Add(1)
	return ""
}

func (s *Service) dismiss(address string) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.sockets--
	if s.byAddress[address]--; s.byAddress[address] == 0 {
		delete(s.byAddress, address)
	}
	s.serving.Done()
}
