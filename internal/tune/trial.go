package tune

import (
	"cmp"
	"maps"
	"math"
	"slices"
)

// trial is all the reads made under one set of weights.
type trial struct {
	rungs []rung
	reads int
	costs map[int64]int // of the feasible reads
	// nearness grows as the infeasible reads break fewer penalties.
	nearness float64
	// score is the share of optimal reads, with a little for those that come near. It is negative if a rival undercuts.
	score float64
}

func (t *trial) add(readings []reading) {
	for _, r := range readings {
		if t.reads += r.count; r.feasible {
			t.costs[r.cost] += r.count
		} else {
			t.nearness += float64(r.count) / float64(1+r.broken*r.broken)
		}
	}
}

// rescore values a solution by how few reads of all trials beat it. So the next best solutions give
// the search a slope while optimal reads are rare, and count for nothing once they are common.
func (t *tuner) rescore() {
	const nearMissWorth, elitePerTrial = 0.001, 4
	pooled := map[int64]int{}
	for _, tried := range t.trials {
		tried.score = float64(nearMissWorth * tried.nearness)
		for cost, count := range tried.costs {
			pooled[cost] += count
		}
	}
	elite, better := float64(elitePerTrial*len(t.trials)), 0
	for _, cost := range slices.Sorted(maps.Keys(pooled)) {
		worth := 1.0
		if t.evidence.Solved && cost > t.evidence.Cost {
			standing := elite / (elite + float64(better))
			worth = standing * standing / 3
		}
		for _, tried := range t.trials {
			tried.score += float64(worth * float64(tried.costs[cost]))
		}
		better += pooled[cost]
	}
	for _, tried := range t.trials {
		if tried.score /= float64(tried.reads); !slices.Equal(t.admit(tried.rungs), tried.rungs) {
			tried.score--
		}
	}
}

// best is wary of a score that rests on few reads.
func (t *tuner) best() *trial { return t.leader(-0.5) }

// leader returns the trial whose score is highest once some standard errors are added.
func (t *tuner) leader(errors float64) *trial {
	bound := func(tried *trial) float64 {
		reads := float64(tried.reads)
		hits := float64(max(tried.score, 0) * reads)
		// With under one hit, the error is taken in proportion, so that near misses still rank.
		return tried.score + (float64(errors*min(hits, math.Sqrt(hits)))+max(errors, 0))/reads
	}
	return slices.MaxFunc(t.trials, func(a, b *trial) int { return cmp.Compare(bound(a), bound(b)) })
}
