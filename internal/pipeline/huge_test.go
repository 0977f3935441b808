package pipeline_test

import (
	"errors"
	"regexp"
	"runtime/debug"
	"runtime/metrics"
	"strconv"
	"strings"
	"sync"
	"testing"
	"time"

	"quboscope/internal/fault"
	"quboscope/internal/pipeline"
	"quboscope/internal/testenv"
)

// times joins n copies of a pattern, in which # stands for 1, 2, … n and @ for the number before.
func times(n int, pattern, separator string) string {
	parts := make([]string, n)
	for i := range parts {
		parts[i] = strings.ReplaceAll(strings.ReplaceAll(pattern, "#", strconv.Itoa(i+1)), "@", strconv.Itoa(i))
	}
	return strings.Join(parts, separator)
}

// unfold writes out a huge model, in which «n:pattern» stands for n copies of the pattern, with commas between those that end in no ";".
func unfold(source string) []byte {
	var text strings.Builder
	for source != "" {
		before, rest, found := strings.Cut(source, "«")
		text.WriteString(before)
		repeat, after, _ := strings.Cut(rest, "»")
		if source = after; found {
			count, pattern, _ := strings.Cut(repeat, ":")
			n, _ := strconv.Atoi(count)
			separator := ","
			if strings.HasSuffix(pattern, ";") {
				separator = "\n"
			}
			text.WriteString(times(n, pattern, separator))
		}
	}
	return []byte(text.String())
}

const (
	wide    = "var -1000000000..1000000000: "
	wideXYZ = wide + "x; " + wide + "y; " + wide + "z; "
	widest  = "var -9223372036854775806..9223372036854775806: "
	// An index has a bit for each value, so what follows from these two is worked out as a table.
	indices = "array [1..1000] of int: a = [«1000:#»]; var 1..1000: x; var 1..1000: y; var int: u; var int: v; var int: sum; " +
		"constraint array_int_element(x,a,u); constraint array_int_element(y,a,v); constraint int_plus(u,v,sum); "
	row = "«20000:var 0..1000000: x#;» "
)

