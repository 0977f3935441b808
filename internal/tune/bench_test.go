package tune

import (
	"encoding/json"
	"maps"
	"slices"
	"testing"
	"time"

	"quboscope/internal/pipeline"
	"quboscope/internal/testenv"
)

type corpusModel struct {
	name    string
	optimum *int64 // nil for satisfy
}

func corpusModels(t testing.TB) []corpusModel {
	t.Helper()
	var expected map[string]struct{ Optimum *int64 }
	if err := json.Unmarshal(testenv.Read(t, testenv.Corpus(t, "expected.json")), &expected); err != nil {
		t.Fatal(err)
	}
	var models []corpusModel
	for _, name := range slices.Sorted(maps.Keys(expected)) {
		models = append(models, corpusModel{name, expected[name].Optimum})
	}
	return models
}

// BenchmarkCorpus prints each model's share of optimal reads under proven and tuned weights, the time to tune,
// and how the default solve fares on one thread in 2 s: the seeds of 10 that reach the optimum, and their median and longest time.
func BenchmarkCorpus(b *testing.B) {
	for _, model := range corpusModels(b) {
		b.Run(model.name, func(b *testing.B) {
			c := corpus(b, model.name)
			for b.Loop() {
				reportSolving(b, c, model.optimum)
				began := time.Now()
				tuned := weigh(b, c, "weights", "tuned")
				b.ReportMetric(milliseconds(began), "tune-ms")
				b.ReportMetric(100*optimalShare(b, tuned, model.optimum), "%optimal-tuned")
				b.ReportMetric(100*optimalShare(b, weigh(b, c), model.optimum), "%optimal-proven")
			}
			b.ReportMetric(0, "ns/op")
		})
	}
}

func reportSolving(b *testing.B, c *pipeline.Conversion, optimum *int64) {
	b.Helper()
	const seeds = 10
	var times []float64
	solved := 0
	for seed := range uint64(seeds) {
		began := time.Now()
		if reach(b, c, Solving{Limits: pipeline.DefaultLimits(), Seed: seed, Budget: 2 * time.Second}, optimum) {
			solved++
		}
		times = append(times, milliseconds(began))
	}
	slices.Sort(times)
	b.ReportMetric(float64(solved), "seeds-solved")
	b.ReportMetric(times[seeds/2], "median-solve-ms")
	b.ReportMetric(times[seeds-1], "longest-solve-ms")
}

func milliseconds(since time.Time) float64 { return time.Since(since).Seconds() * 1000 }
