package structured

import (
	"math"
	"math/bits"

	"quboscope/internal/sampler/random"
)

// dice draws the numbers that moves and episodes need.
type dice struct{ source random.Source }

// below returns a number from 0 to n − 1.
func (d *dice) below(n int64) int64 {
	high, _ := bits.Mul64(d.source.Uint64(), uint64(n))
	return int64(high)
}

func (d *dice) index(n int) int { return d.source.Below(n) }

func (d *dice) oneIn(n int) bool { return d.index(n) == 0 }

// between returns a number from lo to lo · 2^doublings, with each doubling as likely as the others.
func (d *dice) between(lo float64, doublings int) float64 {
	const steps = 1 << 16
	return math.Ldexp(lo*float64(steps+d.index(steps))/steps, d.index(doublings))
}

// stride returns a number from 1 to most, with each doubling as likely as the others.
func (d *dice) stride(most int64) int64 {
	least := int64(1) << d.index(bits.Len64(uint64(most)))
	return least + d.below(min(least, most-least+1))
}
