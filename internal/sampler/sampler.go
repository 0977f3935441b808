// Package sampler searches a QUBO for states of low energy. It knows a matrix and nothing of where it came from.
//
// [Run] is the one way in: seeded, cancellable, with a time budget and progress frames.
// A further sampler is a [Sampler] whose Search hands its [Batch] to [Job.Drive].
package sampler

import (
	"context"
	"slices"
	"strings"

	"quboscope/internal/fault"
	"quboscope/internal/qubo"
)

// The names of the samplers.
const (
	Anneal    = "anneal"
	Tempering = "tempering"
	Quantum   = "quantum"
	Tabu      = "tabu"
	Exact     = "exact"
)

// Sampler is one way to search.
type Sampler struct {
	Name    string `json:"name"`
	Title   string `json:"title"`
	Summary string `json:"summary"`
	// UsesSweeps and UsesBeta say which settings have an effect. One that takes no sweeps takes no seed either.
	UsesSweeps bool `json:"usesSweeps"`
	UsesBeta   bool `json:"usesBeta"`

	// Search does the run. If the job has had to stop, it may leave without any samples.
	Search func(*Job) error `json:"-"`
	// Cost estimates Search, without the samples, for a config whose counts are filled in.
	Cost func(*qubo.Matrix, Config) (Cost, error) `json:"-"`
}

// All lists the samplers, the default first.
func All() []Sampler {
	return []Sampler{annealSampler, temperingSampler, quantumSampler, tabuSampler, exactSampler}
}

// Names lists the names of [All].
func Names() []string {
	var names []string
	for _, s := range All() {
		names = append(names, s.Name)
	}
	return names
}

// Lookup finds a sampler by name. The empty name is the default.
func Lookup(name string) (Sampler, error) {
	for _, s := range All() {
		if name == s.Name || name == "" {
			return s, nil
		}
	}
	return Sampler{}, fault.New(fault.Unsupported, "there is no sampler %q; choose one of %s", name, strings.Join(Names(), ", "))
}

// Run samples a matrix with the sampler that the config names. The watch may be nil.
// When the context ends or the budget runs out, that is no error: the result is marked as stopped and holds what there is.
func Run(ctx context.Context, m *qubo.Matrix, config Config, watch *Watch) (*Result, error) {
	s, err := Lookup(config.Sampler)
	if err != nil {
		return nil, err
	}
	return s.Run(ctx, m, config, watch)
}

// Run is [Run] with this sampler, whichever the config names.
func (s Sampler) Run(ctx context.Context, m *qubo.Matrix, config Config, watch *Watch) (*Result, error) {
	if err := config.ValidateNumbers(); err != nil {
		return nil, err
	}
	config = config.withCounts()
	config.Sampler = s.Name
	if !s.UsesBeta {
		config.BetaHot, config.BetaCold = 0, 0
	}
	job := newJob(ctx, m, config, watch)
	if s.UsesBeta && config.BetaHot == 0 {
		job.BetaHot, job.BetaCold = job.betaRange()
		job.descentSweeps = min(job.Sweeps/8, mostDescentSweeps)
	}
	if err := s.Search(job); err != nil {
		return nil, err
	}
	job.result.Config, job.result.Stopped = job.Config, job.stopped.Load()
	if len(job.result.Samples) == 0 {
		job.result.Samples = []Sample{{make(qubo.State, m.Bits), m.Offset}}
	}
	return &job.result, nil
}

// Estimate is [Config.Estimate] for this sampler, whichever the config names.
func (s Sampler) Estimate(m *qubo.Matrix, config Config) (Cost, error) {
	if err := config.ValidateNumbers(); err != nil {
		return Cost{}, err
	}
	const sampleBytes = 32
	config = config.withCounts()
	cost, err := s.Cost(m, config)
	cost.Bytes += float64(config.Reads) * float64(m.Bits+sampleBytes)
	return cost, err
}

// Sample is what one read ended with.
type Sample struct {
	State  qubo.State
	Energy int64
}

func (s *Sample) set(state qubo.State, energy int64) {
	s.State, s.Energy = append(s.State[:0], state...), energy
}

// Result is the outcome of a run.
type Result struct {
	// Config is the run's config with each default filled in, the range of β included.
	Config Config
	// Samples has one sample a read, in the order of the reads. From the exact sampler they are distinct states
	// in rising order of energy, or all if there are fewer than reads, and no state that is left out is lower than the last.
	Samples []Sample
	// Stopped says that the context or the budget cut the run short. Samples then holds the reads that had begun,
	// as they stood. If none had, it holds the state of all zeros.
	Stopped bool
	// Ground counts the states of the lowest energy, listed or not, up to [math.MaxInt64].
	// It is 0 unless the run was exact and not stopped.
	Ground int64
}

// Best returns the first sample of the lowest energy.
func (r *Result) Best() Sample { return slices.MinFunc(r.Samples, byEnergy) }
