package modeltest

import (
	"strings"
	"testing"

	"quboscope/internal/pipeline/encode"
	"quboscope/internal/pipeline/enumerate"
	"quboscope/internal/pipeline/flatzinc"
	"quboscope/internal/pipeline/guard"
	"quboscope/internal/pipeline/penalty"
	"quboscope/internal/qubo"
)

func TestEveryBuiltinHasInstancesWithSolutions(t *testing.T) {
	const seeds = 20
	for _, signature := range flatzinc.Signatures() {
		satisfiable := 0
		for seed := range uint64(seeds) {
			if Solve(Parse(t, Instance(signature, seed))).Satisfiable() {
				satisfiable++
			}
		}
		if satisfiable <= seeds/2 {
			t.Errorf("%s: only %d of %d instances have a solution", signature.Name, satisfiable, seeds)
		}
	}
}

func TestRandomModelsRepeatAndMostHaveSolutions(t *testing.T) {
	const seeds = 300
	satisfiable, senses := 0, map[flatzinc.Sense]bool{}
	for seed := range uint64(seeds) {
		source := Random(seed)
		if source != Random(seed) {
			t.Fatalf("seed %d gives two models", seed)
		}
		model := Parse(t, source)
		senses[model.Sense] = true
		for range enumerate.Solutions(model) {
			satisfiable++
			break
		}
	}
	if satisfiable < seeds*3/4 || satisfiable == seeds || len(senses) != 3 {
		t.Errorf("%d of %d have a solution, under the senses %v", satisfiable, seeds, senses)
	}
}

// Each case converts x + y ≤ 1 by hand, with one fault.
func TestPromiseCatchesEachFault(t *testing.T) {
	model := Parse(t, `var 0..1: x :: output_var; var 0..1: y :: output_var;
		constraint int_lin_le([1,1],[x,y],1); solve maximize x;`)
	both, gain := qubo.Term{I: 0, J: 1, Q: 1}, qubo.Term{Q: -1}
	tests := []struct {
		want               string
		objective, penalty []qubo.Term
		floor, ceiling     int64
	}{
		{"", []qubo.Term{gain}, []qubo.Term{both}, -1, 0},
		{"point 1", []qubo.Term{gain}, []qubo.Term{both, {I: 1, J: 1, Q: -1}}, -1, 0},
		{"breaks int_lin_le", []qubo.Term{gain}, nil, -1, 0},
		{"its objective calls for -1", nil, []qubo.Term{both}, -1, 0},
		{"outside the stated", []qubo.Term{gain}, []qubo.Term{both}, 0, 0},
		{"point 3", []qubo.Term{gain}, []qubo.Term{{I: 1, J: 1, Q: 1}}, -1, 0},
	}
	for _, test := range tests {
		b := penalty.NewBuilder(guard.New(t.Context(), model, guard.DefaultLimits()))
		for id, variable := range model.Variables {
			b.Register(penalty.Spec{Name: variable.Name, Role: penalty.RoleVariable, Var: flatzinc.VarID(id), Kind: encode.Binary, Domain: variable.Domain})
		}
		b.Terms("pair", qubo.Layer{Terms: test.penalty})
		err := Promise(model, Solve(model), &penalty.Result{
			Layout: b.Finish(qubo.Layer{Terms: test.objective}, test.floor, test.ceiling),
			Read: func(x qubo.State) flatzinc.Assignment {
				return flatzinc.Assignment{{Known: true, Int: int64(x[0])}, {Known: true, Int: int64(x[1])}}
			},
		})
		if (err == nil) != (test.want == "") || err != nil && !strings.Contains(err.Error(), test.want) {
			t.Errorf("got %v, want %q", err, test.want)
		}
	}
}
