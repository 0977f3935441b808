package workspace

import (
	"context"
	"net/url"
	"runtime"
	"slices"
	"strings"
	"sync/atomic"
	"testing"

	"quboscope/internal/fault"
	"quboscope/internal/jobs"
	"quboscope/internal/pipeline"
	"quboscope/internal/pipeline/flatzinc"
	"quboscope/internal/testenv"
)

func input(t *testing.T, model, query string) Input {
	values, err := url.ParseQuery(query)
	if err != nil {
		t.Fatal(err)
	}
	options, err := pipeline.ParseOptions(values)
	if err != nil {
		t.Fatal(err)
	}
	return Input{Source: string(testenv.Read(t, testenv.Corpus(t, model+".fzn"))), Options: options}
}

func weighed(t *testing.T, w *Workspace, in Input) *pipeline.QUBO {
	t.Helper()
	q, err := w.QUBO(t.Context(), in)
	if err != nil {
		t.Fatal(err)
	}
	return q
}

func TestNewWeightsShareTheConversionAndOtherOptionsDoNot(t *testing.T) {
	w := New(DefaultLimits(), nil)
	first := weighed(t, w, input(t, "knapsack_20", ""))
	if weighed(t, w, input(t, "knapsack_20", "profile=compact")) != first {
		t.Error("the same options were weighed again")
	}
	if other := weighed(t, w, input(t, "knapsack_20", "weights=3")); other == first || other.Conversion != first.Conversion {
		t.Error("other weights gave the same QUBO, or another conversion")
	}
	if weighed(t, w, input(t, "knapsack_20", "profile=paper")).Profile != pipeline.Paper {
		t.Error("the profile was ignored")
	}
}

func TestAKeyStandsForItsSourceWhileThatIsKept(t *testing.T) {
	limits := DefaultLimits()
	limits.CacheBytes = 1000
	w := New(limits, nil)
	in, _ := w.Resolve(Input{Source: "solve satisfy;"})
	if again, err := w.Resolve(Input{Key: in.Key}); err != nil || again.Source != in.Source {
		t.Errorf("got %+v, %v", again, err)
	}
	if forged, _ := w.Resolve(Input{Source: strings.Repeat(" ", 600), Key: in.Key}); forged.Key == in.Key {
		t.Error("a source was kept under another's key")
	}
	_, err := w.Resolve(Input{Key: in.Key})
	wantKind(t, err, fault.Expired)
}

func TestSearchesRunOnceAsJobsOfAnotherWorkspace(t *testing.T) {
	pool := jobs.NewPool(New(DefaultLimits(), nil).Handlers(), jobs.DefaultPoolLimits())
	queue := jobs.NewQueue(pool, jobs.DefaultQueueLimits())
	defer queue.Close()
	var submitted atomic.Int64
	w := New(DefaultLimits(), func(ctx context.Context, request jobs.Request) ([]byte, error) {
		submitted.Add(1)
		return queue.Do(ctx, request)
	})
	in := Input{Source: "var 0..3: x :: output_var; var 0..3: y :: output_var; var 0..3: z :: output_var;\n" +
		"constraint int_lin_le([2, 3, -1], [x, y, z], 2); solve maximize x;"}
	in.Options.Weights = pipeline.Tuned
	q := weighed(t, w, in)
	if known, found := w.KnownTuned(Input{Source: in.Source}); !found || !slices.Equal(known, q.Weights.Groups) {
		t.Errorf("the tuned weights %v are known as %v", q.Weights.Groups, known)
	}
	for range 2 {
		weighed(t, w, in)
		if evidence, err := w.Evidence(t.Context(), in); err != nil || !q.Decode(evidence.Solution).Feasible() {
			t.Fatalf("got %+v, %v", evidence, err)
		}
	}
	if submitted.Load() != 2 {
		t.Errorf("%d jobs for one tuning and one investigation", submitted.Load())
	}
}

func TestSizesAreEstimatedWithinAFactorOfTheHeap(t *testing.T) {
	heap := func() int {
		var stats runtime.MemStats
		runtime.GC()
		runtime.GC() // which empties the pools
		runtime.ReadMemStats(&stats)
		return int(stats.HeapAlloc)
	}
	for _, model := range [][2]string{
		{"queens_20", ""}, {"sudoku", ""}, {"roster", ""}, {"tsp", ""}, {"queens_8", "profile=paper"}, {"roster", "profile=paper"},
	} {
		before, w := heap(), New(DefaultLimits(), nil)
		weighed(t, w, input(t, model[0], model[1])).PartsOf(flatzinc.ObjectiveOrigin)
		if held, estimate := heap()-before, w.CachedBytes(); estimate < held*2/3 || estimate > held*4 {
			t.Errorf("%v holds %d bytes, estimated as %d", model, held, estimate)
		}
	}
}
