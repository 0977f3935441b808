package server_test

import (
	"bufio"
	"bytes"
	"compress/gzip"
	"context"
	"errors"
	"fmt"
	"io"
	"net"
	"net/http"
	"strings"
	"testing"
	"time"

	"quboscope/internal/server"
	"quboscope/internal/server/servertest"
)

// serve runs the app on its own listener, as the command does, until stop, which returns Serve's error.
func serve(t *testing.T, s *servertest.Server) (listener *net.TCPListener, stop func() error) {
	listener, err := net.ListenTCP("tcp", &net.TCPAddr{IP: net.IPv4(127, 0, 0, 1)})
	if err != nil {
		t.Fatal(err)
	}
	ctx, cancel := context.WithCancel(t.Context())
	served := make(chan error, 1)
	go func() { served <- s.Serve(ctx, listener); close(served) }()
	t.Cleanup(func() {
		if err := <-served; err != nil {
			t.Error(err)
		}
	})
	return listener, func() error { cancel(); return <-served }
}

// caller is a connection that sends as much of a request as a test wants.
type caller struct {
	*testing.T
	net.Conn
	answers *bufio.Reader
}

// begin sends the head of a post.
func begin(t *testing.T, listener net.Listener, length int, headers string) caller {
	conn, err := net.Dial("tcp", listener.Addr().String())
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { conn.Close() })
	c := caller{t, conn, bufio.NewReader(conn)}
	c.send(fmt.Sprintf("POST /api/v1/convert HTTP/1.1\r\nHost: localhost\r\nContent-Length: %d\r\n%s\r\n", length, headers))
	return c
}

const asksFirst = "Expect: 100-continue\r\n"

func (c caller) send(text string) {
	c.Helper()
	if _, err := io.WriteString(c.Conn, text); err != nil {
		c.Fatal(err)
	}
}

func (c caller) want(status int, words string) {
	c.Helper()
	response, err := http.ReadResponse(c.answers, nil)
	if err != nil {
		c.Fatal(err)
	}
	defer response.Body.Close()
	if body, err := io.ReadAll(response.Body); response.StatusCode != status || !strings.Contains(string(body), words) {
		c.Errorf("got %d %.200s (%v), want %d with %q", response.StatusCode, body, err, status, words)
	}
}

// eventually waits for a condition. The test's own time limit ends a wait in vain.
func eventually(condition func() bool) {
	for !condition() {
		time.Sleep(5 * time.Millisecond)
	}
}

func TestALargeBodyIsRefusedHoweverItIsSent(t *testing.T) {
	s := servertest.Start(t, func(config *server.Config) { config.HTTP.BodyBytes = 1000 })
	listener, _ := serve(t, s)
	begin(t, listener, 1<<40, asksFirst).want(413, "1000 bytes")

	const length = 1 << 20 // more than net/http itself reads on
	blind := begin(t, listener, length, "")
	blind.send(strings.Repeat(" ", length))
	blind.want(413, "1000 bytes")

	unannounced, err := servertest.Try(http.MethodPost, s.URL+"/api/v1/convert", io.MultiReader(strings.NewReader(strings.Repeat(" ", 1001))))
	if err != nil {
		t.Fatal(err)
	}
	unannounced.WantRefusal(t, 413, "1000 bytes")
}

func TestACompressedBodyIsNeverUnpacked(t *testing.T) {
	var packed bytes.Buffer
	compressor := gzip.NewWriter(&packed)
	if _, err := io.WriteString(compressor, model); errors.Join(err, compressor.Close()) != nil {
		t.Fatal(err)
	}
	url := servertest.Start(t).URL + "/api/v1/convert"
	servertest.Call(t, http.MethodPost, url, packed.String(), "Content-Encoding", "gzip").WantRefusal(t, 400, "does not unpack")
	servertest.Call(t, http.MethodPost, url, packed.String()).WantRefusal(t, 400, "")
}

func TestLargeUploadsShutOutOnlyOtherLargeOnes(t *testing.T) {
	const most = 400 << 10
	s := servertest.Start(t, func(config *server.Config) { config.HTTP.BodyBytes, config.HTTP.UploadBytes = most, most })
	listener, _ := serve(t, s)
	large := model + strings.Repeat(" ", most-len(model))
	// Neither body is ever whole, so only the one that finds no room can be answered.
	stalled := []caller{begin(t, listener, most, ""), begin(t, listener, most, "")}
	refused := make(chan caller, len(stalled))
	for _, c := range stalled {
		c.send(large[:most-1])
		go func() {
			if _, err := c.answers.Peek(1); err == nil {
				refused <- c
			}
		}()
	}
	(<-refused).want(503, "other large models")
	if answer := servertest.Call(t, http.MethodPost, s.URL+"/api/v1/convert", model); answer.Status != http.StatusOK {
		t.Errorf("a small model got %d", answer.Status)
	}
	for _, c := range stalled {
		c.Close()
	}
	eventually(func() bool {
		return servertest.Call(t, http.MethodPost, s.URL+"/api/v1/convert", large).Status == http.StatusOK
	})
}

func TestAConnectionPastTheLimitIsToldSo(t *testing.T) {
	listener, _ := serve(t, servertest.Start(t, func(config *server.Config) { config.HTTP.Connections = 1 }))
	first := begin(t, listener, len(model), asksFirst)
	first.want(100, "")
	begin(t, listener, 0, "").want(503, "as many connections")
	first.Close()
	eventually(func() bool {
		return servertest.Call(t, http.MethodGet, "http://"+listener.Addr().String()+"/healthz", "").Status == http.StatusOK
	})
}

func TestABodyThatStallsIsGivenUp(t *testing.T) {
	listener, _ := serve(t, servertest.Start(t, func(config *server.Config) { config.HTTP.Time = 100 * time.Millisecond }))
	begin(t, listener, len(model), "").want(400, "too slowly")
}

func TestAStopFinishesTheRequestsUnderWay(t *testing.T) {
	listener, stop := serve(t, servertest.Start(t, func(config *server.Config) { config.Grace = time.Hour }))
	c := begin(t, listener, len(model), asksFirst)
	c.want(100, "")
	stopped := make(chan error)
	go func() { stopped <- stop() }()
	eventually(func() bool { return errors.Is(listener.SetDeadline(time.Time{}), net.ErrClosed) })
	c.send(model)
	c.want(200, "quboscope/1")
	if err := <-stopped; err != nil {
		t.Error(err)
	}
}

func TestAStopWaitsNoLongerThanItsGrace(t *testing.T) {
	listener, stop := serve(t, servertest.Start(t, func(config *server.Config) { config.Grace, config.HTTP.Time = time.Millisecond, time.Hour }))
	c := begin(t, listener, len(model), asksFirst)
	c.want(100, "")
	if err := stop(); err != nil {
		t.Error(err)
	}
	if rest, _ := io.ReadAll(c.answers); bytes.Contains(rest, []byte("200 OK")) {
		t.Errorf("half a request got %s", rest)
	}
}