var hugeModels = []struct{ name, source string }{
	{"domain", "var 0..1000000000000: x; solve maximize x;"},
	{"domain_of_64_bits", widest + "x; " + widest + "y; constraint int_ne(x,y); solve maximize x;"},
	{"domain_with_holes", "var {«300000:#0»}: x; var {«300000:#5»}: y; constraint int_lt(x,y); solve maximize x;"},
	{"domain_shared_by_many", "array [1..200000] of var {«200:#0»}: a; solve satisfy;"},
	{"domains_just_listable", "«2000:var 1..65000: x#;» constraint fzn_all_different_int([«2000:x#»]); solve satisfy;"},
	{"domains_in_a_cycle", wideXYZ + "constraint int_lt(x,y); constraint int_lt(y,z); constraint int_lt(z,x); solve satisfy;"},
	{"domains_in_a_slow_cycle", wideXYZ + "constraint int_lin_eq([2,-2,-1],[x,y,z],0); constraint int_lin_le([1000,-999],[x,y],-1); " +
		"constraint int_max(x,z,y); constraint int_lt(y,x); solve satisfy;"},
	{"domains_differ", wideXYZ + "constraint int_ne(x,y); constraint fzn_all_different_int([x,y,z]); solve satisfy;"},
	{"domains_multiply", wideXYZ + "constraint int_times(x,y,z); solve maximize z;"},
	{"domains_divide", wideXYZ + "constraint int_div(x,y,z); constraint int_mod(y,z,x); solve satisfy;"},
	{"domains_in_globals", wideXYZ + "constraint fzn_count_eq([x,y],z,1); constraint quboscope_inverse([x,y],1,[y,z],1); solve satisfy;"},

	{"set_variable", "var set of 1..1000000000: s; solve satisfy;"},
	{"set_constant", wideXYZ + "constraint set_in(x,-999999999..999999999); constraint set_card(1..999999999,y); solve satisfy;"},
	{"set_constant_against_variable", "var set of 1..9: s; constraint set_subset(s,1..1000000000000); constraint set_lt(s,2..1000000000000); solve satisfy;"},
	{"set_counted", "var set of 1..60000: s; constraint set_card(s,30000); solve satisfy;"},
	{"set_member", "var set of 1..60000: s; var 1..60000: x; constraint set_in(x,s); solve satisfy;"},
	{"set_order", "var set of 1..60000: s; var set of 1..60000: t; constraint set_lt(s,t); solve satisfy;"},
	{"sets_many", "array [1..20000] of var set of 1..60000: a; solve satisfy;"},
	{"sets_chosen", "array [1..500] of var set of 1..1000: a; var 1..500: i; var set of 1..1000: s; constraint array_var_set_element(i,a,s); solve satisfy;"},

	{"array_declared", "array [1..1000000000000] of var bool: a; solve satisfy;"},
	{"array_of_booleans", "array [1..1000000] of var bool: a :: output_array([1..1000000]); solve satisfy;"},
	{"array_of_integers", "array [1..190000] of var 0..7: a; solve satisfy;"},
	{"array_of_constants", "var 1..1000000: i; var int: x; constraint array_int_element(i,[«1000000:#3»],x); solve minimize x;"},
	{"array_indexed", "array [1..50000] of var 0..9: a; var 1..50000: i; var 0..9: x; constraint array_var_int_element(i,a,x); solve satisfy;"},
	{"array_used_often", "array [1..50000] of int: a = [«50000:#7»]; «900:var 1..50000: i#; var int: x#;» " +
		"«900:constraint array_int_element(i#,a,x#);» solve satisfy;"},
	{"array_in_a_clause", "array [1..500000] of var bool: a; constraint bool_clause(a,[]); solve satisfy;"},
	{"array_parity", "array [1..200000] of var bool: a; constraint array_bool_xor(a); solve satisfy;"},
	{"array_maximum", "array [1..50000] of var 0..100: a; var 0..100: m; constraint array_int_maximum(m,a); solve minimize m;"},
	{"array_all_different", "array [1..20000] of var 1..20000: a; constraint fzn_all_different_int(a); solve satisfy;"},
	{"array_inverse", "array [1..3000] of var 1..3000: f; array [1..3000] of var 1..3000: g; constraint quboscope_inverse(f,1,g,1); solve satisfy;"},
	{"array_cardinalities", "array [1..5000] of var 1..5000: a; array [1..5000] of var 0..2: n; constraint fzn_global_cardinality(a,[«5000:#»],n); solve satisfy;"},
	{"array_as_a_table", "array [1..4] of var 0..300000: a; constraint fzn_table_int(a,[«250000:#,@,7,#»]); solve satisfy;"},

	{"exponent", "var -2..2: x; var int: z; constraint int_pow(x,1000000000000000000,z); solve satisfy;"},
	{"exponent_of_a_unit", "var -1..1: x; var int: z; constraint int_pow_fixed(x,1000000000000000001,z); solve minimize z;"},
	{"exponent_variable", wideXYZ + "constraint int_pow(x,y,z); solve maximize z;"},

	{"number_of_a_million_digits", "var 0.." + strings.Repeat("9", 1_000_000) + ": x; solve satisfy;"},
	{"numbers_as_coefficients", "var 0..9: x; var 0..9: y; constraint int_lin_le([4611686018427387904,-4611686018427387903],[x,y],5); solve maximize x;"},
	{"numbers_squared_again_and_again", "var 2..3: x0; «100:var int: x#;» «100:constraint int_times(x@,x@,x#);» solve satisfy;"},

	{"row_equation", row + "constraint int_lin_eq([«20000:#»],[«20000:x#»],123456789012); solve satisfy;"},
	{"row_inequality", row + "constraint int_lin_le([«20000:1»],[«20000:x#»],1234567890); solve satisfy;"},
	{"row_reified", row + "var bool: p; constraint int_lin_ne_reif([«20000:1»],[«20000:x#»],1234567890,p); solve satisfy;"},
	{"row_as_the_objective", row + "var int: sum; constraint int_lin_eq([-1,«20000:#»],[sum,«20000:x#»],0); solve minimize sum;"},

	{"tables_many", indices + "«5000:var int: m#;» «5000:constraint int_mod(sum,1#,m#); constraint int_ne(m#,7);» solve satisfy;"},
	{"tables_deep", indices + "var int: m0 = sum; «2000:var 0..9000: t#; var 0..9000: m#;» " +
		"«2000:constraint int_plus(m@,x,t#); constraint int_mod(t#,1009,m#);» constraint int_ne(m2000,7); solve satisfy;"},

	{"chain_over_one_variable", "var 0..60: x0; «20000:var 1..61: t#; var 0..60: x#;» " +
		"«20000:constraint int_plus(x@,1,t#); constraint int_mod(t#,61,x#); constraint int_lin_ne([1,1],[x0,x#],1);» solve satisfy;"},
	{"chain_of_sums", "var 0..1: x0; «50000:var int: x#; var 0..1: y#;» «50000:constraint int_plus(x@,y#,x#);» solve maximize x50000;"},
	{"chain_of_comparisons", "var 0..100000: x0; «50000:var 0..100000: x#;» «50000:constraint int_lt(x#,x@);» solve satisfy;"},
	{"chain_of_connectives", "var bool: p0; «40000:var bool: p#; var bool: q#;» «40000:constraint bool_xor(p@,q#,p#);» solve maximize p40000;"},
	{"chain_of_aliases", "var 0..9: x0; «150000:var int: x# = x@;» solve maximize x150000;"},

	{"nesting_in_an_annotation", "solve :: " + strings.Repeat("f([", 500_000) + strings.Repeat("])", 500_000) + " satisfy;"},
	{"nesting_in_an_argument", "constraint array_bool_xor(" + strings.Repeat("[", 1_000_000) + strings.Repeat("]", 1_000_000) + "); solve satisfy;"},
	{"nesting_in_json", strings.Repeat(`{"solve":`, 1_000_000) + "0" + strings.Repeat("}", 1_000_000)},
}

