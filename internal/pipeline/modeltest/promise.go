package modeltest

import (
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"

	"quboscope/internal/checked"
	"quboscope/internal/pipeline/check"
	"quboscope/internal/pipeline/flatzinc"
	"quboscope/internal/pipeline/penalty"
	"quboscope/internal/qubo"
)

// ErrUndecided says that a conversion is too large to search to the end. What was searched kept the promise.
var ErrUndecided = errors.New("too many bit strings to search")

// Promise verifies the four points of the promise for a conversion of a small model, whose truth is given.
// It returns nil, [ErrUndecided], or an error that names the broken point and a bit string that shows it.
func Promise(model *flatzinc.Model, truth Truth, result *penalty.Result) error {
	v := verifier{model, truth, result}
	for _, point := range []func() error{v.neverNegative, v.zeroMeansSolution, v.provenWeightsSuffice} {
		if err := undecidedOnOverflow(point); err != nil {
			return err
		}
	}
	return nil
}

func undecidedOnOverflow(point func() error) (err error) {
	defer func() {
		if errors.Is(err, checked.ErrOverflow) {
			err = ErrUndecided
		}
	}()
	defer checked.Catch(&err)
	return point()
}

type verifier struct {
	model *flatzinc.Model
	truth Truth
	*penalty.Result
}

// neverNegative is point 1. The later searches rest on it, and on the forms that it vouches for.
func (v verifier) neverNegative() error {
	for i := range v.Penalties {
		p := &v.Penalties[i]
		if p.Shape != penalty.ShapeTerms {
			if !isShaped(p) {
				return fmt.Errorf("point 1: penalty %d, of %s, is not what its shape and form say", i, v.model.Describe(p.Origin))
			}
			continue
		}
		alone := newSummand(p, 1, false)
		s := newSearch(v.Layout, []*summand{alone})
		if x, value := s.least(alone.bits, -1); x != nil {
			return fmt.Errorf("point 1: penalty %d, of %s, is %d on %s", i, v.model.Describe(p.Origin), value, v.show(x))
		}
		if s.exhausted() {
			return ErrUndecided
		}
	}
	return nil
}

// zeroMeansSolution is points 2 and 3.
func (v verifier) zeroMeansSolution() (err error) {
	reached := Truth{Outputs: map[string]int64{}}
	s := newSearch(v.Layout, v.penalties(func(*penalty.Penalty) int64 { return 1 }))
	visible, hidden := v.splitBits()
	s.each(visible, hidden, func(x qubo.State) {
		if values := v.Read(x); err == nil {
			if err = v.judge(x, values); err == nil {
				reached.add(v.model, values)
			}
		}
	})
	if err != nil {
		return fmt.Errorf("point 2: %w", err)
	}
	if s.exhausted() {
		return ErrUndecided
	}
	for _, output := range slices.Sorted(maps.Keys(v.truth.Outputs)) {
		objective, found := reached.Outputs[output]
		if !found {
			return fmt.Errorf("point 3: no string of penalty 0 gives the solution\n%s", output)
		}
		if v.truth.Outputs[output] == v.truth.Optimum && objective != v.truth.Optimum {
			return fmt.Errorf("point 4: no string of penalty 0 gives the optimum %d with the solution\n%s", v.truth.Optimum, output)
		}
	}
	return nil
}

// judge checks a string of penalty 0.
func (v verifier) judge(x qubo.State, values flatzinc.Assignment) error {
	if broken := check.Broken(v.model, values); len(broken) > 0 {
		return fmt.Errorf("%s has penalty 0 but breaks %s, with\n%s", v.show(x), v.model.Describe(broken[0]), v.model.FormatSolution(values))
	}
	want := cost(v.model, values.Of(v.model.Objective).Int)
	switch energy := v.Objective.Energy(x); {
	case energy != want:
		return fmt.Errorf("%s has penalty 0 and the energy %d, where its objective calls for %d", v.show(x), energy, want)
	case energy < v.ObjectiveFloor || energy > v.ObjectiveCeiling:
		return fmt.Errorf("%s has the energy %d, outside the stated %d..%d", v.show(x), energy, v.ObjectiveFloor, v.ObjectiveCeiling)
	case v.Contradiction != nil:
		return fmt.Errorf("%s is a solution of a model that is said to have none", v.show(x))
	}
	return nil
}

// splitBits parts the bits that the variables and the objective are read from, which must be tried in every way,
// from the rest, for which one way is enough. A short string is tried in every way whole.
func (v verifier) splitBits() (visible, hidden []qubo.Bit) {
	const short = 12
	read := map[int]bool{}
	for _, reading := range v.Readings {
		for _, register := range reading.Registers {
			read[register] = true
		}
	}
	inObjective := v.objective(1).bits
	for i, info := range v.Bits {
		bit := qubo.Bit(i)
		if len(v.Bits) <= short || read[info.Register] || v.Registers[info.Register].Role == penalty.RoleVariable || slices.Contains(inObjective, bit) {
			visible = append(visible, bit)
		} else {
			hidden = append(hidden, bit)
		}
	}
	return visible, hidden
}

// provenWeightsSuffice is the rest of point 4: no string with a penalty has an energy at or below the optimum.
// It looks below k · optimum for the least of k · energy − penalty, where k is so large that only ties are tipped.
func (v verifier) provenWeightsSuffice() error {
	if !v.truth.Satisfiable() {
		return nil
	}
	var weights penalty.Weights
	for group, proof := range v.Prove() {
		if proof.Weight.Units <= 0 {
			return fmt.Errorf("point 4: the proven weight of %s is %v", v.Groups[group].Name, proof.Weight)
		}
		weights.Groups = append(weights.Groups, proof.Weight)
	}
	scale := weights.Scale()
	optimum := checked.Mul(scale, cost(v.model, v.truth.Optimum))
	k := checked.Add(checked.Sub(optimum, newSearch(v.Layout, []*summand{v.objective(scale)}).total), 2)
	summands := v.penalties(func(p *penalty.Penalty) int64 { return checked.Mul(k, weights.Groups[p.Group].Factor(scale)) - 1 })
	s := newSearch(v.Layout, append(summands, v.objective(checked.Mul(k, scale))))
	visible, hidden := v.splitBits()
	if x, _ := s.least(append(visible, hidden...), checked.Mul(k, optimum)-1); x != nil {
		return fmt.Errorf("point 4: under the proven weights %v, %s has the penalties %v and the objective layer %d, so it ties or beats the optimum %d",
			weights.Groups, v.show(x), v.GroupPenalties(x), v.Objective.Energy(x), optimum/scale)
	}
	if s.exhausted() {
		return ErrUndecided
	}
	return nil
}

func (v verifier) objective(weight int64) *summand {
	return newSummand(&penalty.Penalty{Layer: v.Objective, Shape: penalty.ShapeTerms}, weight, false)
}

func (v verifier) penalties(weight func(*penalty.Penalty) int64) []*summand {
	summands := make([]*summand, len(v.Penalties))
	for i := range summands {
		summands[i] = newSummand(&v.Penalties[i], weight(&v.Penalties[i]), true)
	}
	return summands
}

// show names the bits that are set.
func (v verifier) show(x qubo.State) string {
	var names []string
	for i, value := range x {
		if value == 1 {
			names = append(names, v.Bits[i].Name)
		}
	}
	return "the string {" + strings.Join(names, " ") + "}"
}
