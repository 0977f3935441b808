package jobs

import (
	"context"
	"errors"
	"fmt"
	"runtime"
	"sync"
	"sync/atomic"
	"time"

	"quboscope/internal/contain"
	"quboscope/internal/fault"
)

// PoolLimits bound what runs in one process.
type PoolLimits struct {
	Cores  int           // the seats in each lane, and the threads of a job that runs alone
	Time   time.Duration // of one job, pauses apart
	Paused int           // jobs that have left their seats; further ones keep theirs
	Pause  time.Duration // after which a paused job is stopped
}

// DefaultPoolLimits use every core that the process may.
func DefaultPoolLimits() PoolLimits {
	return PoolLimits{Cores: runtime.GOMAXPROCS(0), Time: time.Minute, Paused: 200, Pause: 10 * time.Minute}
}

// overstay is how long a job may hold a short seat before it is taken for a long one.
const overstay = 2 * shortCost

// Pool is the backend that runs jobs in this process.
type Pool struct {
	handlers Handlers
	limits   PoolLimits
	seats    map[Lane]places
	// spare seats take the jobs that overstay in the short lane, and benches the paused ones.
	spare, benches places
	working        atomic.Int64
}

// places is a counting semaphore.
type places chan struct{}

// NewPool returns a pool that runs the handlers.
func NewPool(handlers Handlers, limits PoolLimits) *Pool {
	return &Pool{
		handlers: handlers, limits: limits,
		seats: map[Lane]places{Short: make(places, limits.Cores), Long: make(places, limits.Cores)},
		spare: make(places, 2*limits.Cores), benches: make(places, limits.Paused),
	}
}

// Reserve waits for a free seat.
func (p *Pool) Reserve(ctx context.Context, lane Lane, _ func(bool)) (Seat, error) {
	select {
	case p.seats[lane] <- struct{}{}:
		return &seat{pool: p, lane: lane, held: p.seats[lane]}, nil
	case <-ctx.Done():
		return nil, ctx.Err()
	}
}

// TryReserve takes a seat if one is free now.
func (p *Pool) TryReserve(lane Lane) (Seat, bool) {
	select {
	case p.seats[lane] <- struct{}{}:
		return &seat{pool: p, lane: lane, held: p.seats[lane]}, true
	default:
		return nil, false
	}
}

// seat is one job's place in a pool. Only the goroutine of supervise moves it while the job runs.
type seat struct {
	pool *Pool
	lane Lane
	held places
}

func (s *seat) Release() { <-s.held }

func (s *seat) Run(ctx context.Context, run Run) (result []byte, err error) {
	handler := s.pool.handlers[run.Kind]
	if handler == nil {
		return nil, fmt.Errorf("no handler for jobs of kind %q", run.Kind)
	}
	share := max(1, s.pool.limits.Cores/int(s.pool.working.Add(1)))
	defer s.pool.working.Add(-1)
	ctx, end := context.WithCancelCause(context.WithValue(ctx, insideKey{}, share))
	var supervisor sync.WaitGroup
	defer supervisor.Wait()
	defer end(nil)
	parked := make(chan chan struct{})
	supervisor.Go(func() { s.supervise(ctx, end, run.Controls, parked) })

	err = contain.Panic(func() (err error) {
		result, err = handler(ctx, Task{Payload: run.Payload, Threads: share, Emit: func(frame []byte) {
			run.Emit(frame)
			if wish, _ := run.Controls.Watch(); wish == Pause {
				park(ctx, parked)
			}
		}})
		return err
	})
	return result, s.explain(ctx, err)
}

// park hands the supervisor a channel to close when the job may go on.
func park(ctx context.Context, parked chan<- chan struct{}) {
	resume := make(chan struct{})
	select {
	case parked <- resume:
		<-resume
	case <-ctx.Done():
	}
}

// explain says why a handler gave up without a result.
func (s *seat) explain(ctx context.Context, err error) error {
	cause := context.Cause(ctx)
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

// supervise applies the owner's wishes and the time limit until the job ends.
func (s *seat) supervise(ctx context.Context, end context.CancelCauseFunc, controls *Controls, parked <-chan chan struct{}) {
	deadline := time.Now().Add(s.pool.limits.Time)
	limit, overstayed := time.NewTimer(s.pool.limits.Time), time.After(overstay)
	defer limit.Stop()
	for ctx.Err() == nil {
		wish, changed := controls.Watch()
		if wish == Stop {
			end(ErrStopped)
		}
		var spare places // nil, and so never ready, unless the job should leave the short lane
		if s.lane == Long && s.held == s.pool.seats[Short] {
			spare = s.pool.spare
		}
		select {
		case <-ctx.Done():
		case <-changed:
		case <-limit.C:
			end(ErrTimeLimit)
		case <-overstayed:
			s.lane = Long
		case spare <- struct{}{}:
			s.moveTo(spare)
		case resume := <-parked:
			deadline = deadline.Add(s.rest(ctx, end, controls, deadline))
			limit.Reset(time.Until(deadline))
			close(resume)
		}
	}
}

// rest waits out a pause, and returns for how long the job's clock stood still. That is only while it is
// on a bench: a job that finds none keeps its seat, so its time runs on.
func (s *seat) rest(ctx context.Context, end context.CancelCauseFunc, controls *Controls, deadline time.Time) time.Duration {
	began := time.Now()
	select {
	case s.pool.benches <- struct{}{}:
		s.moveTo(s.pool.benches)
		deadline = began.Add(s.pool.limits.Pause)
	default:
	}
	s.pool.working.Add(-1)
	defer s.pool.working.Add(1)
	for expired := time.After(time.Until(deadline)); ctx.Err() == nil; {
		wish, changed := controls.Watch()
		var seats places
		switch {
		case wish == Stop:
			end(ErrStopped)
		case wish == Go && s.held != s.pool.benches:
			return 0
		case wish == Go:
			seats = s.pool.seats[s.lane]
		}
		select {
		case <-ctx.Done():
		case <-changed:
		case <-expired:
			end(ErrTimeLimit)
		case seats <- struct{}{}:
			s.moveTo(seats)
			return time.Since(began)
		}
	}
	return 0
}

// moveTo leaves the place held for one just taken.
func (s *seat) moveTo(taken places) {
	<-s.held
	s.held = taken
}
