package workbench

import (
	"context"
	"net/http"
	"net/url"

	"github.com/a-h/templ"

	"quboscope/internal/pipeline"
	"quboscope/internal/server/reply"
	"quboscope/internal/server/workbench/heatmap"
	"quboscope/internal/workspace"
	"quboscope/web/templates/ui"
	view "quboscope/web/templates/workbench"
)

// mostReported keeps a report to what a person might print.
const mostReported = 100

// report is a page to print. Its query holds the options and the key of a source that the page has sent.
func (h Routes) report(w http.ResponseWriter, r *http.Request) error {
	page, err := h.reportOn(r.Context(), r.URL.Query())
	if err != nil {
		problem := reply.ProblemOf(r.Context(), err)
		if problem.Status == http.StatusGone {
			problem.Error = "The server no longer holds this model. Open the report again from the workbench's Download menu."
		}
		return reply.HTML(w, r, problem.Status, ui.ErrorPage("There is no report", problem.Error))
	}
	return reply.HTML(w, r, http.StatusOK, page)
}

func (h Routes) reportOn(ctx context.Context, query url.Values) (templ.Component, error) {
	key := query.Get("key")
	query.Del("key")
	options, err := pipeline.ParseOptions(query)
	if err != nil {
		return nil, err
	}
	return examineWeighed(ctx, h.Workspace, workspace.Input{Key: key, Options: options}, func(q *pipeline.QUBO) (templ.Component, error) {
		report, err := newReport(q)
		report.Options = options
		return view.ReportPage(report), err
	})
}

func newReport(q *pipeline.QUBO) (report view.Report, err error) {
	whole := heatmap.Subject{Conversion: q.Conversion, Layer: q.Matrix.Layer, Reach: q.Matrix.Largest()}
	report = view.Report{QUBO: q, Picture: heatmap.Draw(whole, heatmap.NewGrid(heatmap.Region{}, len(q.Bits), 0))}
	if q.Profile == pipeline.Adopted {
		return report, nil
	}
	if report.Proofs, err = q.Proofs(); err != nil {
		report.Proofs = nil // lower weights of the user's may fit where the proven ones overflow
	}
	last := len(q.Model.Constraints) + 1
	for position := 0; position <= last; position++ {
		if position > mostReported && position < last {
			report.LeftOut, position = last-position, last
		}
		at := stepAt(q.Model, position)
		e, err := expand(q.Conversion, at)
		if err != nil {
			return report, err
		}
		report.Steps = append(report.Steps, view.ReportStep{Item: at.item, Expansion: e})
	}
	return report, nil
}
