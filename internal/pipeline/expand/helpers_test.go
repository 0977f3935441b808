package expand

import (
	"fmt"
	"maps"
	"slices"
	"strings"
	"testing"

	"quboscope/internal/pipeline/encode"
	"quboscope/internal/pipeline/flatzinc"
	"quboscope/internal/pipeline/guard"
	"quboscope/internal/pipeline/intset"
	"quboscope/internal/pipeline/modeltest"
	"quboscope/internal/pipeline/penalty"
	"quboscope/internal/pipeline/qip"
)

func guarded[T any](t testing.TB, source string, limits guard.Limits, work func(*guard.Guard) T) (result T, err error) {
	t.Helper()
	g := guard.New(t.Context(), modeltest.Parse(t, source), limits)
	defer g.Catch(&err)
	return work(g), nil
}

// mustExpand returns a model's program, having checked its invariants.
func mustExpand(t testing.TB, source string, choice encode.Choice, asPrinted bool) *expander {
	t.Helper()
	e, err := guarded(t, source, guard.DefaultLimits(), func(g *guard.Guard) *expander { return expandModel(g, choice, asPrinted) })
	if err == nil {
		err = e.Check()
	}
	if err != nil {
		t.Fatalf("%v\n%s", err, source)
	}
	return e
}

func convert(t testing.TB, source string, limits guard.Limits) (*penalty.Result, error) {
	t.Helper()
	return guarded(t, source, limits, func(g *guard.Guard) *penalty.Result { return Convert(g, encode.Choice{}) })
}

func mustConvert(t testing.TB, source string) *penalty.Result {
	t.Helper()
	result, err := convert(t, source, guard.DefaultLimits())
	if err != nil {
		t.Fatalf("%v\n%s", err, source)
	}
	return result
}

func trueSolutions(model *flatzinc.Model) []string {
	return slices.Sorted(maps.Keys(modeltest.Solve(model).Outputs))
}

// programSolutions enumerates a program as it is exported: over intervals, by its rows alone.
func programSolutions(e *expander) []string {
	due := make([][]*qip.Row, len(e.Variables)+1)
	for i := range e.Rows {
		row, last := &e.Rows[i], qip.Var(-1)
		for _, term := range slices.Concat(row.Left.Terms, row.Right.Terms, row.Factor.Terms) {
			last = max(last, term.Var)
		}
		due[last+1] = append(due[last+1], row)
	}
	found := map[string]bool{}
	values := make([]int64, len(e.Variables))
	var extend func(n int)
	extend = func(n int) {
		switch {
		case slices.ContainsFunc(due[n], func(row *qip.Row) bool { return !holds(row, values) }):
		case n == len(values):
			found[e.model.FormatSolution(assignment(e, values))] = true
		default:
			for values[n] = e.Variables[n].Domain.Min(); values[n] <= e.Variables[n].Domain.Max(); values[n]++ {
				extend(n + 1)
			}
		}
	}
	if e.Contradiction == nil {
		extend(0)
	}
	return slices.Sorted(maps.Keys(found))
}

func holds(row *qip.Row, values []int64) bool {
	value := func(x expr) int64 {
		sum := x.Const
		for _, term := range x.Terms {
			sum += term.Coef * values[term.Var]
		}
		return sum
	}
	switch row.Relation {
	case qip.Equal:
		return value(row.Left) == value(row.Right)
	case qip.LessEqual:
		return value(row.Left) <= value(row.Right)
	default:
		return value(row.Left) == value(row.Right)*value(row.Factor)
	}
}

func assignment(e *expander, values []int64) flatzinc.Assignment {
	return each(e.Holders, func(id int, holder qip.Holder) flatzinc.Value {
		if e.model.Variables[id].Type != flatzinc.Set {
			return flatzinc.Value{Known: true, Int: values[holder.First]}
		}
		var members []int64
		for k, member := range holder.Members {
			if values[holder.First+qip.Var(k)] == 1 {
				members = append(members, member)
			}
		}
		return flatzinc.Value{Known: true, Set: intset.Of(members...)}
	})
}

func without(all, some []string) []string {
	return slices.DeleteFunc(slices.Clone(all), func(s string) bool { return slices.Contains(some, s) })
}

func expectSame(t *testing.T, source string, got, want []string) {
	t.Helper()
	if !slices.Equal(got, want) {
		t.Fatalf("lost %q, wrongly let in %q\n%s", without(want, got), without(got, want), source)
	}
}

// kindsOfDomain are negative, mixed in sign, holed and single-valued.
var kindsOfDomain = []string{"-3..-1", "-1..2", "{-2,1,2}", "1..1"}

// placing returns one call whose variables take the kinds of domain in turn, from the first and in steps of stride.
func placing(signature *flatzinc.Signature, first, stride int) string {
	var declarations []string
	atom := func(param flatzinc.Param, k int) string {
		if param.Constant {
			return map[flatzinc.Type][2]string{flatzinc.Int: {"-1", "2"}, flatzinc.Bool: {"true", "false"}, flatzinc.Set: {"{-2,1}", "{}"}}[param.Type][k]
		}
		domain := kindsOfDomain[(first+stride*len(declarations))%len(kindsOfDomain)]
		kind := map[flatzinc.Type]string{flatzinc.Int: domain, flatzinc.Bool: "bool", flatzinc.Set: "set of " + domain}[param.Type]
		name := fmt.Sprint("x", len(declarations))
		declarations = append(declarations, kind+": "+name)
		return name
	}
	arguments := each(signature.Params, func(_ int, param flatzinc.Param) string {
		if param.Array {
			return "[" + atom(param, 0) + "," + atom(param, 1) + "]"
		}
		return atom(param, 0)
	})
	return fmt.Sprintf("%sconstraint %s(%s);\nsolve satisfy;", outputs(declarations...), signature.Name, strings.Join(arguments, ","))
}

func forEachBuiltin(t *testing.T, test func(t *testing.T, signature *flatzinc.Signature)) {
	t.Helper()
	for _, signature := range flatzinc.Signatures() {
		t.Run(string(builtinOf(signature)), func(t *testing.T) {
			t.Parallel()
			test(t, signature)
		})
	}
}
