package check_test

import (
	"fmt"
	"regexp"
	"strings"
	"testing"

	"quboscope/internal/pipeline/flatzinc"
	"quboscope/internal/pipeline/modeltest"
)

// notInGecode matches what Gecode 6.2 lacks or reads otherwise than MiniZinc: it has another order of sets,
// and takes bool_clause_imp for bool_clause_reif. The solver library's tests hold the globals against it,
// TestCorners has the powers and the order of sets, and the other relations are compared in their other forms.
var notInGecode = regexp.MustCompile(`^(fzn_|quboscope_|int_pow|set_l[et]|set_\w*_imp|bool_clause_imp|bool_xor.*b\)$)`)

// openCall returns a model of one call, with a variable of its own wherever one may stand, and arrays of two.
func openCall(signature *flatzinc.Signature) string {
	domains := map[flatzinc.Type]string{flatzinc.Int: "-3..3", flatzinc.Bool: "bool", flatzinc.Set: "set of 1..3"}
	constants := map[flatzinc.Type][]string{flatzinc.Int: {"2", "-1"}, flatzinc.Bool: {"true", "false"}, flatzinc.Set: {"{1,3}", "{}"}}
	var declarations string
	var args []string
	for _, param := range signature.Params {
		atom := func(position int) string {
			if param.Constant {
				return constants[param.Type][position]
			}
			name := fmt.Sprint(param.Name, position)
			declarations += fmt.Sprintf("var %s: %s :: output_var;\n", domains[param.Type], name)
			return name
		}
		if param.Array {
			args = append(args, "["+atom(0)+","+atom(1)+"]")
		} else {
			args = append(args, atom(0))
		}
	}
	return fmt.Sprintf("%sconstraint %s(%s);\nsolve satisfy;\n", declarations, signature.Name, strings.Join(args, ","))
}

func TestGecodeListsTheSameSolutions(t *testing.T) {
	for _, signature := range flatzinc.Signatures() {
		if notInGecode.MatchString(signature.String()) {
			continue
		}
		model := modeltest.Parse(t, openCall(signature))
		ours, theirs := modeltest.Solve(model).Outputs, modeltest.Gecode(t, model, "-a")
		if len(ours) != len(theirs) || len(ours) == 0 {
			t.Errorf("%s: the checker allows %d solutions, and Gecode %d", signature.Name, len(ours), len(theirs))
		}
		for _, values := range theirs {
			if _, allowed := ours[model.FormatSolution(values)]; !allowed {
				t.Errorf("%s: the checker refuses\n%s", signature.Name, model.FormatSolution(values))
				break
			}
		}
	}
}
