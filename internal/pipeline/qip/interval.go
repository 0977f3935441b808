package qip

import (
	"quboscope/internal/checked"
	"quboscope/internal/pipeline/intset"
)

const infinity = intset.Infinity

// Interval is Lo..Hi. Its arithmetic never fails: a bound that passes 64 bits becomes infinite.
type Interval struct{ Lo, Hi int64 }

// Span returns lo..hi.
func Span(lo, hi int64) Interval { return Interval{lo, hi} }

// AtLeast returns lo..∞.
func AtLeast(lo int64) Interval { return Interval{lo, infinity} }

// AtMost returns −∞..hi.
func AtMost(hi int64) Interval { return Interval{-infinity, hi} }

// Nothing returns the empty interval, from which a hull grows.
func Nothing() Interval { return Interval{infinity, -infinity} }

// Set returns the interval's members.
func (a Interval) Set() intset.Set { return intset.Interval(a.Lo, a.Hi) }

// Contains reports whether v is a member.
func (a Interval) Contains(v int64) bool { return a.Lo <= v && v <= a.Hi }

// Hull returns the least interval that holds both.
func (a Interval) Hull(b Interval) Interval { return Interval{min(a.Lo, b.Lo), max(a.Hi, b.Hi)} }

// Meet returns what both hold.
func (a Interval) Meet(b Interval) Interval { return Interval{max(a.Lo, b.Lo), min(a.Hi, b.Hi)} }

// Neg returns the range of −a.
func (a Interval) Neg() Interval { return Interval{-a.Hi, -a.Lo} }

// Abs returns the range of |a|.
func (a Interval) Abs() Interval { return Interval{max(0, a.Lo, -a.Hi), max(-a.Lo, a.Hi)} }

// Mirrored returns the range of all numbers that are no further from 0 than a reaches.
func (a Interval) Mirrored() Interval { return a.Hull(a.Neg()) }

// OrZero returns the range of a · b for a bit b.
func (a Interval) OrZero() Interval { return a.Hull(Interval{}) }

// Times returns the range of a · b.
func (a Interval) Times(b Interval) Interval {
	p, q, r, s := checked.SaturatedMul(a.Lo, b.Lo), checked.SaturatedMul(a.Lo, b.Hi), checked.SaturatedMul(a.Hi, b.Lo), checked.SaturatedMul(a.Hi, b.Hi)
	return Interval{min(p, q, r, s, infinity-1), max(p, q, r, s, 1-infinity)}
}

// Square returns the range of a · a.
func (a Interval) Square() Interval { return a.Abs().Times(a.Abs()) }

// Power returns the range of a to a power ≥ 0.
func (a Interval) Power(exponent int64) Interval {
	if exponent%2 == 0 {
		a = a.Abs()
	}
	return Interval{min(checked.SaturatedPow(a.Lo, exponent), infinity-1), max(checked.SaturatedPow(a.Hi, exponent), 1-infinity)}
}

// dividedBy returns a range for the whole numbers x with x · b in a.
func (a Interval) dividedBy(b Interval) Interval {
	if a.Contains(0) && b.Contains(0) {
		return AtLeast(-infinity)
	}
	return a.dividedByPositive(b.Meet(AtLeast(1))).Hull(a.Neg().dividedByPositive(b.Neg().Meet(AtLeast(1))))
}

func (a Interval) dividedByPositive(b Interval) Interval {
	if b.Lo > b.Hi {
		return Nothing()
	}
	greatest := func(top int64) int64 {
		if top == infinity {
			return infinity
		}
		return max(checked.FloorDiv(top, b.Lo), checked.FloorDiv(top, b.Hi))
	}
	if quotient := (Interval{-greatest(-a.Lo), greatest(a.Hi)}); quotient.Lo <= quotient.Hi {
		return quotient
	}
	return Nothing()
}
