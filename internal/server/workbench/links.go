package workbench

import (
	"context"
	"encoding/json"
	"net/http"

	"github.com/go-chi/chi/v5"

	"quboscope/internal/pipeline"
	"quboscope/internal/server/reply"
	"quboscope/internal/server/share"
	"quboscope/internal/workspace"
	view "quboscope/web/templates/workbench"
)

type linkQuestion struct {
	workspace.Input
	// Page is the rest of the script's state.
	Page json.RawMessage `json:"page"`
}

func (h Routes) saveLink(ctx context.Context, asked linkQuestion) (share.Saved, error) {
	return h.Links.Save(ctx, asked.Input, asked.Page)
}

// openLink serves the workbench as it was shared.
func (h Routes) openLink(w http.ResponseWriter, r *http.Request) error {
	link, err := h.Links.Open(r.Context(), chi.URLParam(r, "id"))
	if err != nil {
		problem := reply.ProblemOf(r.Context(), err)
		return reply.HTML(w, r, problem.Status, view.UnopenedLink(problem))
	}
	return reply.HTML(w, r, http.StatusOK, view.Page(view.Start{
		State: view.State{Source: link.Source, Options: link.Options}, Shared: link.Page, Fingerprint: link.Fingerprint,
	}))
}

// fingerprint lets the page tell whether a link's model still converts as it did for the sender.
func (h Routes) fingerprint(ctx context.Context, in workspace.Input) (plainText, error) {
	return examineWeighed(ctx, h.Workspace, in, func(q *pipeline.QUBO) (plainText, error) {
		return plainText{share.Fingerprint(q)}, nil
	})
}
