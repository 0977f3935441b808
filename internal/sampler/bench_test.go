//go:build unix

package sampler

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"runtime"
	"syscall"
	"testing"
	"time"

	"quboscope/internal/qubo"
	"quboscope/internal/sampler/lanes"
	"quboscope/internal/sampler/random"
	"quboscope/internal/sampler/samplertest"
)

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

// cpuSeconds is the processor time that this program has had, which other programs disturb far less than they do the clock.
func cpuSeconds() float64 {
	var usage syscall.Rusage
	if err := syscall.Getrusage(syscall.RUSAGE_SELF, &usage); err != nil {
		panic(err)
	}
	return time.Duration(usage.Utime.Nano() + usage.Stime.Nano()).Seconds()
}

// fastest returns the least processor time and the least time by the clock over the rounds of a benchmark.
func fastest(b *testing.B, run func()) (cpu, wall float64) {
	cpu, wall = math.Inf(1), math.Inf(1)
	for b.Loop() {
		began, used := time.Now(), cpuSeconds()
		run()
		cpu, wall = min(cpu, cpuSeconds()-used), min(wall, time.Since(began).Seconds())
	}
	b.ReportMetric(1000*cpu, "cpu-ms")
	return cpu, wall
}

// BenchmarkAnneal compares each kernel with the plain baseline, on one core and one schedule.
func BenchmarkAnneal(b *testing.B) {
	for _, in := range instances() {
		var plain float64
		var samples []Sample
		b.Run(in.name+"/plain", func(b *testing.B) {
			plain, _ = fastest(b, func() { samples = plainAnneal(in.matrix, in.config) })
			b.ReportMetric(meanEnergy(samples), "energy")
		})
		for _, kernel := range lanes.Kernels() {
			b.Run(in.name+"/"+kernel, func(b *testing.B) {
				b.Setenv(lanes.KernelVariable, kernel)
				seconds, _ := fastest(b, func() { samples = mustRun(b, in.matrix, in.config, nil).Samples })
				b.ReportMetric(meanEnergy(samples), "energy")
				b.ReportMetric(plain/seconds, "×plain")
			})
		}
	}
}

// BenchmarkThreads compares two threads with one. That needs two idle cores; ×one-by-cpu is what they would give at best.
func BenchmarkThreads(b *testing.B) {
	for _, in := range instances()[:5] {
		for _, reads := range []int{64, 256} {
			var singleCPU, singleWall float64
			for threads := 1; threads <= 2; threads++ {
				b.Run(fmt.Sprintf("%s/%d_reads/%d", in.name, reads, threads), func(b *testing.B) {
					in.config.Reads, in.config.Threads = reads, threads
					cpu, wall := fastest(b, func() { mustRun(b, in.matrix, in.config, nil) })
					if threads == 1 {
						singleCPU, singleWall = cpu, wall
					}
					b.ReportMetric(singleWall/wall, "×one")
					b.ReportMetric(float64(threads)*singleCPU/cpu, "×one-by-cpu")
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
		for k, choose := range []func(*qubo.Matrix) (float64, float64){coefficientRange, chosenRange} {
			b.Run(in.name+"/"+[]string{"coefficients", "chosen"}[k], func(b *testing.B) {
				var hot, cold float64
				for b.Loop() {
					hot, cold = choose(in.matrix)
				}
				b.ReportMetric(100*busyShare(b, in.matrix, hot, cold), "%busy")
				config := []Config{{BetaHot: hot, BetaCold: cold}, {}}[k]
				config.Reads, config.Sweeps = 1024, 200
				b.ReportMetric(meanEnergy(mustRun(b, in.matrix, config, nil).Samples), "energy")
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

// hugeMatrix has a million bits and about ten million terms. A narrow one, which can be solved exactly, couples only near bits.
func hugeMatrix(narrow bool) *qubo.Matrix {
	const bits, perBit = 1_000_000, 10
	source, terms := random.New(1), make([]qubo.Term, bits*perBit)
	for k := range terms {
		i, j := k/perBit, source.Below(bits)
		if narrow {
			j = min(i+k%perBit, i/1000*1000+999)
		}
		terms[k] = qubo.Term{I: qubo.Bit(i), J: qubo.Bit(j), Q: int64(source.Below(201) - 100)}
	}
	return samplertest.Matrix(bits, terms)
}

// lateness cancels a run once it has had some processor time, and returns how much more it took.
func lateness(b *testing.B, m *qubo.Matrix, sampler string, seconds float64) float64 {
	runtime.GC()
	ctx, cancel := context.WithCancel(b.Context())
	cancelledAt := make(chan float64)
	go func() {
		for due := cpuSeconds() + seconds; cpuSeconds() < due && ctx.Err() == nil; {
			time.Sleep(time.Millisecond)
		}
		cancel()
		cancelledAt <- cpuSeconds()
	}()
	if _, err := Run(ctx, m, Config{Sampler: sampler, Threads: 1}, nil); err != nil {
		b.Error(err)
	}
	ended := cpuSeconds()
	cancel()
	return ended - <-cancelledAt
}

// BenchmarkCancel finds the worst lateness on a huge matrix, over moments that fall in different stages of a run.
func BenchmarkCancel(b *testing.B) {
	for _, s := range All() {
		b.Run(s.Name, func(b *testing.B) {
			m := hugeMatrix(s.Name == Exact)
			worst := 0.0
			for b.Loop() {
				for _, seconds := range []float64{0.01, 0.1, 0.5, 1.5, 5} {
					worst = max(worst, lateness(b, m, s.Name, seconds))
				}
			}
			b.ReportMetric(1000*worst, "late-cpu-ms")
		})
	}
}
