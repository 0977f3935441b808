// Package gallery serves the page of examples, each with a small picture of its matrix.
package gallery

import (
	"context"
	"fmt"
	"net/http"
	"sync"

	"quboscope/examples"
	"quboscope/internal/pipeline"
	"quboscope/internal/qubo"
	"quboscope/internal/server/reply"
	"quboscope/internal/server/workbench/heatmap"
	view "quboscope/web/templates/gallery"
)

// Page answers with the gallery.
func Page(w http.ResponseWriter, r *http.Request) error {
	list, err := exhibits()
	if err != nil {
		return err
	}
	return reply.HTML(w, r, http.StatusOK, view.Page(list))
}

var exhibits = sync.OnceValues(func() ([]view.Exhibit, error) {
	var list []view.Exhibit
	for _, example := range examples.All() {
		conversion, err := pipeline.Convert(context.Background(), []byte(example.FlatZinc), pipeline.Options{}, pipeline.DefaultLimits())
		if err != nil {
			return nil, err
		}
		q, err := conversion.Weigh(pipeline.Options{})
		if err != nil {
			return nil, err
		}
		list = append(list, view.Exhibit{Example: example, Bits: q.Matrix.Bits, Couplers: q.Matrix.Couplers(), Picture: picture(q.Matrix)})
	}
	return list, nil
})

// picture draws the matrix in two shades for each sign.
func picture(matrix *qubo.Matrix) view.Picture {
	const mostCells, mostParted = 64, 20
	grid, reach := heatmap.NewGrid(heatmap.Region{}, matrix.Bits, mostCells), matrix.Largest()
	drawn := view.Picture{Side: grid.Side}
	outline := "h1v1h-1z"
	if grid.Side <= mostParted {
		outline = "m.04 .04h.92v.92h-.92z" // leaves a gap between the cells
	}
	for at, cell := range grid.Cells(matrix.Layer) {
		square := fmt.Sprintf("M%d %d%s", at%grid.Side, at/grid.Side, outline)
		switch q := cell.Strongest; {
		case 2*q < -reach:
			drawn.Low += square
		case q < 0:
			drawn.Less += square
		case 2*q > reach:
			drawn.High += square
		case q > 0:
			drawn.More += square
		}
	}
	return drawn
}
