package api

import (
	"net/http"

	"github.com/go-chi/chi/v5"

	"quboscope/internal/export"
	"quboscope/internal/server/reply"
)

// saveLink takes what convert takes, and refuses what it refuses.
func (a Routes) saveLink(w http.ResponseWriter, r *http.Request) error {
	read, err := readRequest(r, "format")
	if err != nil {
		return err
	}
	if _, err := export.Lookup(read.value("format")); err != nil {
		return err
	}
	in := read.AsText()
	if _, err := a.Workspace.QUBO(r.Context(), in); err != nil {
		return err
	}
	saved, err := a.Links.Save(r.Context(), in, nil)
	if err != nil {
		return err
	}
	return reply.JSON(w, saved)
}

func (a Routes) openLink(w http.ResponseWriter, r *http.Request) error {
	link, err := a.Links.Open(r.Context(), chi.URLParam(r, "id"))
	if err != nil {
		return err
	}
	return reply.JSON(w, link)
}
