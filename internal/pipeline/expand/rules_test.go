package expand

import (
	"errors"
	"flag"
	"fmt"
	"slices"
	"strings"
	"testing"

	"quboscope/internal/pipeline/encode"
	"quboscope/internal/pipeline/enumerate"
	"quboscope/internal/pipeline/flatzinc"
	"quboscope/internal/pipeline/modeltest"
	"quboscope/internal/qubo"
	"quboscope/internal/testenv"
)

var effort = flag.Uint64("effort", 1, "multiplies the number of random models")

// randomModels scales a number of random models by the effort, and down under the race detector.
func randomModels(usual uint64) uint64 {
	if testenv.Race() {
		usual /= 4
	}
	return usual * *effort
}

func expectEquivalent(t *testing.T, source string) {
	t.Helper()
	e := mustExpand(t, source, encode.Choice{}, false)
	expectSame(t, source, programSolutions(e), trueSolutions(e.model))
}

func TestEveryRuleHasTheSolutionsOfItsBuiltin(t *testing.T) {
	forEachBuiltin(t, func(t *testing.T, signature *flatzinc.Signature) {
		for first := range kindsOfDomain {
			for stride := range kindsOfDomain {
				expectEquivalent(t, placing(signature, first, stride))
			}
		}
		for seed := range randomModels(30) {
			expectEquivalent(t, modeltest.Instance(signature, seed))
		}
	})
}

// Big-M constants and auxiliary bounds depend on where each domain lies, so every placing is tried.
func TestArithmeticOverEveryPlacingOfDomains(t *testing.T) {
	domains := []string{"-4..-1", "-3..0", "-3..3", "0..3", "2..5", "{-3,0,2}", "0..0", "-2..-2", "3..3"}
	calls := []string{
		"int_div(a,b,c)", "int_mod(a,b,c)", "int_pow(a,b,c)", "int_times(a,b,c)", "int_max(a,b,c)", "int_min(a,b,c)",
		"array_int_maximum(c,[a,b])", "array_int_minimum(c,[a,b])", "array_var_int_element(c,[a,b,a],b)",
		"int_lin_ne([1,-2,1],[a,b,c],1)", "int_abs(a,b)", "int_ne(a,b)",
		"int_eq_reif(a,b,r)", "int_ne_reif(a,b,r)", "int_le_reif(a,b,r)", "int_lt_reif(a,b,r)",
		"int_lin_eq_reif([2,-1],[a,b],1,r)", "int_lin_ne_reif([2,-1],[a,b],1,r)", "int_lin_le_reif([2,-1],[a,b],1,r)",
	}
	for _, call := range calls {
		thirds := []string{"bool: r"}
		if _, arguments, _ := strings.Cut(call, "("); strings.Contains(arguments, "c") {
			thirds = each(domains, func(_ int, domain string) string { return domain + ": c" })
		}
		for _, a := range domains {
			for _, b := range domains {
				for _, third := range thirds {
					expectEquivalent(t, outputs(a+": a", b+": b", third)+"constraint "+call+";\nsolve satisfy;")
				}
			}
		}
	}
}

func outputs(declarations ...string) string {
	return strings.Join(each(declarations, func(_ int, d string) string { return "var " + d + " :: output_var;\n" }), "")
}

func TestRulesForWideDomains(t *testing.T) {
	for _, call := range []string{"fzn_all_different_int([a,b,3])", "fzn_global_cardinality([a,b],[2],[1])"} {
		source := outputs("-9..20: a", "{0,2,3}: b") + "constraint " + call + ";\nsolve satisfy;"
		expectEquivalent(t, source)
		if e := mustExpand(t, source, encode.Choice{}, false); e.Variables[0].OneHot != nil {
			t.Errorf("%s encodes the wide variable one-hot", call)
		}
	}
}

func TestMixedModelsKeepThePromiseInEveryEncoding(t *testing.T) {
	kinds := append(encode.Kinds(), encode.Auto)
	models, undecided := randomModels(140), uint64(0)
	for seed := range models {
		source, choice := modeltest.Random(seed), encode.Choice{Default: kinds[seed%uint64(len(kinds))]}
		e := mustExpand(t, source, choice, false)
		if err := modeltest.Promise(e.model, modeltest.Solve(e.model), e.lower()); errors.Is(err, modeltest.ErrUndecided) {
			undecided++
		} else if err != nil {
			t.Fatalf("%v\nencoding %s\n%s", err, choice.Default, source)
		}
	}
	if undecided > models/4 {
		t.Errorf("%d of %d models were too large to judge", undecided, models)
	}
}

