package api

import (
	"context"
	"encoding/json"
	"net/http"
	"strconv"
	"time"

	"quboscope/internal/fault"
	"quboscope/internal/jobs"
	"quboscope/internal/qubo/format"
	"quboscope/internal/sampler"
	"quboscope/internal/server/reply"
	"quboscope/internal/tune"
	"quboscope/internal/workspace"
)

const (
	diagnoseKind = "diagnose"
	// diagnoseReads is the command's default too.
	diagnoseReads = 256
	// evidenceCost is the usual time of the search behind a verdict.
	evidenceCost = 300 * time.Millisecond
)

// diagnosis is the payload of a job.
type diagnosis struct {
	workspace.Input
	Samples []byte         `json:"samples"` // nil to make a run
	Run     sampler.Config `json:"run"`
}

// Handlers returns the handlers of the jobs that the API submits.
func Handlers(w *workspace.Workspace) jobs.Handlers {
	return jobs.Handlers{diagnoseKind: func(ctx context.Context, task jobs.Task) ([]byte, error) {
		var job diagnosis
		if err := json.Unmarshal(task.Payload, &job); err != nil {
			return nil, err
		}
		q, err := w.QUBO(ctx, job.Input)
		if err != nil {
			return nil, err
		}
		var samples []format.Sample
		if job.Samples != nil {
			if samples, err = readSamples(ctx, w, q.Conversion, job.Samples); err != nil {
				return nil, err
			}
		}
		job.Run.Threads = task.Threads
		verdict, err := tune.Examine(ctx, q, samples, job.Run)
		if err != nil {
			return nil, err
		}
		return json.Marshal(verdict)
	}}
}

func (a Routes) diagnose(w http.ResponseWriter, r *http.Request) error {
	read, err := readRequest(r, "sampler", "reads", "sweeps", "seed")
	if err != nil {
		return err
	}
	job := diagnosis{Input: read.AsText(), Samples: read.samples}
	if job.Run, err = read.run(); err != nil {
		return err
	}
	cost, err := a.estimate(r.Context(), job)
	if err != nil {
		return err
	}
	payload, err := json.Marshal(job)
	if err != nil {
		return err
	}
	client := reply.CallerOf(r.Context()).Address
	verdict, err := a.Queue.Do(r.Context(), jobs.Request{Kind: diagnoseKind, Payload: payload, Client: client, Cost: cost})
	if err != nil {
		return err
	}
	return reply.JSON(w, json.RawMessage(verdict))
}

// estimate refuses bad models and settings before they wait for a turn.
func (a Routes) estimate(ctx context.Context, job diagnosis) (time.Duration, error) {
	chosen, err := tune.LookupSampler(job.Run.Sampler)
	if err != nil {
		return 0, err
	}
	q, err := a.Workspace.QUBO(ctx, job.Input)
	if err != nil || job.Samples != nil {
		return evidenceCost, err
	}
	cost, err := chosen.Estimate(q.Matrix, job.Run)
	if err == nil && cost.Bytes > float64(a.RunBytes) {
		err = fault.New(fault.TooLarge, "this run needs about %.0f bytes, and the server's limit is %d; ask for fewer reads", cost.Bytes, a.RunBytes)
	}
	return evidenceCost + time.Duration(min(cost.Work, float64(time.Hour))), err
}

// run reads the settings of a run from the query.
func (r *request) run() (config sampler.Config, err error) {
	number := func(key string, least, otherwise uint64, bits int) uint64 {
		if r.value(key) == "" {
			return otherwise
		}
		n, failed := strconv.ParseUint(r.value(key), 10, bits)
		if failed != nil || n < least {
			err = fault.New(fault.Malformed, "%s is %.40q; use a whole number from %d to %d", key, r.value(key), least, ^uint64(0)>>(64-bits))
		}
		return n
	}
	config = sampler.Config{
		Sampler: r.value("sampler"), Reads: int(number("reads", 1, diagnoseReads, 31)), Sweeps: int(number("sweeps", 1, 0, 31)),
		Seed: number("seed", 0, 0, 64),
	}
	return config, err
}
