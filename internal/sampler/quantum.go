package sampler

import (
	"quboscope/internal/qubo"
	"quboscope/internal/sampler/lanes"
	"quboscope/internal/sampler/random"
)

const (
	// sliceCount is the number of Trotter slices: the copies of the state that form a ring in imaginary time.
	sliceCount = 8
	// firstTunnelling leaves the slices nearly independent.
	firstTunnelling = 2
)

var quantumSampler = Sampler{
	Name:       Quantum,
	Title:      "Simulated quantum annealing",
	Summary:    "A classical simulation of quantum annealing: coupled copies of the bits merge into one as a transverse field fades.",
	UsesSweeps: true,
	UsesBeta:   true,
	Search: func(job *Job) error {
		return driveLanes(job, func(problem *lanes.Problem, first int) Batch { return newPath(job, problem, first) })
	},
	Cost: func(m *qubo.Matrix, c Config) (Cost, error) {
		reads := ceilDiv(c.Reads, lanes.Most/2) * lanes.Most / 2
		work, bytes := lanes.Estimate(m, sliceCount*reads, sliceCount*min(reads, 2*c.Threads*lanes.Most))
		return Cost{Work: 2 * work * float64(c.Sweeps), Bytes: bytes}, nil
	},
}

// path is a block of reads of path-integral Monte Carlo. A read's sample is its lowest slice.
type path struct {
	job     *Job
	slices  [sliceCount]*lanes.Block
	scratch []uint64
	// beta is the inverse temperature of one slice, and tunnelling is β · Γ for the transverse field Γ.
	beta, tunnelling float64
}

func newPath(job *Job, problem *lanes.Problem, first int) Batch {
	p := &path{job: job, scratch: make([]uint64, job.Matrix.Bits), beta: job.BetaHot, tunnelling: firstTunnelling}
	for k := range p.slices {
		if p.slices[k] = problem.NewBlock(job.Seed, first, k); p.slices[k] == nil {
			return nil
		}
	}
	return p
}

// Sweep cools as the field fades. Were the slices cold throughout, no field could move a bit whose rise is much above 1 ÷ β.
func (p *path) Sweep(sweep int) {
	p.beta, p.tunnelling = p.job.Beta(sweep), float64(firstTunnelling*(1-p.job.share(sweep)))
	if !p.job.descending(sweep) {
		p.update()
		return
	}
	for _, slice := range p.slices {
		slice.Sweep(lanes.Heat{})
	}
}

// update sweeps each slice. Two neighbours that disagree on a bit weigh tanh(tunnelling) as much as two that agree.
func (p *path) update() {
	heat, disagreeing := lanes.NewHeat(p.beta), 1-2/(random.Exp(2*p.tunnelling)+1)
	for k, slice := range p.slices {
		if p.job.stop.Now() {
			return
		}
		slice.SweepBetween(p.slices[(k+sliceCount-1)%sliceCount], p.slices[(k+1)%sliceCount], heat, disagreeing*disagreeing, p.scratch)
	}
}

func (p *path) Samples(into []Sample) {
	var energies [lanes.Most]int64
	var lowest [lanes.Most]*lanes.Block
	for k, slice := range p.slices {
		// On a huge matrix this takes as long as a sweep, and those who stop a run are waiting.
		if k > 0 && p.job.stop != nil && p.job.stopped.Load() {
			break
		}
		slice.Energies(energies[:len(into)])
		for lane := range into {
			if k == 0 || energies[lane] < into[lane].Energy {
				lowest[lane], into[lane].Energy = slice, energies[lane]
			}
		}
	}
	for lane := range into {
		lowest[lane].State(lane, into[lane].State)
	}
}

func (p *path) Describe(frame *Frame) {
	frame.Temperature, frame.Field = 1/p.beta, p.tunnelling/p.beta
}
