package live

import (
	"github.com/go-echarts/go-echarts/v2/charts"
	"github.com/go-echarts/go-echarts/v2/opts"

	"quboscope/internal/pipeline"
	"quboscope/internal/server/chart"
)

const mostBins = 40

// bin counts the reads of a range of energies. An open one takes all that lie higher.
type bin struct {
	from, to         int64
	open             bool
	feasible, broken int
}

// binsOf cuts the energies of ranked readings into bins of one width. A few reads that lie far above the others
// share an open bin, so that they do not squeeze the rest into one bar.
func binsOf(ranked []reading) []bin {
	if len(ranked) == 0 {
		return nil
	}
	lowest := ranked[0].energy
	// The height of an energy fits 64 bits only without a sign.
	height := func(r reading) uint64 { return uint64(r.energy) - uint64(lowest) }
	var step uint64
	for _, r := range ranked {
		step = gcd(step, height(r))
	}
	step = max(step, 1)
	const bulk, outlying = 0.9, 4
	top := height(ranked[len(ranked)-1])
	if most := height(ranked[int(bulk*float64(len(ranked)-1))]); top/step >= mostBins && most < top/outlying {
		top = most
	}
	width := (top/step/mostBins + 1) * step
	bins := make([]bin, top/width+1, top/width+2)
	for k := range bins {
		from := uint64(k) * width
		bins[k].from, bins[k].to = lowest+int64(from), lowest+int64(from+min(width-step, top-from))
	}
	for _, r := range ranked {
		if height(r) > top && !bins[len(bins)-1].open {
			bins = append(bins, bin{from: r.energy, open: true})
		}
		at := &bins[len(bins)-1]
		if !at.open {
			at = &bins[height(r)/width]
		}
		if r.broken == 0 {
			at.feasible += r.count
		} else {
			at.broken += r.count
		}
	}
	return bins
}

func gcd(a, b uint64) uint64 {
	for b != 0 {
		a, b = b, a%b
	}
	return a
}

func histogram(q *pipeline.QUBO, ranked []reading) chart.Options {
	var labels []string
	var feasible, broken []opts.BarData
	for _, b := range binsOf(ranked) {
		label := energyText(q, b.from)
		name := "energy " + label
		if b.open {
			label, name = "≥ "+label, name+" or more"
		} else if b.to > b.from {
			name += " to " + energyText(q, b.to)
		}
		labels = append(labels, label)
		feasible, broken = append(feasible, barOf(name, b.feasible)), append(broken, barOf(name, b.broken))
	}
	bare := q.Profile == pipeline.Adopted
	bar := charts.NewBar()
	bar.SetGlobalOptions(
		charts.WithXAxisOpts(opts.XAxis{Type: "category", Name: "energy (lower is better)", NameLocation: "middle", NameGap: 26}),
		charts.WithYAxisOpts(opts.YAxis{Type: "value", Name: "reads", MinInterval: 1, SplitNumber: 3}),
		charts.WithLegendOpts(opts.Legend{Show: opts.Bool(!bare)}),
		charts.WithTooltipOpts(opts.Tooltip{Show: opts.Bool(true), Trigger: "axis"}))
	stacked := opts.BarChart{Stack: "reads", BarCategoryGap: "12%"}
	if len(labels) < 5 {
		stacked.BarWidth = "48"
	}
	bar.SetXAxis(labels)
	if bare {
		bar.AddSeries("reads", feasible, charts.WithBarChartOpts(stacked), charts.WithItemStyleOpts(opts.ItemStyle{Color: accent}))
		return chart.OptionsOf(bar)
	}
	// Solid against hollow tells the two apart without their hues.
	bar.AddSeries("feasible", feasible, charts.WithBarChartOpts(stacked), charts.WithItemStyleOpts(opts.ItemStyle{Color: good}))
	bar.AddSeries("breaks a constraint", broken, charts.WithBarChartOpts(stacked),
		charts.WithItemStyleOpts(opts.ItemStyle{Color: badSoft, BorderColor: bad, BorderWidth: 1.5}))
	return chart.OptionsOf(bar)
}

// barOf leaves an empty bar without a value, or its border would show.
func barOf(name string, reads int) opts.BarData {
	if reads == 0 {
		return opts.BarData{Name: name}
	}
	return opts.BarData{Name: name, Value: reads}
}
