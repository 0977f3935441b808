package random

import (
	"math"
	"math/bits"
	"testing"
)

func TestLogAndExpAgreeWithPackageMath(t *testing.T) {
	for x := -700.0; x < 700; x += 0.37 {
		if got, want := Exp(x), math.Exp(x); math.Abs(got/want-1) > 1e-12 {
			t.Fatalf("Exp(%g) = %g, want %g", x, got, want)
		}
		if got := Log(math.Exp(x)); math.Abs(got-x) > 1e-12 {
			t.Fatalf("Log(e^%g) = %g", x, got)
		}
	}
	if got := Between(2, 32, 0.25); math.Abs(got-4) > 1e-12 {
		t.Errorf("a quarter of the way from 2 to 32 is %g", got)
	}
}

func TestMaskSetsBitsWithItsChance(t *testing.T) {
	const masks = 4000
	source := New(1)
	for _, chance := range []float64{0, 0.001, 0.3, 0.5, 0.93} {
		set := 0
		for range masks {
			set += bits.OnesCount64(source.Mask(chance))
		}
		if want := 64 * masks * chance; math.Abs(float64(set)-want) > 4*math.Sqrt(want*(1-chance)) {
			t.Errorf("%d bits are set at a chance of %g, want about %g", set, chance, want)
		}
	}
}

// Replicas read neighbouring entries, so they are independent only if those are.
func TestNeighboursInTheTableAreUncorrelated(t *testing.T) {
	table := Exponentials()
	for lag := 1; lag < Window; lag++ {
		sum := 0.0
		for k := range tableSize {
			sum += (float64(table[k])/TableUnit - 1) * (float64(table[k+lag])/TableUnit - 1)
		}
		if deviations := sum / math.Sqrt(tableSize); math.Abs(deviations) > 4 {
			t.Errorf("entries %d apart are correlated by %.1f standard deviations", lag, deviations)
		}
	}
}
