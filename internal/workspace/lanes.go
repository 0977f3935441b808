package workspace

import (
	"context"
	"errors"
	"sync/atomic"
	"time"

	"quboscope/internal/fault"
)

// lane bounds how many computations run at once, and how many wait.
type lane struct {
	seats       chan struct{}
	mostWaiting int64
	waiting     atomic.Int64
}

func newLane(seats, waiting int) *lane {
	return &lane{seats: make(chan struct{}, seats), mostWaiting: int64(waiting)}
}

// errOverdue is the error of work that passed its time limit.
var errOverdue = errors.New("the work is overdue")

func (l *lane) do(ctx context.Context, limit time.Duration, work func(context.Context) error) error {
	if err := l.enter(ctx); err != nil {
		return err
	}
	defer func() { <-l.seats }()
	timed, cancel := context.WithTimeout(ctx, limit)
	defer cancel()
	err := work(timed)
	if errors.Is(err, context.DeadlineExceeded) && ctx.Err() == nil {
		return errOverdue
	}
	return err
}

func (l *lane) enter(ctx context.Context) error {
	defer l.waiting.Add(-1)
	if l.waiting.Add(1) > l.mostWaiting {
		return fault.New(fault.Unavailable, "the server is busy with other models of this size; try again in a moment")
	}
	select {
	case l.seats <- struct{}{}:
		return nil
	case <-ctx.Done():
		return ctx.Err()
	}
}
