package jobs

import (
	"context"
	"runtime"
	"sync/atomic"
	"time"

	"golang.org/x/sync/semaphore"
)

// PoolLimits bound what runs in one process.
type PoolLimits struct {
	Cores       int           // the seats in each lane, and the threads of a job that runs alone
	Time        time.Duration // of one job, pauses apart
	PausedBytes int           // held by the jobs that have left their seats; further ones keep theirs
	Pause       time.Duration // after which a paused job is stopped
}

// DefaultPoolLimits use every core that the process may.
func DefaultPoolLimits() PoolLimits {
	return PoolLimits{Cores: runtime.GOMAXPROCS(0), Time: time.Minute, PausedBytes: 128 << 20, Pause: 10 * time.Minute}
}

// Pool is the backend that runs jobs in this process.
type Pool struct {
	handlers Handlers
	limits   PoolLimits
	seats    map[Lane]places
	// spare seats take the jobs that stay far longer than their lane is meant for.
	spare   places
	paused  *semaphore.Weighted
	working atomic.Int64
}

// places is a counting semaphore.
type places chan struct{}

// NewPool returns a pool that runs the handlers.
func NewPool(handlers Handlers, limits PoolLimits) *Pool {
	seats := map[Lane]places{}
	for _, lane := range Lanes() {
		seats[lane] = make(places, limits.Cores)
	}
	return &Pool{
		handlers: handlers, limits: limits, seats: seats,
		spare: make(places, 2*limits.Cores), paused: semaphore.NewWeighted(int64(limits.PausedBytes)),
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
