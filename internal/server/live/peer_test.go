package live_test

import (
	"encoding/json"
	"runtime"
	"strings"
	"testing"
	"time"

	"github.com/gorilla/websocket"

	"quboscope/examples"
	"quboscope/internal/server/live"
	"quboscope/internal/server/reply"
	"quboscope/internal/server/servertest"
)

// patience is far more than anything here takes, also on a busy machine.
const patience = 2 * time.Minute

type object = map[string]any

// endless are settings under which a run sends frames steadily, and ends only when it is told to.
var endless = object{"reads": 16, "sweeps": 100_000_000}

func source(t testing.TB, id string) string {
	t.Helper()
	example, found := examples.Find(id)
	if !found {
		t.Fatalf("no example %q", id)
	}
	return example.FlatZinc
}

type message struct {
	ID      int             `json:"id"`
	Type    string          `json:"type"`
	Place   int             `json:"place"`
	Data    json.RawMessage `json:"data"`
	Problem reply.Problem   `json:"problem"`
}

func dataOf[T any](t testing.TB, m message) (data T) {
	t.Helper()
	if err := json.Unmarshal(m.Data, &data); err != nil {
		t.Fatalf("%+v: %v", m, err)
	}
	return data
}

// peer is a page's end of the socket.
type peer struct {
	*websocket.Conn
	t testing.TB
}

func socketURL(server *servertest.Server) string {
	return "ws" + strings.TrimPrefix(server.URL, "http") + live.SocketPath
}

func connect(t testing.TB, server *servertest.Server) peer {
	t.Helper()
	return connectBy(t, &websocket.Dialer{}, server)
}

func connectBy(t testing.TB, dialer *websocket.Dialer, server *servertest.Server) peer {
	t.Helper()
	conn, response, err := dialer.Dial(socketURL(server), nil)
	if err != nil {
		t.Fatal(err)
	}
	response.Body.Close()
	t.Cleanup(func() { conn.Close() })
	return peer{conn, t}
}

func (p peer) send(command object) {
	p.t.Helper()
	if err := p.WriteJSON(command); err != nil {
		p.t.Fatal(err)
	}
}

func (p peer) read() (m message, err error) {
	if err := p.SetReadDeadline(time.Now().Add(patience)); err != nil {
		return m, err
	}
	return m, p.ReadJSON(&m)
}

// until returns the messages up to the first of a type. An order that ends before that fails the test.
func (p peer) until(kind string) (all []message) {
	p.t.Helper()
	for {
		m, err := p.read()
		if err != nil {
			p.t.Fatalf("waiting for %s: %v", kind, err)
		}
		if all = append(all, m); m.Type == kind {
			return all
		}
		if m.Type == "failed" || m.Type == "done" {
			p.t.Fatalf("waiting for %s, got %s %s %.200s", kind, m.Type, m.Problem.Error, m.Data)
		}
	}
}

func (p peer) await(kind string) message {
	p.t.Helper()
	all := p.until(kind)
	return all[len(all)-1]
}

// complete gives an order, and returns its frames and its result.
func complete[Frame, Result any](p peer, order object) (frames []Frame, result Result) {
	p.t.Helper()
	order["id"] = 1
	p.send(order)
	all := p.until("done")
	for _, m := range all {
		if m.Type == "frame" {
			frames = append(frames, dataOf[Frame](p.t, m))
		}
	}
	return frames, dataOf[Result](p.t, all[len(all)-1])
}

func eventually(t testing.TB, what string, holds func() bool) {
	t.Helper()
	for deadline := time.Now().Add(patience); !holds(); time.Sleep(5 * time.Millisecond) {
		if time.Now().After(deadline) {
			t.Fatalf("it never came about that %s", what)
		}
	}
}

// atRest waits until the server has no job, and no goroutine is left of any socket or run.
func atRest(t testing.TB, server *servertest.Server) {
	t.Helper()
	stacks := make([]byte, 1<<20)
	eventually(t, "all sockets and runs have ended", func() bool {
		waiting, running := server.Load()
		all := string(stacks[:runtime.Stack(stacks, true)])
		return waiting+running == 0 && !strings.Contains(all, "server/live.") && !strings.Contains(all, "internal/runs.")
	})
}
