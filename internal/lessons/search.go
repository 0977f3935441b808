package lessons

import (
	"context"
	"iter"
	"math"
	"slices"

	"quboscope/internal/export"
	"quboscope/internal/pipeline"
	"quboscope/internal/pipeline/flatzinc"
	"quboscope/internal/qubo"
	"quboscope/internal/sampler"
)

// The facts in this file take a search: through every string of a few bits, or by the annealer.

// mostListed is the most bits whose strings are all tried.
const mostListed = 16

// states yields every string of the bits.
func states(q *pipeline.QUBO) iter.Seq[qubo.State] {
	if len(q.Bits) > mostListed {
		panic("too many bits to list their strings")
	}
	return func(yield func(qubo.State) bool) {
		for code := range 1 << len(q.Bits) {
			x := make(qubo.State, len(q.Bits))
			for bit := range x {
				x[bit] = uint8(code >> bit & 1)
			}
			if !yield(x) {
				return
			}
		}
	}
}

// lowestStates returns the strings of the lowest energy.
func lowestStates(q *pipeline.QUBO) []qubo.State {
	var found []qubo.State
	lowest := int64(math.MaxInt64)
	for x := range states(q) {
		if energy := q.Matrix.Energy(x); energy < lowest {
			lowest, found = energy, []qubo.State{x}
		} else if energy == lowest {
			found = append(found, x)
		}
	}
	return found
}

// penaltyAt returns the sum of the unweighted penalties.
func penaltyAt(q *pipeline.QUBO, x qubo.State) int64 {
	var total int64
	for _, value := range q.GroupPenalties(x) {
		total += value
	}
	return total
}

// Lowest returns the lowest energy.
func (f Facts) Lowest() int64 { return exact(f.q, 1)[0].Energy }

// Optimum returns the best objective of a solution.
func (f Facts) Optimum() int64 { return f.q.Cost(f.leastCost()) }

// leastCost is the lowest energy under proven weights.
func (f Facts) leastCost() int64 { return exact(must(f.q.Weigh(pipeline.Options{})), 1)[0].Energy }

// exact returns some of the lowest strings.
func exact(q *pipeline.QUBO, count int) []sampler.Sample {
	return must(sampler.Run(context.Background(), q.Matrix, sampler.Config{Sampler: sampler.Exact, Reads: count, Threads: 1}, nil)).Samples
}

// spins returns some of the lowest strings as another tool might save them: a table of spins, its columns in reverse.
func (f Facts) spins(count int) [][]string {
	table := [][]string{export.BitNames(f.q.Conversion)}
	for _, sample := range exact(f.q, count) {
		row := make([]string, f.Bits())
		for bit, value := range sample.State {
			row[bit] = [...]string{"-1", "1"}[value]
		}
		table = append(table, row)
	}
	for _, row := range table {
		slices.Reverse(row)
	}
	return table
}

// Tie returns the highest weight, one for all penalties, at which a string with a penalty is among the lowest.
func (f Facts) Tie() float64 {
	var tie float64
	least := f.leastCost()
	for x := range states(f.q) {
		if broken := penaltyAt(f.q, x); broken > 0 {
			tie = max(tie, float64(least-f.q.Objective.Energy(x))/float64(broken))
		}
	}
	return tie
}

// values name some variables of a model, and give each a value.
type values map[string]int64

func (v values) holdIn(q *pipeline.QUBO, x qubo.State) bool {
	read := q.Read(x)
	for id, variable := range q.Model.Variables {
		if want, named := v[variable.Name]; named && (!read[id].Known || read[id].Int != want) {
			return false
		}
	}
	return true
}

// solutionsWith returns the strings of penalty 0 in which some values hold.
func (f Facts) solutionsWith(v values) []qubo.State {
	return slices.DeleteFunc(slices.Collect(states(f.q)), func(x qubo.State) bool { return penaltyAt(f.q, x) > 0 || !v.holdIn(f.q, x) })
}

// Flips returns the fewest flips from one solution to another, for a model of two variables x and y.
func (f Facts) Flips(fromX, fromY, toX, toY int64) int {
	fewest := f.Bits()
	targets := f.solutionsWith(values{"x": toX, "y": toY})
	for _, from := range f.solutionsWith(values{"x": fromX, "y": fromY}) {
		for _, to := range targets {
			flips := 0
			for bit := range from {
				flips += int(from[bit] ^ to[bit])
			}
			fewest = min(fewest, flips)
		}
	}
	return fewest
}

// Reads is the number of reads behind [Facts.Successes]. It is that of the Run button, as are the sweeps and the seed.
func (Facts) Reads() int { return sampler.DefaultReads }

// Successes counts the annealer's reads that end in a best solution.
func (f Facts) Successes() int { return f.successesOn(context.Background(), f.q) }

// successesOn anneals another QUBO of the same model.
func (f Facts) successesOn(ctx context.Context, q *pipeline.QUBO) int {
	var optimum int64
	if q.Model.Sense != flatzinc.Satisfy {
		optimum = f.Optimum()
	}
	count := 0
	for _, sample := range must(sampler.Run(ctx, q.Matrix, sampler.Config{Threads: 1}, nil)).Samples {
		if decoded := q.Decode(sample.State); decoded.Feasible() && decoded.Objective.Int == optimum {
			count++
		}
	}
	return count
}
