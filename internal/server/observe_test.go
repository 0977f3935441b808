package server_test

import (
	"bytes"
	"compress/gzip"
	"io"
	"log/slog"
	"net/http"
	"strings"
	"testing"

	"quboscope/internal/server"
	"quboscope/internal/server/servertest"
	"quboscope/internal/server/share"
)

// logged starts a server whose whole log the function returns, having stopped it.
func logged(t *testing.T) (*servertest.Server, func() string) {
	var log bytes.Buffer
	s := servertest.Start(t, func(config *server.Config) {
		config.Log = slog.New(slog.NewJSONHandler(&log, &slog.HandlerOptions{Level: slog.LevelDebug}))
	})
	return s, func() string { s.Stop(); return log.String() }
}

func TestLogsAndMetricsCountRequestsAndHoldNoModel(t *testing.T) {
	s, log := logged(t)
	post := func(path, body string) servertest.Answer { return handle(s, "127.0.0.1", http.MethodPost, path, body) }
	get := func(path string) servertest.Answer { return handle(s, "127.0.0.1", http.MethodGet, path, "") }
	secret := strings.ReplaceAll(model, "x", "salary")
	saved := servertest.Decode[share.Saved](t, post("/api/v1/links?encoding=salary%3Dunary", secret))
	post("/api/v1/convert", "var salary").WantRefusal(t, 400, "")
	post("/api/v1/diagnose", secret)
	get("/s/" + saved.ID)
	get("/salary")

	metrics, lines := get("/metrics").Body, log()
	for _, want := range []string{
		`quboscope_requests_total{route="/s/{id}",status="200"} 1`, `quboscope_requests_total{route="/api/v1/convert",status="400"} 1`,
		`quboscope_job_seconds_count{kind="diagnose",outcome="done"} 1`, "quboscope_jobs_running 0", "go_goroutines",
	} {
		if !strings.Contains(metrics, want) {
			t.Errorf("the metrics lack %s", want)
		}
	}
	if !strings.Contains(lines, `"route":"/api/v1/links","status":200`) {
		t.Errorf("the log lacks a request:\n%s", lines)
	}
	if all := metrics + lines; strings.Contains(all, "salary") || strings.Contains(all, saved.ID) {
		t.Errorf("a name or a link's id is shown:\n%s", all)
	}
}

func TestAPanicIsLoggedAndNeverPassesForAnAnswer(t *testing.T) {
	s, log := logged(t)
	s.Get("/early", func(http.ResponseWriter, *http.Request) { panic("a fault of ours") })
	s.Get("/late", func(w http.ResponseWriter, _ *http.Request) {
		_, _ = io.WriteString(w, strings.Repeat("half", 10_000))
		panic("another")
	})
	if problem := servertest.Call(t, http.MethodGet, s.URL+"/early", "").WantRefusal(t, 500, "no fault of yours"); strings.Contains(problem.Error, "panic") {
		t.Errorf("the panic is shown: %s", problem.Error)
	}
	if _, err := servertest.Try(http.MethodGet, s.URL+"/late", nil); err == nil {
		t.Error("half an answer passed for a whole one")
	}
	if answer := servertest.Call(t, http.MethodGet, s.URL+"/healthz", ""); answer.Status != http.StatusOK || !strings.Contains(log(), "panic: a fault of ours") {
		t.Errorf("afterwards the server answers %d, and its log is %s", answer.Status, log())
	}
}

func TestWrongPathsAndMethodsGetAnAnswerThatHelps(t *testing.T) {
	s := servertest.Start(t)
	servertest.Call(t, http.MethodGet, s.URL+"/api/v2/convert", "").WantRefusal(t, 404, "openapi.json")
	wrong := servertest.Call(t, http.MethodGet, s.URL+"/api/v1/convert", "")
	if wrong.WantRefusal(t, 405, "Allow"); wrong.Header.Get("Allow") != http.MethodPost {
		t.Errorf("Allow is %q", wrong.Header.Get("Allow"))
	}
	if page := servertest.Call(t, http.MethodGet, s.URL+"/nowhere", ""); page.Status != 404 || !strings.Contains(page.Body, "No such page") {
		t.Errorf("got %d %s", page.Status, page.Body)
	}
	if head := servertest.Call(t, http.MethodHead, s.URL+"/healthz", ""); head.Status != http.StatusOK {
		t.Errorf("HEAD got %d", head.Status)
	}
}

func TestAnswersAreCompressedOnlyForThoseWhoAsk(t *testing.T) {
	url := servertest.Start(t).URL + "/api/v1/openapi.json"
	plain := servertest.Call(t, http.MethodGet, url, "", "Accept-Encoding", "gzip;q=0")
	packed := servertest.Call(t, http.MethodGet, url, "", "Accept-Encoding", "gzip")
	reader, err := gzip.NewReader(strings.NewReader(packed.Body))
	if err != nil {
		t.Fatal(err)
	}
	if unpacked, err := io.ReadAll(reader); err != nil || string(unpacked) != plain.Body {
		t.Errorf("the two answers differ (%v)", err)
	}
}
