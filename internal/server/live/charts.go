package live

import (
	"fmt"

	"github.com/go-echarts/go-echarts/v2/charts"
	"github.com/go-echarts/go-echarts/v2/opts"

	"quboscope/internal/pipeline"
	"quboscope/internal/pipeline/flatzinc"
	"quboscope/internal/runs"
	"quboscope/internal/sampler"
	"quboscope/internal/server/chart"
	"quboscope/internal/tune"
)

// The design tokens that the charts use.
const (
	accent  = "var(--accent)"
	good    = "var(--ok)"
	bad     = "var(--bad)"
	badSoft = "var(--bad-soft)"
	warm    = "var(--series-2)"
	cool    = "var(--series-5)"
	muted   = "var(--muted)"
	ink     = "var(--text)"
)

// trace is a line whose points the page adds as frames arrive.
type trace struct {
	id, name, colour string
	width, opacity   float32
	step, dots       bool
}

func (t trace) addTo(line *charts.Line, data []opts.LineData, more ...charts.SeriesOpts) {
	shape := opts.LineChart{ShowSymbol: opts.Bool(t.dots), Symbol: "circle", SymbolSize: 6}
	if t.step {
		shape.Step = "end"
	}
	style := opts.LineStyle{Color: t.colour, Width: t.width}
	if t.opacity > 0 {
		style.Opacity = opts.Float(t.opacity)
	}
	line.AddSeries(t.name, data, append(more, charts.WithSeriesId(t.id), charts.WithLineChartOpts(shape),
		charts.WithLineStyleOpts(style), charts.WithItemStyleOpts(opts.ItemStyle{Color: t.colour}))...)
}

// newLines starts a chart of traces, with a legend if there are several.
func newLines(x opts.XAxis, y opts.YAxis, traces ...trace) *charts.Line {
	line := charts.NewLine()
	x.NameLocation, x.NameGap, x.SplitLine = "middle", 24, &opts.SplitLine{Show: opts.Bool(false)}
	x.AxisLine = &opts.AxisLine{OnZero: opts.Bool(false)}
	line.SetGlobalOptions(charts.WithXAxisOpts(x), charts.WithYAxisOpts(y),
		charts.WithLegendOpts(opts.Legend{Show: opts.Bool(len(traces) != 1), Icon: "roundRect"}),
		charts.WithTooltipOpts(opts.Tooltip{Show: opts.Bool(true), Trigger: "axis"}))
	for _, t := range traces {
		t.addTo(line, nil)
	}
	return line
}

func percentAxis() opts.YAxis {
	return opts.YAxis{Type: "value", Min: 0, Max: 100, SplitNumber: 2, MinInterval: 50, AxisLabel: &opts.AxisLabel{Formatter: "{value}%"}}
}

// traceCharts returns the charts that suit a sampler and a QUBO.
func traceCharts(q *pipeline.QUBO, run runs.Plan) map[string]chart.Options {
	drawn := map[string]chart.Options{}
	if !run.Sampler.UsesSweeps {
		return drawn
	}
	add := func(id string, y opts.YAxis, traces ...trace) {
		sweeps := opts.XAxis{Type: "value", Name: "sweep", Min: 0, Max: run.Config.Sweeps, SplitNumber: 2, MinInterval: 1}
		if id == "energy" {
			sweeps.SplitNumber = 5
		}
		drawn["trace-"+id] = chart.OptionsOf(newLines(sweeps, y, traces...))
	}
	add("energy", opts.YAxis{Type: "value", Scale: opts.Bool(true), SplitNumber: 4}, energyTraces(run.Config.Reads)...)
	if len(q.Penalties) > 0 && len(q.Objective.Terms) > 0 {
		add("parts", opts.YAxis{Type: "value", Scale: opts.Bool(true), SplitNumber: 2},
			trace{id: "objective", name: objectiveName(q.Conversion), colour: cool, width: 2}, trace{id: "penalty", name: "penalty", colour: bad, width: 2})
	}
	if len(q.Penalties) > 0 {
		add("feasible", percentAxis(), trace{id: "feasible", name: "feasible", colour: good, width: 2})
	}
	switch {
	case run.Sampler.Name == sampler.Tempering:
		drawn["trace-swaps"] = swapChart()
	case run.Sampler.Name == sampler.Quantum:
		add("field", opts.YAxis{Type: "value", SplitNumber: 3}, trace{id: "field", name: "field", colour: warm, width: 2})
	case run.Sampler.UsesBeta:
		add("temperature", opts.YAxis{Type: "log", SplitNumber: 3}, trace{id: "temperature", name: "temperature", colour: warm, width: 2})
	}
	return drawn
}

func energyTraces(reads int) []trace {
	var traces []trace
	for k := range min(reads, runs.FrameTraces) {
		traces = append(traces, trace{id: fmt.Sprint("replica:", k), name: "replicas", colour: muted, width: 1, opacity: 0.4})
	}
	return append(traces, trace{id: "mean", name: "mean", colour: ink, width: 1.5}, trace{id: "best", name: "best so far", colour: accent, width: 2.5, step: true})
}

// objectiveName names the objective's part of the energy.
func objectiveName(c *pipeline.Conversion) string {
	if c.Model.Sense == flatzinc.Maximize {
		return "−objective"
	}
	return "objective"
}

func swapChart() chart.Options {
	rungs := opts.XAxis{Type: "log", Name: "temperature of the rung", Inverse: opts.Bool(true), Min: "dataMin", Max: "dataMax"}
	return chart.OptionsOf(newLines(rungs, percentAxis(), trace{id: "swaps", name: "accepted", colour: warm, width: 2, dots: true}))
}

// shareTraces are the feasible share and, where there is an objective, the optimal one.
func shareTraces(c *pipeline.Conversion) []trace {
	traces := []trace{{id: "feasible", name: "feasible", colour: good, width: 2, dots: true}}
	if c.Model.Sense != flatzinc.Satisfy {
		traces = append(traces, trace{id: "optimal", name: "optimal", colour: accent, width: 2, dots: true})
	}
	return traces
}

func sweepChart(c *pipeline.Conversion, group int) chart.Options {
	line := newLines(opts.XAxis{Type: "log", Name: weightName(group)}, percentAxis(), shareTraces(c)...)
	line.Legend.Show = opts.Bool(true)
	markNow(line, nil)
	return chart.OptionsOf(line)
}

func tuningChart(c *pipeline.Conversion) chart.Options {
	line := newLines(opts.XAxis{Type: "value", Name: "trial", Min: 1, MinInterval: 1}, percentAxis(), shareTraces(c)...)
	line.Legend.Show = opts.Bool(true)
	return chart.OptionsOf(line)
}

func weightName(group int) string {
	if group == tune.AllGroups {
		return "factor on all weights"
	}
	return "weight"
}

// addMarker adds an upright line. Its series has no name, and so stays out of the legend.
func addMarker(line *charts.Line, id, colour, labelPosition string, at any, points ...opts.LineData) {
	trace{id: id, colour: colour, dots: true}.addTo(line, points,
		charts.WithMarkLineNameXAxisItemOpts(opts.MarkLineNameXAxisItem{Name: id, XAxis: at}),
		charts.WithMarkLineStyleOpts(opts.MarkLineStyle{
			Symbol: []string{"none", "none"}, LineStyle: &opts.LineStyle{Color: colour, Type: "dashed"},
			Label: &opts.Label{Show: opts.Bool(true), Formatter: "{b}", Position: labelPosition, Color: colour},
		}))
}

// markNow adds the line of the weight in use.
func markNow(line *charts.Line, weight any) { addMarker(line, "now", ink, "end", weight) }
