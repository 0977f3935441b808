package tune

import (
	"math"
	"slices"

	"quboscope/internal/pipeline"
	"quboscope/internal/pipeline/penalty"
	"quboscope/internal/qubo"
)

// rivals are strings of positive penalty whose objective is at least as good as the best solution's.
type rivals []layers

const mostRivals = 64

// undercuts reports whether a string of positive penalty has an energy at or below a cost.
func (l *layers) undercuts(weights []penalty.Weight, cost int64) bool {
	var total float64
	for group, value := range l.groups {
		if value > 0 {
			total += float64(value * weights[group].Float())
		}
	}
	const rounding = 1e-12
	return l.broken > 0 && float64(total*(1-rounding)) <= float64(cost)-float64(l.objective)
}

func (r rivals) states() []qubo.State {
	states := make([]qubo.State, len(r))
	for i := range r {
		states[i] = r[i].state
	}
	return states
}

// add keeps a string unless another is at least as hard to beat under all weights.
func (r *rivals) add(rival layers) {
	covers := func(a, b layers) bool {
		for group := range a.groups {
			if a.groups[group] > b.groups[group] {
				return false
			}
		}
		return a.objective <= b.objective
	}
	if slices.ContainsFunc(*r, func(kept layers) bool { return covers(kept, rival) }) {
		return
	}
	*r = append(slices.DeleteFunc(*r, func(kept layers) bool { return covers(rival, kept) }), rival)
	*r = (*r)[max(len(*r)-mostRivals, 0):]
}

// balance moves weights by what samples break. Both tuning and solving use it.
type balance struct {
	*pipeline.Conversion
	evidence *Evidence
	rivals   rivals
	ceilings []rung
}

// needlessFactor is how far above its proven weight a weight is called needlessly high.
const needlessFactor = 10

func newBalance(c *pipeline.Conversion, evidence *Evidence) balance {
	b := balance{Conversion: c, evidence: evidence, ceilings: slices.Repeat([]rung{highestRung}, len(c.Groups))}
	if proofs, err := c.Proofs(); err == nil && optimises(c.Layout) {
		for group, proof := range proofs {
			b.ceilings[group] = rungAbove(needlessFactor*proof.Weight.Float()) - 1
		}
	}
	return b
}

// start makes a typical term of each group about as large as one of the objective.
func (b *balance) start() []rung {
	rungs, objective := make([]rung, len(b.Groups)), typicalTerm([]qubo.Layer{b.Objective})
	for group := range rungs {
		var layers []qubo.Layer
		for _, position := range b.Groups[group].Penalties {
			layers = append(layers, b.Penalties[position].Layer)
		}
		rungs[group] = rungAbove(objective / typicalTerm(layers))
	}
	return b.admit(rungs)
}

// typicalTerm returns the square of the mean of √|q|, which a few huge terms do not sway.
func typicalTerm(layers []qubo.Layer) float64 {
	var total, count float64
	for _, layer := range layers {
		for _, t := range layer.Terms {
			total, count = total+math.Sqrt(math.Abs(float64(t.Q))), count+1
		}
	}
	mean := max(total/max(count, 1), 1)
	return mean * mean
}

// learn notes the solutions of a run, and the strings that undercut the best of them.
func (b *balance) learn(rungs []rung, readings []reading) {
	b.evidence.learn(b.Conversion, readings)
	if !b.evidence.Solved || !optimises(b.Layout) {
		return
	}
	weights := weightsAt(rungs)
	for _, r := range readings {
		if r.broken == 0 || r.objective >= b.evidence.Cost {
			continue
		}
		for _, rival := range []layers{r.layers, layersOf(b.Conversion, settled(b.Conversion, r.state))} {
			if rival.undercuts(weights, b.evidence.Cost) {
				b.rivals.add(rival)
			}
		}
	}
}

// admit returns the nearest weights that beat every rival. Without an objective only ratios count, and the least is 1.
func (b *balance) admit(rungs []rung) []rung {
	rungs = slices.Clone(rungs)
	var shift rung
	if !optimises(b.Layout) && len(rungs) > 0 {
		shift = slices.Min(rungs)
	}
	for group := range rungs {
		rungs[group] = min(max(rungs[group]-shift, lowestRung), b.ceilings[group])
	}
	for _, rival := range b.rivals {
		for raised := true; raised && rival.undercuts(weightsAt(rungs), b.evidence.Cost); {
			raised = false
			for group, value := range rival.groups {
				if value > 0 && rungs[group] < b.ceilings[group] {
					rungs[group]++
					raised = true
				}
			}
		}
	}
	return rungs
}

// adjust raises the groups that a run often breaks, and lowers those that it seldom does.
func (b *balance) adjust(rungs []rung, readings []reading) []rung {
	broken, reads := make([]int, len(rungs)), 0
	for _, r := range readings {
		reads += r.count
		for group, value := range r.groups {
			if value > 0 && !r.feasible {
				broken[group] += r.count
			}
		}
	}
	rungs = slices.Clone(rungs)
	for group, count := range broken {
		// From one rung down for a group never broken, to three up for one always broken.
		rungs[group] += rung((4*count+reads/2)/max(reads, 1)) - 1
	}
	return b.admit(rungs)
}

// weigh sums the layers under some rungs. Where that passes 64 bits it turns to smaller, whole weights.
func (b *balance) weigh(rungs []rung, overrides map[string]penalty.Weight) (*pipeline.QUBO, []rung, error) {
	rungs = slices.Clone(rungs)
	for {
		q, err := b.WeighGroups(weightsAt(rungs), overrides)
		if err == nil || !slices.ContainsFunc(rungs, func(r rung) bool { return r != 0 }) {
			return q, rungs, err
		}
		for group, r := range rungs {
			rungs[group] = max(r-1, 0) / decade * decade
		}
	}
}
