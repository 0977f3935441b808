package live

import (
	"context"
	"encoding/json"
	"errors"
	"sync"

	"quboscope/internal/contain"
	"quboscope/internal/fault"
	"quboscope/internal/jobs"
	"quboscope/internal/runs"
)

// mostTasks allows a run, a sweep and a tuning, each beside one that is being cancelled.
const mostTasks = 6

// session is the orders of one socket.
type session struct {
	*Service
	client string
	send   func(context.Context, message)
	busy   sync.WaitGroup

	mu    sync.Mutex
	tasks map[uint32]*task
}

// task is an order that has not ended. Its job comes only once the model is converted, and a wish may come sooner.
type task struct {
	cancel context.CancelCauseFunc

	mu     sync.Mutex
	job    *jobs.Job
	paused bool
}

func (s *session) receive(ctx context.Context, data []byte) {
	c, err := readCommand(data)
	if err == nil {
		err = s.obey(ctx, c)
	}
	if err != nil {
		s.send(ctx, failure(ctx, c.ID, err))
	}
}

func (s *session) obey(ctx context.Context, c command) error {
	s.mu.Lock()
	defer s.mu.Unlock()
	t := s.tasks[c.ID]
	switch c.Type {
	case commandPause, commandResume, commandStop, commandCancel:
		// A wish that crossed its order's last message is no fault.
		if t != nil {
			t.wish(c.Type)
		}
		return nil
	case commandAnneal, commandSweep, commandTune:
	default:
		return fault.New(fault.Malformed, "there is no type %.40q; use anneal, sweep, tune, pause, resume, stop or cancel", c.Type)
	}
	if t != nil {
		t.cancel(fault.New(fault.Malformed, "the id %d was given to a second order; give each order a new one", c.ID))
		return nil
	}
	if len(s.tasks) == mostTasks {
		return fault.New(fault.TooMany, "there are %d orders under way on this socket already; wait for one, or cancel it", mostTasks)
	}
	t = &task{}
	ctx, t.cancel = context.WithCancelCause(ctx)
	s.tasks[c.ID] = t
	s.orders.Add(1)
	s.busy.Go(func() { s.serve(ctx, c, t) })
	return nil
}

// serve takes an order to its last message.
func (s *session) serve(ctx context.Context, c command, t *task) {
	defer s.orders.Add(-1)
	defer t.cancel(nil)
	last := message{ID: c.ID, Type: string(jobs.Done)}
	err := contain.Panic(func() error {
		result, err := s.follow(ctx, c, t)
		if err == nil {
			last.Data = json.RawMessage(result)
		}
		return err
	})
	if err != nil && ctx.Err() != nil {
		err = context.Cause(ctx)
	}
	if err != nil && !errors.Is(err, jobs.ErrStopped) {
		last = failure(ctx, c.ID, err)
	}
	// The id is free again by the time that the peer hears of the end.
	s.mu.Lock()
	delete(s.tasks, c.ID)
	s.mu.Unlock()
	s.send(ctx, last)
}

// follow queues an order, passes its events on and returns its result.
func (s *session) follow(ctx context.Context, c command, t *task) ([]byte, error) {
	in, err := s.workspace.Resolve(c.Input)
	if err != nil {
		return nil, err
	}
	c.Input = in.AsText()
	plan, err := s.plan(ctx, c)
	if err != nil {
		return nil, err
	}
	request, err := c.Request(plan.kind, s.client, plan.cost)
	if err != nil {
		return nil, err
	}
	job, err := s.queue.Submit(ctx, request)
	if err != nil {
		return nil, err
	}
	t.begin(job)
	s.send(ctx, message{ID: c.ID, Type: accepted, Data: plan.stage})
	event := job.Next()
	for ; event.Kind != jobs.Done; event = job.Next() {
		news := message{ID: c.ID, Type: string(event.Kind), Place: event.Place}
		if event.Data != nil {
			news.Data = json.RawMessage(event.Data)
		}
		if ctx.Err() == nil {
			s.send(ctx, news)
		}
	}
	if errors.Is(event.Err, jobs.ErrTimeLimit) {
		return nil, fault.New(fault.TooLarge, "this took longer than the server allows; try a smaller model, or the command line")
	}
	if event.Err == nil && plan.kind == runs.Tune {
		return event.Data, s.keepTuned(in, event.Data)
	}
	return event.Data, event.Err
}

func (t *task) begin(job *jobs.Job) {
	t.mu.Lock()
	defer t.mu.Unlock()
	t.job = job
	job.Pause(t.paused)
}

func (t *task) wish(wish string) {
	t.mu.Lock()
	defer t.mu.Unlock()
	switch {
	case wish == commandCancel, wish == commandStop && t.job == nil:
		t.cancel(jobs.ErrStopped)
	case wish == commandStop:
		t.job.Stop()
	case t.job == nil:
		t.paused = wish == commandPause
	default:
		t.job.Pause(wish == commandPause)
	}
}
