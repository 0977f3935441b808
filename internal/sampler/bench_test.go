package sampler

import (
	"fmt"
	"math"
	"math/rand/v2"
	"runtime"
	"testing"
	"time"

	"quboscope/internal/qubo"
	"quboscope/internal/sampler/lanes"
	"quboscope/internal/sampler/random"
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
		{"tour_20", samplertest.Tour(1, 20, 200), schedule(1e-4, 1)},
		{"dense_400_wide", samplertest.Random(1, 400, 1, 10_000), schedule(1e-6, 0.01)},
		{"dense_100_huge", samplertest.Random(1, 100, 1, 1e12), schedule(2e-14, 1e-10)},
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

// BenchmarkThreads compares two threads with one.
func BenchmarkThreads(b *testing.B) {
	for _, in := range instances()[:5] {
		for _, reads := range []int{64, 256} {
			var single float64
			for threads := 1; threads <= 2; threads++ {
				b.Run(fmt.Sprintf("%s/%d_reads/%d", in.name, reads, threads), func(b *testing.B) {
					in.config.Reads, in.config.Threads = reads, threads
					seconds := fastest(b, func() { mustRun(b, in.matrix, in.config, nil) })
					if threads == 1 {
						single = seconds
					}
					b.ReportMetric(single/seconds, "×one")
				})
			}
		}
	}
}

// BenchmarkSamplers runs each heuristic with its defaults, on one core.
func BenchmarkSamplers(b *testing.B) {
	for _, in := range instances()[3:6] {
		for _, name := range []string{Anneal, Tempering, Quantum, Tabu} {
			b.Run(in.name+"/"+name, func(b *testing.B) {
				var samples []Sample
				fastest(b, func() { samples = mustRun(b, in.matrix, Config{Sampler: name, Threads: 1}, nil).Samples })
				b.ReportMetric(meanEnergy(samples), "energy")
			})
		}
	}
}

// BenchmarkRange compares the chosen temperatures with those that follow from the coefficients.
func BenchmarkRange(b *testing.B) {
	for _, in := range rangeCases() {
		for k, choose := range []func(*qubo.Matrix) (float64, float64){coefficientRange, BetaRange} {
			b.Run(in.name+"/"+[]string{"coefficients", "chosen"}[k], func(b *testing.B) {
				var hot, cold float64
				for b.Loop() {
					hot, cold = choose(in.matrix)
				}
				b.ReportMetric(100*busyShare(b, in.matrix, hot, cold), "%busy")
				b.ReportMetric(meanEnergy(mustRun(b, in.matrix, Config{Reads: 1024, Sweeps: 200, BetaHot: hot, BetaCold: cold}, nil).Samples), "energy")
			})
		}
	}
}

// BenchmarkMemory counts all that a run allocates.
func BenchmarkMemory(b *testing.B) {
	for _, side := range []int{100, 316, 1000} {
		b.Run(fmt.Sprint(side*side, "_bits"), func(b *testing.B) {
			m := samplertest.Torus(1, side)
			var before, after runtime.MemStats
			for b.Loop() {
				runtime.ReadMemStats(&before)
				mustRun(b, m, Config{Sweeps: 1, Threads: 1}, nil)
				runtime.ReadMemStats(&after)
			}
			b.ReportMetric(float64(after.TotalAlloc-before.TotalAlloc)/float64(m.Bits), "B/bit")
		})
	}
}

// hugeMatrix has a million bits and ten million terms.
func hugeMatrix() *qubo.Matrix {
	const bits, perBit = 1_000_000, 10
	source, terms := random.New(1), make([]qubo.Term, bits*perBit)
	for k := range terms {
		terms[k] = qubo.Term{I: qubo.Bit(k / perBit), J: qubo.Bit(source.Below(bits)), Q: int64(source.Below(201) - 100)}
	}
	return samplertest.Matrix(bits, terms)
}

// BenchmarkBudget finds by how much a run outlasts its budget, at the worst of several that end in different stages.
func BenchmarkBudget(b *testing.B) {
	huge := hugeMatrix()
	for _, s := range All() {
		b.Run(s.Name, func(b *testing.B) {
			m := huge
			if s.Name == Exact {
				m = samplertest.Torus(1, 1000)
			}
			var worst time.Duration
			for b.Loop() {
				for budget := 1; budget < 5000; budget *= 4 {
					runtime.GC()
					began := time.Now()
					// The exact sampler may see in time that it must refuse.
					_, _ = Run(b.Context(), m, Config{Sampler: s.Name, Threads: 1, BudgetMS: budget}, nil)
					worst = max(worst, time.Since(began)-time.Duration(budget)*time.Millisecond)
				}
			}
			b.ReportMetric(float64(worst.Milliseconds()), "late-ms")
		})
	}
}
