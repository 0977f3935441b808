package sampler

import (
	"math"

	"quboscope/internal/qubo"
	"quboscope/internal/sampler/random"
)

// movesPerSweep is fixed because each move looks at every bit, so that a sweep's cost is linear, as in the other samplers.
const movesPerSweep = 8

var tabuSampler = Sampler{
	Name:       Tabu,
	Title:      "Tabu search",
	Summary:    "Each read always takes the best flip, uphill too, and may not undo it for a while. It reports the lowest state that it met.",
	UsesSweeps: true,
	Search: func(job *Job) error {
		graph := qubo.NewGraph(job.Matrix)
		job.Drive(1, func(read, _ int) Batch { return newTabuSearch(job, graph, read) })
		return nil
	},
	Cost: func(m *qubo.Matrix, c Config) (Cost, error) {
		return walkerCost(m, c, 2, movesPerSweep*float64(30+m.Bits)), nil
	},
}

// tabuSearch is one read.
type tabuSearch struct {
	source random.Source
	walker *qubo.Walker
	best   Sample
	// freeAt is the first move that may flip each bit again.
	freeAt []int64
	// move counts the moves, and freshAt is the last that found a best state or followed a shake.
	move, freshAt int64
}

func newTabuSearch(job *Job, graph *qubo.Graph, read int) *tabuSearch {
	t := &tabuSearch{source: random.New(job.Seed, read), freeAt: make([]int64, job.Matrix.Bits)}
	t.walker = randomWalker(job.Matrix, graph, &t.source)
	t.best.set(t.walker.State, t.walker.Energy)
	return t
}

func (t *tabuSearch) Sweep(sweep int) {
	bits := len(t.freeAt)
	if bits == 0 {
		return
	}
	if sweep == 0 {
		descend(t.walker)
		t.remember()
	}
	if patience := int64(100 + 5*bits); t.move-t.freshAt > patience {
		t.shake()
	}
	for range movesPerSweep {
		bit := t.choose()
		t.walker.Flip(bit)
		t.move++
		// The ban is of random length, against cycles, and leaves some bit free.
		t.freeAt[bit] = t.move + int64(min(1+bits/64+t.source.Below(min(12, bits/2+1)), bits-1))
		t.remember()
	}
}

func (t *tabuSearch) remember() {
	if t.walker.Energy < t.best.Energy {
		t.best.set(t.walker.State, t.walker.Energy)
		t.freshAt = t.move
	}
}

// choose returns the flip of least rise that is free or would beat the best. Ties go to the first from a random place.
func (t *tabuSearch) choose() (chosen int) {
	fields, record := t.walker.Fields, t.best.Energy-t.walker.Energy
	state, freeAt := t.walker.State[:len(fields)], t.freeAt[:len(fields)]
	least, start := int64(math.MaxInt64), t.source.Below(len(fields))
	for _, span := range [...][2]int{{start, len(fields)}, {0, start}} {
		for bit := span[0]; bit < span[1]; bit++ {
			set := -int64(state[bit])
			if rise := fields[bit] ^ set - set; rise < least && (freeAt[bit] <= t.move || rise < record) {
				chosen, least = bit, rise
			}
		}
	}
	return chosen
}

// shake goes back to the best state and flips a random number of random bits.
func (t *tabuSearch) shake() {
	for bit, value := range t.best.State {
		if t.walker.State[bit] != value {
			t.walker.Flip(bit)
		}
	}
	for range 2 + t.source.Below(len(t.freeAt)) {
		t.walker.Flip(t.source.Below(len(t.freeAt)))
	}
	t.freshAt = t.move
}

func (t *tabuSearch) Samples(into []Sample) { into[0].set(t.best.State, t.best.Energy) }

func (*tabuSearch) Describe(*Frame) {}
