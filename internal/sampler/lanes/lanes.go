// Package lanes does Metropolis sweeps of many replicas at once, one in each lane of a vector.
//
// Each bit has one vector that holds its local field in every replica. A lane is 8, 16, 32 or 64 bits wide, the least
// that can hold every value of every field, so the arithmetic is exact. A replica's random numbers depend on the seed
// and on its number alone: every kernel and every width gives it the same states.
package lanes

//go:generate go run ./generate -out sweep_amd64.s

import (
	"math"

	"quboscope/internal/sampler/random"
)

// Most is the largest number of lanes in a block.
const Most = random.Window

// Heat is a temperature as the kernels use it. With v from the table of exponentials,
// a rise is accepted when rise >> coarse ≤ v · scale >> 16 >> fine. The zero Heat accepts nothing uphill.
type Heat struct{ scale, fine, coarse uint64 }

// NewHeat rounds the temperature 1/β to 16 significant bits.
func NewHeat(beta float64) Heat {
	fraction, exponent := math.Frexp(1 / beta / random.TableUnit)
	return Heat{
		scale:  uint64(fraction * (1 << 16)),
		fine:   uint64(min(max(-exponent, 0), 16)),
		coarse: uint64(min(max(exponent, 0), 63)),
	}
}
