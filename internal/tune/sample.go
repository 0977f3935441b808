package tune

import (
	"context"
	"errors"
	"math"
	"slices"
	"strings"

	"quboscope/internal/fault"
	"quboscope/internal/pipeline"
	"quboscope/internal/qubo"
	"quboscope/internal/sampler"
	"quboscope/internal/sampler/structured"
)

// Samplers describes every sampler that [Sample] runs, the default first.
func Samplers() []sampler.Sampler { return append(sampler.All(), structured.Description()) }

// SamplerNames lists the names of [Samplers].
func SamplerNames() []string { return append(sampler.Names(), structured.Name) }

// LookupSampler finds one of [Samplers], whose Estimate gives the cost of a run. The empty name is the default.
func LookupSampler(name string) (sampler.Sampler, error) {
	all := Samplers()
	if at := slices.IndexFunc(all, func(s sampler.Sampler) bool { return s.Name == name || name == "" }); at >= 0 {
		return all[at], nil
	}
	return sampler.Sampler{}, fault.New(fault.Unsupported, "there is no sampler %.40q; choose one of %s", name, strings.Join(SamplerNames(), ", "))
}

// Sample is [sampler.Run] for a QUBO whose encodings are known, so it also offers the structured sampler.
func Sample(ctx context.Context, q *pipeline.QUBO, config sampler.Config, watch *sampler.Watch) (*sampler.Result, error) {
	chosen, err := LookupSampler(config.Sampler)
	if err != nil {
		return nil, err
	}
	if chosen.Name == structured.Name {
		weights := structured.Weights{Objective: float64(q.Scale)}
		for position := range q.Penalties {
			weights.Rows = append(weights.Rows, float64(q.Weights.Of(q.Layout, position).Factor(q.Scale)))
		}
		model := compile(q.Conversion)
		chosen = model.Sampler(weights)
		if config.BetaHot == 0 && config.BetaCold == 0 {
			config.BetaHot, config.BetaCold = model.BetaRange(weights)
		}
	}
	return chosen.Run(ctx, q.Matrix, config, watch)
}

// States returns the states of a run.
func States(result *sampler.Result) []qubo.State {
	states := make([]qubo.State, len(result.Samples))
	for i, sample := range result.Samples {
		states[i] = sample.State
	}
	return states
}

const plainSweeps = 1000

// annealing is a run under the schedule that most annealers choose by default, so that what it shows holds for them too.
type annealing struct {
	reads, sweeps, threads int
	seed                   uint64
}

// work is about the nanoseconds that a run takes.
func (a annealing) work(c *pipeline.Conversion) int64 {
	const workPerBit, lanes = 8, 32
	terms := len(c.Objective.Terms)
	for i := range c.Penalties {
		terms += len(c.Penalties[i].Terms)
	}
	terms = min(terms, len(c.Bits)*len(c.Bits)/2)
	return int64(a.reads/lanes) * int64(a.sweeps) * int64(1+workPerBit*len(c.Bits)+terms)
}

func (a annealing) anneal(ctx context.Context, q *pipeline.QUBO) ([]reading, error) {
	config := sampler.Config{Reads: a.reads, Sweeps: a.sweeps, Threads: a.threads, Seed: a.seed}
	config.BetaHot, config.BetaCold = plainBetaRange(q.Matrix)
	result, err := sampler.Run(ctx, q.Matrix, config, nil)
	if err = errors.Join(err, ctx.Err()); err != nil {
		return nil, err
	}
	return read(q.Conversion, States(result)...), nil
}

// plainBetaRange starts where the steepest flip is accepted half the time, and ends where the least coefficient is a wall.
func plainBetaRange(m *qubo.Matrix) (hot, cold float64) {
	atBit := make([]float64, m.Bits+1)
	for _, t := range m.Terms {
		if atBit[t.I] += math.Abs(float64(t.Q)); t.I != t.J {
			atBit[t.J] += math.Abs(float64(t.Q))
		}
	}
	return 0.7 / max(slices.Max(atBit), 1), 10 / float64(leastCoefficient(m))
}

// quickExact is the work, in about nanoseconds, that an exact search may take unasked.
const quickExact = 200e6

// exactSearch finds a lowest state under proven weights, which is an optimal solution unless the model has none.
type exactSearch struct {
	matrix *qubo.Matrix
	work   float64 // in about nanoseconds
}

var exactConfig = sampler.Config{Sampler: sampler.Exact, Reads: 1, Threads: 1}

func planExact(c *pipeline.Conversion) (*exactSearch, error) {
	q, err := c.Weigh(pipeline.Options{})
	if err != nil {
		return nil, err
	}
	cost, err := exactConfig.Estimate(q.Matrix)
	return &exactSearch{q.Matrix, cost.Work}, err
}

func (e *exactSearch) lowest(ctx context.Context) (qubo.State, error) {
	result, err := sampler.Run(ctx, e.matrix, exactConfig, nil)
	if err = errors.Join(err, ctx.Err()); err != nil {
		return nil, err
	}
	return result.Best().State, nil
}
