package sampler

import (
	"quboscope/internal/qubo"
	"quboscope/internal/sampler/random"
)

func randomWalker(m *qubo.Matrix, graph *qubo.Graph, source *random.Source) *qubo.Walker {
	start := make(qubo.State, m.Bits)
	source.Fill(start)
	return qubo.NewWalker(m, graph, start)
}

// descend takes every flip that lowers the energy. The passes are bounded, since a descent can be exponentially long.
func descend(w *qubo.Walker) {
	const mostPasses = 32
	for range mostPasses {
		before := w.Energy
		for bit := range w.State {
			if w.Rise(bit) < 0 {
				w.Flip(bit)
			}
		}
		if w.Energy == before {
			return
		}
	}
}

// walkerCost estimates a sampler whose every read has some walkers and does some work in a sweep.
func walkerCost(m *qubo.Matrix, c Config, walkers, sweepWork float64) Cost {
	atOnce := float64(min(c.Reads, DefaultReplicas+2*c.Threads))
	terms, bits := float64(len(m.Terms)), float64(m.Bits)
	return Cost{
		Work:  float64(c.Reads) * (walkers*terms + float64(c.Sweeps)*(50+sweepWork)),
		Bytes: 32*terms + bits*(16+9*walkers*atOnce),
	}
}
