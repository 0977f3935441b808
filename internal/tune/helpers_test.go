package tune

import (
	"iter"
	"testing"

	"quboscope/internal/pipeline"
	"quboscope/internal/pipeline/encode"
	"quboscope/internal/pipeline/modeltest"
	"quboscope/internal/qubo"
	"quboscope/internal/testenv"
)

// knapsack has the optimum 13, by the first and the last item.
const knapsack = `array [1..4] of int: size = [4,3,3,2];
var 0..1: a :: output_var; var 0..1: b :: output_var; var 0..1: c :: output_var; var 0..1: d :: output_var;
var 0..26: worth :: output_var;
constraint int_lin_le(size, [a,b,c,d], 6);
constraint int_lin_eq([9,7,5,4,-1], [a,b,c,d,worth], 0);
solve maximize worth;`

// fewerInRace shrinks a count of cases under the race detector.
func fewerInRace(count int) int {
	if testenv.Race() {
		return max(count/5, 1)
	}
	return count
}

// options takes names and values in turn.
func options(t testing.TB, settings ...string) pipeline.Options {
	t.Helper()
	var o pipeline.Options
	for k := 0; k < len(settings); k += 2 {
		if err := o.Set(settings[k], settings[k+1]); err != nil {
			t.Fatal(err)
		}
	}
	return o
}

func convert(t testing.TB, source string, settings ...string) *pipeline.Conversion {
	t.Helper()
	c, err := pipeline.Convert(t.Context(), []byte(source), options(t, settings...), pipeline.DefaultLimits())
	if err != nil {
		t.Fatalf("%v\n%s", err, source)
	}
	return c
}

func corpus(t testing.TB, name string) *pipeline.Conversion {
	t.Helper()
	return convert(t, string(testenv.Read(t, testenv.Corpus(t, name+".fzn"))))
}

func weigh(t testing.TB, c *pipeline.Conversion, settings ...string) *pipeline.QUBO {
	t.Helper()
	q, err := Weigh(t.Context(), c, options(t, settings...))
	if err != nil {
		t.Fatal(err)
	}
	return q
}

func investigate(t testing.TB, c *pipeline.Conversion) *Evidence {
	t.Helper()
	evidence, err := Investigate(t.Context(), c, 1)
	if err != nil {
		t.Fatal(err)
	}
	return evidence
}

func allStates(bits int) []qubo.State {
	states := make([]qubo.State, 1<<bits)
	for code := range states {
		states[code] = stateOf(uint32(code), bits)
	}
	return states
}

// smallModels yields random models of at most some bits, in both profiles and all encodings, with what enumeration knows of them.
func smallModels(t *testing.T, count, mostBits int) iter.Seq2[*pipeline.Conversion, modeltest.Truth] {
	return func(yield func(*pipeline.Conversion, modeltest.Truth) bool) {
		encodings := append(encode.Kinds(), encode.Auto, encode.Auto, encode.Auto)
		for seed := uint64(0); count > 0; seed++ {
			profile := []string{"compact", "compact", "paper"}[seed%3]
			c := convert(t, modeltest.Random(seed), "profile", profile, "encoding", string(encodings[seed/3%uint64(len(encodings))]))
			if len(c.Bits) > mostBits || len(c.Bits) == 0 && seed%10 > 0 {
				continue
			}
			if count--; !yield(c, modeltest.Solve(c.Model)) {
				return
			}
		}
	}
}
