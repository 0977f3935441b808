package expand

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"math"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"quboscope/internal/fault"
	"quboscope/internal/pipeline/encode"
	"quboscope/internal/pipeline/enumerate"
	"quboscope/internal/pipeline/guard"
	"quboscope/internal/pipeline/intset"
	"quboscope/internal/pipeline/modeltest"
	"quboscope/internal/pipeline/penalty"
	"quboscope/internal/testenv"
)

func TestOneHotVariableHasNoSecondEncoding(t *testing.T) {
	const source = `var 0..5: i; var 0..9: c; var 0..9: d; var bool: r;
		constraint array_int_element(i,[4,7,1,7],c); constraint array_int_element(i,[1,2,3],d);
		constraint set_in_reif(i,{1,3},r); solve satisfy;`
	for _, kind := range encode.Kinds() {
		result := mustExpand(t, source, encode.Choice{Default: kind}, false).lower()
		var names []string
		for _, bit := range result.Bits {
			switch register := result.Registers[bit.Register]; {
			case register.Role != penalty.RoleVariable:
				t.Errorf("%s: %s is a bit beyond the variables' own", kind, bit.Name)
			case register.Name == "i":
				names = append(names, bit.Name)
			case register.Name == "c" && register.Kind != kind:
				t.Errorf("c is encoded %s, not %s", register.Kind, kind)
			}
		}
		if !slices.Equal(names, []string{"i=1", "i=2", "i=3"}) {
			t.Errorf("%s: the index has the bits %v", kind, names)
		}
	}
}

func TestHolesAreRuledOutInEveryEncoding(t *testing.T) {
	for _, domain := range []string{"{-3,0,4}", "{-2,-1,2,3,6}"} {
		for _, kind := range encode.Kinds() {
			e := mustExpand(t, outputs(domain+": x")+"solve maximize x;", encode.Choice{Default: kind}, false)
			result := e.lower()
			if err := modeltest.Promise(e.model, modeltest.Solve(e.model), result); err != nil || result.Registers[0].Kind != kind {
				t.Errorf("%s as %s: encoded %s, %v", domain, kind, result.Registers[0].Kind, err)
			}
		}
	}
}

func TestUnboundedVariablesGetBounds(t *testing.T) {
	for call, want := range map[string]string{
		"int_lin_eq([2,-1],[a,u],1)": "-7..9", "int_times(a,a,u)": "0..25", "int_abs(a,u)": "0..5", "int_abs(u,b)": "-3..3",
		"int_div(a,b,u)": "-3..5", "int_div(u,b,a)": "-30..30", "int_mod(a,b,u)": "-3..3", "int_pow(a,b,u)": "-30..125",
		"int_max(a,b,u)": "1..5", "array_int_minimum(u,[a,b])": "-3..3", "array_int_element(u,[4,1,2],a)": "1..3",
		"array_var_int_element(b,[a,7,b],u)": "-3..7", "set_in(u,{2,9})": "{2, 9}", "int_eq_reif(a,u,true)": "-3..5",
		"set_card({1,5},u)": "{2}", "fzn_table_int([u,b],[7,1,9,2])": "7..9", "fzn_count_eq([a,b],2,u)": "0..2",
		"int_lt(u,w); constraint int_le(w,b); constraint int_plus(a,b,v); constraint int_le(v,u)": "-2..2",
	} {
		declared := "var int: u; var -3..5: a; var 1..3: b; "
		if strings.Contains(call, ",w)") {
			declared += "var int: v; var int: w; "
		}
		source := declared + "constraint " + call + "; solve satisfy;"
		got := mustConvert(t, source).Readings[0].Domain
		// Enumeration over a wide range shows that the bounds lose no solution.
		for values := range enumerate.Solutions(modeltest.Parse(t, strings.ReplaceAll(strings.Replace(source, "int:", "-130..130:", 1), "int:", "-9..9:"))) {
			if !got.Contains(values[0].Int) {
				t.Fatalf("%s: %s loses u = %d", call, got, values[0].Int)
			}
		}
		if got.String() != want {
			t.Errorf("%s: u is in %s, want %s", call, got, want)
		}
	}
}

