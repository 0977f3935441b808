package sampler

import (
	"context"
	"sync"
	"sync/atomic"
	"time"

	"quboscope/internal/qubo"
	"quboscope/internal/sampler/random"
)

// workBetweenLooks is the least number of terms for which a look at the clock is worth its cost.
const workBetweenLooks = 4096

// Job is a run under way, as a sampler's Search sees it. Its config has every default filled in.
type Job struct {
	Config
	Matrix *qubo.Matrix

	ctx      context.Context
	watch    *Watch
	deadline time.Time
	stopped  atomic.Bool
	// stop is mustStop for work within a sweep. It is nil where sweeps are too short to need it.
	stop qubo.Stop
	// descentSweeps at the end of an anneal take no flip uphill.
	descentSweeps int
	result        Result
}

func newJob(ctx context.Context, m *qubo.Matrix, config Config, watch *Watch) *Job {
	job := &Job{Config: config, Matrix: m, ctx: ctx}
	if watch != nil && watch.OnFrame != nil {
		job.watch = watch
	}
	if job.size() > workBetweenLooks {
		job.stop = job.mustStop
	}
	if config.BudgetMS > 0 {
		job.deadline = time.Now().Add(time.Duration(config.BudgetMS) * time.Millisecond)
	}
	return job
}

func (j *Job) size() int { return 1 + j.Matrix.Bits + len(j.Matrix.Terms) }

// Beta returns the inverse temperature of a sweep, counted from 0, on the geometric way from hot to cold.
func (j *Job) Beta(sweep int) float64 { return random.Between(j.BetaHot, j.BetaCold, j.share(sweep)) }

// descending reports whether a sweep is one of those that end a chosen range.
func (j *Job) descending(sweep int) bool { return sweep >= j.Sweeps-j.descentSweeps }

// share runs from 0 at the first sweep to 1 at the last.
func (j *Job) share(sweep int) float64 {
	if j.Sweeps == 1 {
		return 1
	}
	return float64(sweep) / float64(j.Sweeps-1)
}

// mustStop reports whether the context has ended or the budget has run out.
func (j *Job) mustStop() bool {
	select {
	case <-j.ctx.Done():
		j.stopped.Store(true)
	default:
		if !j.deadline.IsZero() && time.Until(j.deadline) <= 0 {
			j.stopped.Store(true)
		}
	}
	return j.stopped.Load()
}

// emit hands a frame to the watcher, whose time is not taken from the budget. No other thread may be at work.
func (j *Job) emit(frame *Frame) {
	began := time.Now()
	j.watch.OnFrame(frame)
	if !j.deadline.IsZero() {
		j.deadline = j.deadline.Add(time.Since(began))
	}
}

// parallel does tasks 0 to count − 1 on the job's threads. A panic in one reaches the caller, who may recover from it.
func (j *Job) parallel(count int, task func(int)) {
	var (
		next    atomic.Int64
		failure atomic.Pointer[any]
		workers sync.WaitGroup
	)
	work := func() {
		for k := int(next.Add(1)) - 1; k < count && failure.Load() == nil; k = int(next.Add(1)) - 1 {
			task(k)
		}
	}
	if min(j.Threads, count) <= 1 {
		work()
		return
	}
	for range min(j.Threads, count) {
		workers.Go(func() {
			defer func() {
				if cause := recover(); cause != nil {
					failure.Store(&cause)
					j.stopped.Store(true)
				}
			}()
			work()
		})
	}
	workers.Wait()
	if cause := failure.Load(); cause != nil {
		panic(*cause)
	}
}
