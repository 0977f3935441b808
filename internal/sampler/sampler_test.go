package sampler

import (
	"errors"
	"fmt"
	"hash/crc32"
	"math"
	"reflect"
	"runtime"
	"slices"
	"strings"
	"testing"

	"quboscope/internal/fault"
	"quboscope/internal/qubo"
	"quboscope/internal/sampler/lanes"
	"quboscope/internal/sampler/samplertest"
)

func mustRun(t testing.TB, m *qubo.Matrix, config Config, watch *Watch) *Result {
	t.Helper()
	result, err := Run(t.Context(), m, config, watch)
	if err != nil {
		t.Fatal(err)
	}
	return result
}

func eachSampler(t *testing.T, test func(t *testing.T, s Sampler)) {
	for _, s := range All() {
		t.Run(s.Name, func(t *testing.T) { test(t, s) })
	}
}

// energies lists the energy of every state, by the number whose binary digits it is.
func energies(m *qubo.Matrix) []int64 {
	all, state := make([]int64, 1<<m.Bits), make(qubo.State, m.Bits)
	for code := range all {
		for i := range state {
			state[i] = uint8(code >> i & 1)
		}
		all[code] = m.Energy(state)
	}
	return all
}

func checkEnergies(t *testing.T, m *qubo.Matrix, samples []Sample) {
	t.Helper()
	for read, s := range samples {
		if len(s.State) != m.Bits || s.Energy != m.Energy(s.State) {
			t.Fatalf("read %d reports energy %d for %v, which is wrong", read, s.Energy, s.State)
		}
	}
}

func TestEachSamplerFindsTheLowestState(t *testing.T) {
	eachSampler(t, func(t *testing.T, s Sampler) {
		for seed, largest := range []int64{1, 9, 1000, 1 << 22, 1 << 40, 1 << 56} {
			for _, bits := range []int{0, 1, 2, 13} {
				m := samplertest.Random(uint64(seed), bits, 0.6, largest)
				result := mustRun(t, m, Config{Sampler: s.Name, Reads: 20, Sweeps: 100}, nil)
				checkEnergies(t, m, result.Samples)
				if got, want := result.Best().Energy, slices.Min(energies(m)); got != want {
					t.Errorf("%d bits with coefficients up to %d: got energy %d, want %d", bits, largest, got, want)
				}
			}
		}
	})
}

func TestSamplesDependOnTheSeedAlone(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(4))
	matrices := []*qubo.Matrix{
		samplertest.Torus(1, 5), samplertest.Random(1, 25, 1, 500), samplertest.Random(1, 16, 0.3, 1<<20), samplertest.Random(1, 9, 1, 1<<45),
	}
	eachSampler(t, func(t *testing.T, s Sampler) {
		for _, m := range matrices {
			config := Config{Sampler: s.Name, Reads: 70, Sweeps: 33, Seed: 5, Threads: 1}
			t.Setenv(lanes.KernelVariable, "portable")
			want := mustRun(t, m, config, nil).Samples
			checkEnergies(t, m, want)
			for _, kernel := range append(lanes.Kernels(), "") {
				t.Setenv(lanes.KernelVariable, kernel)
				for threads, watch := range map[int]*Watch{1: {Frames: 3, OnFrame: func(*Frame) {}}, 3: nil} {
					if config.Threads = threads; !reflect.DeepEqual(mustRun(t, m, config, watch).Samples, want) {
						t.Errorf("on %d bits, kernel %q with %d threads gives other samples", m.Bits, kernel, threads)
					}
				}
			}
		}
	})
}

// Shared links hold a seed, so a change of these sums changes what a link shows.
func TestSamplesAreTheSameOnEveryMachine(t *testing.T) {
	sums := map[string]uint32{Anneal: 0xa74e2ad9, Tempering: 0x5142b5b3, Quantum: 0xbcab72a3, Tabu: 0x8008a0fc}
	m := samplertest.Random(1, 300, 0.02, 1000)
	for name, want := range sums {
		sum := func(seed uint64) uint32 {
			return crc32.ChecksumIEEE(fmt.Append(nil, mustRun(t, m, Config{Sampler: name, Reads: 4, Sweeps: 80, Seed: seed}, nil).Samples))
		}
		if got := sum(1); got != want {
			t.Errorf("the samples of %s add up to %#x, want %#x", name, got, want)
		}
		if sum(2) == sum(1) {
			t.Errorf("%s ignores the seed", name)
		}
	}
}

func TestWrongSettingsAreRefused(t *testing.T) {
	for want, config := range map[string]Config{
		"choose one of anneal, tempering": {Sampler: "annealing"},
		"-1 reads":                        {Reads: -1},
		"1000000001 sweeps":               {Sweeps: MaxSweeps + 1},
		"-2 threads":                      {Threads: -2},
		"-5 milliseconds":                 {BudgetMS: -5},
		"from 0 to 1;":                    {BetaCold: 1},
		"from NaN":                        {BetaHot: math.NaN(), BetaCold: 1},
		"to +Inf":                         {BetaHot: 1, BetaCold: math.Inf(1)},
		"give the smaller first":          {BetaHot: 2, BetaCold: 1},
		"too closely coupled":             {Sampler: Exact},
	} {
		m := samplertest.Random(1, 60, 1, 9)
		_, runErr := Run(t.Context(), m, config, nil)
		_, estimateErr := config.Estimate(m)
		for _, err := range []error{runErr, estimateErr} {
			var refusal *fault.Error
			if !errors.As(err, &refusal) || !strings.Contains(err.Error(), want) {
				t.Errorf("%+v gives %v, want a refusal with %q", config, err, want)
			}
		}
	}
}

func TestExtremeTemperaturesKeepEnergiesRight(t *testing.T) {
	eachSampler(t, func(t *testing.T, s Sampler) {
		for _, m := range []*qubo.Matrix{samplertest.Random(1, 8, 1, 3), samplertest.Random(1, 3, 1, 1<<60)} {
			for _, betas := range [][2]float64{{MinBeta, MinBeta}, {MinBeta, MaxBeta}, {MaxBeta, MaxBeta}} {
				for _, sweeps := range []int{1, 70} {
					config := Config{Sampler: s.Name, Reads: 3, Sweeps: sweeps, BetaHot: betas[0], BetaCold: betas[1]}
					checkEnergies(t, m, mustRun(t, m, config, nil).Samples)
				}
			}
		}
	})
}

func TestEstimatesGrowWithTheRun(t *testing.T) {
	eachSampler(t, func(t *testing.T, s Sampler) {
		estimate := func(bits, reads int) Cost {
			cost, err := Config{Sampler: s.Name, Reads: reads}.Estimate(samplertest.Random(1, bits, 1, 9))
			if err != nil {
				t.Fatal(err)
			}
			return cost
		}
		small := estimate(10, 64)
		for _, large := range []Cost{estimate(30, 64), estimate(10, 640)} {
			if small.Work <= 0 || small.Bytes < 10*64 || large.Work <= small.Work || large.Bytes <= small.Bytes {
				t.Errorf("a small run costs %+v, and a large one %+v", small, large)
			}
		}
	})
}
