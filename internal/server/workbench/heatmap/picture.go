package heatmap

import (
	"math"

	"github.com/go-echarts/go-echarts/v2/charts"
	"github.com/go-echarts/go-echarts/v2/opts"

	"quboscope/internal/pipeline"
	"quboscope/internal/qubo"
	"quboscope/internal/server/chart"
	"quboscope/web/templates/ui"
)

// Subject is what to picture.
type Subject struct {
	Conversion *pipeline.Conversion
	Layer      qubo.Layer
	// Progress, if set, shows the layer as far as a walk through the model has come.
	Progress *Progress
	// Reach is the size of coefficient that gets the strongest colour.
	Reach       int64
	Logarithmic bool
}

// Progress leaves out each cell that none of its layers has reached, and fades those that only earlier ones have.
type Progress struct{ Earlier, Fresh []qubo.Layer }

// Picture is a heatmap for the page. Each point of its series is [column, row, shade from −1 to 1, coefficient as text].
type Picture struct {
	Grid    Grid          `json:"grid"`
	Bits    int           `json:"bits"`
	Rows    Axis          `json:"rows"`
	Columns Axis          `json:"columns"`
	Options chart.Options `json:"options"`
}

const (
	// palestShade keeps the smallest coefficient apart from an empty cell.
	palestShade = 0.14
	// sparsestStrength keeps a lone term visible in a cell that stands for many.
	sparsestStrength = 0.35
	fadedOpacity     = 0.3
	// mostOutlined is the side up to which cells have room for a gap between them.
	mostOutlined = 48
)

// Draw pictures a subject on a grid, or on a coarser one if it is dense.
func Draw(s Subject, g Grid) Picture {
	g, cells := g.fit(s.Layer, len(s.Conversion.Bits))
	picture := Picture{
		Grid: g, Bits: len(s.Conversion.Bits),
		Rows: newAxis(s.Conversion, g, g.Row), Columns: newAxis(s.Conversion, g, g.Column),
	}
	plot := charts.NewHeatMap()
	plot.SetGlobalOptions(
		charts.WithXAxisOpts(opts.XAxis{Type: "category", Data: picture.Columns.labels, Position: "top"}),
		charts.WithYAxisOpts(opts.YAxis{Type: "category", Data: picture.Rows.labels, Inverse: opts.Bool(true)}),
	)
	style := opts.ItemStyle{}
	if g.Side <= mostOutlined {
		style = opts.ItemStyle{BorderColor: "var(--surface)", BorderWidth: 1}
	}
	fresh, faded := s.points(g, cells)
	plot.AddSeries("coefficients", fresh, charts.WithItemStyleOpts(style))
	style.Opacity = opts.Float(fadedOpacity)
	plot.AddSeries("earlier", faded, charts.WithItemStyleOpts(style))

	picture.Options = chart.OptionsOf(plot)
	delete(picture.Options, "legend")
	delete(picture.Options, "tooltip")
	// The library's own type would drop a zero and round a large bound.
	picture.Options["visualMap"] = map[string]any{
		"min": -1, "max": 1, "dimension": 2, "hoverLink": false, "text": []string{ui.Number(s.Reach), ui.Number(-s.Reach)},
		"inRange": map[string]any{"color": []string{
			"var(--heat-low)", "var(--heat-less)", "var(--heat-zero)", "var(--heat-more)", "var(--heat-high)",
		}},
	}
	return picture
}

func (s Subject) points(g Grid, cells []Cell) (fresh, faded []opts.HeatMapData) {
	touched, reached := cells, cells
	if s.Progress != nil {
		touched, reached = g.Cells(s.Progress.Fresh...), g.Cells(s.Progress.Earlier...)
	}
	fresh, faded = []opts.HeatMapData{}, []opts.HeatMapData{}
	fullest := fullestOffDiagonal(g, cells)
	for at, cell := range cells {
		if cell.Terms == 0 {
			continue
		}
		shade := s.shade(cell.Strongest, min(1, float64(cell.Terms)/float64(fullest)))
		point := opts.HeatMapData{Value: [4]any{at % g.Side, at / g.Side, shade, ui.Number(cell.Strongest)}}
		if touched[at].Terms > 0 {
			fresh = append(fresh, point)
		} else if reached[at].Terms > 0 {
			faded = append(faded, point)
		}
	}
	return fresh, faded
}

// fullestOffDiagonal returns the most terms in a cell. It passes over the diagonal, which encodings fill to the brim.
func fullestOffDiagonal(g Grid, cells []Cell) int {
	fullest := 1
	for at, cell := range cells {
		if distance := g.Column - g.Row + (at%g.Side-at/g.Side)*g.Block; distance >= 2*g.Block {
			fullest = max(fullest, cell.Terms)
		}
	}
	return fullest
}

// shade places a coefficient that is not 0 on the colour scale. A cell that is less full than others is paler,
// or else a large matrix of equal coefficients would be one flat colour.
func (s Subject) shade(q int64, fullness float64) float64 {
	value, reach := float64(size(q)), float64(max(s.Reach, size(q)))
	if s.Logarithmic {
		value, reach = math.Log1p(value), math.Log1p(reach)
	}
	strength := value / reach * (sparsestStrength + (1-sparsestStrength)*fullness)
	const digits = 1000
	return math.Copysign(math.Round(digits*(palestShade+(1-palestShade)*strength))/digits, float64(q))
}
