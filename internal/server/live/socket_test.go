package live_test

import (
	"context"
	"errors"
	"net"
	"net/http"
	"strings"
	"testing"
	"time"

	"github.com/gorilla/websocket"

	"quboscope/internal/runs"
	"quboscope/internal/server"
	"quboscope/internal/server/servertest"
)

// closedWith reads on until the socket closes, and checks the code.
func (p peer) closedWith(code int) string {
	p.t.Helper()
	var err error
	for err == nil {
		_, err = p.read()
	}
	closed, ok := errors.AsType[*websocket.CloseError](err)
	if !ok || closed.Code != code {
		p.t.Fatalf("got %v, want the close code %d", err, code)
	}
	return closed.Text
}

func TestClosingTheSocketEndsItsRuns(t *testing.T) {
	app := servertest.Start(t, func(c *server.Config) { c.Pool.Cores, c.Pool.Time = 1, time.Hour })
	p := connect(t, app)
	order := object{"id": 1, "type": "anneal", "source": source(t, "queens"), "settings": endless}
	p.send(order)
	p.await("frame")
	order["id"] = 2
	p.send(order)
	p.await("queued")
	p.Close()
	atRest(t, app)
}

func TestAStoppingServerSaysGoodbye(t *testing.T) {
	app := servertest.Start(t)
	p := connect(t, app)
	p.send(object{"id": 1, "type": "anneal", "source": source(t, "queens"), "settings": endless})
	p.await("frame")
	app.Stop()
	p.closedWith(websocket.CloseGoingAway)
	atRest(t, app)
}

func TestOnlyOurOwnPagesMayConnect(t *testing.T) {
	app := servertest.Start(t)
	for origin, want := range map[string]int{
		app.URL: http.StatusSwitchingProtocols, "https://elsewhere.example": http.StatusForbidden, "null": http.StatusForbidden,
	} {
		conn, response, err := (&websocket.Dialer{}).Dial(socketURL(app), http.Header{"Origin": {origin}})
		if response == nil {
			t.Fatal(err)
		}
		response.Body.Close()
		if err == nil {
			conn.Close()
		}
		if response.StatusCode != want {
			t.Errorf("from %s: status %d, want %d", origin, response.StatusCode, want)
		}
	}
}

func TestSocketsAreCounted(t *testing.T) {
	for want, limit := range map[string]func(*server.Config){
		"as many pages": func(c *server.Config) { c.Live.Sockets = 1 },
		"your address":  func(c *server.Config) { c.Live.SocketsPerAddress = 1 },
	} {
		app, order := servertest.Start(t, limit), object{"type": "anneal", "source": source(t, "three_bits")}
		first := connect(t, app)
		complete[runs.Frame, runs.Outcome](first, order)
		if reason := connect(t, app).closedWith(websocket.CloseTryAgainLater); !strings.Contains(reason, want) {
			t.Errorf("the reason is %q, want %q", reason, want)
		}
		first.Close()
		atRest(t, app)
		complete[runs.Frame, runs.Outcome](connect(t, app), order)
		app.Stop()
	}
}

func TestMessagesAndOrdersAreBounded(t *testing.T) {
	app := servertest.Start(t, func(c *server.Config) { c.Live.MessageBytes, c.Live.RunBytes, c.Pool.Cores = 4000, 1<<20, 1 })
	p, picnic := connect(t, app), source(t, "picnic")
	p.send(object{"id": 1, "type": "anneal", "source": source(t, "map_colouring"), "settings": object{"reads": 10_000}})
	if problem := p.await("failed").Problem; problem.Status != http.StatusRequestEntityTooLarge {
		t.Errorf("a run that needs too much memory: %+v", problem)
	}
	for id := 1; id <= 7; id++ {
		p.send(object{"id": id, "type": "anneal", "source": picnic, "settings": endless})
	}
	if last := p.await("failed"); last.ID != 7 || last.Problem.Status != http.StatusTooManyRequests {
		t.Errorf("the seventh order: %+v", last)
	}
	p.send(object{"id": 8, "type": "anneal", "source": strings.Repeat("%", 4000)})
	p.closedWith(websocket.CloseMessageTooBig)
	atRest(t, app)
}

// pipes is a listener whose connections buffer nothing, so that a peer which does not read stalls the very first write.
type pipes chan net.Conn

func (p pipes) Accept() (net.Conn, error) {
	if conn, open := <-p; open {
		return conn, nil
	}
	return nil, net.ErrClosed
}

func (p pipes) Close() error { close(p); return nil }
func (pipes) Addr() net.Addr { return &net.TCPAddr{} }

func connectUnbuffered(t *testing.T, app *servertest.Server) peer {
	t.Helper()
	listener, web := make(pipes), &http.Server{Handler: app}
	go func() { _ = web.Serve(listener) }() // It ends with Close.
	t.Cleanup(func() { web.Close() })
	return connectBy(t, &websocket.Dialer{NetDialContext: func(context.Context, string, string) (net.Conn, error) {
		ours, theirs := net.Pipe()
		listener <- theirs
		return ours, nil
	}}, app)
}

func TestAStalledReaderNeitherSlowsItsRunNorLosesTheResult(t *testing.T) {
	app := servertest.Start(t, func(c *server.Config) { c.Live.Patience = time.Hour })
	order := object{"type": "anneal", "source": source(t, "queens")}
	_, want := complete[runs.Frame, runs.Outcome](connect(t, app), order)

	p := connectUnbuffered(t, app)
	p.send(order)
	p.await("accepted")
	eventually(t, "the run ended with nobody reading", func() bool { waiting, running := app.Load(); return waiting+running == 0 })
	if got := dataOf[runs.Outcome](t, p.await("done")); got.Ending != runs.Finished || len(got.Samples) != len(want.Samples) {
		t.Errorf("%s with %d samples, want %d", got.Ending, len(got.Samples), len(want.Samples))
	}
}

func TestAReaderThatStaysStalledIsDropped(t *testing.T) {
	app := servertest.Start(t, func(c *server.Config) { c.Live.Patience, c.Pool.Time = 4*time.Second, time.Hour })
	p := connectUnbuffered(t, app)
	p.send(object{"id": 1, "type": "anneal", "source": source(t, "queens"), "settings": endless})
	atRest(t, app)
	if m, err := p.read(); err == nil {
		t.Errorf("the socket is still open, and holds %+v", m)
	}
}
