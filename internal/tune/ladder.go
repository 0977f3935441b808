package tune

import (
	"quboscope/internal/pipeline/penalty"
)

// rung numbers the round weights 1, 1.2, 1.5, 2, … from 0, ten to a decade, so that searches use whole numbers only.
type rung int

// The ends of the ladder: six decimals, and 64 bits.
const (
	lowestRung  rung = -50
	highestRung rung = 189
	decade      rung = 10
)

var tenths = [decade]int64{10, 12, 15, 20, 25, 30, 40, 50, 60, 80}

func (r rung) weight() penalty.Weight {
	above := min(max(r, lowestRung), highestRung) - lowestRung
	weight := penalty.Weight{Units: tenths[above%decade], Places: 6}
	for range above / decade {
		if weight.Places > 0 {
			weight.Places--
		} else {
			weight.Units *= 10
		}
	}
	return trimmed(weight)
}

// trimmed drops the zeros at the end of a weight's decimals.
func trimmed(weight penalty.Weight) penalty.Weight {
	for weight.Places > 0 && weight.Units%10 == 0 {
		weight.Units, weight.Places = weight.Units/10, weight.Places-1
	}
	return weight
}

// rungAbove returns the lowest rung whose weight exceeds a number.
func rungAbove(number float64) rung {
	r := lowestRung
	for r < highestRung && r.weight().Float() <= number {
		r++
	}
	return r
}

func weightsAt(rungs []rung) []penalty.Weight {
	weights := make([]penalty.Weight, len(rungs))
	for i, r := range rungs {
		weights[i] = r.weight()
	}
	return weights
}
