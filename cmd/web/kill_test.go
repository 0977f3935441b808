package main

import (
	"encoding/json"
	"fmt"
	"net/http"
	"reflect"
	"strings"
	"sync"
	"syscall"
	"testing"

	"github.com/gorilla/websocket"
	nats "github.com/nats-io/nats-server/v2/server"

	"quboscope/internal/jobs/remote/natstest"
	"quboscope/internal/runs"
	"quboscope/internal/server/servertest"
	"quboscope/internal/server/share"
	"quboscope/internal/store"
	"quboscope/internal/testenv"
)

const model = "var 1..3: x :: output_var;\nconstraint int_le(2, x);\nsolve minimize x;\n"

func TestEveryAnsweredLinkOutlastsAKill(t *testing.T) {
	t.Parallel()
	const rounds, writers, linksARound = 3, 8, 20
	data, answered := t.TempDir(), map[string]string{}
	for round := range rounds {
		server := launchServer(t, data)
		var mu sync.Mutex
		var writing sync.WaitGroup
		for writer := range writers {
			writing.Go(func() {
				for i := 0; ; i++ {
					source := fmt.Sprintln(model, "%", round, writer, i)
					answer, err := servertest.Try(http.MethodPost, server.url+"/api/v1/links", strings.NewReader(source))
					if err != nil {
						return
					}
					var saved share.Saved
					if json.Unmarshal([]byte(answer.Body), &saved) != nil || saved.ID == "" {
						t.Errorf("got %d %s", answer.Status, answer.Body)
						return
					}
					mu.Lock()
					answered[saved.ID] = source
					enough := len(answered) >= (round+1)*linksARound
					mu.Unlock()
					if enough { // while the other writers wait for theirs
						server.kill()
						return
					}
				}
			})
		}
		writing.Wait()
	}
	if len(answered) < rounds*linksARound {
		t.Fatalf("only %d links were answered", len(answered))
	}
	server := launchServer(t, data)
	for id, source := range answered {
		if link := servertest.Decode[store.Link](t, servertest.Call(t, http.MethodGet, server.url+"/api/v1/links/"+id, "")); link.Source != source {
			t.Errorf("link %s holds %q, want %q", id, link.Source, source)
		}
	}
}

// page is a socket with one order, whose errors fail the test.
type page struct {
	*testing.T
	socket
}

func order(t *testing.T, server *process, command object) page {
	t.Helper()
	connected, err := server.dial()
	check(t, err)
	t.Cleanup(func() { connected.Close() })
	command["id"] = 1
	check(t, connected.WriteJSON(command))
	return page{t, connected}
}

func (p page) wish(wish string) { check(p, p.WriteJSON(object{"id": 1, "type": wish})) }

func (p page) want(kind string) message {
	p.Helper()
	m, err := p.await(kind)
	check(p, err)
	return m
}

func (p page) samples() []runs.Sample {
	p.Helper()
	var outcome runs.Outcome
	if check(p, json.Unmarshal(p.want("done").Data, &outcome)); outcome.Ending != runs.Finished || len(outcome.Samples) < 2 {
		p.Fatalf("the run ended %s, with %d samples", outcome.Ending, len(outcome.Samples))
	}
	return outcome.Samples
}

func TestARunWhoseWorkerIsKilledGivesTheSameSamplesElsewhere(t *testing.T) {
	t.Parallel()
	// The comment makes the job larger than a NATS message.
	source := string(testenv.Read(t, testenv.Corpus(t, "queens_8.fzn"))) + "%" + strings.Repeat("-", 20_000)
	run := object{"type": "anneal", "source": source, "settings": object{"reads": 40, "sweeps": 300, "seed": 7}}
	want := order(t, launchServer(t, t.TempDir()), run).samples()

	broker := natstest.Start(t, nats.Options{MaxPayload: 8 << 10}).ClientURL()
	server := launchServer(t, t.TempDir(), "--nats", broker)
	resting := server.restingGoroutines()
	p := order(t, server, run)
	p.want("no-worker")
	// The pause holds the run at its first frame. Messages are read in order, so the refusal shows that it was heard.
	p.wish("pause")
	p.wish("nonsense")
	p.want("failed")
	first := launch(t, "worker", "--nats", broker, "--cores", "1")
	p.want("frame")
	first.kill()
	p.want("no-worker")
	second := launch(t, "worker", "--nats", broker, "--cores", "3")
	p.want("started")
	p.wish("resume")
	if got := p.samples(); !reflect.DeepEqual(got, want) {
		t.Errorf("the samples differ from those of a server without workers:\n%v\n%v", got, want)
	}

	for _, kind := range []string{"sweep", "tune"} {
		other := order(t, server, object{"type": kind, "source": knapsack})
		other.want("frame")
		other.want("done")
		other.Close()
	}
	p.Close()
	server.awaitMetric("quboscope_jobs_running", 0)
	server.awaitMetric("go_goroutines", resting)
	check(t, second.Signal(syscall.SIGTERM))
	_, err := second.wait()
	check(t, err)
}

const knapsack = "var 0..1: a :: output_var; var 0..1: b :: output_var; var 0..1: c :: output_var;\n" +
	"constraint int_lin_le([2, 3, 4], [a, b, c], 6); solve maximize c;\n"

func TestAStoppingServerDeliversTheRunUnderWay(t *testing.T) {
	t.Parallel()
	server := launchServer(t, t.TempDir(), "--grace", "1h")
	p := order(t, server, object{"type": "anneal", "source": knapsack, "settings": object{"reads": 16, "sweeps": 100_000_000}})
	p.want("frame")
	check(t, server.Signal(syscall.SIGTERM))
	p.want("frame")
	p.wish("stop")
	if done := p.want("done"); !strings.Contains(string(done.Data), `"bits"`) {
		t.Errorf("the run ended with %s", done.Data)
	}
	if _, err := p.await(); !websocket.IsCloseError(err, websocket.CloseGoingAway) {
		t.Errorf("the socket ended with %v", err)
	}
	if log, err := server.wait(); err != nil || strings.Contains(log, "cut off") {
		t.Errorf("the server ended with %v", err)
	}
}
