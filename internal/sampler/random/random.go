// Package random gives random numbers, logarithms and exponentials that are the same on every machine.
//
// A seed in a shared link must give the same samples everywhere. [math.Exp] and [math.Log] differ in their last bits
// between processors, and a compiler may fuse a·b + c into one rounding unless the product is written float64(a*b).
package random

import "math/bits"

// Source is a SplitMix64 generator.
type Source struct{ state uint64 }

// New returns the generator for a seed and a path, such as the number of a read. Each path gives its own stream.
func New(seed uint64, path ...int) Source {
	source := Source{seed}
	for _, step := range path {
		source.state = source.Uint64() ^ uint64(step)
	}
	return Source{source.Uint64()}
}

// Uint64 returns 64 random bits.
func (s *Source) Uint64() uint64 {
	s.state += 0x9E3779B97F4A7C15
	z := s.state
	z = (z ^ z>>30) * 0xBF58476D1CE4E5B9
	z = (z ^ z>>27) * 0x94D049BB133111EB
	return z ^ z>>31
}

// Below returns a number from 0 to n − 1.
func (s *Source) Below(n int) int {
	high, _ := bits.Mul64(s.Uint64(), uint64(n))
	return int(high)
}

// Mask returns 64 bits, each of which is set with a chance below 1.
// It compares 64 uniform numbers with the chance, digit by digit, until each has differed from it.
func (s *Source) Mask(chance float64) (below uint64) {
	digits := uint32(chance * (1 << 32))
	for tied := ^uint64(0); tied != 0 && digits != 0; digits <<= 1 {
		differing := tied & s.Uint64()
		below |= differing & -uint64(digits>>31)
		tied ^= differing
	}
	return below
}

// Exponential returns −ln u for a uniform u, drawn from [Exponentials]. Metropolis accepts a rise when β · rise is at most this.
func (s *Source) Exponential() float64 {
	return float64(Exponentials()[s.Uint64()>>(64-TableBits)]) / TableUnit
}
