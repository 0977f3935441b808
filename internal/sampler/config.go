package sampler

import (
	"cmp"
	"runtime"

	"quboscope/internal/fault"
	"quboscope/internal/qubo"
)

// The defaults and limits of a [Config].
const (
	DefaultReads  = 64
	DefaultSweeps = 1000
	MaxReads      = 10_000_000
	MaxSweeps     = 1_000_000_000
	MaxThreads    = 1024
	MinBeta       = 1e-30
	MaxBeta       = 1e30

	maxBudgetMS = 1_000_000_000
)

// Config holds the settings of a run. A zero field takes its default, except for Seed, where 0 is a seed like any other.
// Unless the run is stopped, the samples depend on the matrix and on these settings alone, and never on Threads.
type Config struct {
	// Sampler is the name of one of [All].
	Sampler string `json:"sampler,omitempty"`
	Reads   int    `json:"reads,omitempty"`
	Sweeps  int    `json:"sweeps,omitempty"`
	// BetaHot and BetaCold are the inverse temperatures at either end. Give both or neither.
	// Where they are chosen, the last few sweeps of anneal and quantum only descend.
	BetaHot  float64 `json:"betaHot,omitempty"`
	BetaCold float64 `json:"betaCold,omitempty"`
	Seed     uint64  `json:"seed,omitempty"`
	// Threads is by default, and at most, the number of cores.
	Threads int `json:"threads,omitempty"`
	// BudgetMS stops the run after this many milliseconds, not counting those spent in [Watch.OnFrame].
	BudgetMS int `json:"budgetMs,omitempty"`
}

// Validate reports the first setting that is wrong, as a [fault.Error].
func (c Config) Validate() error {
	if _, err := Lookup(c.Sampler); err != nil {
		return err
	}
	return c.ValidateNumbers()
}

// ValidateNumbers is [Config.Validate] for a sampler that is not one of [All].
func (c Config) ValidateNumbers() error {
	for _, count := range []struct {
		name        string
		value, most int
	}{
		{"reads", c.Reads, MaxReads},
		{"sweeps", c.Sweeps, MaxSweeps},
		{"threads", c.Threads, MaxThreads},
		{"milliseconds", c.BudgetMS, maxBudgetMS},
	} {
		if count.value < 0 || count.value > count.most {
			return fault.New(fault.Unsupported, "cannot run with %d %s; give a number from 1 to %d", count.value, count.name, count.most)
		}
	}
	return c.validateBeta()
}

func (c Config) validateBeta() error {
	usable := func(beta float64) bool { return beta >= MinBeta && beta <= MaxBeta }
	switch {
	case c.BetaHot == 0 && c.BetaCold == 0:
		return nil
	case !usable(c.BetaHot) || !usable(c.BetaCold):
		return fault.New(fault.Unsupported, "β cannot run from %g to %g; give two numbers from %g to %g, or neither to have them chosen",
			c.BetaHot, c.BetaCold, MinBeta, MaxBeta)
	case c.BetaHot > c.BetaCold:
		return fault.New(fault.Unsupported, "the hot β, %g, is above the cold β, %g; β is 1 ÷ temperature, so give the smaller first",
			c.BetaHot, c.BetaCold)
	}
	return nil
}

// withCounts fills in the defaults that do not depend on the matrix.
func (c Config) withCounts() Config {
	cores := runtime.GOMAXPROCS(0)
	c.Reads, c.Sweeps = cmp.Or(c.Reads, DefaultReads), cmp.Or(c.Sweeps, DefaultSweeps)
	c.Threads = min(cmp.Or(c.Threads, cores), cores)
	return c
}

// Cost is a rough estimate of what a run needs, for queues and limits.
type Cost struct {
	// Work is in units of about a nanosecond of one core with vector instructions. It is the same on every machine.
	Work float64
	// Bytes is the memory at the peak, samples included.
	Bytes float64
}

// Estimate returns the cost of a run, or the error that [Run] would refuse it with.
func (c Config) Estimate(m *qubo.Matrix) (Cost, error) {
	s, err := Lookup(c.Sampler)
	if err != nil {
		return Cost{}, err
	}
	return s.Estimate(m, c)
}
