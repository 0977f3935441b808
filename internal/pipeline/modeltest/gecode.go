package modeltest

import (
	"fmt"
	"os/exec"
	"regexp"
	"strings"
	"testing"

	"quboscope/internal/pipeline/flatzinc"
	"quboscope/internal/testenv"
)

// Gecode runs fzn-gecode on a model, and returns the solutions that it prints.
func Gecode(t testing.TB, model *flatzinc.Model, flags ...string) []flatzinc.Assignment {
	t.Helper()
	command := exec.CommandContext(t.Context(), testenv.Program(t, "fzn-gecode"), append(flags, "-")...)
	command.Stdin = strings.NewReader(model.Text)
	printed, err := command.CombinedOutput()
	if err != nil {
		t.Fatalf("%v: %s\n%.2000s", err, printed, model.Text)
	}
	return Printed(t, model, string(printed))
}

var printedOutput = regexp.MustCompile(`(?m)^(\w+) = (?:array\dd\(.*?(\[.*\])\)|(.*));$`)

// Printed reads the solutions that a solver printed for a model. Only the output variables have values in them.
func Printed(t testing.TB, model *flatzinc.Model, printed string) []flatzinc.Assignment {
	t.Helper()
	var solutions []flatzinc.Assignment
	blocks := strings.Split(printed, "----------\n")
	for _, block := range blocks[:len(blocks)-1] {
		literals := map[string]string{}
		for _, match := range printedOutput.FindAllStringSubmatch(block, -1) {
			literals[match[1]] = match[2] + match[3]
		}
		values := make(flatzinc.Assignment, len(model.Variables))
		for _, output := range model.Outputs {
			for i, constant := range constants(t, output, literals[output.Name]) {
				if item := output.Items[i]; item.IsVar() {
					values[item.Var] = values.Of(constant)
				}
			}
		}
		solutions = append(solutions, values)
	}
	return solutions
}

// constants has the parser read an output's value.
func constants(t testing.TB, output flatzinc.Output, literal string) []flatzinc.Atom {
	t.Helper()
	kind := output.Type.String()
	if output.Dims != nil {
		kind = fmt.Sprintf("array [1..%d] of %s", len(output.Items), kind)
	}
	return Parse(t, kind+": value :: output_var = "+literal+"; solve satisfy;").Outputs[0].Items
}

var scalarDeclaration = regexp.MustCompile(`(?m)^var [^:]+: *\w+`)

// PrintingAll returns the model with each variable that is declared at the start of a line as an output.
func PrintingAll(t testing.TB, model *flatzinc.Model) *flatzinc.Model {
	t.Helper()
	return Parse(t, scalarDeclaration.ReplaceAllString(model.Text, "$0 :: output_var"))
}
