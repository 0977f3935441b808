package api

import (
	"net/http"
	"strings"
	"unicode/utf8"

	"github.com/go-chi/chi/v5"

	"quboscope/internal/export"
	"quboscope/internal/plaintext"
	"quboscope/internal/server/reply"
)

// saveLink takes what convert takes, and refuses what it refuses.
func (a *api) saveLink(w http.ResponseWriter, r *http.Request) error {
	read, err := readRequest(r, "format")
	if err != nil {
		return err
	}
	if _, err := export.Lookup(read.value("format")); err != nil {
		return err
	}
	// A link holds text, so a file in another encoding is stored as it was read.
	if !utf8.ValidString(read.Source) || strings.ContainsRune(read.Source, 0) {
		read.Source = plaintext.Decode([]byte(read.Source))
	}
	if _, err := a.Workspace.QUBO(r.Context(), read.Input); err != nil {
		return err
	}
	saved, err := a.Links.Save(r.Context(), read.Input, nil)
	if err != nil {
		return err
	}
	return reply.JSON(w, saved)
}

func (a *api) openLink(w http.ResponseWriter, r *http.Request) error {
	link, err := a.Links.Open(r.Context(), chi.URLParam(r, "id"))
	if err != nil {
		return err
	}
	return reply.JSON(w, link)
}
