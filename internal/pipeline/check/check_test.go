package check_test

import (
	"slices"
	"testing"

	"quboscope/internal/pipeline/check"
	"quboscope/internal/pipeline/enumerate"
	"quboscope/internal/pipeline/flatzinc"
	"quboscope/internal/pipeline/intset"
	"quboscope/internal/pipeline/modeltest"
)

func TestEveryBuiltinCanHoldAndCanFail(t *testing.T) {
	for _, signature := range flatzinc.Signatures() {
		verdicts := map[bool]bool{}
		for seed := range uint64(20) {
			model := modeltest.Parse(t, modeltest.Instance(signature, seed))
			for values := range enumerate.Solutions(&flatzinc.Model{Variables: model.Variables}) {
				verdicts[len(check.Broken(model, values)) == 0] = true
			}
		}
		if len(verdicts) != 2 {
			t.Errorf("%s has only the verdicts %v", signature.Name, verdicts)
		}
	}
}

// These are the corners that Gecode cannot vouch for: it lacks the builtin, or its integers have 32 bits.
func TestCorners(t *testing.T) {
	const huge = "9223372036854775806"
	for call, want := range map[string]bool{
		"int_lin_eq([" + huge + ",-" + huge + ",1],[" + huge + "," + huge + ",5],5)":          true,
		"int_lin_eq([4294967296],[4294967296],0)":                                             false,
		"int_lin_le([1,1],[" + huge + "," + huge + "],0)":                                     false,
		"int_lin_le([2147483647,2147483647,2147483647],[2147483647,2147483647,2147483647],0)": false,
		"int_plus(" + huge + "," + huge + ",-4)":                                              false,
		"int_times(4294967296,4294967296,0)":                                                  false,
		"int_times(3037000499,3037000499,9223372030926249001)":                                true,

		"int_pow(0,0,1)":                    true,
		"int_pow(0,3,0)":                    true,
		"int_pow(0,-1,0)":                   false,
		"int_pow(1,-5,1)":                   true,
		"int_pow(-1,-3,-1)":                 true,
		"int_pow(-1,-2,1)":                  true,
		"int_pow(-2,-1,0)":                  true,
		"int_pow(-2,3,-8)":                  true,
		"int_pow(2,62,4611686018427387904)": true,
		"int_pow(2,64,0)":                   false,
		"int_pow_fixed(2," + huge + ",0)":   false,

		"set_lt({},{1})":                           true,
		"set_lt({1},{1,2,3})":                      true,
		"set_lt({1,2,3},{1,3})":                    true,
		"set_lt({1,3},{2})":                        true,
		"set_lt({1,3},{1,3})":                      false,
		"set_le({1,3},{1,3})":                      true,
		"set_le({2},{1,3})":                        false,
		"set_le({1,2},{1})":                        false,
		"set_card(1.." + huge + "," + huge + ")":   true,
		"set_card(-" + huge + ".." + huge + ",-3)": false,
		"set_in(5,1..infinity)":                    true,

		"array_int_element(1,[],0)":                   false,
		"fzn_global_cardinality([1,1,5],[1,2],[2,0])": true,
		"fzn_global_cardinality([1,1,2],[1,2],[2,0])": false,
		"fzn_table_int([1,2],[0,1,2,1])":              false,
		"fzn_table_int([1,2],[0,1,1,2])":              true,
		"quboscope_inverse([6,7,5],0,[2,0,1],5)":      true,
		"quboscope_inverse([6,7,5],0,[1,2,0],5)":      false,
		"quboscope_inverse([" + huge + "],0,[0],-9)":  false,
	} {
		model := modeltest.Parse(t, "constraint "+call+"; solve satisfy;")
		if got := check.Holds(&model.Constraints[0], nil); got != want {
			t.Errorf("%s: got %v", call, got)
		}
	}
}

func TestBrokenNamesDomainsAndMissingValues(t *testing.T) {
	model := modeltest.Parse(t, `var {1,3}: holed; var 0..1: missing; var set of 1..2: s; var 0..1: fine;
		constraint int_lin_le([0],[missing],0); constraint int_le(fine,holed); constraint int_le(holed,fine); solve satisfy;`)
	got := check.Broken(model, flatzinc.Assignment{{Known: true, Int: 2}, {}, {Known: true, Set: intset.Of(2, 3)}, {Known: true}})
	want := []flatzinc.Origin{
		flatzinc.VarID(0).Origin(), flatzinc.VarID(1).Origin(), flatzinc.VarID(2).Origin(),
		flatzinc.ConstraintID(0).Origin(), flatzinc.ConstraintID(2).Origin(),
	}
	if !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}
