package expand

import (
	"fmt"
	"maps"
	"os/exec"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"quboscope/internal/pipeline/encode"
	"quboscope/internal/pipeline/enumerate"
	"quboscope/internal/pipeline/flatzinc"
	"quboscope/internal/pipeline/guard"
	"quboscope/internal/pipeline/modeltest"
	"quboscope/internal/testenv"
)

var exportedLine = regexp.MustCompile(
	`^(%.*|var -?\d+\.\.-?\d+: .*;|array .* of var int: .*;|constraint (int_lin_eq|int_lin_le|int_times)\(.*\);|solve .*;)$`)

// gecode returns what Gecode prints for all the solutions of a model's exported program.
func gecode(t *testing.T, model *flatzinc.Model) string {
	t.Helper()
	text, err := QIP(t.Context(), model, encode.Choice{}, guard.DefaultLimits())
	if err != nil {
		t.Fatalf("%v\n%s", err, model.Text)
	}
	for line := range strings.Lines(string(text)) {
		if !exportedLine.MatchString(strings.TrimSpace(line)) {
			t.Fatalf("the export holds %q", line)
		}
	}
	command := exec.CommandContext(t.Context(), testenv.Program(t, "fzn-gecode"), "-a", "-")
	command.Stdin = strings.NewReader(string(text))
	output, err := command.CombinedOutput()
	if err != nil {
		t.Fatalf("%v: %s\n%s", err, output, text)
	}
	return string(output)
}

// gecodeSolutions returns the distinct solutions, each as its sorted lines.
func gecodeSolutions(t *testing.T, model *flatzinc.Model) []string {
	t.Helper()
	blocks := strings.Split(gecode(t, model), "----------\n")
	if end := blocks[len(blocks)-1]; end != "==========\n" && end != "=====UNSATISFIABLE=====\n" {
		t.Fatalf("Gecode ended with %q\n%s", end, model.Text)
	}
	found := map[string]bool{}
	for _, block := range blocks[:len(blocks)-1] {
		found[strings.Join(slices.Sorted(strings.Lines(strings.TrimLeft(block, "\n"))), "")] = true
	}
	return slices.Sorted(maps.Keys(found))
}

// asExported prints a solution in which every variable is an output, as Gecode does for the export.
func asExported(model *flatzinc.Model, values flatzinc.Assignment) string {
	var lines []string
	for id, variable := range model.Variables {
		if variable.Type != flatzinc.Set {
			lines = append(lines, fmt.Sprintf("%s = %d;\n", variable.Name, values[id].Int))
			continue
		}
		for member := range variable.Domain.Values() {
			name := variable.Name + "_has_" + strings.Replace(strconv.FormatInt(member, 10), "-", "minus", 1)
			lines = append(lines, fmt.Sprintf("%s = %d;\n", name, truth(values[id].Set.Contains(member))))
		}
	}
	slices.Sort(lines)
	return strings.Join(lines, "")
}

func TestGecodeAgreesOnEveryBuiltin(t *testing.T) {
	forEachBuiltin(t, func(t *testing.T, signature *flatzinc.Signature) {
		// Each argument gets each kind of domain. The random calls add constants and repeated variables.
		sources := each(kindsOfDomain, func(first int, _ string) string { return placing(signature, first, 1) })
		for seed := range *effort {
			sources = append(sources, modeltest.Instance(signature, seed))
		}
		if testenv.Race() {
			sources = sources[len(sources)-1:]
		}
		for _, source := range slices.Compact(sources) {
			model := modeltest.Parse(t, source)
			var want []string
			for values := range enumerate.Solutions(model) {
				want = append(want, asExported(model, values))
			}
			slices.Sort(want)
			expectSame(t, model.Text, gecodeSolutions(t, model), want)
		}
	})
}

func TestExportKeepsOutputsAndTheObjective(t *testing.T) {
	cases := map[string]struct{ source, want string }{
		"arrays, constants and aliases": {`
			var 1..3: x; var bool: p; var 2..9: same :: output_var = x; var 0..9: four :: output_var = 4;
			array [1..2] of var int: grid :: output_array([0..0,3..4]) = [x,7];
			array [1..1] of var bool: flags :: output_array([1..1]) = [p];
			constraint int_le_reif(x,2,p); solve maximize x;`,
			"flags = array1d(1..1, [0]);\nfour = 4;\ngrid = array2d(0..0, 3..4, [3, 7]);\nsame = 3;\n----------\n==========\n"},
		"names that a generated one would take": {`
			var 1..1: v_r_1 :: output_var; var 1..2: y :: output_var; constraint int_ne(v_r_1,y); solve minimize 5;`,
			"v_r_1 = 1;\ny = 2;\n----------\n==========\n"},
		"an emptied domain": {`var 1..3: i :: output_var; constraint array_int_element(i,[],2); solve satisfy;`, "=====UNSATISFIABLE=====\n"},
		"an empty domain":   {`var 1..0: x :: output_var; solve minimize x;`, "=====UNSATISFIABLE=====\n"},
	}
	for name, c := range cases {
		if got := gecode(t, modeltest.Parse(t, c.source)); !strings.HasSuffix(got, c.want) {
			t.Errorf("%s: Gecode printed\n%s", name, got)
		}
	}
}
