package jobs

import (
	"context"
	"errors"
	"slices"
	"sync"
	"time"

	"quboscope/internal/fault"
)

const (
	// A job lets cheaper ones pass for patience × the cost of all its client's jobs, and no longer, so that none starves.
	patience     = 4
	mostPatience = 2 * time.Minute
	// mostAttempts keeps a job that kills its workers from killing them all.
	mostAttempts = 3
)

// QueueLimits bound what waits.
type QueueLimits struct {
	Waiting   int // jobs in each lane
	PerClient int // unfinished jobs
	Bytes     int // of the payloads in each lane
}

// DefaultQueueLimits leave room for several classes that press Run at once.
func DefaultQueueLimits() QueueLimits {
	return QueueLimits{Waiting: 1000, PerClient: 250, Bytes: 64 << 20}
}

// Queue holds jobs until the backend has a seat for them.
type Queue struct {
	backend Backend
	limits  QueueLimits
	ctx     context.Context
	cancel  context.CancelCauseFunc
	busy    sync.WaitGroup

	mu      sync.Mutex
	lines   map[Lane]*line
	clients map[string]client
	running int
	observe func(kind, outcome string, took time.Duration)
}

// client is what one client has not finished.
type client struct {
	jobs int
	cost time.Duration
}

// NewQueue starts a queue. Close it when done.
func NewQueue(backend Backend, limits QueueLimits) *Queue {
	q := &Queue{backend: backend, limits: limits, lines: map[Lane]*line{}, clients: map[string]client{}}
	q.ctx, q.cancel = context.WithCancelCause(context.Background())
	for _, lane := range Lanes() {
		waiting := &line{wake: make(chan struct{}, 1)}
		q.lines[lane] = waiting
		q.busy.Go(func() { q.dispatch(lane, waiting) })
	}
	return q
}

// Submit queues a job, which is abandoned when ctx ends. A full queue refuses at once.
func (q *Queue) Submit(ctx context.Context, request Request) (*Job, error) {
	request.Cost = min(max(request.Cost, time.Millisecond), time.Hour)
	q.mu.Lock()
	defer q.mu.Unlock()
	waiting := q.lines[request.lane()]
	if q.ctx.Err() != nil {
		return nil, context.Cause(q.ctx)
	}
	if len(waiting.jobs) >= q.limits.Waiting || len(waiting.jobs) > 0 && waiting.bytes+len(request.Payload) > q.limits.Bytes {
		return nil, fault.New(fault.Unavailable, "the queue is full, with %d runs waiting; try again in a moment", len(waiting.jobs))
	}
	asker := q.clients[request.Client]
	if asker.jobs >= q.limits.PerClient {
		return nil, fault.New(fault.TooMany, "you have %d runs under way already; wait for them, or stop some", asker.jobs)
	}
	asker = client{asker.jobs + 1, asker.cost + request.Cost}
	q.clients[request.Client] = asker
	job := &Job{request: request, queue: q, mailbox: NewMailbox(), submitted: time.Now()}
	job.due = job.submitted.Add(min(patience*asker.cost, mostPatience))
	job.ctx, job.cancel = context.WithCancel(ctx)
	context.AfterFunc(job.ctx, func() { q.withdraw(job, job.ctx.Err()) })
	waiting.insert(job)
	return job, nil
}

// Do submits a job and waits for its result.
func (q *Queue) Do(ctx context.Context, request Request) ([]byte, error) {
	job, err := q.Submit(ctx, request)
	if err != nil {
		return nil, err
	}
	defer job.cancel()
	for {
		switch event := job.Next(); event.Kind {
		case Done:
			return event.Data, event.Err
		case NoWorker:
			return nil, fault.New(fault.Unavailable, "no worker is running; start one with `quboscope worker`, or try again in a moment")
		default:
		}
	}
}

// Load counts the jobs that wait and those that have started.
func (q *Queue) Load() (waiting, running int) {
	q.mu.Lock()
	defer q.mu.Unlock()
	for _, line := range q.lines {
		waiting += len(line.jobs)
	}
	return waiting, q.running
}

