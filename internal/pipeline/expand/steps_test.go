package expand

import (
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"quboscope/internal/pipeline/encode"
	"quboscope/internal/pipeline/explain"
	"quboscope/internal/pipeline/flatzinc"
	"quboscope/internal/pipeline/modeltest"
	"quboscope/internal/testenv"
)

func origins(model *flatzinc.Model) []flatzinc.Origin {
	all := each(model.Variables, func(k int, _ flatzinc.Variable) flatzinc.Origin { return flatzinc.VarID(k).Origin() })
	for k := range model.Constraints {
		all = append(all, flatzinc.ConstraintID(k).Origin())
	}
	return append(all, flatzinc.ObjectiveOrigin)
}

func walk(step explain.Step, indent string, visit func(step explain.Step, indent string)) {
	visit(step, indent)
	for _, nested := range step.Nested {
		walk(nested, indent+"    ", visit)
	}
}

// Each snapshot is testdata/NAME.steps, beside its model. UPDATE_SNAPSHOTS=1 rewrites them.
func TestStepsMatchTheirSnapshots(t *testing.T) {
	paths, _ := filepath.Glob("testdata/*.fzn")
	if snapshots, _ := filepath.Glob("testdata/*.steps"); len(paths) == 0 || len(snapshots) > len(paths) {
		t.Fatalf("%d models have %d snapshots", len(paths), len(snapshots))
	}
	for _, path := range paths {
		got := dumpSteps(mustExpand(t, string(testenv.Read(t, path)), encode.Choice{}, false))
		snapshot := strings.TrimSuffix(path, "fzn") + "steps"
		if os.Getenv("UPDATE_SNAPSHOTS") != "" {
			if err := os.WriteFile(snapshot, []byte(got), 0o644); err != nil {
				t.Fatal(err)
			}
		}
		if got != string(testenv.Read(t, snapshot)) {
			t.Errorf("%s differs; run with UPDATE_SNAPSHOTS=1 and read the difference", snapshot)
		}
	}
}

func dumpSteps(e *expander) string {
	var text strings.Builder
	result := e.lower()
	for _, origin := range origins(e.model) {
		walk(result.Explain(origin), "", func(step explain.Step, indent string) {
			line := func(format string, args ...any) {
				text.WriteString(strings.TrimRight(indent+fmt.Sprintf(format, args...), " ") + "\n")
			}
			line("%s: %s", step.Title, step.Meaning)
			if step.Beyond || step.Correction != nil {
				line("  not the paper's: %t, corrected: %t", step.Beyond, step.Correction != nil)
			}
			for _, n := range step.Narrowed {
				line("  %s narrows from %s to %s", n.Name, n.From, n.To)
			}
			for _, a := range step.Auxiliary {
				line("  new %s in %s: %s", a.Name, a.Domain, a.Role)
			}
			for _, row := range step.Rows {
				line("  row %s, penalties %v", row.Formula, row.Penalties)
			}
		})
	}
	return text.String()
}

var unglossed = regexp.MustCompile(`\{[a-z]+\}`)

func TestARuleSaysWhatItsLettersStandFor(t *testing.T) {
	for call, want := range map[string]string{
		"int_le_reif(a,b,r)":        "so that the row always holds.",
		"int_le_reif(b,3,r)":        "always holds. Here a is b and b is 3.",
		"int_mod(a,2,b)":            "p + r = n. Here n is a, d is 2 and r is b.",
		"array_bool_or([r,r],true)": "all are false. Here r is true.",
	} {
		result := mustConvert(t, outputs("0..5: a", "0..5: b", "bool: r")+"constraint "+call+"; solve satisfy;")
		if why := result.Explain(flatzinc.ConstraintID(0).Origin()).Why; !strings.HasSuffix(why, want) {
			t.Errorf("%s: %s", call, why)
		}
	}
}

func TestStepsAccountForEveryRowAuxiliaryAndPenalty(t *testing.T) {
	forEachBuiltin(t, func(t *testing.T, signature *flatzinc.Signature) {
		for seed := range uint64(5) {
			e := mustExpand(t, modeltest.Instance(signature, seed), encode.Choice{}, false)
			result := e.lower()
			auxiliaries, linked := 0, map[int]bool{}
			for _, origin := range origins(e.model) {
				walk(result.Explain(origin), "", func(step explain.Step, _ string) {
					if step.Title == "" || !strings.HasSuffix(step.Why, ".") || unglossed.MatchString(step.Why) {
						t.Errorf("a step has the title %q and the reason %q", step.Title, step.Why)
					}
					auxiliaries += len(step.Auxiliary)
					for _, row := range step.Rows {
						for _, position := range row.Penalties {
							linked[position] = true
						}
					}
				})
			}
			if auxiliaries != result.Auxiliaries || len(linked) != len(result.Penalties) {
				t.Errorf("the steps show %d of %d auxiliaries and %d of %d penalties\n%s",
					auxiliaries, result.Auxiliaries, len(linked), len(result.Penalties), e.model.Text)
			}
		}
	})
}

func TestOnlyThePapersBuiltinsClaimItsRules(t *testing.T) {
	const inPaper = ` array_int_element array_int_maximum array_int_minimum array_var_int_element int_abs int_div int_eq int_eq_reif
		int_le int_le_reif int_lin_eq int_lin_eq_reif int_lin_le int_lin_le_reif int_lin_ne int_lin_ne_reif int_lt int_lt_reif
		int_max int_min int_mod int_ne int_ne_reif int_plus int_pow int_pow_fixed int_times array_bool_and array_bool_element
		array_bool_xor array_var_bool_element bool2int bool_and bool_clause bool_eq bool_eq_reif bool_le bool_le_reif bool_lin_eq
		bool_lin_le bool_lt bool_lt_reif bool_not bool_or bool_xor set_in set_in_reif `
	names := " " + strings.Join(strings.Fields(inPaper), " ") + " "
	for _, signature := range flatzinc.Signatures() {
		if beyond := Describe(signature).Beyond; beyond == strings.Contains(names, " "+signature.Name+" ") {
			t.Errorf("%s is marked as not the paper's: %t", signature.Name, beyond)
		}
	}
}
