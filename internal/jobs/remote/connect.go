// Package remote runs jobs on workers, through NATS: a [Backend] on the server's side, and [Work] on each worker.
//
// The server keeps the queue. It asks a queue group for a seat, which a worker joins only while it has one,
// and gets the subject of a session. All that follows is a request of the server's on that subject: write the job
// piece by piece, start it, read its events piece by piece, and repeat the owner's wish as a heartbeat.
// So nothing passes NATS's message size, no side can flood the other, and every loss shows as a failed request.
package remote

import (
	"errors"
	"fmt"
	"log/slog"
	"net/url"
	"strings"
	"time"

	"github.com/nats-io/nats.go"
)

// Config says how to reach NATS.
type Config struct {
	// URL may hold a user and password or a token, and may list several servers with commas.
	URL         string
	Credentials string // a .creds file
	CA          string // a PEM file of the authority that signed the servers' certificates
	Cert, Key   string // PEM files, for servers that ask for a client's certificate
}

// Connect fails at once if NATS cannot be reached. Once connected, it reconnects for ever.
func Connect(config Config, log *slog.Logger) (*nats.Conn, error) {
	options := []nats.Option{
		nats.Name("quboscope"), nats.MaxReconnects(-1), nats.ReconnectWait(time.Second), nats.IgnoreAuthErrorAbort(),
		nats.PingInterval(silence), nats.NoCallbacksAfterClientClose(),
		// With no buffer, a request fails while NATS is away instead of arriving after it was given up.
		nats.ReconnectBufSize(-1),
		nats.DisconnectErrHandler(func(_ *nats.Conn, err error) { log.Warn("lost NATS", "error", err) }),
		nats.ReconnectHandler(func(*nats.Conn) { log.Info("reconnected to NATS") }),
		nats.ErrorHandler(func(_ *nats.Conn, _ *nats.Subscription, err error) { log.Error("NATS reports an error", "error", err) }),
	}
	if config.Credentials != "" {
		options = append(options, nats.UserCredentials(config.Credentials))
	}
	if config.CA != "" {
		options = append(options, nats.RootCAs(config.CA))
	}
	if config.Cert != "" || config.Key != "" {
		options = append(options, nats.ClientCert(config.Cert, config.Key))
	}
	conn, err := nats.Connect(config.URL, options...)
	if _, unparsed := errors.AsType[*url.Error](err); unparsed { // Its text would show the password.
		return nil, errors.New("the NATS address is not a URL; write it as nats://HOST:4222, with any password percent-encoded")
	}
	if err != nil {
		return nil, fmt.Errorf("cannot connect to NATS (%s); check the address, the credentials and the certificates",
			strings.TrimPrefix(err.Error(), "nats: "))
	}
	return conn, nil
}