func TestContradictionsNameTheirCause(t *testing.T) {
	for source, want := range map[string]string{
		"var 1..3: x;\nconstraint int_le(x,2);\nconstraint int_le(3,x);": "int_le on line 3 leaves no value for x",
		"var 5..9: i;\nconstraint array_int_element(i,[1,2],1);":         "array_int_element on line 2 leaves no value for i",
		"var 1..3: i;\nconstraint array_int_element(i,[4,5,7],6);":       "array_int_element on line 2 leaves no value for i",
		"var set of 1..2: s;\nconstraint set_card(s,3);":                 "set_card on line 2 leaves no value for s",
		"var 1..1: x;\nconstraint int_lin_ne([1],[x],1);":                "int_lin_ne on line 2 leaves no value for its auxiliary variable abs@1",
		"var 1..0: x;": "the variable x has an empty domain",
		"var int: x;\nvar int: y;\nconstraint int_abs(x,-1);":                                                                    "int_abs on line 3 cannot hold",
		"var 0..999999999999: x;\nvar 0..999999999999: y;\nconstraint int_lt(x,y);\nconstraint int_lt(y,x);":                     "circle of comparisons",
		"var 0..999999999999: x; var 0..999999999999: y; var 1..5: gap;\nconstraint int_plus(x,gap,y);\nconstraint int_le(y,x);": "circle of comparisons",
	} {
		source += "\nsolve satisfy;"
		result := mustConvert(t, source)
		if result.Contradiction == nil {
			t.Fatalf("no contradiction in\n%s", source)
		}
		if got := modeltest.Parse(t, source).Describe(result.Contradiction.Origin) + " " + result.Contradiction.Reason; !strings.Contains(got, want) {
			t.Errorf("got %q, want %q", got, want)
		}
		if last := result.Penalties[len(result.Penalties)-1]; last.Offset < 1 || len(last.Terms) > 0 {
			t.Errorf("the last penalty is not a positive constant in\n%s", source)
		}
	}
}

func TestRefusalsNameTheItem(t *testing.T) {
	wide := make([]string, 20_000)
	var row strings.Builder
	for k := range wide {
		wide[k] = fmt.Sprint("x", k)
		fmt.Fprintf(&row, "var 0..1000000: %s; ", wide[k])
	}
	fmt.Fprintf(&row, "\nconstraint int_lin_eq([1%s],[%s],9000000);", strings.Repeat(",1", len(wide)-1), strings.Join(wide, ","))
	cases := []struct {
		source string
		kind   fault.Kind
		want   string
	}{
		{"var int: x;\nconstraint int_le(3,x);", fault.Unsupported, "the variable x has no bounds, and the constraints narrow it only to 3..∞"},
		{"var int: x; var int: y;\nconstraint int_lt(x,y);", fault.Unsupported, "the variable x has no bounds, and the constraints give it none"},
		{"var 1..9000: x;\nconstraint set_in(x,1..8000);", fault.TooLarge, "set_in on line 2 gives x a bit for each of 8000 values"},
		{"var set of int: s;", fault.Unsupported, "the variable s is a set of any integers"},
		{"var set of 1..999999999: s;", fault.TooLarge, "the variable s needs a bit for each value"},
		{"var 0..999999999: x; var bool: r;\nconstraint set_in_reif(x,1..5,r);", fault.TooLarge, "set_in_reif on line 2 needs a bit for each value"},
		{"var 0..9: x; var 0..9: z; var 0..999999999: y;\nconstraint int_pow(x,y,z);", fault.TooLarge, "int_pow on line 2 needs a bit"},
		{"var 0..9999999999: x; var 0..9999999999: y;\nconstraint int_ne(x,y);", fault.TooLarge, "int_ne on line 2 needs numbers that pass 64 bits"},
		{row.String(), fault.TooLarge, "int_lin_eq on line 2 adds"},
	}
	for _, c := range cases {
		_, err := convert(t, c.source+"\nsolve satisfy;", guard.DefaultLimits())
		if refusal, ok := errors.AsType[*fault.Error](err); !ok || refusal.Kind != c.kind || !strings.Contains(refusal.Message, c.want) {
			t.Errorf("got %v, want %q", err, c.want)
		}
	}
}

func TestTheProgramItselfIsBounded(t *testing.T) {
	limits := guard.DefaultLimits()
	limits.Terms = 5_000
	_, err := QIP(t.Context(), modeltest.Parse(t, queens(20)), encode.Choice{}, limits)
	if err == nil || !strings.Contains(err.Error(), "takes the quadratic integer program past the limit") {
		t.Errorf("got %v", err)
	}
}

func TestWorkThatLeavesNoTermsIsBounded(t *testing.T) {
	limits := guard.DefaultLimits()
	limits.Terms = 100_000
	source := "var 1..300: x; var bool: r; constraint set_in_reif(x,1..4,r);" + strings.Repeat("constraint int_times(x,0,0);", 1000)
	if _, err := convert(t, source+"solve satisfy;", limits); err == nil || !strings.Contains(err.Error(), "counted at each use") {
		t.Errorf("got %v", err)
	}
}

// Were the long row read again for each link of the chain, that work would pass the limit.
func TestBoundsTravelAlongAChainInLinearWork(t *testing.T) {
	const links = 1000
	var declarations, chain, names strings.Builder
	for k := links; k > 0; k-- {
		fmt.Fprintf(&declarations, "var int: x%d;", k)
		fmt.Fprintf(&chain, "constraint int_eq(x%d,x%d);", k, k-1)
		fmt.Fprintf(&names, ",x%d", k)
	}
	source := fmt.Sprintf("var 0..1: x0; %s constraint int_lin_le([1%s],[x0%s],%d); %s solve satisfy;",
		&declarations, strings.Repeat(",1", links), &names, 2*links, &chain)
	limits := guard.DefaultLimits()
	limits.Terms = 400_000
	if result, err := convert(t, source, limits); err != nil || len(result.Bits) != links+1 {
		t.Errorf("got %v", err)
	}
}

