package server

import (
	"context"
	"net"
	"net/http"
	"sync"
	"sync/atomic"

	"golang.org/x/net/netutil"

	"quboscope/internal/fault"
	"quboscope/internal/server/reply"
)

// surplusConnections are accepted beyond the limit, only to be told that the server is full.
const surplusConnections = 100

// countingListener marks the connections that pass the limit. It counts them itself, since net/http forgets a socket.
type countingListener struct {
	net.Listener
	most int64
	open atomic.Int64
}

func limitConnections(listener net.Listener, most int) net.Listener {
	return &countingListener{Listener: netutil.LimitListener(listener, most+surplusConnections), most: int64(most)}
}

func (l *countingListener) Accept() (net.Conn, error) {
	conn, err := l.Listener.Accept()
	switch {
	case err != nil:
		return nil, err
	case l.open.Load() >= l.most:
		return surplusConn{conn}, nil
	}
	l.open.Add(1)
	return &countedConn{Conn: conn, uncount: sync.OnceFunc(func() { l.open.Add(-1) })}, nil
}

type surplusConn struct{ net.Conn }

type countedConn struct {
	net.Conn
	uncount func()
}

func (c *countedConn) Close() error {
	c.uncount()
	return c.Conn.Close()
}

type surplusKey struct{}

// markSurplus is the server's ConnContext.
func markSurplus(ctx context.Context, conn net.Conn) context.Context {
	_, surplus := conn.(surplusConn)
	return context.WithValue(ctx, surplusKey{}, surplus)
}

func refuseSurplus(next http.Handler) http.Handler {
	return reply.Handler(func(w http.ResponseWriter, r *http.Request) error {
		if surplus, _ := r.Context().Value(surplusKey{}).(bool); surplus {
			w.Header().Set("Connection", "close")
			return fault.New(fault.Unavailable, "the server has as many connections as it allows; try again in a moment")
		}
		next.ServeHTTP(w, r)
		return nil
	})
}
