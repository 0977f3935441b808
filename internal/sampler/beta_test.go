package sampler

import (
	"context"
	"math"
	"slices"
	"testing"

	"quboscope/internal/qubo"
	"quboscope/internal/sampler/samplertest"
)

const dwarfingWeight = 1_000_000

type instance struct {
	name   string
	matrix *qubo.Matrix
	config Config
}

// rangeCases are matrices of one scale and of two.
func rangeCases() []instance {
	return []instance{
		{name: "cut", matrix: samplertest.Cut(1, 300, 3000)},
		{name: "queens", matrix: samplertest.Queens(16)},
		{name: "tour", matrix: samplertest.Tour(1, 12, 150)},
		{name: "tour_dwarfed", matrix: samplertest.Tour(1, 12, dwarfingWeight)},
		{name: "independent_set_dwarfed", matrix: samplertest.IndependentSet(1, 400, 2000, dwarfingWeight)},
	}
}

func chosenRange(m *qubo.Matrix) (hot, cold float64) {
	return newJob(context.Background(), m, Config{}.withCounts(), nil).betaRange()
}

func meanEnergy(samples []Sample) (mean float64) {
	for _, s := range samples {
		mean += float64(s.Energy) / float64(len(samples))
	}
	return mean
}

// coefficientRange is the usual choice: from the largest sum of |q| at one bit to the least |q|.
func coefficientRange(m *qubo.Matrix) (hot, cold float64) {
	sums, least := make([]float64, m.Bits), math.Inf(1)
	for _, t := range m.Terms {
		q := math.Abs(float64(t.Q))
		least, sums[t.I] = min(least, q), sums[t.I]+q
		if t.I != t.J {
			sums[t.J] += q
		}
	}
	return 0.7 / slices.Max(sums), 10 / least
}

// busyShare is the share of an anneal's sweeps in which some bits change, but under a quarter: neither frozen nor noise.
func busyShare(t testing.TB, m *qubo.Matrix, hot, cold float64) (share float64) {
	const sweeps, reads = 200, 16
	before := make([]qubo.State, reads)
	watch := &Watch{Frames: sweeps, Replicas: reads, States: true, OnFrame: func(f *Frame) {
		changed := 0
		for read, state := range f.States {
			for i, value := range before[read] {
				changed += int(value ^ state[i])
			}
			before[read] = append(before[read][:0], state...)
		}
		if changed > 0 && changed < reads*m.Bits/4 {
			share += 1.0 / sweeps
		}
	}}
	mustRun(t, m, Config{Reads: reads, Sweeps: sweeps, BetaHot: hot, BetaCold: cold}, watch)
	return share
}

func TestTheChosenRangeIsSpentWhereTheStateChanges(t *testing.T) {
	for _, c := range rangeCases() {
		hot, cold := chosenRange(c.matrix)
		if share := busyShare(t, c.matrix, hot, cold); share < 0.6 {
			t.Errorf("%s: from β %g to %g only %.2f of the sweeps are busy", c.name, hot, cold, share)
		}
	}
}

func TestWeightsThatDwarfTheObjective(t *testing.T) {
	// Tours are parted by the weight's walls: they must melt, and nothing moves on the objective's scale.
	tour := samplertest.Tour(1, 12, dwarfingWeight)
	if hot, cold := chosenRange(tour); hot > 2.5/dwarfingWeight || cold > 100.0/dwarfingWeight {
		t.Errorf("a tour gets β from %g to %g", hot, cold)
	}
	if worst := slices.MaxFunc(mustRun(t, tour, Config{Reads: 1024, Sweeps: 200}, nil).Samples, byEnergy); worst.Energy >= dwarfingWeight {
		t.Errorf("a read ends at energy %d, which is no tour", worst.Energy)
	}
	// Independent sets are joined by single flips, so the weight's scale is wasted.
	set := samplertest.IndependentSet(1, 400, 2000, dwarfingWeight)
	hot, cold := coefficientRange(set)
	chosen, usual := mustRun(t, set, Config{Sweeps: 200}, nil), mustRun(t, set, Config{Sweeps: 200, BetaHot: hot, BetaCold: cold}, nil)
	if meanEnergy(chosen.Samples) > meanEnergy(usual.Samples)-2 {
		t.Errorf("β from %g to %g gives a mean energy of %g, and the usual range %g",
			chosen.Config.BetaHot, chosen.Config.BetaCold, meanEnergy(chosen.Samples), meanEnergy(usual.Samples))
	}
}

func TestEveryMatrixGetsAValidRange(t *testing.T) {
	for _, m := range []*qubo.Matrix{
		{}, {Bits: 5}, samplertest.Random(1, 9, 0, 5),
		samplertest.Matrix(2, []qubo.Term{{Q: 1}, {I: 1, J: 1, Q: math.MaxInt64 - 1}}),
		samplertest.Matrix(2, []qubo.Term{{J: 1, Q: -math.MaxInt64}}),
	} {
		hot, cold := chosenRange(m)
		if err := (Config{BetaHot: hot, BetaCold: cold}).Validate(); err != nil || hot == 0 {
			t.Errorf("%v gets β from %g to %g: %v", m, hot, cold, err)
		}
	}
}
