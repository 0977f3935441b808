package compact_test

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"

	"quboscope/internal/pipeline/compact"
	"quboscope/internal/pipeline/encode"
	"quboscope/internal/pipeline/enumerate"
	"quboscope/internal/pipeline/explain"
	"quboscope/internal/pipeline/flatzinc"
	"quboscope/internal/pipeline/guard"
	"quboscope/internal/pipeline/modeltest"
	"quboscope/internal/pipeline/penalty"
	"quboscope/internal/qubo"
)

func tryConvert(t *testing.T, model *flatzinc.Model, kind encode.Kind) (result *penalty.Result, err error) {
	g := guard.New(t.Context(), model, guard.DefaultLimits())
	defer g.Catch(&err)
	return compact.Convert(g, encode.Choice{Default: kind}), nil
}

func convert(t *testing.T, source string, kind encode.Kind) (*flatzinc.Model, *penalty.Result) {
	t.Helper()
	model := modeltest.Parse(t, source)
	result, err := tryConvert(t, model, kind)
	if err != nil {
		t.Fatalf("%v\n%s", err, source)
	}
	return model, result
}

// told returns the titles of all steps, and checks that they account for each penalty once.
func told(t *testing.T, model *flatzinc.Model, result *penalty.Result) string {
	t.Helper()
	origins := []flatzinc.Origin{flatzinc.ObjectiveOrigin}
	for id := range model.Variables {
		origins = append(origins, flatzinc.VarID(id).Origin())
	}
	for id := range model.Constraints {
		origins = append(origins, flatzinc.ConstraintID(id).Origin())
	}
	var titles []string
	shown := make([]int, len(result.Penalties))
	for _, origin := range origins {
		step := result.Explain(origin)
		for _, nested := range append([]explain.Step{step}, step.Nested...) {
			titles = append(titles, nested.Title)
			for _, row := range nested.Rows {
				for _, position := range row.Penalties {
					if result.Penalties[position].Origin == origin {
						shown[position]++
					}
				}
			}
		}
	}
	for position, count := range shown {
		if count != 1 {
			t.Errorf("the steps of its origin show penalty %d %d times\n%s", position, count, model.Text)
		}
	}
	return strings.Join(titles, "\n")
}

// wideModel nests functions over domains too wide for tables to do all the work.
func wideModel(random *rand.Rand) string {
	var declarations, constraints strings.Builder
	var integers, booleans []string
	between := func(lo, hi int) int { return lo + random.IntN(hi-lo+1) }
	pick := func(from ...string) string { return from[random.IntN(len(from))] }
	declare := func(domain string, into *[]string) string {
		name := fmt.Sprint("v", len(integers)+len(booleans))
		fmt.Fprintf(&declarations, "var %s: %s %s;\n", domain, name, pick(":: output_var", ""))
		*into = append(*into, name)
		return name
	}
	state := func(format string, args ...any) { fmt.Fprintf(&constraints, "constraint "+format+";\n", args...) }
	x := func() string { return pick(integers...) }
	result := func() string { return declare(fmt.Sprintf("%d..%d", between(-40, 0), between(5, 40)), &integers) }
	for range 3 {
		lo := between(-9, 2)
		declare(fmt.Sprintf("%d..%d", lo, lo+between(1, 11)), &integers)
	}
	declare("bool", &booleans)
	for range between(2, 5) {
		a, b, c := x(), x(), x()
		switch p, q := pick(booleans...), pick(booleans...); random.IntN(11) {
		case 0, 1:
			state("%s(%s,%s,%s)", pick("int_times", "int_div", "int_mod", "int_max", "int_min", "int_plus"), a, pick(b, b, "3", "-2"), result())
		case 2:
			state(pick("int_abs(%s,%s)", "int_pow(%s,2,%s)", "int_pow(%s,3,%s)", "int_pow(2,%s,%s)"), a, result())
		case 3:
			state("int_lin_eq([%d,%d,%d,-1],[%s,%s,%s,%s],1)", between(-2, 3), between(-2, 2), between(0, 1), a, b, c, result())
		case 4, 5:
			state("int_lin_%s_%s([%d,%d,1],[%s,%s,%s],%d,%s)", pick("eq", "ne", "le"), pick("reif", "reif", "imp"),
				between(-2, 2), between(-3, 3), a, b, c, between(-4, 4), declare("bool", &booleans))
		case 6:
			state("set_in_reif(%s,%s,%s)", a, pick("{-3,-1,1,3,5,7}", "{0,1,2,9}", "2..5"), declare("bool", &booleans))
		case 7:
			state("bool2int(%s,%s)", p, declare("0..1", &integers))
		case 8:
			state("array_var_int_element(%s,[%s,4,%s,%s],%s)", a, b, c, x(), pick(result(), x()))
		case 9:
			state(pick("bool_clause([%s],[%s])", "bool_xor(%s,%s)", "bool_clause([%s,%s],[])"), p, q)
		default:
			state("int_lin_%s([%d,2,-1],[%s,%s,%s],%d)", pick("ne", "le", "eq"), between(-6, 6), a, b, c, between(-2, 6))
		}
	}
	return declarations.String() + constraints.String() + "solve " + pick("satisfy", "minimize "+x(), "maximize "+integers[len(integers)-1]) + ";\n"
}

// settlesEverySolution checks that helper bits follow the model's own bits to penalty 0.
func settlesEverySolution(model *flatzinc.Model, result *penalty.Result) error {
	for solution := range enumerate.Solutions(model) {
		x := make(qubo.State, len(result.Bits))
		for _, register := range result.Registers {
			if register.Role == penalty.RoleVariable {
				register.Write(x, solution[register.Var].Int)
			}
		}
		result.Settle(x)
		for group, total := range result.GroupPenalties(x) {
			if total != 0 {
				return fmt.Errorf("%s is %d after settling\n%s", result.Groups[group].Name, total, model.FormatSolution(solution))
			}
		}
	}
	return nil
}

func TestWideModelsKeepThePromise(t *testing.T) {
	const models = 150
	decided := 0
	for seed := range uint64(models) {
		source := wideModel(rand.New(rand.NewPCG(seed, 1)))
		kind := []encode.Kind{encode.Auto, encode.Binary, encode.DomainWall}[seed%3]
		model, result := convert(t, source, kind)
		told(t, model, result)
		err := modeltest.Promise(model, modeltest.Solve(model), result)
		if err == nil {
			decided++
		}
		if err == nil || errors.Is(err, modeltest.ErrUndecided) {
			err = settlesEverySolution(model, result)
		}
		if err != nil {
			t.Fatalf("seed %d, %s: %v\n%s", seed, kind, err, source)
		}
	}
	if decided < models*3/4 {
		t.Errorf("only %d of %d models were searched to the end", decided, models)
	}
}
