// Package runs is what a page can watch being computed: a sampler's run, a sweep of one weight, and a tuning.
//
// Each is a handler for package jobs. Its payload is an [Order] that holds the model's text, and its frames and
// result are JSON, so it works the same in this process and on a worker.
package runs

import (
	"cmp"
	"context"
	"encoding/json"
	"time"

	"quboscope/internal/jobs"
	"quboscope/internal/workspace"
)

// The kinds of job.
const (
	Anneal = "anneal"
	Sweep  = "sweep"
	Tune   = "live-tune"
)

// Order says what to compute.
type Order struct {
	workspace.Input
	// Settings are the sampler's, for Anneal.
	Settings Settings `json:"settings"`
	// Until, for Anneal, sends no frames and ends the run at the first frame that has done so many sweeps.
	// A page that replays frames slowly thus gets the samples as they stood where its person pressed Stop.
	Until *int `json:"until,omitempty"`
	// Group names the group whose weight a Sweep varies. Empty stands for a factor on all of them.
	Group string `json:"group,omitempty"`
}

// Request returns the job for an order whose input has its source.
func (o Order) Request(kind, client string, cost time.Duration) (jobs.Request, error) {
	payload, err := json.Marshal(o)
	return jobs.Request{Kind: kind, Payload: payload, Client: client, Cost: cost}, err
}

// Handlers returns the handler of each kind.
func Handlers(w *workspace.Workspace) jobs.Handlers {
	return jobs.Handlers{Anneal: handler(w, anneal), Sweep: handler(w, sweep), Tune: handler(w, tuneWeights)}
}

// task is a job under way.
type task struct {
	Order
	workspace *workspace.Workspace
	threads   int
	holds     func(bytes int)
	emit      func(frame any)
}

func handler[Result any](w *workspace.Workspace, compute func(context.Context, task) (Result, error)) jobs.Handler {
	return func(ctx context.Context, job jobs.Task) ([]byte, error) {
		ctx, fail := context.WithCancel(ctx)
		defer fail()
		var unsent error
		t := task{workspace: w, threads: job.Threads, holds: job.Holds, emit: func(frame any) {
			data, err := json.Marshal(frame)
			if err != nil {
				unsent = err
				fail()
				return
			}
			job.Emit(data)
		}}
		if err := json.Unmarshal(job.Payload, &t.Order); err != nil {
			return nil, err
		}
		result, err := compute(ctx, t)
		if err := cmp.Or(unsent, err); err != nil {
			return nil, err
		}
		return json.Marshal(result)
	}
}
