package pipeline

import (
	"errors"
	"maps"
	"slices"
	"strconv"
	"strings"

	"quboscope/internal/checked"
	"quboscope/internal/fault"
	"quboscope/internal/pipeline/flatzinc"
	"quboscope/internal/pipeline/penalty"
	"quboscope/internal/qubo"
)

// QUBO is a conversion under some weights.
type QUBO struct {
	*Conversion
	Matrix  *qubo.Matrix
	Weights penalty.Weights
	// Scale makes the weights whole: where the penalty is 0, energy = Scale × objective, negated for maximize.
	Scale int64
}

// Weigh sums the layers under the options' weights. Tuned weights need a sampler, so package tune serves those.
func (c *Conversion) Weigh(options Options) (*QUBO, error) {
	groups := make([]penalty.Weight, len(c.Groups))
	switch options.Weights {
	case Tuned:
		return nil, errors.New("tuned weights are found by package tune")
	case Uniform:
		for i := range groups {
			groups[i] = options.Uniform
		}
	default:
		proofs, err := c.Proofs()
		if err != nil {
			return nil, err
		}
		for i, proof := range proofs {
			groups[i] = proof.Weight
		}
	}
	return c.WeighGroups(groups, options.Weight)
}

// WeighGroups sums the layers under a weight for each group, with overrides as in [Options.Weight].
func (c *Conversion) WeighGroups(groups []penalty.Weight, overrides map[string]penalty.Weight) (*QUBO, error) {
	weights := penalty.Weights{Groups: slices.Clone(groups), Own: map[int]penalty.Weight{}}
	for _, target := range slices.Sorted(maps.Keys(overrides)) {
		if at := slices.IndexFunc(c.Groups, func(g penalty.Group) bool { return g.Name == target }); at >= 0 {
			weights.Groups[at] = overrides[target]
			continue
		}
		constraints := c.ConstraintsNamed(target)
		if len(constraints) == 0 {
			return nil, c.unknownTarget(target)
		}
		for _, id := range constraints {
			for _, position := range c.PartsOf(id.Origin()).Penalties {
				weights.Own[position] = overrides[target]
			}
		}
	}
	matrix, err := c.Sum(weights)
	if err != nil {
		return nil, c.overflow(func(position int) float64 { return weights.Of(c.Layout, position).Float() })
	}
	return &QUBO{Conversion: c, Matrix: matrix, Weights: weights, Scale: weights.Scale()}, nil
}

// Guaranteed reports whether every weight is at least its proven one.
func (q *QUBO) Guaranteed() bool {
	proofs, err := q.Proofs()
	if err != nil {
		return false
	}
	for group, weight := range q.Weights.Groups {
		if weight.Less(proofs[group].Weight) {
			return false
		}
	}
	for position, weight := range q.Weights.Own {
		if weight.Less(proofs[q.Penalties[position].Group].Weight) {
			return false
		}
	}
	return true
}

func (c *Conversion) prove() (proofs []penalty.Proof, err error) {
	defer func() {
		if err != nil {
			err = c.overflow(func(int) float64 { return 1 })
		}
	}()
	defer checked.Catch(&err)
	return c.Prove(), nil
}

// ConstraintsNamed returns the constraints that constraint:N or line:N stands for.
func (c *Conversion) ConstraintsNamed(target string) []flatzinc.ConstraintID {
	kind, digits, _ := strings.Cut(target, ":")
	number, err := strconv.Atoi(digits)
	var found []flatzinc.ConstraintID
	for i := 0; i < len(c.Model.Constraints) && err == nil; i++ {
		if kind == "constraint" && number == i+1 || kind == "line" && number == c.Model.Constraints[i].Span.Line {
			found = append(found, flatzinc.ConstraintID(i))
		}
	}
	return found
}

func (c *Conversion) unknownTarget(target string) error {
	const mostNamed = 12
	names := []string{"constraint:N", "line:N"}
	for _, group := range c.Groups[:min(len(c.Groups), mostNamed)] {
		names = append(names, group.Name)
	}
	return fault.New(fault.Unsupported, "a weight is set for %.60q, but this conversion has no such group or constraint; use one of %s",
		target, strings.Join(names, ", "))
}

// overflow blames the item whose weighted penalty is the largest.
func (c *Conversion) overflow(weight func(position int) float64) error {
	origin, largest := flatzinc.ObjectiveOrigin, float64(c.Objective.Magnitude())
	for i := range c.Penalties {
		if size := weight(i) * float64(c.Penalties[i].Magnitude()); size > largest {
			origin, largest = c.Penalties[i].Origin, size
		}
	}
	return fault.At(fault.TooLarge, c.Model.SpanOf(origin), "under these weights, %s takes the energy past 64 bits; "+
		"use lower weights with fewer decimals, narrow the domains or scale the coefficients down", c.Model.Describe(origin))
}
