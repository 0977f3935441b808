package sampler

import (
	"slices"
	"testing"

	"quboscope/internal/qubo"
	"quboscope/internal/sampler/samplertest"
)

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
