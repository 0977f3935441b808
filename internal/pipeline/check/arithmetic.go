package check

import (
	"cmp"
	"math"
	"math/big"
)

// function makes the relation f(a, b) = c. A result that is undefined, or passes 64 bits, equals no c.
func function(f func(a, b int64) (result int64, defined bool)) func(call) bool {
	return func(c call) bool {
		result, defined := f(c.number(0), c.number(1))
		return defined && result == c.number(2)
	}
}

// small reports whether a product of two such numbers is under 2^62.
func small(a int64) bool { return -math.MaxInt32 <= a && a <= math.MaxInt32 }

func narrow(a *big.Int) (int64, bool) { return a.Int64(), a.IsInt64() }

func plus(a, b int64) (int64, bool) {
	if small(a) && small(b) {
		return a + b, true
	}
	return narrow(new(big.Int).Add(big.NewInt(a), big.NewInt(b)))
}

func times(a, b int64) (int64, bool) {
	if small(a) && small(b) {
		return a * b, true
	}
	return narrow(new(big.Int).Mul(big.NewInt(a), big.NewInt(b)))
}

// quotient truncates towards zero, as Go does.
func quotient(a, b int64) (int64, bool) {
	if b == 0 || a == math.MinInt64 && b == -1 {
		return 0, false
	}
	return a / b, true
}

// remainder takes the dividend's sign, as Go does.
func remainder(a, b int64) (int64, bool) {
	if b == 0 {
		return 0, false
	}
	return a % b, true
}

// power takes 0^0 as 1, and a negative power as 1 div the positive one.
func power(base, exponent int64) (int64, bool) {
	switch {
	case exponent == 0, base == 1, base == -1 && exponent%2 == 0:
		return 1, true
	case base == -1:
		return -1, true
	case base == 0:
		return 0, exponent > 0
	case exponent < 0:
		return 0, true
	}
	result, fits := int64(1), true
	for ; exponent > 0 && fits; exponent-- {
		result, fits = times(result, base)
	}
	return result, fits
}

// compareSum returns the sign of Σ as[i]·bs[i] − c.
func compareSum(c call) int {
	const roomForAProduct = 1 << 62
	var sum int64
	for i, coefficient := range c.items(0) {
		x := c.numberOf(c.items(1)[i])
		if !small(coefficient.Int) || !small(x) || sum > roomForAProduct || sum < -roomForAProduct {
			return compareWideSum(c)
		}
		sum += coefficient.Int * x
	}
	return cmp.Compare(sum, c.number(2))
}

func compareWideSum(c call) int {
	var sum, term big.Int
	for i, x := range c.numbers(1) {
		sum.Add(&sum, term.Mul(big.NewInt(c.items(0)[i].Int), big.NewInt(x)))
	}
	return sum.Cmp(big.NewInt(c.number(2)))
}
