package runs

import (
	"cmp"
	"context"
	"errors"
	"time"

	"quboscope/internal/jobs"
	"quboscope/internal/pipeline"
	"quboscope/internal/sampler"
	"quboscope/internal/tune"
)

// Ending says how a run ended.
type Ending string

// The endings.
const (
	Finished  Ending = "finished"
	Stopped   Ending = "stopped"
	TimeLimit Ending = "time-limit"
)

// Outcome is the result of an Anneal job.
type Outcome struct {
	Ending  Ending   `json:"ending"`
	Samples []Sample `json:"samples"`
	// Seconds leaves out the time spent on frames and on pauses.
	Seconds float64 `json:"seconds"`
}

// Plan is a run whose settings have been read and whose defaults are filled in.
type Plan struct {
	Sampler sampler.Sampler
	Config  sampler.Config
	// Time is a guess for one core, and Bytes for the peak of memory.
	Time  time.Duration
	Bytes float64

	watch
}

// NewPlan plans a run. Its errors are a [*fault.Error].
func NewPlan(q *pipeline.QUBO, settings Settings) (Plan, error) {
	chosen, err := tune.LookupSampler(settings.Sampler)
	if err != nil {
		return Plan{}, err
	}
	config, err := settings.heededBy(chosen).config(q.Scale)
	if err != nil {
		return Plan{}, err
	}
	config.Reads, config.Sweeps = cmp.Or(config.Reads, sampler.DefaultReads), cmp.Or(config.Sweeps, sampler.DefaultSweeps)
	// One thread, so that the plan is the same on every machine.
	config.Sampler, config.Threads = chosen.Name, 1
	cost, err := chosen.Estimate(q.Matrix, config)
	if err != nil {
		return Plan{}, err
	}
	plan := Plan{Sampler: chosen, Config: config, Time: time.Duration(min(cost.Work, float64(time.Hour))), Bytes: cost.Bytes}
	plan.watch = watchFor(q, plan.Time)
	return plan, nil
}

func anneal(ctx context.Context, t task) (*Outcome, error) {
	q, err := t.workspace.QUBO(ctx, t.Input)
	if err != nil {
		return nil, err
	}
	plan, err := NewPlan(q, t.Settings)
	if err != nil {
		return nil, err
	}
	plan.Config.Threads = t.threads
	t.holds(int(plan.Bytes))
	if t.Until != nil {
		return plan.runUntil(ctx, q, *t.Until)
	}
	watcher := &watcher{q: q, outputs: Outputs(q.Conversion), checkEvery: plan.checkEvery}
	return plan.run(ctx, q, func(frame *sampler.Frame) { t.emit(watcher.frameOf(frame)) })
}

func (p Plan) run(ctx context.Context, q *pipeline.QUBO, onFrame func(*sampler.Frame)) (*Outcome, error) {
	began := time.Now()
	watch := &sampler.Watch{Frames: p.frames, Replicas: p.replicas, States: true, OnFrame: func(frame *sampler.Frame) {
		rested := time.Now()
		onFrame(frame)
		began = began.Add(time.Since(rested))
	}}
	result, err := tune.Sample(ctx, q, p.Config, watch)
	if err != nil {
		return nil, err
	}
	if len(result.Samples) == 0 {
		return nil, context.Cause(ctx)
	}
	outcome := &Outcome{Ending: Finished, Seconds: time.Since(began).Seconds()}
	if result.Stopped {
		outcome.Ending = Stopped
		if errors.Is(context.Cause(ctx), jobs.ErrTimeLimit) {
			outcome.Ending = TimeLimit
		}
	}
	var tally Tally
	for _, sample := range result.Samples {
		tally.Add(sample.State, 1)
	}
	outcome.Samples = tally.Samples
	return outcome, nil
}

// runUntil returns the watched replicas as they stood in a frame.
func (p Plan) runUntil(ctx context.Context, q *pipeline.QUBO, sweep int) (*Outcome, error) {
	ctx, reached := context.WithCancel(ctx)
	defer reached()
	var standing Tally
	outcome, err := p.run(ctx, q, func(frame *sampler.Frame) {
		if frame.Sweep < sweep || len(frame.States) == 0 || ctx.Err() != nil {
			return
		}
		for _, state := range frame.States {
			standing.Add(state, 1)
		}
		reached()
	})
	if err == nil && standing.Samples != nil {
		outcome.Ending, outcome.Samples = Stopped, standing.Samples
	}
	return outcome, err
}
