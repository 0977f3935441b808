package api_test

import (
	"context"
	"encoding/json"
	"io"
	"maps"
	"net/http"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/getkin/kin-openapi/openapi3"
	"github.com/getkin/kin-openapi/openapi3filter"
	"github.com/getkin/kin-openapi/routers"
	"github.com/go-chi/chi/v5"

	"quboscope/internal/export"
	"quboscope/internal/pipeline"
	"quboscope/internal/server"
	"quboscope/internal/server/servertest"
	"quboscope/internal/tune"
)

var description = sync.OnceValues(func() (*openapi3.T, error) {
	openapi3filter.RegisterBodyDecoder("application/x-ndjson", decodeLines)
	document, err := openapi3.NewLoader().LoadFromFile("openapi.json")
	if err != nil {
		return nil, err
	}
	return document, document.Validate(context.Background())
})

func decodeLines(body io.Reader, _ http.Header, _ *openapi3.SchemaRef, _ openapi3filter.EncodingFn) (any, error) {
	var lines []any
	for decoder := json.NewDecoder(body); decoder.More(); {
		var line any
		if err := decoder.Decode(&line); err != nil {
			return nil, err
		}
		lines = append(lines, line)
	}
	return lines, nil
}

// client calls a server, and holds every answer against the description.
type client struct {
	*testing.T
	server   *servertest.Server
	document *openapi3.T
}

func start(t *testing.T, changes ...func(*server.Config)) client {
	t.Helper()
	document, err := description()
	if err != nil {
		t.Fatal(err)
	}
	return client{t, servertest.Start(t, changes...), document}
}

func (c client) call(method, path, body string, headers ...string) servertest.Answer {
	c.Helper()
	answer := servertest.Call(c, method, c.server.URL+path, body, headers...)
	item := c.document.Paths.Value(c.server.Find(chi.NewRouteContext(), method, answer.Request.URL.Path))
	if item == nil {
		c.Fatalf("%s is not described", path)
	}
	route := &routers.Route{Spec: c.document, PathItem: item, Method: method, Operation: item.GetOperation(method)}
	input := &openapi3filter.ResponseValidationInput{
		RequestValidationInput: &openapi3filter.RequestValidationInput{Request: answer.Request, Route: route},
		Status:                 answer.Status, Header: answer.Header, Options: &openapi3filter.Options{IncludeResponseStatus: true},
	}
	if err := openapi3filter.ValidateResponse(c.Context(), input.SetBodyBytes([]byte(answer.Body))); err != nil {
		c.Errorf("the answer to %s is not as described: %.600v", path, err)
	}
	return answer
}

func (c client) get(path string) servertest.Answer {
	c.Helper()
	return c.call(http.MethodGet, path, "")
}

// post sends the media type that curl --data-binary does, which must not make a form of the model.
func (c client) post(path, body string) servertest.Answer {
	c.Helper()
	return c.call(http.MethodPost, path, body, "Content-Type", "application/x-www-form-urlencoded")
}

func TestTheDescriptionListsExactlyTheRoutes(t *testing.T) {
	c := start(t)
	var served, described []string
	err := chi.Walk(c.server, func(method, route string, _ http.Handler, _ ...func(http.Handler) http.Handler) error {
		if strings.HasPrefix(route, "/api/") || route == "/healthz" || route == "/metrics" {
			served = append(served, method+" "+route)
		}
		return nil
	})
	for path, item := range c.document.Paths.Map() {
		for method := range item.Operations() {
			described = append(described, method+" "+path)
		}
	}
	slices.Sort(served)
	if slices.Sort(described); err != nil || !slices.Equal(served, described) {
		t.Errorf("served: %q\ndescribed: %q (%v)", served, described, err)
	}
	for _, path := range []string{"/healthz", "/metrics", "/api/v1/openapi.json"} {
		if answer := c.get(path); answer.Status != http.StatusOK {
			t.Errorf("%s answered %d", path, answer.Status)
		}
	}
}

func TestTheDescriptionListsEveryOptionAndChoice(t *testing.T) {
	c := start(t)
	choices := map[string][]string{"format": export.Names(), "sampler": tune.SamplerNames()}
	for _, field := range pipeline.Fields() {
		choices[field.Name] = field.Choices
	}
	for _, path := range slices.Sorted(maps.Keys(c.document.Paths.Map())) {
		operation := c.document.Paths.Value(path).Post
		if operation == nil {
			continue
		}
		for _, field := range pipeline.Fields() {
			if operation.Parameters.GetByInAndName("query", field.Name) == nil {
				t.Errorf("%s lacks the option %s", path, field.Name)
			}
		}
		for _, parameter := range operation.Parameters {
			p := parameter.Value
			for _, choice := range choices[p.Name] {
				if !slices.Contains(p.Schema.Value.Enum, any(choice)) && !strings.Contains(p.Description, choice) {
					t.Errorf("%s lacks the choice %s", p.Name, choice)
				}
			}
			// The route knows the key, so it is the value that it refuses.
			c.post(path+"?"+p.Name+"=nonsense", knapsack).WantRefusal(t, refusalOf(p.Name), `"nonsense"`)
		}
	}
}

func refusalOf(key string) int {
	if key == "sampler" {
		return http.StatusUnprocessableEntity
	}
	return http.StatusBadRequest
}