func TestAHugeExponentTakesFewRows(t *testing.T) {
	source := outputs("-9..9: x", "-5..5: z") + "constraint int_pow(x,999999999999999999,z); solve satisfy;"
	if result := mustConvert(t, source); !intset.Interval(-1, 1).Within(result.Readings[0].Domain) || result.Rows > 120 {
		t.Errorf("x is in %s, with %d rows", result.Readings[0].Domain, result.Rows)
	}
}

// impatient is a caller who leaves after being asked so many times.
type impatient struct {
	context.Context
	patience int
}

func (c *impatient) Err() error {
	if c.patience--; c.patience < 0 {
		return context.Canceled
	}
	return nil
}

// One constraint can be most of the work, so the caller must be asked within it, in every stage.
func TestConversionStopsWhenItsCallerLeaves(t *testing.T) {
	const members = 40
	model := modeltest.Parse(t, fmt.Sprintf("var set of 1..%d: s; var set of 1..%[1]d: t; constraint set_ne(s,t); solve satisfy;", members))
	run := func(caller *impatient) (err error) {
		g := guard.New(caller, model, guard.DefaultLimits())
		defer g.Catch(&err)
		Convert(g, encode.Choice{})
		return nil
	}
	caller := &impatient{t.Context(), math.MaxInt}
	if err := run(caller); err != nil {
		t.Fatal(err)
	}
	// A member has one nested step, and four rows that are each propagated and lowered.
	asked := math.MaxInt - caller.patience
	if asked < 9*members {
		t.Errorf("the caller was asked only %d times", asked)
	}
	for patience := 0; patience < asked; patience += 37 {
		if err := run(&impatient{t.Context(), patience}); !errors.Is(err, context.Canceled) {
			t.Fatalf("after %d of %d questions: got %v", patience, asked, err)
		}
	}
}

func TestReadingLongArgumentsCountsAgainstTheLimit(t *testing.T) {
	holed := make([]string, 1000)
	for k := range holed {
		holed[k] = fmt.Sprint(2 * k)
	}
	values := strings.Join(holed, ",")
	limits := guard.DefaultLimits()
	limits.Terms = 100_000
	for call, declarations := range map[string]string{
		"fzn_all_different_int(T)":   "array [1..1000] of int: T = [" + values + "];",
		"fzn_all_different_int([x])": "var {" + values + "}: x;",
		"int_abs(u,x)":               "var {" + values + "}: x; var int: u;",
	} {
		model := modeltest.Parse(t, declarations+strings.Repeat("constraint "+call+";", 100)+"solve satisfy;")
		if _, err := QIP(t.Context(), model, encode.Choice{}, limits); err == nil || !strings.Contains(err.Error(), "past the limit") {
			t.Errorf("%s: got %v", call, err)
		}
	}
}

func corpus(t testing.TB) map[string]string {
	t.Helper()
	paths, err := filepath.Glob(testenv.Corpus(t, "*.fzn"))
	if err != nil || len(paths) == 0 {
		t.Fatalf("no corpus: %v", err)
	}
	sources := map[string]string{}
	for _, path := range paths {
		sources[filepath.Base(path)] = string(testenv.Read(t, path))
	}
	return sources
}

func TestCorpusProgramsAreWellFormedAndBoundsConsistent(t *testing.T) {
	for name, source := range corpus(t) {
		e := mustExpand(t, source, encode.Choice{}, false)
		before := slices.Clone(e.Variables)
		e.Propagate()
		for v := range before {
			if !before[v].Domain.Equal(e.Variables[v].Domain) {
				t.Fatalf("%s: the budget ran out before %s was narrowed", name, before[v].Name)
			}
		}
		if e.Contradiction != nil {
			t.Errorf("%s: %s", name, e.Contradiction.Reason)
		}
	}
}

func queens(n int) string {
	var text strings.Builder
	for i := range n {
		fmt.Fprintf(&text, "var 1..%d: q%d :: output_var;\n", n, i)
	}
	for j := range n {
		for i := range j {
			for _, gap := range []int{0, j - i, i - j} {
				fmt.Fprintf(&text, "constraint int_lin_ne([1,-1],[q%d,q%d],%d);\n", i, j, gap)
			}
		}
	}
	return text.String() + "solve satisfy;\n"
}

func BenchmarkConvert(b *testing.B) {
	sources := corpus(b)
	sources["queens_100"] = queens(100)
	for _, name := range slices.Sorted(maps.Keys(sources)) {
		b.Run(name, func(b *testing.B) {
			model := modeltest.Parse(b, sources[name])
			b.ReportAllocs()
			for b.Loop() {
				result := Convert(guard.New(b.Context(), model, guard.DefaultLimits()), encode.Choice{})
				b.ReportMetric(float64(len(result.Bits)), "bits")
			}
		})
	}
}
