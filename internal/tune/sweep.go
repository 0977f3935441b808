package tune

import (
	"context"
	"maps"
	"math"
	"slices"

	"quboscope/internal/fault"
	"quboscope/internal/pipeline"
	"quboscope/internal/pipeline/penalty"
)

// AllGroups stands in place of a group, to vary a factor on all the weights.
const AllGroups = -1

// Point is how annealing fares at one weight of a sweep.
type Point struct {
	Number int     `json:"number"` // from 1
	Of     int     `json:"of"`
	Weight float64 `json:"weight"` // for AllGroups, the factor
	Shares Shares  `json:"shares"`
}

var sweepEffort = effort{rounds: 21, reads: 256, work: 600_000_000}

// Sweep anneals under rising weights of one group, while the others keep theirs, and emits each point when it is known.
// It spans the weight in use, the advised and the proven one, and leaves out weights that pass 64 bits.
func Sweep(ctx context.Context, q *pipeline.QUBO, evidence *Evidence, group, threads int, emit func(Point)) error {
	if err := checkGroup(q, group); err != nil {
		return err
	}
	evidence = evidence.With(q.Conversion)
	count, run := sweepEffort.plan(q.Conversion)
	run.threads = threads
	lo, hi := sweepRange(q, evidence, group)
	for k := range count {
		weight := (lo + (hi-lo)*rung(k)/rung(count-1)).weight()
		varied, err := vary(q, group, weight)
		if err != nil {
			continue
		}
		readings, err := run.anneal(ctx, varied)
		if err != nil {
			return err
		}
		evidence.learn(q.Conversion, readings)
		emit(Point{k + 1, count, weight.Float(), sharesOf(q.Conversion, readings, evidence)})
	}
	return nil
}

func checkGroup(q *pipeline.QUBO, group int) error {
	switch {
	case len(q.Groups) == 0:
		return fault.New(fault.Unsupported, "this QUBO has no penalties, so there is no weight to vary")
	case group < AllGroups || group >= len(q.Groups):
		return fault.New(fault.Unsupported, "there is no group number %d; choose one of the %d groups", group, len(q.Groups))
	default:
		return nil
	}
}

func sweepRange(q *pipeline.QUBO, evidence *Evidence, group int) (lo, hi rung) {
	proofs, _ := q.Proofs() // nil if they overflow
	lo, hi = highestRung, lowestRung
	for i, inUse := range q.Weights.Groups {
		unit := 1.0
		if group == AllGroups {
			unit = inUse.Float()
		} else if group != i {
			continue
		}
		marks := []penalty.Weight{inUse}
		if proofs != nil {
			marks = append(marks, proofs[i].Weight)
		}
		if evidence.Advised != nil {
			marks = append(marks, evidence.Advised[i])
		}
		for _, mark := range marks {
			at := rungAbove(mark.Float()/unit) - 1
			lo, hi = min(lo, at), max(hi, at)
		}
	}
	lo = min(max(lo-decade, lowestRung), highestRung-2*decade)
	return lo, min(max(hi+decade, lo+2*decade), highestRung)
}

// vary gives every penalty of a group one weight or, for AllGroups, multiplies every weight.
func vary(q *pipeline.QUBO, group int, weight penalty.Weight) (*pipeline.QUBO, error) {
	weights := penalty.Weights{Groups: slices.Clone(q.Weights.Groups), Own: maps.Clone(q.Weights.Own)}
	if group == AllGroups {
		for i, own := range weights.Groups {
			weights.Groups[i] = product(own, weight)
		}
		for position, own := range weights.Own {
			weights.Own[position] = product(own, weight)
		}
	} else {
		weights.Groups[group] = weight
		maps.DeleteFunc(weights.Own, func(position int, _ penalty.Weight) bool { return q.Penalties[position].Group == group })
	}
	matrix, err := q.Sum(weights)
	return &pipeline.QUBO{Conversion: q.Conversion, Matrix: matrix, Weights: weights, Scale: weights.Scale()}, err
}

// product multiplies two weights to about three digits.
func product(a, b penalty.Weight) penalty.Weight {
	const mostPlaces, digits = 6, 100
	value, places := a.Float()*b.Float(), uint8(0)
	for ; value < digits && places < mostPlaces && value != math.Round(value); places++ {
		value *= 10
	}
	return trimmed(penalty.Weight{Units: int64(min(max(math.Round(value), 1), highestRung.weight().Float())), Places: places})
}
