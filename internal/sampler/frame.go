package sampler

import (
	"cmp"

	"quboscope/internal/qubo"
)

// The defaults of a [Watch].
const (
	DefaultFrames   = 100
	DefaultReplicas = 16
)

// Watch asks for progress frames. It never changes the samples.
type Watch struct {
	// Frames is how many come after the one at sweep 0, evenly spread over the sweeps; at most one a sweep.
	Frames int
	// Replicas is how many reads, from the first on, are shown.
	Replicas int
	// States asks for their bits as well as their energies.
	States bool
	// OnFrame is called on the goroutine that called [Run], and the whole run rests until it returns.
	// The frame and its slices are valid until then.
	OnFrame func(*Frame)
}

// Frame is a run at one point of its schedule. For one seed, the frames repeat exactly.
type Frame struct {
	// Sweep of Sweeps are done by the watched replicas. The other reads are spread between the frames.
	Sweep, Sweeps int
	// Progress is the share of the whole run that is done, roughly, from 0 to 1.
	Progress float64
	// Temperature is 1/β: for tempering that of the coldest rung, and 0 for a sampler that has none.
	Temperature float64
	// Energies and States (on request) are those of the watched replicas. The exact sampler has none.
	Energies []int64
	States   []qubo.State
	// Best is the lowest of the watched replicas in any frame so far. It is nil where there are none.
	Best *Sample
	// Ladder holds tempering's temperatures, hottest first. SwapRates[k] is the share of recent swaps
	// between rungs k and k + 1 that were accepted.
	Ladder, SwapRates []float64
	// Field is the transverse field of quantum annealing.
	Field float64
}

func byEnergy(a, b Sample) int { return cmp.Compare(a.Energy, b.Energy) }
