package jobs

import (
	"context"
	"errors"
	"fmt"
	"sync"
	"sync/atomic"
	"time"

	"quboscope/internal/contain"
	"quboscope/internal/fault"
)

const (
	// overstay × the most cost of its lane is how long a job may hold a seat before it is taken for a long one.
	overstay = 2
	// leastHeld is what any paused job is taken to hold.
	leastHeld = 256 << 10
)

// seat is one job's place in a pool. While the job runs, only its supervisor moves it.
type seat struct {
	pool  *Pool
	lane  Lane
	held  places // nil while the job is paused and has left its seat
	bytes atomic.Int64
}

func (s *seat) Release() { s.moveTo(nil) }

// moveTo leaves the place held for one just taken.
func (s *seat) moveTo(taken places) {
	if s.held != nil {
		<-s.held
	}
	s.held = taken
}

func (s *seat) Run(ctx context.Context, run Run) (result []byte, err error) {
	handler := s.pool.handlers[run.Kind]
	if handler == nil {
		return nil, fmt.Errorf("no handler for jobs of kind %q", run.Kind)
	}
	threads := max(1, s.pool.limits.Cores/int(s.pool.working.Add(1)))
	defer s.pool.working.Add(-1)
	ctx, end := context.WithCancelCause(context.WithValue(ctx, insideKey{}, threads))
	var supervising sync.WaitGroup
	defer supervising.Wait()
	defer end(nil)
	watch := &supervisor{seat: s, ctx: ctx, end: end, controls: run.Controls, parked: make(chan chan struct{})}
	supervising.Go(watch.supervise)

	task := Task{
		Payload: run.Payload, Threads: threads,
		Emit:  func(frame []byte) { run.Emit(frame); watch.parkIfPaused() },
		Holds: func(bytes int) { s.bytes.Store(int64(bytes)) },
	}
	err = contain.Panic(func() (err error) {
		result, err = handler(ctx, task)
		return err
	})
	return result, s.explain(context.Cause(ctx), err)
}

// explain says why a handler gave up without a result.
func (s *seat) explain(cause, err error) error {
	switch {
	case cause == nil || !errors.Is(err, context.Canceled) && !errors.Is(err, cause):
		return err
	case errors.Is(cause, ErrTimeLimit):
		return fault.New(fault.TooLarge, "this takes longer than the server's limit of %v for a run; "+
			"try a smaller model, or the command line", s.pool.limits.Time)
	default:
		return cause
	}
}

// supervisor applies the owner's wishes and the time limits to one job.
type supervisor struct {
	*seat
	ctx      context.Context
	end      context.CancelCauseFunc
	controls *Controls
	// parked brings, from a job that has seen the wish to pause, a channel to close when it may go on.
	parked chan chan struct{}
}

// parkIfPaused is called by the job.
func (s *supervisor) parkIfPaused() {
	if wish, _ := s.controls.Watch(); wish != Pause {
		return
	}
	resume := make(chan struct{})
	select {
	case s.parked <- resume:
		<-resume
	case <-s.ctx.Done():
	}
}

func (s *supervisor) supervise() {
	deadline := time.Now().Add(s.pool.limits.Time)
	overstayed := time.After(overstay * mostCost[s.lane])
	for s.ctx.Err() == nil {
		wish, changed := s.controls.Watch()
		if wish == Stop {
			s.end(ErrStopped)
		}
		var spare places // nil, and so never ready, unless the job should leave its lane
		if s.lane == Long && s.held != s.pool.seats[Long] && s.held != s.pool.spare {
			spare = s.pool.spare
		}
		select {
		case <-s.ctx.Done():
		case <-changed:
		case <-time.After(time.Until(deadline)):
			s.end(ErrTimeLimit)
		case <-overstayed:
			s.lane = Long
		case spare <- struct{}{}:
			s.moveTo(spare)
		case resume := <-s.parked:
			deadline = s.rest(deadline)
			close(resume)
		}
	}
}

// rest waits out a pause and returns the job's new deadline.
// A job for whose memory there is no room keeps its seat, and its time runs on.
func (s *supervisor) rest(deadline time.Time) time.Time {
	s.pool.working.Add(-1)
	defer s.pool.working.Add(1)
	bytes := max(s.bytes.Load(), leastHeld)
	if !s.pool.paused.TryAcquire(bytes) {
		s.awaitGo(time.Until(deadline))
		return deadline
	}
	defer s.pool.paused.Release(bytes)
	s.moveTo(nil)
	left := time.Until(deadline)
	s.awaitGo(s.pool.limits.Pause)
	return time.Now().Add(left)
}

// awaitGo returns when the job has ended, or is wished to go and has a seat.
func (s *supervisor) awaitGo(limit time.Duration) {
	for expired := time.After(limit); s.ctx.Err() == nil; {
		wish, changed := s.controls.Watch()
		var seats places
		switch {
		case wish == Stop:
			s.end(ErrStopped)
		case wish == Go && s.held != nil:
			return
		case wish == Go:
			seats = s.pool.seats[s.lane]
		}
		select {
		case <-s.ctx.Done():
		case <-changed:
		case <-expired:
			s.end(ErrTimeLimit)
		case seats <- struct{}{}:
			s.moveTo(seats)
		}
	}
}
