package workspace

import (
	"context"
	"errors"
	"sync/atomic"
	"time"

	"quboscope/internal/fault"
	"quboscope/internal/pipeline"
)

// A model is small until it passes one of these.
const (
	smallSource = 256 << 10
	smallBits   = 20_000
	smallTerms  = 400_000
	smallTime   = time.Second
)

// How many may wait in the small lane, and for each seat of the large one.
const (
	smallWaiting = 2000
	largeWaiting = 32
)

// Read does something with a text of some length under the server's limits, such as converting it.
// A text's length says little about its QUBO's size, so the work is first tried in the small lane, under lower limits,
// and starts again in the large one if it passes them. The work must not call the workspace.
func (w *Workspace) Read(ctx context.Context, length int, work func(context.Context, pipeline.Limits) error) error {
	under := func(limits pipeline.Limits) func(context.Context) error {
		return func(ctx context.Context) error { return work(ctx, limits) }
	}
	if length <= smallSource {
		lower := w.limits.Model
		lower.Bits, lower.Terms = min(lower.Bits, smallBits), min(lower.Terms, smallTerms)
		err := w.small.do(ctx, min(smallTime, w.limits.Time), under(lower))
		if !errors.Is(err, errOverdue) && !isKind(err, fault.TooLarge) {
			return err
		}
	}
	return w.overdue(w.large.do(ctx, w.limits.Time, under(w.limits.Model)))
}

// Work does something whose time or memory grows with a conversion, in the lane for its size.
// The work must not call the workspace.
func (w *Workspace) Work(ctx context.Context, c *pipeline.Conversion, work func(context.Context) error) error {
	lane := w.small
	if len(c.Bits) > smallBits || layerTerms(c) > smallTerms {
		lane = w.large
	}
	return w.overdue(lane.do(ctx, w.limits.Time, work))
}

func (w *Workspace) overdue(err error) error {
	if errors.Is(err, errOverdue) {
		return fault.New(fault.TooLarge, "the model takes longer than the server's limit of %v; "+
			"try a smaller instance, or the command line", w.limits.Time)
	}
	return err
}

func isKind(err error, kind fault.Kind) bool {
	bad, ok := errors.AsType[*fault.Error](err)
	return ok && bad.Kind == kind
}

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
