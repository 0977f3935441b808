package tune

import (
	"context"
	"errors"
	"math"
	"slices"
	"testing"

	"quboscope/internal/pipeline"
	"quboscope/internal/pipeline/penalty"
)

func TestTheLadderRises(t *testing.T) {
	for r := lowestRung; r < highestRung; r++ {
		parsed, err := penalty.ParseWeight(r.weight().String())
		if err != nil || parsed != r.weight() || !r.weight().Less((r + 1).weight()) || rungAbove(r.weight().Float()) != r+1 {
			t.Fatalf("rung %d is %+v, and parses as %+v (%v)", r, r.weight(), parsed, err)
		}
	}
}

func TestTuningBeatsProvenWeightsOnAnyThreads(t *testing.T) {
	c := corpus(t, "facility_location")
	var rounds []Round
	weights, err := Tune(t.Context(), c, Tuning{Threads: 1, Progress: func(r Round) { rounds = append(rounds, r) }})
	tuned := weigh(t, c, "weights", "tuned")
	if err != nil || !slices.Equal(weights, tuned.Weights.Groups) {
		t.Fatalf("one thread gives %v (%v), and all give %v", weights, err, tuned.Weights.Groups)
	}
	if !slices.ContainsFunc(rounds, func(r Round) bool { return slices.Equal(r.Weights, weights) }) {
		t.Errorf("no round shows the result %v", weights)
	}
	optimum := new(int64(114))
	if with, without := optimalShare(t, tuned, optimum), optimalShare(t, weigh(t, c), optimum); with <= 2*without {
		t.Errorf("the optimal share is %v tuned, and %v proven", with, without)
	}
}

// optimalShare anneals as a plain annealer would, with a seed that tuning does not use.
func optimalShare(t testing.TB, q *pipeline.QUBO, optimum *int64) float64 {
	t.Helper()
	run := annealing{reads: 1024, sweeps: plainSweeps, seed: math.MaxUint32}
	readings, err := run.anneal(t.Context(), q)
	if err != nil {
		t.Fatal(err)
	}
	known := &Evidence{Solved: optimum != nil}
	if known.Solved {
		known.Cost = q.Cost(*optimum)
	}
	return float64(sharesOf(q.Conversion, readings, known).Optimal) / float64(run.reads)
}

func TestTuningStopsWithItsContext(t *testing.T) {
	ctx, stop := context.WithCancel(t.Context())
	rounds := 0
	_, err := Tune(ctx, corpus(t, "tsp"), Tuning{Progress: func(Round) { rounds++; stop() }})
	if !errors.Is(err, context.Canceled) || rounds != 1 {
		t.Errorf("got %v after %d rounds", err, rounds)
	}
}

func TestASweepRisesToFeasibility(t *testing.T) {
	c := convert(t, knapsack)
	for _, group := range []int{0, AllGroups} {
		var points []Point
		if err := Sweep(t.Context(), weigh(t, c, "weights", "0.5"), investigate(t, c), group, 1, func(p Point) { points = append(points, p) }); err != nil {
			t.Fatal(err)
		}
		first, last := points[0], points[len(points)-1]
		if last.Number != last.Of || first.Weight >= last.Weight || first.Shares.Feasible > 10 || last.Shares.Feasible < 200 ||
			!slices.ContainsFunc(points, func(p Point) bool { return p.Shares.Optimal > last.Shares.Optimal }) {
			t.Errorf("group %d: %+v", group, points)
		}
	}
}

func TestTheCrossingPartsLowWeightsFromSafeOnes(t *testing.T) {
	crossings := 0
	for c, truth := range smallModels(t, 500, 10) {
		if len(c.Groups) == 0 || !truth.Satisfiable() {
			continue
		}
		q := weigh(t, c, "weights", "0.5")
		for _, group := range []int{0, AllGroups} {
			spectrum, err := NewSpectrum(t.Context(), q, group)
			if err != nil {
				t.Fatal(err)
			}
			if spectrum.Crossing != nil {
				crossings++
			}
			for _, at := range []rung{-10, -3, 0, 2, 5, 10, 15} {
				checkSpectrumAt(t, q, group, spectrum, at.weight(), float64(c.Cost(truth.Optimum)))
			}
		}
	}
	if crossings < 5 {
		t.Errorf("only %d spectra have a crossing", crossings)
	}
}

func checkSpectrumAt(t *testing.T, q *pipeline.QUBO, group int, spectrum *Spectrum, weight penalty.Weight, optimum float64) {
	t.Helper()
	const rounding = 1e-9
	varied, _ := vary(q, group, weight)
	lowest, drawn, undercut := math.Inf(1), math.Inf(1), false
	for _, x := range allStates(len(q.Bits)) {
		energy := float64(varied.Matrix.Energy(x)) / float64(varied.Scale)
		lowest, undercut = min(lowest, energy), undercut || energy <= optimum && layersOf(q.Conversion, x).broken > 0
	}
	for _, level := range spectrum.Levels {
		drawn = min(drawn, level.at(weight.Float()))
	}
	foretold := spectrum.Blocked || spectrum.Crossing != nil && weight.Float() <= *spectrum.Crossing+rounding
	if math.Abs(lowest-drawn) > rounding || undercut != foretold {
		t.Fatalf("group %d at %s: lowest %v, undercut %v, but the spectrum is %+v\n%s", group, weight, lowest, undercut, spectrum, q.Model.Text)
	}
}

func TestASpectrumRefusesManyBitsAndUnknownGroups(t *testing.T) {
	if _, err := NewSpectrum(t.Context(), weigh(t, corpus(t, "queens_8")), 0); err == nil {
		t.Error("64 bits are accepted")
	}
	if _, err := NewSpectrum(t.Context(), weigh(t, convert(t, knapsack)), 5); err == nil {
		t.Error("group 5 is accepted")
	}
}
