package main

import (
	"cmp"
	"log/slog"
	"os"
	"runtime"
	"runtime/debug"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"quboscope/internal/cli"
	"quboscope/internal/jobs"
	"quboscope/internal/server"
)

// natsVariable keeps a URL that holds a password off the command line, which other users can see.
const natsVariable = "QUBOSCOPE_NATS"

const defaultMemory = 768 << 20

// settings are the flags of the server and of a worker.
type settings struct {
	server.Config
	cmd      *cobra.Command
	flags    *pflag.FlagSet
	memory   int64
	logLevel slog.Level
	logJSON  bool
}

func newSettings(cmd *cobra.Command) *settings {
	cmd.Flags().SortFlags = false
	return &settings{Config: server.DefaultConfig(), cmd: cmd, flags: cmd.Flags(), memory: defaultMemory}
}

func (s *settings) addServing() {
	addDataFlag(s.flags, &s.DataDir)
	s.flags.Var(baseURL{&s.BaseURL}, "base-url", "how people reach the server, such as https://qubo.example.edu; links start with it")
	s.flags.Var(&prefixes{list: &s.Proxies}, "trusted-proxy", "addresses or ranges whose X-Forwarded-For is believed")
	s.flags.Var(&prefixes{list: &s.MetricsFrom}, "metrics-from", "addresses or ranges that may read /metrics")
}

func (s *settings) addComputing() {
	f := s.flags
	f.StringVar(&s.NATS.URL, "nats", "", "the `URL` of the NATS that joins servers and workers (or set "+natsVariable+")")
	f.StringVar(&s.NATS.Credentials, "nats-creds", "", "a .creds `FILE` for NATS")
	f.StringVar(&s.NATS.CA, "nats-ca", "", "a PEM `FILE` of the authority behind NATS's certificate")
	f.StringVar(&s.NATS.Cert, "nats-cert", "", "a PEM `FILE` of this client's certificate for NATS")
	f.StringVar(&s.NATS.Key, "nats-key", "", "a PEM `FILE` of that certificate's key")
	f.TextVar(&s.logLevel, "log-level", slog.LevelInfo, "the least `LEVEL` to log: debug (every request), info, warn or error")
	cli.Choices(s.cmd, "log-level", "debug", "info", "warn", "error")
	f.BoolVar(&s.logJSON, "log-json", false, "log lines of JSON")
	f.Var(duration(&s.Grace), "grace", "how long a stop waits for the work under way")
	f.Var(count(&s.Pool.Cores), "cores", "cores for runs, sweeps and tuning")
	f.Var(size(&s.memory), "memory", "the heap that the collector aims to stay under, unless GOMEMLIMIT is set")

	cli.LimitFlags(f, &s.Workspace.Model)
	f.Var(duration(&s.Workspace.Time), "max-convert-time", "longest conversion")
	f.Var(count(&s.Workspace.Small), "max-small", "most small models converted or weighed at once")
	f.Var(count(&s.Workspace.Large), "max-large", "most large models converted or weighed at once")
	f.Var(size(&s.Workspace.CacheBytes), "max-cache", "most memory for kept conversions")
	f.Var(duration(&s.Workspace.CacheTime), "max-cache-time", "longest that an unused conversion is kept")
	f.Var(size(&s.Workspace.UsedBytes), "max-in-use", "most memory for the large models that requests and runs are using")
	f.Var(duration(&s.Pool.Time), "max-run-time", "longest run, sweep or tuning")
	f.Var(size(&s.Pool.PausedBytes), "max-paused", "most memory for paused runs; further ones keep their turn, and their time runs on")
	f.Var(duration(&s.Pool.Pause), "max-pause-time", "longest pause, after which the run is stopped")
}

func (s *settings) addServingLimits() {
	f := s.flags
	f.Var(size(&s.Live.RunBytes), "max-run-memory", "most memory for one run, by its estimate")
	f.Var(count(&s.Queue.Waiting), "max-queue", "most runs that wait in each of the three lanes")
	f.Var(count(&s.Queue.PerClient), "max-queue-per-client", "most unfinished runs of one page, or of one address through the API")
	f.Var(size(&s.Queue.Bytes), "max-queue-size", "most memory for the models that wait in each lane")
	f.Var(count(&s.HTTP.Connections), "max-connections", "most open connections")
	f.Var(count(&s.Live.Sockets), "max-sockets", "most websockets")
	f.Var(count(&s.Live.SocketsPerAddress), "max-sockets-per-address", "most websockets from one address")
	f.Var(size(&s.Live.MessageBytes), "max-message", "largest message on a websocket")
	f.Var(duration(&s.Live.Patience), "max-stall", "longest that a websocket's peer may leave a message unread or a ping unanswered")
	f.Var(size(&s.HTTP.BodyBytes), "max-request", "largest request")
	f.Var(size(&s.HTTP.UploadBytes), "max-uploads", "most memory for all large requests at once")
	f.Var(duration(&s.HTTP.Time), "max-request-time", "longest request, sockets apart")
	f.Var(count(&s.HTTP.RequestsPerMinute), "max-request-rate", "most requests a minute from one address")
	f.Var(count(&s.HTTP.LinksPerMinute), "max-link-rate", "most new links a minute from one address")
	f.Var(size(&s.Store.LinkBytes), "max-link", "largest short link")
	f.Var(size(&s.Store.TotalBytes), "max-store", "largest database of links")
}

// apply tunes the Go runtime as the flags say, and returns the rest of what they say.
func (s *settings) apply() (server.Config, error) {
	s.NATS.URL = cmp.Or(s.NATS.URL, os.Getenv(natsVariable))
	if (s.NATS.Cert == "") != (s.NATS.Key == "") {
		return s.Config, cli.Usagef("--nats-cert and --nats-key go together; give both")
	}
	if s.flags.Changed("max-bytes") && !s.flags.Changed("max-request") {
		s.HTTP.BodyBytes = max(s.HTTP.BodyBytes, s.Workspace.Model.Bytes+s.Workspace.Model.Bytes/4)
	}
	options := &slog.HandlerOptions{Level: s.logLevel}
	s.Log = slog.New(slog.NewTextHandler(s.cmd.ErrOrStderr(), options))
	if s.logJSON {
		s.Log = slog.New(slog.NewJSONHandler(s.cmd.ErrOrStderr(), options))
	}

	if s.flags.Changed("memory") || os.Getenv("GOMEMLIMIT") == "" {
		debug.SetMemoryLimit(s.memory)
	}
	// Go lets a busy goroutine keep its thread for 10 ms, and looks at the network about as seldom when all are busy.
	// With threads to spare beside the jobs of every lane, the system wakes a request at once.
	runtime.GOMAXPROCS(runtime.GOMAXPROCS(0) + len(jobs.Lanes())*s.Pool.Cores)
	return s.Config, nil
}
