package sampler

import (
	"quboscope/internal/qubo"
	"quboscope/internal/sampler/lanes"
)

var annealSampler = Sampler{
	Name:       Anneal,
	Title:      "Simulated annealing",
	Summary:    "Each read starts from random bits and cools slowly, taking ever fewer flips that raise the energy.",
	UsesSweeps: true,
	UsesBeta:   true,
	Search:     anneal,
	Cost: func(m *qubo.Matrix, c Config) (Cost, error) {
		work, bytes := lanes.Estimate(m, c.Reads, min(c.Reads, 2*c.Threads*lanes.Most))
		return Cost{Work: work * float64(c.Sweeps), Bytes: bytes}, nil
	},
}

func anneal(job *Job) error {
	return driveLanes(job, func(problem *lanes.Problem, first int) Batch {
		if block := problem.NewBlock(job.Seed, first, 0); block != nil {
			return &annealing{job: job, block: block, beta: job.BetaHot}
		}
		return nil
	})
}

// driveLanes does the reads that fill a vector as one batch.
func driveLanes(job *Job, start func(problem *lanes.Problem, first int) Batch) error {
	problem, err := lanes.Prepare(job.Matrix, job.BetaHot, ceilDiv(job.Reads, job.Threads), job.stop)
	if problem == nil {
		return err
	}
	job.Drive(problem.Lanes(), func(first, _ int) Batch { return start(problem, first) })
	return nil
}

// annealing is a block of reads that cool together.
type annealing struct {
	job   *Job
	block *lanes.Block
	beta  float64
}

func (a *annealing) Sweep(sweep int) {
	if a.beta = a.job.Beta(sweep); a.job.descending(sweep) {
		a.block.Sweep(lanes.Heat{})
	} else {
		a.block.Sweep(lanes.NewHeat(a.beta))
	}
}

func (a *annealing) Samples(into []Sample) { readBlock(a.block, into) }

func (a *annealing) Describe(frame *Frame) { frame.Temperature = 1 / a.beta }

func readBlock(block *lanes.Block, into []Sample) {
	var energies [lanes.Most]int64
	block.Energies(energies[:len(into)])
	for lane := range into {
		block.State(lane, into[lane].State)
		into[lane].Energy = energies[lane]
	}
}
