package minizinc

import (
	"fmt"
	"maps"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"quboscope/internal/pipeline/flatzinc"
	"quboscope/internal/pipeline/modeltest"
	"quboscope/internal/testenv"
)

const declarations = `array [0..2] of var 0..3: x :: add_to_output;
var 0..3: n :: add_to_output;
var bool: p :: add_to_output;
`

// The standard library of MiniZinc 2.6 cannot reify a table of Booleans, so it is given the meaning.
const booleanTable, booleanTableMeaning = "table([p, x[1] = 2], [| true,true | false,true |])", "x[1] = 2"

// Between them, these uses reach every file of the library. Native lists what must come through whole.
var uses = []struct{ include, constraint, native string }{
	{"all_different", "all_different(x) /\\ (p <-> all_different([n, x[0], 1]))", "fzn_all_different_int"},
	{"inverse", "inverse(x, array1d(1..3, [n, 2 * p, 1]))", "quboscope_inverse"},
	{"inverse", "p \\/ inverse(x, array1d(1..3, [n, 2, 1]))", ""},
	{"table", "table(array1d(x), [| 0,1,2 | 3,3,1 | 9,0,0 |]) /\\ (p <-> table([n, x[1]], [| 1,1 | 2,3 |]))", "fzn_table_int"},
	{"table", "table([p, n > 1], [| true,false | false,true |]) /\\ (x[0] = 1 <-> " + booleanTable + ")", "fzn_table_int"},
	{"count", "count(x, n, 1 + p)", "fzn_count_eq"},
	{"count", "count(v in x)(v = 1) <= 2 /\\ count(v in x)(v = n) >= 1 /\\ count(v in x)(v = 3) != n", "fzn_count_eq"},
	{"count", "count(x, 0) < n /\\ count(x, 2) > p /\\ (p \\/ count(x, 3) >= 1)", "fzn_count_eq"},
	{"global_cardinality", "global_cardinality(x, [1, 3, 7], [n, p, 0])", "fzn_global_cardinality"},
	{"global_cardinality", "global_cardinality(x, [0, 2], [1, -1], [2, 9])", "fzn_global_cardinality"},
	{"maximum", "n = max(x) /\\ min(x) = p", "array_int_maximum array_int_minimum"},
	{"maximum", "pow(n - 2, 3) = x[0] - 1 /\\ (p <-> (x[1] = 1 \\/ not (x[2] = 2 /\\ n > 1)))", "int_pow_fixed"},
}

// compile flattens a model for the installed solver.
func compile(t testing.TB, folder, source string, flags ...string) *flatzinc.Model {
	t.Helper()
	flags = append(flags, "--solver", ID, "--compile", "--input-from-stdin", "--output-fzn-to-stdout", "--no-output-ozn")
	command := exec.CommandContext(t.Context(), testenv.Program(t, "minizinc"), flags...)
	var complaints strings.Builder
	command.Stdin, command.Stderr = strings.NewReader(source), &complaints
	command.Env = append(os.Environ(), "MZN_SOLVER_PATH="+folder, "HOME="+folder)
	flat, err := command.Output()
	if err != nil {
		t.Fatalf("%v: %.2000s", err, complaints.String())
	}
	return modeltest.Parse(t, string(flat))
}

func install(t testing.TB, folder string) {
	t.Helper()
	if _, err := Install(folder, Solver{Executable: filepath.Join(folder, "fzn-qubo")}); err != nil {
		t.Fatal(err)
	}
}

// Ours are listed by the checker, and the standard library's by Gecode.
func TestLibraryHasTheSolutionsOfTheStandardOne(t *testing.T) {
	folder := t.TempDir()
	install(t, folder)
	for _, use := range uses {
		t.Run(use.constraint, func(t *testing.T) {
			t.Parallel()
			source := fmt.Sprintf("include \"%s.mzn\";\n%sconstraint %s;\n", use.include, declarations, use.constraint)
			ours := compile(t, folder, source)
			standard := compile(t, folder, strings.ReplaceAll(source, booleanTable, booleanTableMeaning), "-G", "std")
			for name := range strings.FieldsSeq(use.native) {
				if !strings.Contains(ours.Text, "constraint "+name+"(") {
					t.Errorf("%s does not come through:\n%s", name, ours.Text)
				}
			}
			if strings.Contains(ours.Text, "[int,int]") {
				t.Errorf("MiniZinc 2.10 refuses a native predicate with an array of two dimensions:\n%s", ours.Text)
			}
			got, want := map[string]bool{}, map[string]bool{}
			for solution := range modeltest.Solve(ours).Outputs {
				got[sortLines(solution)] = true
			}
			for _, values := range modeltest.Gecode(t, standard, "-a") {
				want[sortLines(standard.FormatSolution(values))] = true
			}
			if !maps.Equal(got, want) || len(want) == 0 {
				t.Errorf("%d solutions, where the standard library has %d:\n%s", len(got), len(want), ours.Text)
			}
		})
	}
}

func sortLines(text string) string { return strings.Join(slices.Sorted(strings.Lines(text)), "") }

func TestInstallingAgainLeavesNoOldFile(t *testing.T) {
	folder := t.TempDir()
	install(t, folder)
	stale := filepath.Join(folder, libraryFolder, "fzn_circuit.mzn")
	if err := os.WriteFile(stale, nil, 0o600); err != nil {
		t.Fatal(err)
	}
	install(t, folder)
	if _, err := os.Stat(stale); !os.IsNotExist(err) {
		t.Errorf("the old file is still there: %v", err)
	}
}
