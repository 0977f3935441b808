package modeltest

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"

	"quboscope/internal/checked"
	"quboscope/internal/pipeline/check"
	"quboscope/internal/pipeline/enumerate"
	"quboscope/internal/pipeline/flatzinc"
	"quboscope/internal/pipeline/penalty"
	"quboscope/internal/qubo"
)

// QuickNodes bounds each search, so that a test stays quick and repeats exactly.
const QuickNodes = 60_000

// ErrUndecided says that a conversion is too large to search to the end. What was searched kept the promise.
var ErrUndecided = errors.New("too many bit strings to search")

// Promise verifies the four points of the promise for a conversion of a small model, whose truth is given.
// It returns nil, [ErrUndecided], or an error that names the broken point and a bit string that shows it.
func Promise(model *flatzinc.Model, truth Truth, result *penalty.Result) error {
	return PromiseWithin(QuickNodes, model, truth, result)
}

// PromiseWithin is [Promise] with another bound on each search.
func PromiseWithin(mostNodes int, model *flatzinc.Model, truth Truth, result *penalty.Result) error {
	v := verifier{mostNodes, model, truth, result}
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
	mostNodes int
	model     *flatzinc.Model
	truth     Truth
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
		x, complete := enumerate.Negative(context.Background(), v.Layout, p, v.mostNodes)
		if x != nil {
			return fmt.Errorf("point 1: penalty %d, of %s, is %d on %s", i, v.model.Describe(p.Origin), p.Energy(x), v.show(x))
		}
		if !complete {
			return ErrUndecided
		}
	}
	return nil
}

// zeroMeansSolution is points 2 and 3.
func (v verifier) zeroMeansSolution() (err error) {
	reached := Truth{Outputs: map[string]int64{}}
	complete := enumerate.ZeroPenalty(context.Background(), v.Result, v.mostNodes, func(x qubo.State) {
		if values := v.Read(x); err == nil {
			if err = v.judge(x, values); err == nil {
				reached.add(v.model, values)
			}
		}
	})
	if err != nil {
		return fmt.Errorf("point 2: %w", err)
	}
	if !complete {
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
	k := checked.Add(checked.Add(optimum, checked.Mul(scale, v.Objective.Magnitude())), 2)
	tipped := func(p *penalty.Penalty) int64 { return checked.Mul(k, weights.Groups[p.Group].Factor(scale)) - 1 }
	x, complete := enumerate.Below(context.Background(), v.Layout, checked.Mul(k, scale), tipped, checked.Mul(k, optimum), v.mostNodes)
	if x != nil {
		return fmt.Errorf("point 4: under the proven weights %v, %s has the penalties %v and the objective layer %d, so it ties or beats the optimum %d",
			weights.Groups, v.show(x), v.GroupPenalties(x), v.Objective.Energy(x), optimum/scale)
	}
	if !complete {
		return ErrUndecided
	}
	return nil
}

// isShaped reports whether a penalty's terms are those of its shape and form, by finite differences.
func isShaped(p *penalty.Penalty) bool {
	at := func(shift int64) int64 {
		t := p.Form.Const + shift
		if p.Shape == penalty.ShapeSquare {
			return t * t
		}
		return t * (t - 1) / 2
	}
	var want []qubo.Term
	for k, a := range p.Form.Terms {
		want = append(want, qubo.Term{I: a.Bit, J: a.Bit, Q: at(a.Coef) - at(0)})
		for _, b := range p.Form.Terms[k+1:] {
			want = append(want, qubo.Term{I: a.Bit, J: b.Bit, Q: at(a.Coef+b.Coef) - at(a.Coef) - at(b.Coef) + at(0)})
		}
	}
	return p.Offset == at(0) && slices.Equal(p.Terms, slices.DeleteFunc(want, func(t qubo.Term) bool { return t.Q == 0 }))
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
