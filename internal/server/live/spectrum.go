package live

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/go-echarts/go-echarts/v2/charts"
	"github.com/go-echarts/go-echarts/v2/opts"

	"quboscope/internal/pipeline"
	"quboscope/internal/runs"
	"quboscope/internal/server/chart"
	"quboscope/internal/tune"
	"quboscope/internal/workspace"
	"quboscope/web/templates/ui"
)

type spectrumQuestion struct {
	workspace.Input
	Group string `json:"group"`
}

type spectrumAnswer struct {
	Chart chart.Options `json:"chart"`
	Note  string        `json:"note"`
}

func (s *Service) spectrum(ctx context.Context, question spectrumQuestion) (answer spectrumAnswer, err error) {
	q, err := s.workspace.QUBO(ctx, question.Input)
	if err != nil {
		return answer, err
	}
	group, err := runs.GroupNamed(q.Conversion, question.Group)
	if err != nil {
		return answer, err
	}
	now := 1.0
	if group != tune.AllGroups {
		now = q.Weights.Groups[group].Float()
	}
	err = s.workspace.Work(ctx, q.Conversion, func(ctx context.Context) error {
		spectrum, err := tune.NewSpectrum(ctx, q, group)
		if err == nil {
			answer = spectrumAnswer{spectrumChart(spectrum, group, now), spectrumNote(spectrum, group, now, weighedApart(q, group))}
		}
		return err
	})
	return answer, err
}

// weighedApart reports whether a penalty of a group has another weight than the group's.
func weighedApart(q *pipeline.QUBO, group int) bool {
	return group != tune.AllGroups && slices.ContainsFunc(q.Groups[group].Penalties, func(position int) bool {
		return q.Weights.Of(q.Layout, position) != q.Weights.Groups[group]
	})
}

// spectrumChart draws each level as a line, with a dot where it stands under the weight in use.
func spectrumChart(spectrum *tune.Spectrum, group int, now float64) chart.Options {
	right, bottom, top, step := spectrumWindow(spectrum, now)
	line := newLines(opts.XAxis{Type: "value", Name: weightName(group), Min: 0, Max: right},
		opts.YAxis{Type: "value", Min: bottom, Max: top, MinInterval: step, MaxInterval: step})
	line.SetGlobalOptions(charts.WithTooltipOpts(opts.Tooltip{Show: opts.Bool(true), Trigger: "item"}))
	for k, level := range slices.Backward(spectrum.Levels) {
		t := trace{id: fmt.Sprint("level:", k), name: "with a penalty", colour: bad, width: 1, opacity: 0.45, dots: true}
		if level.Feasible {
			t.name, t.colour = "solutions", good
		}
		if level.Feasible && k == 0 {
			t.width, t.opacity = 3, 1
		}
		point := func(weight float64, symbol string) opts.LineData {
			return opts.LineData{Name: describeLevel(level), Value: []float64{weight, level.Intercept + level.Slope*weight}, Symbol: symbol}
		}
		t.addTo(line, []opts.LineData{point(0, "none"), point(now, "circle"), point(right, "none")})
	}
	if spectrum.Crossing != nil {
		at := *spectrum.Crossing
		addMarker(line, "crossing", warm, "insideStartBottom", at, opts.LineData{
			Name: fmt.Sprintf("the crossing, at %.4g", at), Value: []float64{at, spectrum.Levels[0].Intercept}, SymbolSize: 11,
		})
	}
	markNow(line, now)
	return chart.OptionsOf(line)
}

// spectrumWindow frames the crossing and the weight in use. It moves in round steps, so that it stands still
// while the dots move.
func spectrumWindow(spectrum *tune.Spectrum, now float64) (right, bottom, top, step float64) {
	// Towards weight 0 the steepest lines plunge, and would flatten all that matters.
	left := now
	right = 1.1 * now
	if spectrum.Crossing != nil {
		left, right = min(left, *spectrum.Crossing/4), max(right, 2**spectrum.Crossing)
	}
	right = roundUp(right)
	floor, ground := math.Inf(1), math.Inf(1)
	for _, level := range spectrum.Levels {
		floor, ground = min(floor, level.Intercept+level.Slope*left), min(ground, level.Intercept+level.Slope*right)
	}
	depth := ground - floor
	if depth == 0 {
		depth = right
	}
	step = roundUp(depth / 2)
	return right, (math.Ceil(floor/step) - 1) * step, math.Ceil((ground+depth)/step) * step, step
}

// roundUp returns the next of 1, 2, 3, 5, 10, 20 and so on, also below 1.
func roundUp(value float64) float64 {
	power := math.Pow(10, math.Floor(math.Log10(value)))
	for _, factor := range []float64{1, 2, 3, 5} {
		if factor*power >= value {
			return factor * power
		}
	}
	return 10 * power
}

func describeLevel(level tune.Level) string {
	energy := fmt.Sprintf("%.6g", level.Intercept)
	if level.Slope > 0 {
		energy += fmt.Sprintf(" + %.6g × weight", level.Slope)
	}
	return fmt.Sprintf("%s, such as %s: energy %s", ui.Count(level.Count, "string"), level.Bits, energy)
}

func spectrumNote(spectrum *tune.Spectrum, group int, now float64, apart bool) string {
	const legend = "Lines with a penalty climb with the weight. "
	name := weightName(group)
	switch {
	case !slices.ContainsFunc(spectrum.Levels, func(l tune.Level) bool { return l.Feasible }):
		return legend + "Every string has a penalty, so the model has no solution."
	case apart:
		return legend + "Here the whole group has one weight, also the constraints that you have weighed apart."
	case spectrum.Blocked:
		return legend + "A string that breaks only other groups is as low as the best solution, whatever this one weighs: raise those."
	case spectrum.Crossing == nil:
		return legend + "None crosses the best solution: here any positive " + name + " is enough."
	case now > *spectrum.Crossing:
		return legend + fmt.Sprintf("The last one crosses the best solution at %.4g. The %s is above that, so the lowest state is a solution.",
			*spectrum.Crossing, name)
	default:
		return legend + fmt.Sprintf("The last one crosses the best solution at %.4g. The %s must be above that, or a lowest state has a penalty.",
			*spectrum.Crossing, name)
	}
}
