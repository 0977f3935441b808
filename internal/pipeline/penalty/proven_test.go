package penalty

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"quboscope/internal/pipeline/encode"
	"quboscope/internal/pipeline/flatzinc"
	"quboscope/internal/pipeline/guard"
	"quboscope/internal/pipeline/intset"
	"quboscope/internal/qubo"
)

// draft builds layouts by hand, with each penalty in the group that its kind names.
type draft struct {
	*Builder
	x []qubo.Linear
}

func newDraft(t *testing.T, bits int) *draft {
	d := &draft{Builder: NewBuilder(guard.New(t.Context(), &flatzinc.Model{}, guard.DefaultLimits()))}
	for range bits {
		d.x = append(d.x, d.integer(RoleVariable, 1))
	}
	return d
}

func (d *draft) integer(role Role, most int64) qubo.Linear {
	return d.Register(Spec{Name: "v", Role: role, Var: flatzinc.NoVar, Kind: encode.Binary, Domain: intset.Interval(0, most)}).Value
}

func (d *draft) sum(constant int64, coefs ...int64) qubo.Linear {
	form := qubo.Constant(constant)
	for k, coef := range coefs {
		form = form.Plus(coef, d.x[k])
	}
	return form
}

func timesForm(a, b qubo.Linear) qubo.Layer {
	var layer qubo.Quadratic
	layer.AddProduct(1, a, b)
	return layer.Layer()
}

func (d *draft) minimise(objective qubo.Layer) *Layout {
	return d.Finish(objective, -objective.Magnitude(), objective.Magnitude())
}

func allStates(bits int) []qubo.State {
	states := make([]qubo.State, 1<<bits)
	for code := range states {
		for k := range bits {
			states[code] = append(states[code], uint8(code>>k&1))
		}
	}
	return states
}

func TestProvenWeightsAreLow(t *testing.T) {
	one := qubo.Constant(1)
	for _, test := range []struct {
		name   string
		build  func(d *draft) qubo.Layer
		weight int64
		reason string
	}{
		{"vertex cover", func(d *draft) qubo.Layer {
			d.Terms("row", timesForm(d.sum(1, -1), d.sum(1, 0, -1)))
			d.Triangle("row", d.sum(-1, 0, 1, 1))
			return timesForm(d.sum(0, 1, 1, 1, 1), one)
		}, 2, "costs at most 1 "},
		{"set cover takes the cheapest set", func(d *draft) qubo.Layer {
			d.Triangle("row", d.sum(-1, 1, 1, 1, 1).Plus(-2, d.integer(RoleSlack, 1)))
			return timesForm(d.sum(0, 9, 7, 30, 8), one)
		}, 8, "costs at most 7 "},
		{"a knapsack never drops its dearest item", func(d *draft) qubo.Layer {
			d.Square("row", d.sum(-5, 4, 3, 3, 2).Plus(1, d.integer(RoleSlack, 5)))
			return timesForm(d.sum(0, -50, -6, -5, -4), one)
		}, 7, "costs at most 6 "},
		{"a greedy solution bounds the optimum", func(d *draft) qubo.Layer {
			d.Square("row", d.sum(-1, 1, 1, 1, 1))
			return timesForm(d.sum(0, 10, 3, 40, 11), one)
		}, 11, "greedy"},
		{"a penalty in steps of 4 needs a quarter", func(d *draft) qubo.Layer {
			d.Square("row", d.sum(-2, 2, 2))
			return timesForm(d.sum(0, 20, 21), one)
		}, 6, "at least 4 times"},
		{"a product of the objective", func(d *draft) qubo.Layer {
			return timesForm(d.And(d.x[0], d.x[1]).Times(3).Plus(-10, d.sum(0, 1, 1, 1)), d.x[2])
		}, 4, "costs at most 3 "},
		{"no objective", func(d *draft) qubo.Layer {
			d.Square("row", d.sum(-2, 1, 1, 1))
			return qubo.Layer{}
		}, 1, "any positive weight"},
	} {
		d := newDraft(t, 4)
		proof := d.minimise(test.build(d)).Prove()[0]
		if proof.Weight != Whole(test.weight) || !strings.Contains(proof.Reason, test.reason) {
			t.Errorf("%s: got %v, want weight %d and %q", test.name, proof, test.weight, test.reason)
		}
	}
}

