package live

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

func TestEachReadFallsInTheOneBinThatSpansIt(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for range 2000 {
		ranked := make([]reading, 1+random.IntN(60))
		spread, step := int64(1)<<random.IntN(20), int64(1)+random.Int64N(5)
		for i := range ranked {
			ranked[i] = reading{energy: step*random.Int64N(spread) - 100, count: 1 + random.IntN(3), broken: random.IntN(2)}
			if random.IntN(40) == 0 {
				ranked[i].energy = []int64{-math.MaxInt64, math.MaxInt64, 1 << 40}[random.IntN(3)]
			}
		}
		slices.SortFunc(ranked, func(a, b reading) int { return cmp.Compare(a.energy, b.energy) })
		bins := binsOf(ranked)
		left := slices.Clone(bins)
		for _, r := range ranked {
			at := slices.IndexFunc(bins, func(b bin) bool { return b.from <= r.energy && (b.open || r.energy <= b.to) })
			if at < 0 {
				t.Fatalf("no bin of %+v spans %d", bins, r.energy)
			}
			left[at].feasible -= r.count * (1 - r.broken)
			left[at].broken -= r.count * r.broken
		}
		if len(bins) > mostBins+1 || slices.ContainsFunc(left, func(b bin) bool { return b.feasible != 0 || b.broken != 0 }) {
			t.Fatalf("%+v went into %+v", ranked, bins)
		}
	}
}
