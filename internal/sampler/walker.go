package sampler

import (
	"quboscope/internal/qubo"
	"quboscope/internal/sampler/random"
)

// terrain is a job and its matrix as a graph, for moving one state at a time.
type terrain struct {
	*Job
	graph *qubo.Graph
}

// eachBit visits the bits in order, unless the job must stop.
func (t terrain) eachBit(visit func(bit int)) {
	for from, to := range t.stop.Spans(t.graph.Cuts) {
		for bit := from; bit < to; bit++ {
			visit(bit)
		}
	}
}

func (t terrain) randomWalker(source *random.Source) *qubo.Walker {
	w := qubo.NewWalker(t.Matrix, t.graph, nil)
	t.eachBit(func(bit int) {
		if source.Below(2) == 1 {
			w.Flip(bit)
		}
	})
	return w
}

// descend takes every flip that lowers the energy. The passes are bounded, since a descent can be exponentially long.
func (t terrain) descend(w *qubo.Walker) {
	const mostPasses = 32
	for range mostPasses {
		before := w.Energy
		t.eachBit(func(bit int) {
			if w.Rise(bit) < 0 {
				w.Flip(bit)
			}
		})
		if w.Energy == before || t.stop.Now() {
			return
		}
	}
}
