package intset_test

import (
	"math/bits"
	"testing"

	"quboscope/internal/pipeline/intset"
)

const members, least = 6, -3

// fromMask returns the set that has least + k for each bit k of a mask.
func fromMask(mask uint) intset.Set {
	var values []int64
	for k := members - 1; k >= 0; k-- {
		if mask>>k&1 == 1 {
			values = append(values, int64(least+k))
		}
	}
	return intset.Of(values...)
}

func TestOperationsAgreeWithBitMasks(t *testing.T) {
	for a := range uint(1 << members) {
		s := fromMask(a)
		if s.Size() != int64(bits.OnesCount(a)) || !intset.Of(s.List()...).Equal(s) || !s.Complement().Complement().Equal(s) {
			t.Errorf("%s has the size %d, the list %v and the complement %s", s, s.Size(), s.List(), s.Complement())
		}
		for k := range members {
			if v := int64(least + k); s.Contains(v) != (a>>k&1 == 1) || s.Complement().Contains(v) == s.Contains(v) {
				t.Errorf("%s is wrong about %d", s, v)
			}
		}
		for b := range uint(1 << members) {
			other := fromMask(b)
			if !s.Union(other).Equal(fromMask(a|b)) || !s.Intersect(other).Equal(fromMask(a&b)) ||
				!s.Minus(other).Equal(fromMask(a&^b)) || s.Within(other) != (a&^b == 0) {
				t.Errorf("an operation is wrong on %s and %s", s, other)
			}
		}
	}
}

func TestHugeSetsSaturate(t *testing.T) {
	for _, s := range []intset.Set{intset.All(), intset.Interval(0, intset.Infinity), intset.Interval(1-intset.Infinity, intset.Infinity-1)} {
		if s.Size() != intset.Infinity {
			t.Errorf("%s has the size %d", s, s.Size())
		}
	}
	if rest := intset.All().Complement(); !rest.Empty() {
		t.Errorf("all integers leave %s", rest)
	}
}

func TestString(t *testing.T) {
	for want, s := range map[string]intset.Set{
		"{}": nil, "{4}": intset.Of(4), "1..3": intset.Of(3, 1, 2), "{1, 3..4}": intset.Of(1, 3, 4), "-∞..∞": intset.All(),
	} {
		if s.String() != want {
			t.Errorf("got %s, want %s", s, want)
		}
	}
}
