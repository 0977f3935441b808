package sampler

import (
	"math"
	"testing"

	"quboscope/internal/qubo"
	"quboscope/internal/sampler/random"
	"quboscope/internal/sampler/samplertest"
)

func TestTheMoveTableFindsTheBestAllowedFlip(t *testing.T) {
	for _, m := range []*qubo.Matrix{samplertest.Random(1, 3, 1, 9), samplertest.Random(2, 100, 0.05, 50), samplertest.Queens(7)} {
		graph, source := qubo.NewGraph(m), random.New(1)
		w := qubo.NewWalker(m, graph, nil)
		table, freeAt := newMoveTable(w, graph), make([]int, m.Bits)
		for move := range 2000 {
			record, want := int64(-source.Below(30)), int64(math.MaxInt64)
			allowed := func(bit int) bool { return freeAt[bit] <= move || w.Rise(bit) < record }
			for bit := range m.Bits {
				if allowed(bit) {
					want = min(want, w.Rise(bit))
				}
			}
			bit, ban := table.best(record, &source), source.Below(m.Bits)
			if !allowed(bit) || w.Rise(bit) != want {
				t.Fatalf("move %d on %d bits rises by %d (allowed: %v), want %d", move, m.Bits, w.Rise(bit), allowed(bit), want)
			}
			table.make(bit, ban)
			freeAt[bit] = move + 1 + ban
		}
	}
}

func TestTabuPlacesTwentyQueens(t *testing.T) {
	m := samplertest.Queens(20)
	result := mustRun(t, m, Config{Sampler: Tabu, Reads: 4, Sweeps: 400}, nil)
	if checkEnergies(t, m, result.Samples); result.Best().Energy != -40 {
		t.Errorf("got energy %d, want -40", result.Best().Energy)
	}
}
