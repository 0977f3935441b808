package sampler

import (
	"context"
	"reflect"
	"runtime"
	"slices"
	"sync/atomic"
	"testing"
	"time"

	"quboscope/internal/qubo"
	"quboscope/internal/sampler/samplertest"
)

// lookedAt is a context that ends when a function, called at each look, says so.
type lookedAt struct {
	context.Context
	cancel context.CancelFunc
	ends   func() bool
}

func endWhen(parent context.Context, ends func() bool) context.Context {
	ctx, cancel := context.WithCancel(parent)
	return lookedAt{ctx, cancel, ends}
}

func (c lookedAt) Done() <-chan struct{} {
	if c.ends() {
		c.cancel()
	}
	return c.Context.Done()
}

// The matrix is large enough to be stopped while it is laid out and within a sweep, and narrow enough for the exact sampler.
func TestARunCanBeStoppedAtAnyLook(t *testing.T) {
	var terms []qubo.Term
	for i := range qubo.Bit(8000) {
		for j := i; j < min(i+9, 8000); j++ {
			terms = append(terms, qubo.Term{I: i, J: j, Q: int64(i*7+j*3)%6*2 - 5})
		}
	}
	m := samplertest.Matrix(8000, terms)
	m.Offset = 17
	eachSampler(t, func(t *testing.T, s Sampler) {
		for k, last := range []int64{1, 20, 40, 60, 70, 71, 72, 73, 80, 100, 160, 200, 260, 300} {
			var looks atomic.Int64
			config := Config{Sampler: s.Name, Reads: 3, Sweeps: MaxSweeps, Threads: 1 + k/2%2}
			if k%3 != 1 {
				config.BetaHot, config.BetaCold = 0.1, 1
			}
			watch := []*Watch{nil, {Frames: MaxSweeps, OnFrame: func(*Frame) {}}}[k%2]
			result, err := Run(endWhen(t.Context(), func() bool { return looks.Add(1) >= last }), m, config, watch)
			if err != nil || !result.Stopped || len(result.Samples) == 0 || result.Ground != 0 {
				t.Fatalf("stopped at look %d: got error %v, or no sample, or a claim to be complete", last, err)
			}
			checkEnergies(t, m, result.Samples)
		}
	})
}

func TestTheBudgetEndsAnEndlessRun(t *testing.T) {
	eachSampler(t, func(t *testing.T, s Sampler) {
		m := samplertest.Random(1, 34, 1, 9)
		result := mustRun(t, m, Config{Sampler: s.Name, Reads: 1000, Sweeps: MaxSweeps, BudgetMS: 2}, nil)
		if checkEnergies(t, m, result.Samples); !result.Stopped || len(result.Samples) == 0 {
			t.Errorf("got %d samples and stopped = %v", len(result.Samples), result.Stopped)
		}
	})
}

func TestAPauseIsNotTakenFromTheBudget(t *testing.T) {
	const pause = 5 * time.Millisecond
	job := newJob(t.Context(), &qubo.Matrix{}, Config{BudgetMS: 1}, &Watch{OnFrame: func(*Frame) { time.Sleep(pause) }})
	before := job.deadline
	if job.emit(&Frame{}); job.deadline.Sub(before) < pause {
		t.Errorf("the deadline moved by %v", job.deadline.Sub(before))
	}
}

func TestFramesFollowTheRun(t *testing.T) {
	m := samplertest.Random(1, 28, 1, 50)
	eachSampler(t, func(t *testing.T, s Sampler) {
		var frames []Frame
		var shown []Sample
		watch := &Watch{Frames: 10, Replicas: 40, States: true, OnFrame: func(f *Frame) {
			frames, shown = append(frames, *f), nil
			for k, state := range f.States {
				shown = append(shown, Sample{slices.Clone(state), f.Energies[k]})
			}
			checkEnergies(t, m, shown)
			if s.UsesSweeps && (f.Best.Energy > slices.Min(f.Energies) || f.Best.Energy != m.Energy(f.Best.State)) {
				t.Errorf("at sweep %d the best is %v", f.Sweep, f.Best)
			}
		}}
		result := mustRun(t, m, Config{Sampler: s.Name, Reads: 200, Sweeps: 100, BetaHot: 0.01, BetaCold: 0.5}, watch)
		first, last := frames[0], frames[len(frames)-1]
		if first.Progress != 0 || last.Progress != 1 || len(frames) < 3 {
			t.Fatalf("%d frames run from %g to %g", len(frames), first.Progress, last.Progress)
		}
		if s.UsesSweeps && (len(frames) != 11 || !reflect.DeepEqual(shown, result.Samples[:40])) {
			t.Errorf("got %d frames, or the last does not show the samples", len(frames))
		}
		if s.UsesBeta && (first.Temperature != 100 || last.Temperature != 2) {
			t.Errorf("the temperature runs from %g to %g", first.Temperature, last.Temperature)
		}
		if (s.Name == Quantum) != (first.Field > frames[1].Field && frames[1].Field > 0 && last.Field == 0) {
			t.Errorf("the field runs from %g to %g", first.Field, last.Field)
		}
		if (s.Name == Tempering) != (len(last.Ladder) == len(last.SwapRates)+1) {
			t.Errorf("got %d rungs and %d rates", len(last.Ladder), len(last.SwapRates))
		}
	})
}

func TestTheLadderEvensOutItsSwaps(t *testing.T) {
	var spreads []float64
	watch := &Watch{Frames: 10, OnFrame: func(f *Frame) { spreads = append(spreads, slices.Max(f.SwapRates)-slices.Min(f.SwapRates)) }}
	// The range reaches far past both melting and freezing, where a geometric ladder wastes its rungs.
	mustRun(t, samplertest.Torus(1, 6), Config{Sampler: Tempering, Reads: 32, Sweeps: 1280, BetaHot: 0.001, BetaCold: 100}, watch)
	if early, late := spreads[1], spreads[10]; late > 0.25 || late > early/2 {
		t.Errorf("the swap rates are %.2f apart at first and %.2f in the end", early, late)
	}
}

func TestAPanicOnAnyThreadReachesTheCaller(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(2))
	defer func() {
		if cause := recover(); cause != "broken" {
			t.Errorf("recovered %v", cause)
		}
	}()
	broken := Sampler{Search: func(job *Job) error {
		job.Drive(1, func(int, int) Batch { panic("broken") })
		return nil
	}}
	_, _ = broken.Run(t.Context(), &qubo.Matrix{}, Config{}, nil)
}
