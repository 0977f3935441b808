package workspace

import (
	"context"
	"encoding/json"
	"time"

	"quboscope/internal/jobs"
	"quboscope/internal/pipeline"
	"quboscope/internal/pipeline/penalty"
	"quboscope/internal/tune"
)

// costPerBit is how a search's cost grows until its budget is spent. It errs high, so that only a tiny model's search
// shares the short lane with the runs that people watch.
const costPerBit = 30 * time.Millisecond

// search is something learnt about a conversion by sampling it. That takes a while, so it runs as a job, and is kept.
type search[T any] struct {
	kind   string
	budget time.Duration
	find   func(ctx context.Context, c *pipeline.Conversion, threads int) (T, error)
	bytes  func(T) int
}

var tuning = search[[]penalty.Weight]{
	kind: "weights", budget: 2 * time.Second, bytes: weightsBytes,
	find: func(ctx context.Context, c *pipeline.Conversion, threads int) ([]penalty.Weight, error) {
		return tune.Tune(ctx, c, tune.Tuning{Threads: threads})
	},
}

var investigation = search[*tune.Evidence]{
	kind: "evidence", budget: time.Second, bytes: evidenceBytes, find: tune.Investigate,
}

// Handlers returns the handlers of the jobs that a workspace submits.
func (w *Workspace) Handlers() jobs.Handlers {
	return jobs.Handlers{tuning.kind: tuning.handler(w), investigation.kind: investigation.handler(w)}
}

// KnownTuned returns the tuned weights of the input's groups if they have been found already.
func (w *Workspace) KnownTuned(in Input) ([]penalty.Weight, bool) { return tuning.known(w, in) }

// KeepTuned records tuned weights that were found elsewhere, so that they are not searched for again.
func (w *Workspace) KeepTuned(in Input, weights []penalty.Weight) { tuning.keep(w, in, weights) }

// Evidence returns what a search finds out about the input's conversion, whatever its weights.
func (w *Workspace) Evidence(ctx context.Context, in Input) (*tune.Evidence, error) {
	in, source, err := w.open(ctx, in)
	if err != nil {
		return nil, err
	}
	return investigation.result(ctx, w, in, source.conversion)
}

// KnownEvidence returns the input's evidence if it has been gathered already.
func (w *Workspace) KnownEvidence(in Input) (*tune.Evidence, bool) { return investigation.known(w, in) }

// key has the source for its parent, not the conversion, since a result is small and dear.
func (s search[T]) key(in Input) string { return s.kind + " " + conversionKey(in) }

func (s search[T]) known(w *Workspace, in Input) (result T, found bool) {
	if in, err := w.Resolve(in); err == nil {
		cached, _ := w.cache.get(s.key(in))
		result, found = cached.value.(T)
	}
	return result, found
}

func (s search[T]) keep(w *Workspace, in Input, result T) {
	if in, err := w.Resolve(in); err == nil {
		w.cache.put(s.key(in), sourceKey(in), sized{result, s.bytes(result)})
	}
}

// result searches, unless that has been done or is under way. The input is resolved.
func (s search[T]) result(ctx context.Context, w *Workspace, in Input, c *pipeline.Conversion) (T, error) {
	// A job searches on its own seat. If it joined a search that waits in the queue, each might wait for the other.
	threads, inside := jobs.Inside(ctx)
	what := item{key: s.key(in), parent: sourceKey(in), apart: inside}
	return kept(ctx, w, what, s.bytes, func(ctx context.Context) (result T, err error) {
		if inside {
			return s.find(ctx, c, threads)
		}
		payload, err := json.Marshal(Input{Source: in.Source, Options: in.Options.Unweighted()}.AsText())
		if err != nil {
			return result, err
		}
		cost := min(costPerBit*time.Duration(len(c.Bits)), s.budget)
		answer, err := w.submit(ctx, jobs.Request{Kind: s.kind, Payload: payload, Client: what.key, Cost: cost})
		if err == nil {
			err = json.Unmarshal(answer, &result)
		}
		return result, err
	})
}

func (s search[T]) handler(w *Workspace) jobs.Handler {
	return func(ctx context.Context, task jobs.Task) ([]byte, error) {
		var in Input
		if err := json.Unmarshal(task.Payload, &in); err != nil {
			return nil, err
		}
		in, source, err := w.open(ctx, in)
		if err != nil {
			return nil, err
		}
		result, err := s.result(ctx, w, in, source.conversion)
		if err != nil {
			return nil, err
		}
		return json.Marshal(result)
	}
}
