package main

import (
	"bufio"
	"bytes"
	"encoding/json"
	"fmt"
	"io"
	"net/http"
	"os"
	"os/exec"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/gorilla/websocket"

	"quboscope/internal/server/live"
	"quboscope/internal/server/reply"
	"quboscope/internal/server/servertest"
	"quboscope/internal/testenv"
)

// asCommand makes the test binary the command itself, so that tests can signal and kill it.
const asCommand = "QUBOSCOPE_TEST_AS_COMMAND"

// patience is far more than anything here takes, also on a busy machine.
const patience = 2 * time.Minute

func TestMain(m *testing.M) {
	if os.Getenv(asCommand) == "" {
		os.Exit(m.Run())
	}
	go func() { // so that it never outlives the test
		_, _ = io.Copy(io.Discard, os.Stdin)
		os.Exit(1)
	}()
	main()
}

type process struct {
	testing.TB
	*os.Process
	url    string // a server's
	output *bufio.Reader
	// wait returns the log, and an error unless the exit status is 0.
	wait func() (string, error)
}

func launch(t testing.TB, args ...string) *process {
	t.Helper()
	var log bytes.Buffer
	cmd := exec.Command(os.Args[0], args...)
	cmd.Env, cmd.Stderr = append(os.Environ(), asCommand+"=1", natsVariable+"="), &log
	_, err := cmd.StdinPipe()
	check(t, err)
	output, err := cmd.StdoutPipe()
	check(t, err)
	check(t, cmd.Start())
	p := &process{TB: t, Process: cmd.Process, output: bufio.NewReader(output)}
	p.wait = sync.OnceValues(func() (string, error) {
		err := cmd.Wait()
		return log.String(), err
	})
	t.Cleanup(func() {
		if log := p.kill(); t.Failed() || strings.Contains(log, "DATA RACE") {
			t.Errorf("the log of quboscope %s:\n%s", strings.Join(args, " "), log)
		}
	})
	return p
}

// launchServer returns once the server listens, on a free port of loopback.
func launchServer(t testing.TB, data string, args ...string) *process {
	t.Helper()
	p := launch(t, append([]string{"--addr", "127.0.0.1:0", "--data", data}, args...)...)
	_, err := fmt.Fscanf(p.output, "QuboScope is at %s\n", &p.url)
	check(t, err)
	return p
}

func (p *process) kill() (log string) {
	_ = p.Kill() // It fails if the process has ended already.
	log, _ = p.wait()
	return log
}

// metric reads one of the server's metrics that has no labels.
func (p *process) metric(name string) float64 {
	p.Helper()
	_, rest, _ := strings.Cut(servertest.Call(p, http.MethodGet, p.url+"/metrics", "").Body, "\n"+name+" ")
	line, _, _ := strings.Cut(rest, "\n")
	value, err := strconv.ParseFloat(line, 64)
	check(p, err)
	return value
}

// awaitMetric waits until a metric has fallen to some value.
func (p *process) awaitMetric(name string, most float64) {
	p.Helper()
	for deadline := time.Now().Add(patience); p.metric(name) > most; time.Sleep(50 * time.Millisecond) {
		if time.Now().After(deadline) {
			p.Fatalf("%s stays at %v, above %v", name, p.metric(name), most)
		}
	}
}

// restingGoroutines counts the goroutines of a server that has had no caller yet. A scrape's own come and go.
func (p *process) restingGoroutines() float64 {
	const ofAScrape = 4
	return p.metric("go_goroutines") + ofAScrape
}

// peakBytes needs Linux's /proc.
func (p *process) peakBytes() float64 {
	status := testenv.Read(p, fmt.Sprintf("/proc/%d/status", p.Pid))
	kibibytes, err := strconv.ParseFloat(string(regexp.MustCompile(`VmHWM:\s*(\d+)`).FindSubmatch(status)[1]), 64)
	check(p, err)
	return kibibytes * 1024
}

func check(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

type object = map[string]any

// socket is a page's end of the websocket.
type socket struct{ *websocket.Conn }

type message struct {
	Type    string
	Data    json.RawMessage
	Problem reply.Problem
}

func (p *process) dial() (socket, error) {
	conn, response, err := new(websocket.Dialer).Dial("ws"+strings.TrimPrefix(p.url, "http")+live.SocketPath, nil)
	if err != nil {
		return socket{}, err
	}
	response.Body.Close()
	return socket{conn}, conn.SetReadDeadline(time.Now().Add(patience))
}

// await returns the next message of one of some types. An order that ends before that is an error.
func (s socket) await(types ...string) (m message, err error) {
	for m.Type != "done" && m.Type != "failed" {
		m = message{}
		if err := s.ReadJSON(&m); err != nil || slices.Contains(types, m.Type) {
			return m, err
		}
	}
	return m, fmt.Errorf("waiting for %v, got %s %s", types, m.Type, m.Problem.Error)
}
