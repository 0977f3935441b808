package sampler

import (
	"math"
	"slices"
	"testing"

	"quboscope/internal/qubo"
	"quboscope/internal/sampler/lanes"
	"quboscope/internal/sampler/samplertest"
)

func codeOf(state qubo.State) (code int) {
	for i, value := range state {
		code |= int(value) << i
	}
	return code
}

// misfit is Pearson's χ² of counts against weights, in standard deviations above its mean. Rare outcomes are pooled.
func misfit(counts, weights []float64) float64 {
	var draws, total, chiSquared, freedom, rareSeen, rareExpected float64
	for k := range counts {
		draws, total = draws+counts[k], total+weights[k]
	}
	for k, seen := range counts {
		if expected := draws * weights[k] / total; expected < 5 {
			rareSeen, rareExpected = rareSeen+seen, rareExpected+expected
		} else {
			chiSquared, freedom = chiSquared+(seen-expected)*(seen-expected)/expected, freedom+1
		}
	}
	chiSquared += (rareSeen - rareExpected) * (rareSeen - rareExpected) / max(rareExpected, 5)
	return (chiSquared - freedom) / math.Sqrt(2*freedom)
}

func boltzmann(m *qubo.Matrix, beta float64) (weights []float64) {
	all := energies(m)
	for _, energy := range all {
		weights = append(weights, math.Exp(-beta*float64(energy-slices.Min(all))))
	}
	return weights
}

func TestSamplesFitTheBoltzmannDistribution(t *testing.T) {
	for _, c := range []struct {
		name, sampler string
		// hot is the hot β as a share of the cold.
		hot float64
	}{{"anneal", Anneal, 1}, {"tempering at one temperature", Tempering, 1}, {"tempering on a ladder", Tempering, 0.1}} {
		t.Run(c.name, func(t *testing.T) {
			for seed, largest := range []int64{4, 1000, 1 << 24, 1 << 45} {
				m, beta := samplertest.Random(uint64(seed), 5, 1, largest), 1.5/float64(largest)
				config := Config{Sampler: c.sampler, Reads: 6400, Sweeps: 70, BetaHot: c.hot * beta, BetaCold: beta}
				samples, counts := mustRun(t, m, config, nil).Samples, make([]float64, 1<<m.Bits)
				checkEnergies(t, m, samples)
				for _, s := range samples {
					counts[codeOf(s.State)]++
				}
				if got := misfit(counts, boltzmann(m, beta)); got > 4 {
					t.Errorf("with coefficients up to %d the samples are %.1f standard deviations off", largest, got)
				}
				if misfit(counts, boltzmann(m, 1.2*beta)) <= 4 {
					t.Errorf("with coefficients up to %d the test cannot tell β from 1.2 β", largest)
				}
			}
		})
	}
}

// One slice is distributed as the diagonal of the transfer matrix to the power of the number of slices.
func TestSlicesFitThePathIntegral(t *testing.T) {
	const states, beta, tunnelling, reads = 8, 0.1, 0.4, 6400
	m := samplertest.Random(4, 3, 1, 9)
	slice := func(tunnelling float64) (weights []float64) {
		classical := boltzmann(m, beta)
		for start := range states {
			var ways [states]float64
			ways[start] = 1
			for range sliceCount {
				var next [states]float64
				for pair := range states * states {
					from, to := pair/states, pair%states
					differing := (from^to)&1 + (from^to)>>1&1 + (from^to)>>2
					next[to] += ways[from] * classical[to] * math.Pow(math.Tanh(tunnelling), float64(differing))
				}
				ways = next
			}
			weights = append(weights, ways[start])
		}
		return weights
	}

	problem, err := lanes.Prepare(m, beta, reads, nil)
	if err != nil {
		t.Fatal(err)
	}
	job, counts, state := newJob(t.Context(), m, Config{}, nil), make([]float64, states), make(qubo.State, m.Bits)
	for first := 0; first < reads; first += problem.Lanes() {
		p := newPath(job, problem, first).(*path)
		p.beta, p.tunnelling = beta, tunnelling
		for range 100 {
			p.update()
		}
		for lane := range problem.Lanes() {
			p.slices[0].State(lane, state)
			counts[codeOf(state)]++
		}
	}
	if got := misfit(counts, slice(tunnelling)); got > 4 {
		t.Errorf("the slices are %.1f standard deviations off", got)
	}
	if misfit(counts, slice(1.3*tunnelling)) <= 4 {
		t.Error("the test cannot tell the field from one 1.3 times as strong")
	}
}
