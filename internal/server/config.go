package server

import (
	"log/slog"
	"net/netip"
	"net/url"
	"time"

	"quboscope/internal/jobs"
	"quboscope/internal/jobs/remote"
	"quboscope/internal/server/live"
	"quboscope/internal/store"
	"quboscope/internal/workspace"
)

// Config is everything that can be set about a server. A worker heeds Workspace, Pool, NATS, Grace and Log.
type Config struct {
	DataDir string
	// Public says that the server listens beyond loopback, where it cannot know all of its names.
	Public bool
	// BaseURL, if set, is the scheme and host by which people reach the server.
	BaseURL *url.URL
	// Proxies are the peers whose X-Forwarded-For and X-Forwarded-Proto are believed.
	Proxies []netip.Prefix
	// MetricsFrom are the callers who may read /metrics.
	MetricsFrom []netip.Prefix
	// NATS, if it has a URL, sends the jobs to workers.
	NATS remote.Config
	// Grace is how long a stop waits for the requests and jobs under way.
	Grace time.Duration
	Log   *slog.Logger

	HTTP      HTTPLimits
	Live      live.Limits
	Workspace workspace.Limits
	Queue     jobs.QueueLimits
	Pool      jobs.PoolLimits
	Store     store.Limits
}

// HTTPLimits bound the requests. The rates are for one address, which a whole class may share.
type HTTPLimits struct {
	Connections       int
	BodyBytes         int // of one request
	UploadBytes       int // of all the large bodies in hand at once
	Time              time.Duration
	RequestsPerMinute int
	LinksPerMinute    int
}

// DefaultConfig returns the defaults, which leave DataDir to be set.
func DefaultConfig() Config {
	return Config{
		MetricsFrom: []netip.Prefix{netip.MustParsePrefix("127.0.0.0/8"), netip.MustParsePrefix("::1/128")},
		Grace:       5 * time.Second,
		Log:         slog.Default(),
		HTTP: HTTPLimits{
			Connections: 8000, BodyBytes: 40 << 20, UploadBytes: 80 << 20, Time: 2 * time.Minute,
			RequestsPerMinute: 60_000, LinksPerMinute: 2000,
		},
		Live:      live.DefaultLimits(),
		Workspace: workspace.DefaultLimits(),
		Queue:     jobs.DefaultQueueLimits(),
		Pool:      jobs.DefaultPoolLimits(),
		Store:     store.DefaultLimits(),
	}
}
