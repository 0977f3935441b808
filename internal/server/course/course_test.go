package course_test

import (
	"bytes"
	"encoding/json"
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"

	"quboscope/examples"
	"quboscope/internal/pipeline/encode"
	"quboscope/internal/server/servertest"
)

func TestAddresses(t *testing.T) {
	server := servertest.Start(t)
	for path, want := range map[string]int{
		"/lessons": 200, "/lessons/plan": 200, "/lessons/slack": 200, "/lessons/slack/2": 200,
		"/lessons/slack/3": 404, "/lessons/slack/two": 404, "/lessons/knitting": 404,
	} {
		answer := httptest.NewRecorder()
		server.ServeHTTP(answer, httptest.NewRequest(http.MethodGet, server.URL+path, nil))
		if answer.Code != want {
			t.Errorf("%s answers %d, want %d", path, answer.Code, want)
		}
	}
}

// A student may paste anything into a lesson's editor.
func TestTheBoardShowsAnyModel(t *testing.T) {
	server := servertest.Start(t)
	board := func(source string, options map[string]string) string {
		t.Helper()
		body, _ := json.Marshal(map[string]any{"source": source, "options": options, "bits": []string{"s{1}", "no such bit"}})
		answer := httptest.NewRecorder()
		server.ServeHTTP(answer, httptest.NewRequest(http.MethodPost, server.URL+"/lessons/weights/1", bytes.NewReader(body)))
		var verdict struct {
			Done           bool
			Message, Board string
		}
		if err := json.Unmarshal(answer.Body.Bytes(), &verdict); err != nil || verdict.Done || !strings.Contains(verdict.Message, "has changed") {
			t.Fatalf("%v gets %s (%v)", options, answer.Body, err)
		}
		return verdict.Board
	}
	const holed = "var 0..1: x :: output_var; var {-3,0,4,5}: y :: output_var; var set of 1..2: s :: output_var; constraint int_le(x, y); solve minimize y;"
	for _, kind := range encode.Kinds() {
		if html := board(holed, map[string]string{"encoding": string(kind), "weights": "2.5"}); !strings.Contains(html, `aria-pressed="true"`) {
			t.Errorf("%s: s{1} is not set on %s", kind, html)
		}
	}
	if html := board(`{"format": "quboscope/1", "bits": ["<img src=x>"], "terms": []}`, nil); !strings.Contains(html, "&lt;img") || strings.Contains(html, "<img") {
		t.Errorf("a name became markup: %s", html)
	}
	if sudoku, _ := examples.Find("sudoku"); !strings.Contains(board(sudoku.FlatZinc, nil), "too many to flip") {
		t.Error("the sudoku gets a switch for each bit")
	}
}