// Settle must find the auxiliaries' values wherever each of them follows from the model's variables.
func TestSettlingASolutionLeavesNoPenalty(t *testing.T) {
	forEachBuiltin(t, func(t *testing.T, signature *flatzinc.Signature) {
		hasFreePicks := slices.Contains([]string{"array_int_maximum", "array_int_minimum", "fzn_table_int"}, signature.Name)
		if hasFreePicks || signature.Mode == flatzinc.Implied {
			return
		}
		for seed := range randomModels(10) {
			source := modeltest.Instance(signature, seed)
			e := mustExpand(t, source, encode.Choice{}, false)
			result := e.lower()
			for values := range enumerate.Solutions(e.model) {
				x := make(qubo.State, len(result.Bits))
				for id, reading := range result.Readings {
					for _, position := range reading.Registers {
						register := &result.Registers[position]
						value := values[id].Int
						if _, member, isSet := strings.Cut(register.Name, "∋"); isSet {
							value = truth(slices.ContainsFunc(values[id].Set.List(), func(v int64) bool { return fmt.Sprint(v) == member }))
						}
						register.Write(x, value)
					}
				}
				result.Settle(x)
				if penalties := result.GroupPenalties(x); slices.ContainsFunc(penalties, func(p int64) bool { return p != 0 }) {
					t.Fatalf("penalties %v for\n%s%s", penalties, e.model.FormatSolution(values), source)
				}
			}
		}
	})
}

func TestEachRuleIsWrongAsPrinted(t *testing.T) {
	cases := []struct {
		builtin      builtin
		source, call string
		lost, letIn  string
	}{
		{"int_eq_reif", outputs("-3..3: a", "-3..3: b", "bool: r"), "a,b,r", "", "a = -3; b = -3; r = false;"},
		{"int_lin_ne", outputs("-3..3: x"), "[1],[x],0", "x = -1;", ""},
		{"int_lin_ne", outputs("-3..3: x"), "[1],[x],0", "x = 2;", ""},
		{"array_int_maximum", outputs("-3..3: m", "-3..3: x", "-3..-1: y"), "m,[x,y]", "m = -2; x = -2; y = -3;", ""},
		{"array_int_minimum", outputs("-3..3: m", "-3..3: x", "-3..-1: y"), "m,[x,y]", "m = -3; x = -3; y = -2;", ""},
		{"int_div", outputs("-7..7: n", "-7..7: d", "-7..7: q"), "n,d,q", "n = 0; d = 2; q = 0;", ""},
		{"int_div", outputs("-7..7: n", "-7..7: d", "-7..7: q"), "n,d,q", "n = 7; d = 2; q = 3;", ""},
		{"int_mod", outputs("-7..7: n", "-7..7: d", "-7..7: r"), "n,d,r", "n = 0; d = 2; r = 0;", ""},
		{"int_mod", outputs("-7..7: n", "-7..7: d", "-7..7: r"), "n,d,r", "n = 7; d = 2; r = 1;", ""},
		{"array_bool_xor", outputs("bool: a", "bool: b", "bool: c"), "[a,b,c]", "a = true; b = true; c = true;", ""},
	}
	shown := map[builtin]bool{}
	for _, c := range cases {
		source := fmt.Sprintf("%sconstraint %s(%s);\nsolve satisfy;", c.source, c.builtin, c.call)
		expectEquivalent(t, source)
		printed := mustExpand(t, source, encode.Choice{}, true)
		got, want := programSolutions(printed), trueSolutions(printed.model)
		wrong, example := without(want, got), c.lost
		if c.letIn != "" {
			wrong, example = without(got, want), c.letIn
		}
		if !slices.Contains(wrong, strings.ReplaceAll(example, "; ", ";\n")+"\n") {
			t.Errorf("as printed, %s is not wrong about %s", c.builtin, example)
		}
		shown[c.builtin] = true
	}
	for name, r := range rules {
		if shown[name] != (r.correction != nil) {
			t.Errorf("%s: shown to be wrong: %t, but has a correction: %t", name, shown[name], r.correction != nil)
		}
	}
}
