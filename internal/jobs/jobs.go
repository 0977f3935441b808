// Package jobs gives long computations fair turns, in this process or on workers.
//
// A job is plain bytes in, frames and a result out: what they mean is the [Handler]'s business.
// A [Queue] holds the jobs that wait and starts each on a [Backend], such as a [Pool].
package jobs

import (
	"context"
	"errors"
	"time"
)

// Request is a job to be done.
type Request struct {
	Kind    string // selects the handler
	Payload []byte
	// Client names who asks: a page where there is one, since a whole class may share an address.
	Client string
	// Cost is a rough guess of the time on one core. Cheap jobs go first.
	Cost time.Duration
}

// Task is a job as its handler sees it.
type Task struct {
	Payload []byte
	// Threads is the job's share of the cores.
	Threads int
	// Emit sends a frame and keeps the slice. It blocks only while the job is paused.
	Emit func(frame []byte)
	// Holds says about how much memory the job has, which counts against what paused jobs may keep.
	Holds func(bytes int)
}

// Handler does one kind of job. The same payload must give the same result, since a job whose worker
// dies starts again. When ctx ends it should soon return what it has; see [ErrStopped] and [ErrTimeLimit].
type Handler func(ctx context.Context, task Task) (result []byte, err error)

// Handlers are the handlers by kind.
type Handlers map[string]Handler

// The causes ([context.Cause]) with which a handler's context ends while its result is still wanted.
var (
	ErrStopped   = errors.New("the job was stopped")
	ErrTimeLimit = errors.New("the job reached its time limit")
)

// EventKind says what happened to a job.
type EventKind string

// The kinds of event. The last event of every job is Done.
const (
	Queued   EventKind = "queued"    // it waits at Place
	NoWorker EventKind = "no-worker" // it waits, and no worker is there to take it
	Started  EventKind = "started"   // comes again if the job's worker died, and earlier frames are void then
	Frame    EventKind = "frame"
	Done     EventKind = "done"
)

// Event is news of a job.
type Event struct {
	Kind  EventKind
	Place int    // for Queued: 1 is next
	Data  []byte // the frame, or for Done the result
	Err   error  // for Done; ErrStopped if the job was stopped before it had a result
}

// Lane keeps short jobs from waiting behind long ones: each lane has seats of its own.
type Lane string

// The lanes.
const (
	Short  Lane = "short"
	Medium Lane = "medium"
	Long   Lane = "long"
)

// mostCost is, for each lane but the last, the most that its jobs are expected to cost.
var mostCost = map[Lane]time.Duration{Short: 500 * time.Millisecond, Medium: 5 * time.Second}

// Lanes lists the lanes, the shortest first.
func Lanes() []Lane { return []Lane{Short, Medium, Long} }

func (r Request) lane() Lane {
	for _, lane := range Lanes() {
		if r.Cost <= mostCost[lane] {
			return lane
		}
	}
	return Long
}

// Backend is where jobs run.
type Backend interface {
	// Reserve waits for a free seat. Meanwhile it may say through present whether any worker is there.
	Reserve(ctx context.Context, lane Lane, present func(bool)) (Seat, error)
}

// Seat is the room for one job.
type Seat interface {
	// Run does the job, and abandons it when ctx ends. It returns [ErrLost] if the job should start again elsewhere.
	Run(ctx context.Context, run Run) ([]byte, error)
	// Release gives the seat back, used or not.
	Release()
}

// ErrLost means that a job's worker went away.
var ErrLost = errors.New("the worker was lost")

// Run is one attempt at a job.
type Run struct {
	Kind     string
	Payload  []byte
	Controls *Controls
	Emit     func(frame []byte)
}

type insideKey struct{}

// Inside reports whether a context is that of a handler, and if so its threads. A handler must not wait for
// another job, which may need the very seat that it holds.
func Inside(ctx context.Context) (threads int, inside bool) {
	threads, inside = ctx.Value(insideKey{}).(int)
	return threads, inside
}
