// Package reply reads requests and writes answers, the same way for every route.
package reply

import (
	"bytes"
	"encoding/json"
	"net/http"

	"github.com/a-h/templ"
)

// Handler is a route that returns its error, which is answered by [Error].
type Handler func(w http.ResponseWriter, r *http.Request) error

func (h Handler) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	if err := h(w, r); err != nil {
		Error(w, r, err)
	}
}

// JSON answers 200 with a value. Nothing is written if it cannot be encoded.
func JSON(w http.ResponseWriter, value any) error { return jsonWithStatus(w, http.StatusOK, value) }

// HTML answers with a page or a fragment. Nothing is written if it cannot be rendered.
func HTML(w http.ResponseWriter, r *http.Request, status int, component templ.Component) error {
	var page bytes.Buffer
	if err := component.Render(r.Context(), &page); err != nil {
		return err
	}
	send(w, status, "text/html; charset=utf-8", page.Bytes())
	return nil
}

func jsonWithStatus(w http.ResponseWriter, status int, value any) error {
	body, err := json.Marshal(value)
	if err != nil {
		return err
	}
	send(w, status, "application/json", append(body, '\n'))
	return nil
}

func send(w http.ResponseWriter, status int, mediaType string, body []byte) {
	w.Header().Set("Content-Type", mediaType)
	w.WriteHeader(status)
	_, _ = w.Write(body) // It fails only when the caller has left.
}