// Observe has a function called as each job ends, with the outcome done, stopped, abandoned, refused or failed.
// It must not call the queue.
func (q *Queue) Observe(observe func(kind, outcome string, took time.Duration)) {
	q.mu.Lock()
	defer q.mu.Unlock()
	q.observe = observe
}

// Close ends every job with an error that says so, and waits for their handlers.
func (q *Queue) Close() {
	q.cancel(fault.New(fault.Unavailable, "the server is stopping; try again in a moment"))
	q.mu.Lock()
	for _, line := range q.lines {
		for job := line.pop(); job != nil; job = line.pop() {
			q.finish(job, nil, context.Cause(q.ctx))
		}
	}
	q.mu.Unlock()
	q.busy.Wait()
}

// dispatch chooses the job only once it has a seat, so that a cheap newcomer may still go first.
func (q *Queue) dispatch(lane Lane, waiting *line) {
	present := func(present bool) {
		q.mu.Lock()
		defer q.mu.Unlock()
		waiting.deserted = !present
		waiting.announce()
	}
	for q.awaitJob(waiting) {
		seat, err := q.backend.Reserve(q.ctx, lane, present)
		if err != nil {
			return
		}
		q.mu.Lock()
		waiting.deserted = false
		job := waiting.pop()
		if job != nil {
			q.running++
		}
		q.mu.Unlock()
		if job == nil {
			seat.Release()
			continue
		}
		q.busy.Go(func() { q.run(job, seat) })
	}
}

func (q *Queue) awaitJob(waiting *line) bool {
	for {
		q.mu.Lock()
		found := len(waiting.jobs) > 0
		q.mu.Unlock()
		if found {
			return true
		}
		select {
		case <-waiting.wake:
		case <-q.ctx.Done():
			return false
		}
	}
}

func (q *Queue) run(job *Job, seat Seat) {
	defer context.AfterFunc(q.ctx, job.cancel)()
	job.mailbox.Put(Event{Kind: Started})
	result, err := seat.Run(job.ctx, Run{
		Kind: job.request.Kind, Payload: job.request.Payload, Controls: &job.controls,
		Emit: func(frame []byte) { job.mailbox.Put(Event{Kind: Frame, Data: frame}) },
	})
	seat.Release()

	q.mu.Lock()
	defer q.mu.Unlock()
	q.running--
	job.attempts++
	switch wish, _ := job.controls.Watch(); {
	case q.ctx.Err() != nil:
		q.finish(job, nil, context.Cause(q.ctx))
	case job.ctx.Err() != nil:
		q.finish(job, nil, job.ctx.Err())
	case !errors.Is(err, ErrLost):
		q.finish(job, result, err)
	case wish == Stop:
		q.finish(job, nil, ErrStopped)
	case job.attempts == mostAttempts:
		q.finish(job, nil, fault.New(fault.Unavailable, "%d workers in turn were lost during this run; try a smaller one", mostAttempts))
	default:
		q.lines[job.request.lane()].insert(job)
	}
}

// withdraw ends a job if it still waits.
func (q *Queue) withdraw(job *Job, why error) {
	q.mu.Lock()
	defer q.mu.Unlock()
	waiting := q.lines[job.request.lane()]
	if at := slices.Index(waiting.jobs, job); at >= 0 {
		waiting.remove(at)
		q.finish(job, nil, why)
	}
}

// finish needs the lock held.
func (q *Queue) finish(job *Job, result []byte, err error) {
	if asker := q.clients[job.request.Client]; asker.jobs > 1 {
		q.clients[job.request.Client] = client{asker.jobs - 1, asker.cost - job.request.Cost}
	} else {
		delete(q.clients, job.request.Client)
	}
	if q.observe != nil {
		q.observe(job.request.Kind, outcome(err), time.Since(job.submitted))
	}
	job.mailbox.Put(Event{Kind: Done, Data: result, Err: err})
	job.cancel()
}

func outcome(err error) string {
	switch _, refused := errors.AsType[*fault.Error](err); {
	case err == nil:
		return "done"
	case errors.Is(err, ErrStopped):
		return "stopped"
	case errors.Is(err, context.Canceled), errors.Is(err, context.DeadlineExceeded):
		return "abandoned"
	case refused:
		return "refused"
	default:
		return "failed"
	}
}
