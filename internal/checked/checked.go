// Package checked is exact 64-bit integer arithmetic.
//
// An operation whose result does not fit panics with [ErrOverflow], so that formulas read as formulas.
// The entry point of each stage turns that panic into an error with [Catch].
package checked

import (
	"errors"
	"math"
	"math/bits"
)

// ErrOverflow is the panic value of every operation here.
var ErrOverflow = errors.New("a number passes 64 bits")

// Catch stores an overflow in err, when deferred. Any other panic goes on.
func Catch(err *error) {
	switch cause := recover(); cause {
	case nil:
	case any(ErrOverflow):
		*err = ErrOverflow
	default:
		panic(cause)
	}
}

// TryAdd returns a + b and whether it fits. MinInt64 never fits, so every result can be negated.
func TryAdd(a, b int64) (int64, bool) {
	sum := a + b
	return sum, (sum > a) == (b > 0) && sum != math.MinInt64
}

// TryMul returns a · b and whether it fits.
func TryMul(a, b int64) (int64, bool) {
	high, low := bits.Mul64(magnitude(a), magnitude(b))
	return a * b, high == 0 && low <= math.MaxInt64
}

// Add returns a + b.
func Add(a, b int64) int64 { return must(TryAdd(a, b)) }

// Sub returns a − b.
func Sub(a, b int64) int64 { return Add(a, Neg(b)) }

// Mul returns a · b.
func Mul(a, b int64) int64 { return must(TryMul(a, b)) }

// Neg returns −a.
func Neg(a int64) int64 { return must(-a, a != math.MinInt64) }

// Abs returns |a|.
func Abs(a int64) int64 { return max(a, Neg(a)) }

// FloorDiv returns a ÷ b rounded down. b must not be 0.
func FloorDiv(a, b int64) int64 {
	if a%b != 0 && (a < 0) != (b < 0) {
		return a/b - 1
	}
	return a / b
}

// CeilDiv returns a ÷ b rounded up. b must not be 0.
func CeilDiv(a, b int64) int64 { return -FloorDiv(Neg(a), b) }

// GCD returns the greatest common divisor of |a| and |b|, which is 0 when both are.
func GCD(a, b int64) int64 {
	for b != 0 {
		a, b = b, a%b
	}
	return Abs(a)
}

// SaturatedMul returns a · b, or ±MaxInt64 where that does not fit. It serves bounds, which may be too wide but never wrong.
func SaturatedMul(a, b int64) int64 {
	switch product, fits := TryMul(a, b); {
	case fits:
		return product
	case (a < 0) == (b < 0):
		return math.MaxInt64
	default:
		return -math.MaxInt64
	}
}

// SaturatedPow returns base^exponent in the same way, for an exponent ≥ 0.
func SaturatedPow(base, exponent int64) int64 {
	power := int64(1)
	for ; exponent > 0; exponent /= 2 {
		if exponent%2 == 1 {
			power = SaturatedMul(power, base)
		}
		base = SaturatedMul(base, base)
	}
	return power
}

func magnitude(a int64) uint64 {
	if a < 0 {
		return uint64(-a)
	}
	return uint64(a)
}

func must(result int64, fits bool) int64 {
	if !fits {
		panic(ErrOverflow)
	}
	return result
}