// requireAnswer fails unless a conversion ended with a result, or with a short message that has a place and a cure.
func requireAnswer(t testing.TB, err error) {
	t.Helper()
	refusal, refused := errors.AsType[*fault.Error](err)
	if err != nil && (!refused || refusal.Line == 0 || len(refusal.Message) > 1000 || !strings.Contains(refusal.Message, "; ")) {
		t.Fatalf("%.2000v", err)
	}
}

var bulky = regexp.MustCompile(`«|array \[|var set`)

// The limits are low here, so that the test is quick. BenchmarkHugeModels has the real ones.
func TestHugeModelsEndWithAResultOrAMessage(t *testing.T) {
	limits := pipeline.DefaultLimits()
	limits.Bits, limits.Terms = limits.Bits/20, limits.Terms/20
	for _, huge := range hugeModels {
		if testenv.Race() && bulky.MatchString(huge.source) {
			continue // one goroutine's long work shows the race detector nothing
		}
		t.Run(huge.name, func(t *testing.T) {
			t.Parallel()
			model, err := pipeline.Parse(unfold(huge.source), limits)
			if requireAnswer(t, err); err != nil {
				return
			}
			for _, profile := range profiles {
				conversion, err := pipeline.ConvertModel(t.Context(), model, pipeline.Options{Profile: profile}, limits)
				if err == nil {
					_, err = conversion.Weigh(pipeline.Options{})
				}
				requireAnswer(t, err)
			}
		})
	}
}

func BenchmarkHugeModels(b *testing.B) {
	for _, huge := range hugeModels {
		for _, profile := range profiles {
			b.Run(huge.name+"/"+string(profile), func(b *testing.B) {
				source, peak := unfold(huge.source), watchMemory()
				var err error
				for b.Loop() {
					_, err = convertAndWeigh(b, source, pipeline.Options{Profile: profile}, pipeline.DefaultLimits())
				}
				b.ReportMetric(float64(peak())/1e6, "peak-MB")
				requireAnswer(b, err)
			})
		}
	}
}

// watchMemory returns a function that ends the watch, and gives the most memory that the process held meanwhile.
func watchMemory() (peak func() uint64) {
	debug.FreeOSMemory()
	samples := []metrics.Sample{{Name: "/memory/classes/total:bytes"}, {Name: "/memory/classes/heap/released:bytes"}}
	var most uint64
	var watcher sync.WaitGroup
	done := make(chan struct{})
	watcher.Go(func() {
		for last := false; !last; {
			select {
			case <-done:
				last = true
			case <-time.After(5 * time.Millisecond):
			}
			metrics.Read(samples)
			most = max(most, samples[0].Value.Uint64()-samples[1].Value.Uint64())
		}
	})
	return func() uint64 {
		close(done)
		watcher.Wait()
		return most
	}
}
