package servertest

import (
	"encoding/json"
	"io"
	"net/http"
	"strings"
	"testing"

	"quboscope/internal/server/reply"
)

// Answer is a response that has been read to its end.
type Answer struct {
	Request *http.Request
	Status  int
	Header  http.Header
	Body    string
}

// Call makes a request. The headers alternate between names and values.
func Call(t testing.TB, method, url, body string, headers ...string) Answer {
	t.Helper()
	answer, err := Try(method, url, strings.NewReader(body), headers...)
	if err != nil {
		t.Fatal(err)
	}
	return answer
}

// Try is [Call] for a request that may fail, or that is made outside the test's goroutine.
func Try(method, url string, body io.Reader, headers ...string) (Answer, error) {
	request, err := http.NewRequest(method, url, body)
	if err != nil {
		return Answer{}, err
	}
	for i := 0; i < len(headers); i += 2 {
		request.Header.Set(headers[i], headers[i+1])
	}
	request.Host = request.Header.Get("Host")
	return Send(http.DefaultClient, request)
}

// Send makes a request through a client.
func Send(client *http.Client, request *http.Request) (Answer, error) {
	response, err := client.Do(request)
	if err != nil {
		return Answer{}, err
	}
	defer response.Body.Close()
	content, err := io.ReadAll(response.Body)
	return Answer{request, response.StatusCode, response.Header, string(content)}, err
}

// Decode reads an answer that must be JSON under status 200.
func Decode[T any](t testing.TB, answer Answer) (value T) {
	t.Helper()
	if err := json.Unmarshal([]byte(answer.Body), &value); err != nil || answer.Status != http.StatusOK {
		t.Fatalf("%s answered %d %.300s (%v)", answer.Request.URL.Path, answer.Status, answer.Body, err)
	}
	return value
}

// WantRefusal checks that the answer is a problem of some status whose message holds some words.
func (a Answer) WantRefusal(t testing.TB, status int, words string) (problem reply.Problem) {
	t.Helper()
	if json.Unmarshal([]byte(a.Body), &problem) != nil || a.Status != status || !strings.Contains(problem.Error, words) {
		t.Errorf("%s answered %d %.300s, want %d with %q", a.Request.URL.RequestURI(), a.Status, a.Body, status, words)
	}
	return problem
}
