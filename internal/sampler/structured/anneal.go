package structured

import (
	"math"

	"quboscope/internal/qubo"
	"quboscope/internal/sampler"
)

// Name is the structured sampler's name.
const Name = "structured"

// Description returns the sampler's entry for a list. Only [Model.Sampler] gives one that can run.
func Description() sampler.Sampler {
	return sampler.Sampler{
		Name: Name, Title: "Structured annealing", UsesSweeps: true, UsesBeta: true,
		Summary: "Anneals with moves that know the encodings: another value for a variable, a swap of two, and slack reset to its best value.",
		Cost: func(m *qubo.Matrix, c sampler.Config) (sampler.Cost, error) {
			const workPerBit, bytesPerTerm = 60, 32
			return sampler.Cost{
				Work:  float64(c.Reads) * float64(c.Sweeps) * float64(workPerBit*m.Bits+len(m.Terms)),
				Bytes: float64(bytesPerTerm*len(m.Terms) + sampler.DefaultReplicas*workPerBit*m.Bits),
			}, nil
		},
	}
}

// Weights make a matrix of a problem: Objective times its objective, plus each row times its entry in Rows.
type Weights struct {
	Objective float64
	Rows      []float64
}

// Sampler anneals under fixed weights. Run it on the matrix that they make. A sweep is a move for each bit of a leader.
func (m *Model) Sampler(weights Weights) sampler.Sampler {
	var moves int
	for _, i := range m.leaders {
		moves += len(m.integers[i].bits)
	}
	s := Description()
	s.Search = func(job *sampler.Job) error {
		job.Drive(1, func(read, _ int) sampler.Batch {
			w := m.newWalk(job.Seed, read)
			w.weigh(weights, job.BetaHot)
			return &annealing{newMover(w), job, weights.Objective, moves}
		})
		return nil
	}
	return s
}

func (w *walk) weigh(weights Weights, beta float64) {
	copy(w.weight, weights.Rows)
	w.reweigh()
	w.penaltyScale, w.objectiveScale = beta, beta*weights.Objective
}

// BetaRange suits these moves, which pass over the walls that single flips meet: it starts where
// a typical one is often accepted, and ends where the gentlest is not.
func (m *Model) BetaRange(weights Weights) (hot, cold float64) {
	const trials = 500
	w := m.newWalk(0, 0)
	w.weigh(weights, 1)
	gentlest := math.Inf(1)
	for i, weight := range weights.Rows {
		if r := &m.rows[i]; r.isLayer() || len(r.Form.Terms) > 0 {
			gentlest = min(gentlest, weight)
		}
	}
	var total float64
	for range min(trials, trials*len(m.leaders)) {
		w.single(w.anyProposal(), 0)
		total += math.Abs(w.rise())
		if change := math.Abs(w.objectives.rise); change > 0 {
			gentlest = min(gentlest, change*weights.Objective)
		}
		w.keep()
	}
	hot = max(2/max(total/trials, 1), sampler.MinBeta)
	return hot, max(8/gentlest, hot)
}

type annealing struct {
	*mover
	job       *sampler.Job
	objective float64
	moves     int
}

func (a *annealing) Sweep(sweep int) {
	a.penaltyScale = a.job.Beta(sweep)
	a.objectiveScale = a.penaltyScale * a.objective
	for range a.moves {
		a.step()
	}
}

func (a *annealing) Samples(into []sampler.Sample) {
	copy(into[0].State, a.state())
	into[0].Energy = a.job.Matrix.Energy(into[0].State)
}

func (a *annealing) Describe(frame *sampler.Frame) { frame.Temperature = 1 / a.penaltyScale }
