package sampler

import (
	"quboscope/internal/qubo"
	"quboscope/internal/sampler/lanes"
	"quboscope/internal/sampler/random"
)

const (
	// ladderReads share one ladder. The number is fixed, so that neither kernel nor threads change the samples.
	ladderReads = 32
	// sweepsPerSwap spreads the cost of finding the energies.
	sweepsPerSwap = 4
	// swapsPerReview is how many rounds of swaps give one set of rates.
	swapsPerReview = 8
)

var temperingSampler = Sampler{
	Name:       Tempering,
	Title:      "Parallel tempering",
	Summary:    "Each read keeps copies at a ladder of temperatures and swaps neighbours, so that a stuck state can warm up and escape.",
	UsesSweeps: true,
	UsesBeta:   true,
	Search:     temper,
	Cost: func(m *qubo.Matrix, c Config) (Cost, error) {
		rungs := rungCount(m.Bits)
		reads := ceilDiv(c.Reads, ladderReads) * ladderReads
		work, bytes := lanes.Estimate(m, rungs*reads, rungs*min(reads, 2*c.Threads*ladderReads))
		return Cost{Work: 2 * work * float64(c.Sweeps), Bytes: bytes}, nil
	},
}

func temper(job *Job) error {
	problem, err := lanes.Prepare(job.Matrix, job.BetaHot, ladderReads, job.stop)
	if problem == nil {
		return err
	}
	job.Drive(ladderReads, func(first, count int) Batch {
		t := &tempering{
			job: job, lanes: problem.Lanes(), source: random.New(job.Seed, first),
			ladder: newLadder(job.BetaHot, job.BetaCold, rungCount(job.Matrix.Bits)),
		}
		t.rungs = make([]rung, len(t.ladder.betas))
		for k := range t.rungs {
			t.rungs[k] = rung{beta: job.BetaHot, energies: make([]int64, count)}
			for read := first; read < first+count; read += t.lanes {
				block := problem.NewBlock(job.Seed, read, k)
				if block == nil {
					return nil
				}
				t.rungs[k].blocks = append(t.rungs[k].blocks, block)
			}
		}
		return t
	})
	return nil
}

// tempering is some reads on one ladder. A read's sample is its copy on the coldest rung.
type tempering struct {
	job    *Job
	lanes  int
	source random.Source
	ladder *ladder
	rungs  []rung
}

// rung holds each read's copy at one temperature.
type rung struct {
	beta     float64
	blocks   []*lanes.Block
	energies []int64
}

// Sweep opens the ladder from the hot end in the first eighth of a run, which spares the cold rungs a quench,
// and adapts it until halfway. From then on it is fixed, so that the coldest rung tends to the Boltzmann distribution.
func (t *tempering) Sweep(sweep int) {
	opened := 8 * t.job.share(sweep)
	for k := range t.rungs {
		r := &t.rungs[k]
		r.beta = random.Between(t.job.BetaHot, t.ladder.betas[k], opened)
		for _, block := range r.blocks {
			if t.job.stop.Now() {
				return
			}
			block.Sweep(lanes.NewHeat(r.beta))
		}
	}
	if (sweep+1)%sweepsPerSwap == 0 {
		t.swapAll()
	}
	if (sweep+1)%(sweepsPerSwap*swapsPerReview) == 0 {
		t.ladder.review(opened >= 1 && sweep < t.job.Sweeps/2)
	}
}

// swapAll tries the even pairs and then the odd, which keeps a copy moving one way along the ladder.
func (t *tempering) swapAll() {
	for _, r := range t.rungs {
		for k, block := range r.blocks {
			if t.job.stop.Now() {
				return
			}
			block.Energies(r.energies[k*t.lanes : min((k+1)*t.lanes, len(r.energies))])
		}
	}
	for parity := range 2 {
		for k := parity; k+1 < len(t.rungs); k += 2 {
			if t.job.stop.Now() {
				return
			}
			t.ladder.record(k, t.swap(t.rungs[k], t.rungs[k+1]))
		}
	}
}

// swap offers each read a swap between two rungs, and returns the share that took it.
func (t *tempering) swap(hot, cold rung) float64 {
	var chosen uint64
	taken := 0
	for read := range hot.energies {
		if (cold.beta-hot.beta)*float64(hot.energies[read]-cold.energies[read]) <= t.source.Exponential() {
			hot.energies[read], cold.energies[read] = cold.energies[read], hot.energies[read]
			chosen |= 1 << read
			taken++
		}
	}
	for k, block := range hot.blocks {
		block.Exchange(cold.blocks[k], chosen>>(k*t.lanes))
	}
	return float64(taken) / float64(len(hot.energies))
}

func (t *tempering) Samples(into []Sample) {
	coldest := t.rungs[len(t.rungs)-1]
	for first := 0; first < len(into); first += t.lanes {
		readBlock(coldest.blocks[first/t.lanes], into[first:min(first+t.lanes, len(into))])
	}
}

func (t *tempering) Describe(frame *Frame) {
	for _, r := range t.rungs {
		frame.Temperature = 1 / r.beta
		frame.Ladder = append(frame.Ladder, frame.Temperature)
	}
	frame.SwapRates = t.ladder.rates
}
