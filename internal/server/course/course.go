// Package course serves the lessons, and checks their tasks as a student works.
package course

import (
	"context"
	"encoding/csv"
	"net/http"
	"strconv"

	"github.com/a-h/templ"
	"github.com/go-chi/chi/v5"

	"quboscope/internal/fault"
	"quboscope/internal/lessons"
	"quboscope/internal/server/reply"
	"quboscope/internal/workspace"
	view "quboscope/web/templates/lessons"
	"quboscope/web/templates/ui"
)

// Routes are the lessons' handlers.
type Routes struct {
	Workspace *workspace.Workspace
}

// Mount adds the routes.
func (h Routes) Mount(r chi.Router) {
	r.Method(http.MethodGet, "/lessons", page(view.Index))
	r.Method(http.MethodGet, view.PlanPath, page(view.Plan))
	r.Method(http.MethodGet, view.SamplesPath, reply.Handler(sampleFile))
	r.Method(http.MethodGet, "/lessons/{id}", reply.Handler(partPage))
	r.Method(http.MethodGet, "/lessons/{id}/{part}", reply.Handler(partPage))
	r.Method(http.MethodPost, "/lessons/{id}/{part}", reply.Question(h.check))
}

func page(content func() templ.Component) reply.Handler {
	return func(w http.ResponseWriter, r *http.Request) error { return reply.HTML(w, r, http.StatusOK, content()) }
}

// partOf returns the part that a request's address names, or nil. A lesson's own address stands for its first part.
func partOf(ctx context.Context) *lessons.Part {
	number := 1
	if text := chi.URLParamFromCtx(ctx, "part"); text != "" {
		number, _ = strconv.Atoi(text) // no part has the number 0
	}
	return lessons.Find(chi.URLParamFromCtx(ctx, "id"), number)
}

func partPage(w http.ResponseWriter, r *http.Request) error {
	part := partOf(r.Context())
	if part == nil {
		return reply.HTML(w, r, http.StatusNotFound, ui.ErrorPage("There is no such lesson", "“Lessons”, at the top of this page, lists them all."))
	}
	return reply.HTML(w, r, http.StatusOK, view.Page(part))
}

func sampleFile(w http.ResponseWriter, _ *http.Request) error {
	w.Header().Set("Content-Type", "text/csv; charset=utf-8")
	_ = csv.NewWriter(w).WriteAll(lessons.SampleFile()) // It fails only when the caller has left.
	return nil
}

// attempt is what the page's script sends.
type attempt struct {
	workspace.Input
	Bits    []string `json:"bits"` // the names of those that are set
	Answer  string   `json:"answer"`
	Samples string   `json:"samples"`
}

type verdict struct {
	lessons.Outcome
	Board string `json:"board,omitempty"` // HTML
}

func (h Routes) check(ctx context.Context, sent attempt) (answer verdict, err error) {
	part := partOf(ctx)
	if part == nil {
		return answer, fault.New(fault.NotFound, "there is no such lesson; reload the page")
	}
	q, err := h.Workspace.QUBO(ctx, sent.Input)
	if err != nil {
		return answer, err
	}
	err = h.Workspace.Work(ctx, q.Conversion, func(ctx context.Context) error {
		state := part.State(q, sent.Bits)
		answer.Outcome = part.Check(ctx, lessons.Attempt{QUBO: q, State: state, Answer: sent.Answer, Samples: sent.Samples})
		if part.Tool != lessons.Board {
			return ctx.Err() // a run that was cut short says nothing
		}
		board, err := templ.ToGoHTML(ctx, view.Board(q, state, !part.Settles))
		answer.Board = string(board)
		return err
	})
	return answer, err
}
