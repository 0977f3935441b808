package sampler

import (
	"math"

	"quboscope/internal/qubo"
	"quboscope/internal/sampler/random"
)

var tabuSampler = Sampler{
	Name:       Tabu,
	Title:      "Tabu search",
	Summary:    "Each read always takes the best flip, uphill too, and may not undo it for a while. It reports the lowest state that it met.",
	UsesSweeps: true,
	Search: func(job *Job) error {
		if graph := job.stop.NewGraph(job.Matrix); graph != nil {
			job.Drive(1, func(read, _ int) Batch { return newTabuSearch(terrain{job, graph}, read) })
		}
		return nil
	},
	Cost: func(m *qubo.Matrix, c Config) (Cost, error) {
		terms, bits, moves := float64(len(m.Terms)), float64(m.Bits), float64(movesPerSweep(m.Bits))
		moveWork := 100 + 6*moves + 8*terms/(1+bits)
		return Cost{
			Work:  float64(c.Reads) * (8*terms + float64(c.Sweeps)*moves*moveWork),
			Bytes: 32*terms + bits*(16+24*float64(min(c.Reads, DefaultReplicas+2*c.Threads))),
		}, nil
	},
}

// movesPerSweep grows as the cost of choosing a move does, so that a sweep's cost is linear, as in the other samplers.
func movesPerSweep(bits int) int { return max(8, int(math.Sqrt(float64(bits)))) }

// tabuSearch is one read.
type tabuSearch struct {
	terrain
	source random.Source
	walker *qubo.Walker
	moves  *moveTable
	best   Sample
	// trail lists the flips since the best state. Once it is full, it is no quicker than copying the state.
	trail []qubo.Bit
	// freshAt is the last move that found a best state or followed a shake.
	freshAt int64
}

func newTabuSearch(land terrain, read int) *tabuSearch {
	t := &tabuSearch{terrain: land, source: random.New(land.Seed, read), trail: make([]qubo.Bit, 0, land.Matrix.Bits/8)}
	t.walker = t.randomWalker(&t.source)
	t.descend(t.walker)
	t.best.set(t.walker.State, t.walker.Energy)
	t.moves = newMoveTable(t.walker, t.graph)
	return t
}

func (t *tabuSearch) Sweep(int) {
	bits := t.Matrix.Bits
	if bits == 0 {
		return
	}
	if patience := int64(100 + 8*bits); t.moves.count-t.freshAt > patience {
		t.shake()
	}
	for range movesPerSweep(bits) {
		t.flip(t.moves.best(t.best.Energy-t.walker.Energy, &t.source), t.ban())
	}
}

// ban returns how many moves a bit must rest. No one length suits every matrix, so it goes through 1, 2, 1, 4, 1, 2, 1, 8
// times a base. A random part breaks cycles, and some bit is always left free.
func (t *tabuSearch) ban() int {
	bits, period := t.Matrix.Bits, int(t.moves.count/int64(128+t.Matrix.Bits/8))%8+1
	return min(1+(period&-period)*bits/40+t.source.Below(min(12, bits/2+1)), bits-1)
}

func (t *tabuSearch) flip(bit, ban int) {
	t.moves.make(bit, ban)
	if len(t.trail) < cap(t.trail) {
		t.trail = append(t.trail, qubo.Bit(bit))
	}
	if t.walker.Energy >= t.best.Energy {
		return
	}
	if len(t.trail) == cap(t.trail) {
		copy(t.best.State, t.walker.State)
	}
	for _, flipped := range t.trail {
		t.best.State[flipped] = t.walker.State[flipped]
	}
	t.best.Energy, t.trail, t.freshAt = t.walker.Energy, t.trail[:0], t.moves.count
}

// shake goes back to the best state and flips a random share of the bits, up to a half.
func (t *tabuSearch) shake() {
	bits := t.Matrix.Bits
	strength := 2 + t.source.Below(bits)
	t.eachBit(func(bit int) {
		if strays := t.source.Below(2*bits+2) < strength; strays == (t.walker.State[bit] == t.best.State[bit]) {
			t.flip(bit, 0)
		}
	})
	t.freshAt = t.moves.count
}

func (t *tabuSearch) Samples(into []Sample) { into[0].set(t.best.State, t.best.Energy) }

func (*tabuSearch) Describe(*Frame) {}
