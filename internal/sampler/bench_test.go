package sampler

import (
	"math"
	"math/rand/v2"
	"testing"
	"time"

	"quboscope/internal/qubo"
	"quboscope/internal/sampler/lanes"
	"quboscope/internal/sampler/samplertest"
)

type instance struct {
	name   string
	matrix *qubo.Matrix
	config Config
}

func instances() []instance {
	schedule := func(hot, cold float64) Config {
		return Config{Reads: 64, Sweeps: 500, BetaHot: hot, BetaCold: cold, Threads: 1}
	}
	return []instance{
		{"cut_800", samplertest.Cut(1, 800, 19176), schedule(0.01, 5)},
		{"cut_2000", samplertest.Cut(1, 2000, 19990), schedule(0.02, 5)},
		{"torus_10000", samplertest.Torus(1, 100), schedule(0.17, 5)},
		{"dense_500", samplertest.Random(1, 500, 1, 100), schedule(1e-4, 1)},
		{"queens_32", samplertest.Queens(32), schedule(0.05, 10)},
	}
}

// plainAnneal is the baseline: one replica at a time, with local fields, skipping rises that are never taken.
func plainAnneal(m *qubo.Matrix, c Config) []Sample {
	graph, source, samples := qubo.NewGraph(m), rand.NewPCG(1, 2), make([]Sample, c.Reads)
	for read := range samples {
		start := make(qubo.State, m.Bits)
		for i := range start {
			start[i] = uint8(source.Uint64() >> 63)
		}
		w := qubo.NewWalker(m, graph, start)
		for sweep := range c.Sweeps {
			beta := c.BetaHot * math.Pow(c.BetaCold/c.BetaHot, float64(sweep)/float64(c.Sweeps-1))
			never := int64(40 / beta)
			for i := range start {
				rise := w.Rise(i)
				if rise <= 0 || rise < never && float64(source.Uint64()>>11)*0x1p-53 < math.Exp(-beta*float64(rise)) {
					w.Flip(i)
				}
			}
		}
		samples[read] = Sample{w.State, w.Energy}
	}
	return samples
}

func meanEnergy(samples []Sample) (mean float64) {
	for _, s := range samples {
		mean += float64(s.Energy) / float64(len(samples))
	}
	return mean
}

// fastest times a function in each round of a benchmark. The least time is the one that other programs disturbed least.
func fastest(b *testing.B, run func()) (seconds float64) {
	seconds = math.Inf(1)
	for b.Loop() {
		began := time.Now()
		run()
		seconds = min(seconds, time.Since(began).Seconds())
	}
	b.ReportMetric(1000*seconds, "least-ms")
	return seconds
}

// BenchmarkAnneal compares each kernel with the plain baseline, on one core and one schedule.
func BenchmarkAnneal(b *testing.B) {
	for _, in := range instances() {
		var plain float64
		var samples []Sample
		b.Run(in.name+"/plain", func(b *testing.B) {
			plain = fastest(b, func() { samples = plainAnneal(in.matrix, in.config) })
			b.ReportMetric(meanEnergy(samples), "energy")
		})
		for _, kernel := range lanes.Kernels() {
			b.Run(in.name+"/"+kernel, func(b *testing.B) {
				b.Setenv(lanes.KernelVariable, kernel)
				seconds := fastest(b, func() { samples = mustRun(b, in.matrix, in.config, nil).Samples })
				b.ReportMetric(meanEnergy(samples), "energy")
				b.ReportMetric(plain/seconds, "×plain")
			})
		}
	}
}

func mustRun(t testing.TB, m *qubo.Matrix, config Config, watch *Watch) *Result {
	t.Helper()
	result, err := Run(t.Context(), m, config, watch)
	if err != nil {
		t.Fatal(err)
	}
	return result
}
