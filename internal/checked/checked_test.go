package checked_test

import (
	"errors"
	"math"
	"math/big"
	"testing"

	"quboscope/internal/checked"
)

var edges = []int64{0, 1, -1, 2, -2, 7, -7, 3_037_000_499, 3_037_000_500, -3_037_000_500, 1 << 62, -1 << 62, math.MaxInt64, -math.MaxInt64}

func attempt(operation func(a, b int64) int64, a, b int64) (result int64, err error) {
	defer checked.Catch(&err)
	return operation(a, b), nil
}

func floor(z, a, b *big.Int) *big.Int {
	if b.Sign() < 0 {
		a, b = new(big.Int).Neg(a), new(big.Int).Neg(b)
	}
	return z.Div(a, b)
}

func TestResultsAreExactOrOverflow(t *testing.T) {
	for _, c := range []struct {
		name    string
		ours    func(a, b int64) int64
		exact   func(z, a, b *big.Int) *big.Int
		divides bool
	}{
		{"Add", checked.Add, (*big.Int).Add, false},
		{"Sub", checked.Sub, (*big.Int).Sub, false},
		{"Mul", checked.Mul, (*big.Int).Mul, false},
		{"GCD", checked.GCD, func(z, a, b *big.Int) *big.Int { return z.GCD(nil, nil, a, b) }, false},
		{"FloorDiv", checked.FloorDiv, floor, true},
		{"CeilDiv", checked.CeilDiv, func(z, a, b *big.Int) *big.Int { return z.Neg(floor(z, a.Neg(a), b)) }, true},
	} {
		for _, a := range edges {
			for _, b := range edges {
				if c.divides && b == 0 {
					continue
				}
				want := c.exact(new(big.Int), big.NewInt(a), big.NewInt(b))
				got, err := attempt(c.ours, a, b)
				if fits := want.BitLen() < 64; fits && (err != nil || got != want.Int64()) || !fits && !errors.Is(err, checked.ErrOverflow) {
					t.Errorf("%s(%d, %d) = %d, %v; the exact result is %s", c.name, a, b, got, err, want)
				}
			}
		}
	}
}

func TestCatchLetsOtherPanicsThrough(t *testing.T) {
	defer func() {
		if cause := recover(); cause != "other" {
			t.Errorf("recovered %v", cause)
		}
	}()
	_, _ = attempt(func(_, _ int64) int64 { panic("other") }, 0, 0)
}
