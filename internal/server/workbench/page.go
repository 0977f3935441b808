package workbench

import (
	"fmt"
	"net/http"

	"github.com/go-chi/chi/v5"

	"quboscope/examples"
	"quboscope/internal/fault"
	"quboscope/internal/server/reply"
	"quboscope/web/templates/ui"
	view "quboscope/web/templates/workbench"
)

var frontPage = reply.Kept(view.Page(view.Start{State: view.StateOf(examples.Default()), PrefersDraft: true}))

// page opens on the example that the query names, or else on the person's draft or the default example.
func (h Routes) page(w http.ResponseWriter, r *http.Request) error {
	id := r.URL.Query().Get("example")
	if id == "" {
		return reply.HTML(w, r, http.StatusOK, frontPage)
	}
	found, exists := examples.Find(id)
	if !exists {
		message := fmt.Sprintf("No example is called %.60q. The gallery lists them all.", id)
		return reply.HTML(w, r, http.StatusNotFound, ui.ErrorPage("There is no such example", message))
	}
	return reply.HTML(w, r, http.StatusOK, view.Page(view.Start{State: view.StateOf(found)}))
}

func example(w http.ResponseWriter, r *http.Request) error {
	found, exists := examples.Find(chi.URLParam(r, "id"))
	if !exists {
		return fault.New(fault.NotFound, "there is no such example; reload the page for the current list")
	}
	return reply.JSON(w, view.StateOf(found))
}
