package main

import (
	"bytes"
	"encoding/json"
	"fmt"
	"net/http"
	"regexp"
	"slices"
	"sync"
	"time"

	"quboscope/internal/runs"
	"quboscope/internal/server/servertest"
)

// class is students who use one server as their pages would, and the times that they waited.
type class struct {
	server *process

	mu    sync.Mutex
	waits map[string][]time.Duration
}

func newClass(server *process) *class {
	return &class{server: server, waits: map[string][]time.Duration{}}
}

// What a student waits for.
const (
	forPage       = "page"       // the workbench's HTML
	forReload     = "reload"     // the same, while the runs are under way
	forAsset      = "asset"      // a script or the style sheet
	forConversion = "conversion" // of a model that the server has not seen
	forView       = "view"       // a step, the heatmap or the results
	forNews       = "news"       // from Run until the run has begun or has a place in line
	forSamples    = "samples"    // from Run
	forEvidence   = "evidence"   // the search behind the verdict
)

func (c *class) waited(what string, since time.Time) {
	took := time.Since(since)
	c.mu.Lock()
	defer c.mu.Unlock()
	c.waits[what] = append(c.waits[what], took)
}

// percentile is in milliseconds.
func (c *class) percentile(what string, percent int) float64 {
	sorted := slices.Sorted(slices.Values(c.waits[what]))
	return sorted[(len(sorted)*percent+99)/100-1].Seconds() * 1000
}

// student is one browser, with connections of its own.
type student struct {
	*class
	client *http.Client
	socket socket
	source string
	key    string // of that source
	err    error  // the first, after which the student does nothing more
}

func (c *class) newStudent() *student {
	return &student{class: c, client: &http.Client{Transport: &http.Transport{}, Timeout: patience}}
}

// ask gets a path, or posts a question to it.
func (s *student) ask(what, path string, question object) string {
	if s.err != nil {
		return ""
	}
	method, body := http.MethodGet, []byte(nil)
	if question != nil {
		method = http.MethodPost
		body, _ = json.Marshal(question) // They hold strings and numbers.
	}
	request, err := http.NewRequest(method, s.server.url+path, bytes.NewReader(body))
	if s.err = err; err != nil {
		return ""
	}
	if what == forAsset { // Unpacking them would take the server's cores.
		request.Header.Set("Accept-Encoding", "gzip")
	}
	defer s.waited(what, time.Now())
	answer, err := servertest.Send(s.client, request)
	if s.err = err; err == nil && (answer.Status != http.StatusOK || refused.MatchString(answer.Body[:min(len(answer.Body), 20)])) {
		s.err = fmt.Errorf("%s answered %d %.200s", path, answer.Status, answer.Body)
	}
	return answer.Body
}

var (
	refused = regexp.MustCompile(`^\{"(problem|refusal)"`)
	assets  = regexp.MustCompile(`/static/[^"]+\.(js|css)`)
)

// arrive opens the workbench with an empty cache, pastes a model and looks at its first step and its matrix.
func (s *student) arrive(source string) {
	for _, asset := range assets.FindAllString(s.ask(forPage, "/", nil), -1) {
		s.ask(forAsset, asset, nil)
	}
	var converted struct{ Summary struct{ Key string } }
	if answer := s.ask(forConversion, "/workbench/convert", object{"source": source}); s.err == nil {
		s.err = json.Unmarshal([]byte(answer), &converted)
	}
	s.source, s.key = source, converted.Summary.Key
	s.ask(forView, "/workbench/step", object{"key": s.key})
	s.ask(forView, "/workbench/heatmap", object{"key": s.key})
}

// anneal presses Run, and looks at the results.
func (s *student) anneal(seed int) {
	var outcome runs.Outcome
	if s.err == nil {
		outcome, s.err = s.run(object{"seed": seed})
	}
	s.ask(forView, "/live/results", object{"key": s.key, "samples": outcome.Samples, "shown": 12})
}

func (s *student) run(settings object) (outcome runs.Outcome, err error) {
	pressed := time.Now()
	if err := s.start(settings); err != nil {
		return outcome, err
	}
	s.waited(forNews, pressed)
	done, err := s.socket.await("done")
	if err != nil {
		return outcome, err
	}
	s.waited(forSamples, pressed)
	if err = json.Unmarshal(done.Data, &outcome); err == nil && (outcome.Ending != runs.Finished || len(outcome.Samples) == 0) {
		err = fmt.Errorf("the run ended %s, with %d samples", outcome.Ending, len(outcome.Samples))
	}
	return outcome, err
}

// start returns once the run has begun or has a place in line.
func (s *student) start(settings object) (err error) {
	if s.socket, err = s.server.dial(); err != nil {
		return err
	}
	if err = s.socket.WriteJSON(object{"id": 1, "type": "anneal", "source": s.source, "settings": settings}); err == nil {
		_, err = s.socket.await("queued", "started")
	}
	return err
}

// stall starts a run that has no end, and reads none of it.
func (c *class) stall() *student {
	s := c.newStudent()
	if s.arrive(knapsack); s.err == nil {
		s.err = s.start(object{"sweeps": 100_000_000})
	}
	return s
}

func (s *student) leave() {
	if s.socket.Conn != nil {
		s.socket.Close()
	}
	s.client.CloseIdleConnections()
	if s.err != nil {
		s.server.Error(s.err)
	}
}
