package sampler

import "quboscope/internal/qubo"

// BetaRange chooses the inverse temperatures for a matrix, as a run does when it is given none.
func BetaRange(m *qubo.Matrix) (hot, cold float64) {
	if len(m.Terms) == 0 {
		return 1, 1
	}
	least := m.Largest()
	for _, t := range m.Terms {
		least = min(least, max(t.Q, -t.Q))
	}
	return 0.5 / float64(m.Largest()), 10 / float64(least)
}
