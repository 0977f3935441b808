package sampler

import (
	"slices"

	"quboscope/internal/qubo"
	"quboscope/internal/sampler/random"
)

var (
	// At the hot end, the steepest way out of a local minimum has a chance of e^−hotSteepness.
	hotSteepness = 3.0
	// At the cold end, a sweep leaves a local minimum with about this chance.
	coldChance = 0.002
)

// BetaRange chooses the inverse temperatures for a matrix, as a run does when it is given none.
//
// It goes by the rises out of a few local minima, which are what an annealer has to climb, and not by the coefficients.
// Those mislead where weights dwarf the objective: their sums are far above any rise that matters,
// and the objective's are far below the temperature at which the last bit froze.
func BetaRange(m *qubo.Matrix) (hot, cold float64) {
	rises, steepest, minima := probe(m)
	if len(rises) == 0 {
		return 1, 1
	}
	cold = freezingBeta(rises, coldChance*float64(minima))
	if steepest == 0 {
		steepest = rises[0]
	}
	return min(hotSteepness/steepest, cold), cold
}

// probe descends to some local minima and returns their positive rises, sorted, and the steepest among bits that can go either way.
func probe(m *qubo.Matrix) (rises []float64, steepest float64, minima int) {
	const probedTerms = 1 << 16
	graph, source := qubo.NewGraph(m), random.New(0)
	pinned := pinnedBits(graph)
	minima = min(2+probedTerms/(1+m.Bits+len(m.Terms)), 8)
	for range minima {
		w := randomWalker(m, graph, &source)
		descend(w)
		for bit := range m.Bits {
			if rise := float64(w.Rise(bit)); rise > 0 {
				rises = append(rises, rise)
				if !pinned[bit] {
					steepest = max(steepest, rise)
				}
			}
		}
	}
	slices.Sort(rises)
	return rises, steepest, minima
}

// pinnedBits finds those whose best value is the same whatever their neighbours are. No heat is needed to find it.
func pinnedBits(graph *qubo.Graph) []bool {
	pinned := make([]bool, len(graph.Linear))
	for bit, linear := range graph.Linear {
		lo, hi := linear, linear
		for _, edge := range graph.Neighbours(bit) {
			lo, hi = lo+min(edge.Q, 0), hi+max(edge.Q, 0)
		}
		pinned[bit] = lo > 0 || hi < 0
	}
	return pinned
}

// freezingBeta returns a β just above that at which the chances of some sorted rises add up to a small total.
func freezingBeta(rises []float64, total float64) float64 {
	for beta := -random.Log(total) / rises[0]; ; beta *= 1.1 {
		sum := 0.0
		for _, rise := range rises {
			if sum > total || beta*rise > 30 {
				break
			}
			sum += random.Exp(-beta * rise)
		}
		if sum <= total {
			return beta
		}
	}
}
