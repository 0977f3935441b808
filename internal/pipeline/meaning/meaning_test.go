package meaning

import (
	"strings"
	"testing"

	"quboscope/internal/pipeline/flatzinc"
	"quboscope/internal/pipeline/modeltest"
)

func TestFormulasReadAsMathematics(t *testing.T) {
	for call, want := range map[string]string{
		"int_lin_le_reif([2,-1,3],[x,y,-4],7,p)":                  "p ↔ (2·x − y + 3·(−4) ≤ 7)",
		"int_lin_eq([],[],0)":                                     "0 = 0",
		"int_ne_imp(x,3,p)":                                       "p → (x ≠ 3)",
		"int_times(x,-2,y)":                                       "y = x·(−2)",
		"int_pow(-2,x,y)":                                         "y = (−2)^x",
		"array_int_maximum(x,[y,4])":                              "x = max(y, 4)",
		"array_int_element(x,[5,6],y)":                            "y = [5, 6][x]",
		"bool_clause([p,false],[p])":                              "p ∨ false ∨ ¬p",
		"array_bool_and([],p)":                                    "p ↔ (true)",
		"set_diff(s,{1,3},s)":                                     "s = s ∖ {1, 3}",
		"fzn_table_int([x,y],[1,2,3,4])":                          "(x, y) ∈ {(1, 2), (3, 4)}",
		"fzn_global_cardinality([x,y],[1],[y])":                   "[y] = counts([1] in [x, y])",
		"array_bool_or([p" + strings.Repeat(",p", 19) + "],true)": "true ↔ (" + strings.Repeat("p ∨ ", 12) + "… 8 more)",
	} {
		model := modeltest.Parse(t, "var 1..3: x; var 1..3: y; var bool: p; var set of 1..3: s; constraint "+call+"; solve satisfy;")
		if got := Of(model, &model.Constraints[0]).String(); got != want {
			t.Errorf("%s reads %q, want %q", call, got, want)
		}
	}
}

func TestEveryBuiltinHasASentenceAndAFormula(t *testing.T) {
	for _, signature := range flatzinc.Signatures() {
		if sentence := Sentence(signature); len(sentence) < len("a equals b.") {
			t.Errorf("%s means %q", signature.Name, sentence)
		}
		model := modeltest.Parse(t, modeltest.Instance(signature, 1))
		if len(Of(model, &model.Constraints[0])) == 0 {
			t.Errorf("%s has no formula", signature.Name)
		}
	}
}

func TestSentencesKeepTheCaseOfParameters(t *testing.T) {
	for name, want := range map[string]string{
		"int_le":         "a is at most b.",
		"int_le_reif":    "r is true exactly when a is at most b.",
		"int_le_imp":     "If r is true, then a is at most b.",
		"array_bool_xor": "An odd number of as are true.",
	} {
		if got := Sentence(modeltest.Builtin(name)); got != want {
			t.Errorf("%s means %q, want %q", name, got, want)
		}
	}
}
