package workspace

import (
	"context"
	"errors"
	"maps"
	"slices"
	"sync"
	"testing"
	"testing/synctest"
	"time"

	"quboscope/internal/contain"
	"quboscope/internal/fault"
	"quboscope/internal/pipeline"
)

// These tests use made-up work on synctest's clock, which also fails a test that leaves a goroutine behind.

func wantKind(t *testing.T, err error, kind fault.Kind) {
	t.Helper()
	if !isKind(err, kind) {
		t.Errorf("got %v, want a fault of kind %d", err, kind)
	}
}

func TestTheCacheDropsTheOldestAndNeverAParentFirst(t *testing.T) {
	c := newCache(30)
	want := func(keys ...string) {
		t.Helper()
		if got := slices.Sorted(maps.Keys(c.entries)); !slices.Equal(got, keys) || c.size() != 10*len(keys) {
			t.Errorf("holds %v in %d bytes, want %v", got, c.size(), keys)
		}
	}
	ten := sized{bytes: 9} // and one for the key
	c.put("a", "", ten)
	c.put("b", "a", ten)
	c.put("c", "", ten)
	c.put("d", "", ten)
	want("a", "c", "d")
	c.get("a")
	c.put("e", "", ten)
	want("a", "d", "e")
	c.put("f", "gone", ten)
	c.put("g", "a", sized{bytes: 20})
	want("a", "d", "e")
}

// slow stands for a computation of a second whose result has some size.
type slow struct {
	*Workspace
	bytes          int
	begun, stopped int
}

func (s *slow) get(ctx context.Context, key, parent string) error {
	_, err := kept(ctx, s.Workspace, item{key: key, parent: parent}, func(string) int { return s.bytes }, func(ctx context.Context) (string, error) {
		s.begun++
		select {
		case <-time.After(time.Second):
			return key, nil
		case <-ctx.Done():
			s.stopped++
			return "", ctx.Err()
		}
	})
	return err
}

func TestCallersShareWorkThatStopsWhenTheLastLeaves(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		s := &slow{Workspace: New(DefaultLimits(), nil)}
		ask := func(key string, patience ...time.Duration) (errs []error) {
			errs = make([]error, len(patience))
			var callers sync.WaitGroup
			for i, limit := range patience {
				ctx, leave := context.WithTimeout(t.Context(), limit)
				defer leave()
				callers.Go(func() { errs[i] = s.get(ctx, key, "") })
				synctest.Wait()
			}
			callers.Wait()
			synctest.Wait()
			return errs
		}
		if errs := ask("a", time.Millisecond, time.Hour, time.Hour); errs[0] == nil || errs[1] != nil || errs[2] != nil || s.begun != 1 {
			t.Errorf("got %v from %d computations", errs, s.begun)
		}
		if ask("b", time.Millisecond, 2*time.Millisecond); s.stopped != 1 {
			t.Error("the work went on with nobody waiting")
		}
		if ask("a", time.Millisecond)[0] != nil || ask("b", time.Hour)[0] != nil {
			t.Error("a finished result was not kept, or an abandoned one was")
		}
	})
}

func TestAPanicInSharedWorkIsAnErrorAndFreesItsSeat(t *testing.T) {
	limits := DefaultLimits()
	limits.Small = 1
	w := New(limits, nil)
	for range 2 {
		_, err := w.flights.do(t.Context(), "a", func(ctx context.Context) (sized, error) {
			return sized{}, w.Read(ctx, 0, func(context.Context, pipeline.Limits) error { panic("a fault of ours") })
		})
		if _, caught := errors.AsType[*contain.Error](err); !caught {
			t.Errorf("got %v", err)
		}
	}
}

func TestLargeResultsInUseAreBoundedAndShared(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		limits := DefaultLimits()
		limits.CacheBytes, limits.UsedBytes = 1, leasedBytes
		s := &slow{Workspace: New(limits, nil), bytes: 2 * leasedBytes}
		first, finish := context.WithCancel(t.Context())
		if err := errors.Join(s.get(first, "a", ""), s.get(first, "a", ""), s.get(first, "weighed a", "a")); err != nil || s.begun != 2 {
			t.Errorf("one model alone: %v after %d computations", err, s.begun)
		}
		wantKind(t, s.get(t.Context(), "b", ""), fault.Unavailable)
		wantKind(t, s.get(t.Context(), "a weighed otherwise", "a"), fault.Unavailable)
		wantKind(t, s.Use(t.Context(), leasedBytes), fault.Unavailable)
		small := &slow{Workspace: s.Workspace, bytes: leasedBytes - 1}
		if err := small.get(t.Context(), "small", ""); err != nil {
			t.Errorf("a small result was refused: %v", err)
		}
		finish()
		synctest.Wait()
		if used, err := s.UsedBytes(), s.get(t.Context(), "b", ""); used != 0 || err != nil {
			t.Errorf("afterwards %d bytes are in use, and another model got %v", used, err)
		}
	})
}

func endless(ctx context.Context, _ pipeline.Limits) error {
	<-ctx.Done()
	return ctx.Err()
}

func TestLargeModelsNeverHoldUpSmallOnes(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		w := New(DefaultLimits(), nil)
		var large sync.WaitGroup
		defer large.Wait()
		for range 1 + largeWaiting {
			large.Go(func() { wantKind(t, w.Read(t.Context(), smallSource+1, endless), fault.TooLarge) })
			synctest.Wait()
		}
		began := time.Now()
		wantKind(t, w.Read(t.Context(), smallSource+1, endless), fault.Unavailable)
		if err := w.Read(t.Context(), 100, func(context.Context, pipeline.Limits) error { return nil }); err != nil || time.Since(began) > 0 {
			t.Errorf("a small model got %v after %v", err, time.Since(began))
		}
	})
}

func TestAShortTextThatProvesLargeMovesToTheLargeLane(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		w := New(DefaultLimits(), nil)
		var terms []int
		err := w.Read(t.Context(), 100, func(_ context.Context, limits pipeline.Limits) error {
			terms = append(terms, limits.Terms)
			return fault.New(fault.TooLarge, "too many terms")
		})
		if wantKind(t, err, fault.TooLarge); !slices.Equal(terms, []int{smallTerms, w.limits.Model.Terms}) {
			t.Errorf("tried under %v terms", terms)
		}
		began := time.Now()
		if wantKind(t, w.Read(t.Context(), 100, endless), fault.TooLarge); time.Since(began) != smallTime+w.limits.Time {
			t.Errorf("endless work took %v", time.Since(began))
		}
	})
}

func TestUnusedResultsAreDroppedInTime(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		w := New(DefaultLimits(), nil)
		go w.Tidy(t.Context())
		used, _ := w.Resolve(Input{Source: "used"})
		unused, _ := w.Resolve(Input{Source: "unused"})
		for range 3 {
			time.Sleep(w.limits.CacheTime / 2)
			if _, err := w.Resolve(Input{Key: used.Key}); err != nil {
				t.Fatal(err)
			}
		}
		_, err := w.Resolve(Input{Key: unused.Key})
		wantKind(t, err, fault.Expired)
	})
}
