// Package servertest starts the whole web app for a test.
package servertest

import (
	"log/slog"
	"net/http/httptest"
	"sync"
	"testing"

	"quboscope/internal/server"
)

// Server is a running web app.
type Server struct {
	*server.Server
	URL    string
	Config server.Config
	// Stop stops it early. The end of the test does so otherwise.
	Stop func()
}

// Start serves the app on loopback with an empty data folder, under the defaults as the functions change them.
func Start(t testing.TB, changes ...func(*server.Config)) *Server {
	t.Helper()
	config := server.DefaultConfig()
	config.DataDir = t.TempDir()
	config.Log = slog.New(slog.NewTextHandler(t.Output(), &slog.HandlerOptions{Level: slog.LevelWarn}))
	for _, change := range changes {
		change(&config)
	}
	app, err := server.New(config)
	if err != nil {
		t.Fatal(err)
	}
	listener := httptest.NewServer(app)
	stop := sync.OnceFunc(func() {
		listener.CloseClientConnections()
		listener.Close()
		if err := app.Close(); err != nil {
			t.Error(err)
		}
	})
	t.Cleanup(stop)
	return &Server{Server: app, URL: listener.URL, Config: config, Stop: stop}
}
