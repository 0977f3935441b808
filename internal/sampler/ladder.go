package sampler

import (
	"math"
	"slices"

	"quboscope/internal/sampler/random"
)

// rungCount grows as the spread of the energy does, with the root of the size.
func rungCount(bits int) int { return min(6+int(math.Sqrt(float64(bits))/2), 24) }

// ladder is the inverse temperatures of tempering, hottest first, and how often neighbours swap.
type ladder struct {
	betas []float64
	// rates are the mean shares of swaps taken in the rounds since the last review, or in those before it if there are none.
	rates  []float64
	rounds []int
}

func newLadder(hot, cold float64, rungs int) *ladder {
	l := &ladder{rates: make([]float64, rungs-1), rounds: make([]int, rungs-1)}
	for k := range rungs {
		l.betas = append(l.betas, random.Between(hot, cold, float64(k)/float64(rungs-1)))
	}
	return l
}

func (l *ladder) record(pair int, taken float64) {
	l.rounds[pair]++
	l.rates[pair] += (taken - l.rates[pair]) / float64(l.rounds[pair])
}

// review starts a new count. To adapt is to move each inner rung halfway to where all pairs would swap equally often.
func (l *ladder) review(adapt bool) {
	clear(l.rounds)
	if !adapt {
		return
	}
	reach := make([]float64, len(l.betas))
	for k, rate := range l.rates {
		reach[k+1] = reach[k] + distance(rate)
	}
	old, last, pair := slices.Clone(l.betas), len(l.betas)-1, 0
	for k := 1; k < last; k++ {
		goal := reach[last] * float64(k) / float64(last)
		for reach[pair+1] < goal {
			pair++
		}
		even := random.Between(old[pair], old[pair+1], (goal-reach[pair])/(reach[pair+1]-reach[pair]))
		l.betas[k] = random.Between(old[k], even, 0.5)
	}
}

// distance is roughly proportional to the gap in β that gives a swap rate: the rate falls linearly at first, then as a Gaussian tail.
func distance(rate float64) float64 {
	rate = min(max(rate, 0.001), 0.99)
	return math.Sqrt(-random.Log(rate) * (1 - rate))
}