// randomLayout leans to one-sided rows, since those are what repairs are found for.
func randomLayout(t *testing.T, r *rand.Rand) *Layout {
	const bits = 5
	d := newDraft(t, bits)
	form := func(most int64) qubo.Linear {
		coefs := make([]int64, bits)
		for range 1 + r.IntN(3) {
			k := r.IntN(bits)
			if coefs[k] = 1 + r.Int64N(most); (k%2 == 0) != (r.IntN(8) == 0) {
				coefs[k] = -coefs[k]
			}
		}
		return d.sum(0, coefs...)
	}
	harmful := func() qubo.Linear {
		term := form(1).Terms[0]
		return qubo.Linear{Const: max(-term.Coef, 0), Terms: []qubo.Addend{term}}
	}
	var objective qubo.Quadratic
	for k := range 1 + r.IntN(3) {
		kind, row := fmt.Sprint("row", k), form(3)
		lo, hi := row.Range()
		slack := r.Int64N(min(hi-lo, 4) + 1)
		switch r.IntN(6) {
		case 0:
			d.Square(kind, row.Shift(-lo-slack).Plus(1, d.integer(RoleSlack, r.Int64N(2)+max(slack-1, 0))).Times(1+r.Int64N(2)))
		case 1:
			d.Triangle(kind, row.Shift(-lo-slack).Plus(2, d.integer(RoleSlack, (slack+1)/2)))
		case 2:
			d.Square(kind, row.Times(-1).Shift(lo+slack).Plus(-1, d.integer(RoleSlack, slack)))
		case 3:
			objective.AddProduct(r.Int64N(19)-9, d.And(d.x[r.IntN(2)], d.x[2+r.IntN(2)]), d.x[4])
		default:
			var pairs qubo.Quadratic
			for range 1 + r.IntN(3) {
				pairs.AddProduct(1+r.Int64N(2), harmful(), harmful())
			}
			d.Terms(kind, pairs.Layer())
		}
	}
	for range 3 {
		objective.AddLinear(-1, form(9))
	}
	if r.IntN(2) == 0 {
		objective.AddProduct(1, form(3), form(3))
	}
	return d.minimise(objective.Layer())
}

func TestProvenWeightsAdmitNoFalseLowestState(t *testing.T) {
	repairs := 0
	for seed := range uint64(1500) {
		r := rand.New(rand.NewPCG(seed, 0))
		l := randomLayout(t, r)
		var weights Weights
		for _, proof := range l.Prove() {
			weights.Groups = append(weights.Groups, Whole(proof.Weight.Units+int64(r.IntN(3)/2*r.IntN(100))))
			repairs += strings.Count(proof.Reason, "Wherever")
		}
		matrix, err := l.Sum(weights)
		if err != nil {
			t.Fatal(err)
		}
		optimum, lowestBroken := int64(math.MaxInt64), int64(math.MaxInt64)
		for _, x := range allStates(len(l.Bits)) {
			if floor := l.ObjectiveLayerFloor(); l.Objective.Energy(x) < floor {
				t.Fatalf("seed %d: %s lies below the floor %d", seed, x, floor)
			}
			if slices.Max(l.GroupPenalties(x)) > 0 {
				lowestBroken = min(lowestBroken, matrix.Energy(x))
			} else {
				optimum = min(optimum, matrix.Energy(x))
			}
		}
		if optimum < math.MaxInt64 && lowestBroken <= optimum {
			t.Fatalf("seed %d: under %v a broken string has energy %d, and the optimum %d", seed, weights.Groups, lowestBroken, optimum)
		}
	}
	if repairs < 500 {
		t.Errorf("only %d groups were proved by repair, too few to test that argument", repairs)
	}
}

func TestFillGivesTheSlackItsBestValue(t *testing.T) {
	filled := 0
	for seed := range uint64(100) {
		l := randomLayout(t, rand.New(rand.NewPCG(seed, 1)))
		for position, band := range l.Bands() {
			if band.Slack == nil {
				continue
			}
			filled++
			for _, x := range allStates(len(l.Bits)) {
				before := l.Penalties[position].Value(x)
				if band.Fill(x); l.Penalties[position].Value(x) > before {
					t.Fatalf("seed %d: filling raises penalty %d at %s", seed, position, x)
				}
			}
		}
	}
	if filled == 0 {
		t.Error("no slack was recognised")
	}
}

func TestSlackThatAnotherRegisterFollowsIsNoBand(t *testing.T) {
	bit := func(role Role, first qubo.Bit, rule *Rule) Register {
		return Register{Role: role, Encoding: encode.New(encode.Binary, intset.Interval(0, 1), first), Follows: rule}
	}
	l := &Layout{
		Bits:      []BitInfo{{Register: 0}, {Register: 1}, {Register: 2}},
		Registers: []Register{bit(RoleVariable, 0, nil), bit(RoleSlack, 1, nil), bit(RoleAuxiliary, 2, nil)},
		Penalties: []Penalty{{Form: qubo.Single(0).Plus(-1, qubo.Single(1))}},
	}
	if l.Bands()[0].Slack == nil {
		t.Error("slack that stands alone is not found")
	}
	l.Registers[2].Follows = &Rule{Inputs: []qubo.Linear{qubo.Single(1)}}
	if l.Bands()[0].Slack != nil {
		t.Error("the input of another register is taken as slack")
	}
}
