package sampler

import (
	"math/bits"

	"quboscope/internal/qubo"
	"quboscope/internal/sampler/random"
)

// sliceCount is the number of Trotter slices: the copies of the state that form a ring in imaginary time.
const sliceCount = 8

var quantumSampler = Sampler{
	Name:       Quantum,
	Title:      "Simulated quantum annealing",
	Summary:    "A classical simulation of quantum annealing: coupled copies of the bits merge into one as a transverse field fades.",
	UsesSweeps: true,
	UsesBeta:   true,
	Search: func(job *Job) error {
		graph := qubo.NewGraph(job.Matrix)
		job.Drive(1, func(read, _ int) Batch { return newPath(job, graph, read) })
		return nil
	},
	Cost: func(m *qubo.Matrix, c Config) (Cost, error) {
		return walkerCost(m, c, sliceCount, 50*float64(m.Bits)+2*float64(len(m.Terms))), nil
	},
}

// path is one read of path-integral Monte Carlo. Its sample is its lowest slice.
type path struct {
	job    *Job
	source random.Source
	slices [sliceCount]*qubo.Walker
	// beta is the inverse temperature, and tunnelling is β · Γ ÷ slices for the transverse field Γ.
	beta, tunnelling float64
}

func newPath(job *Job, graph *qubo.Graph, read int) *path {
	p := &path{job: job, source: random.New(job.Seed, read)}
	for k := range p.slices {
		p.slices[k] = randomWalker(job.Matrix, graph, &p.source)
	}
	p.schedule(0)
	return p
}

// schedule starts with slices that are nearly independent, each as hot as the hot β. Were the temperature cold throughout,
// no field could move a bit whose rise is much above slices ÷ β.
func (p *path) schedule(share float64) {
	p.beta = random.Between(min(sliceCount*p.job.BetaHot, p.job.BetaCold), p.job.BetaCold, share)
	p.tunnelling = 1 - share
}

func (p *path) Sweep(sweep int) {
	p.schedule(p.job.share(sweep))
	p.update()
}

// update is Swendsen and Wang's move along imaginary time. It cuts each bit's ring where neighbouring slices differ,
// and with chance tanh(tunnelling) where they agree, and offers each piece a Metropolis flip.
func (p *path) update() {
	cutBelow := uint16((1 - 2/(random.Exp(2*p.tunnelling)+1)) * (1 << 16))
	for bit := range p.job.Matrix.Bits {
		var values, cuts uint8
		var rises [sliceCount]float64
		chances := [...]uint64{p.source.Uint64(), p.source.Uint64()}
		for k, slice := range p.slices {
			values |= slice.State[bit] << k
			rises[k] = float64(slice.Rise(bit))
			if uint16(chances[k/4]>>(k%4*16)) < cutBelow {
				cuts |= 1 << k
			}
		}
		p.flipPieces(bit, cuts|(values^bits.RotateLeft8(values, 1)), &rises)
	}
}

// flipPieces treats a bit's ring as cut before each slice in a mask. An uncut ring is one piece.
func (p *path) flipPieces(bit int, cuts uint8, rises *[sliceCount]float64) {
	start, rise := uint(bits.TrailingZeros8(cuts)), 0.0
	cuts |= 1 << (start % sliceCount)
	for k, end := start, start+sliceCount; k < end; k++ {
		rise += rises[k%sliceCount]
		if cuts>>((k+1)%sliceCount)&1 == 0 {
			continue
		}
		if rise*p.beta <= sliceCount*p.source.Exponential() {
			for ; start <= k; start++ {
				p.slices[start%sliceCount].Flip(bit)
			}
		}
		start, rise = k+1, 0
	}
}

func (p *path) Samples(into []Sample) {
	lowest := p.slices[0]
	for _, slice := range p.slices {
		if slice.Energy < lowest.Energy {
			lowest = slice
		}
	}
	into[0].set(lowest.State, lowest.Energy)
}

func (p *path) Describe(frame *Frame) {
	frame.Temperature, frame.Field = 1/p.beta, p.tunnelling*sliceCount/p.beta
}
