package tune

import (
	"context"
	"math"
	"slices"

	"quboscope/internal/pipeline"
	"quboscope/internal/pipeline/flatzinc"
	"quboscope/internal/qubo"
	"quboscope/internal/sampler"
	"quboscope/internal/sampler/random"
	"quboscope/internal/sampler/structured"
)

const (
	// sliceWork is a slice of the structured search or the census, in their units, and nanosPerWork converts those.
	sliceWork    = 1_000_000
	nanosPerWork = 3
	// searchShare is the share of either, where the plain samplers together have 1.
	searchShare = 6
	// exactBits is the most bits for which an exact search is considered unasked.
	exactBits = 2000
)

// tactics chooses a worker's ways to search. Only the first worker tries for proofs.
func (s *solver) tactics(worker int) ([]*tactic, error) {
	names := []string{s.Sampler}
	if s.Sampler == "" {
		names = slices.DeleteFunc(sampler.Names(), func(name string) bool { return name == sampler.Exact || name == sampler.Quantum })
	}
	var tactics []*tactic
	switch adaptive := !s.fixedWeights(); {
	case s.Sampler == sampler.Exact:
		return []*tactic{s.exactTactic(math.Inf(1))}, nil
	case s.Sampler == structured.Name && adaptive:
		return []*tactic{s.searchTactic(worker)}, nil
	case s.Sampler == "" && adaptive:
		tactics = append(tactics, s.searchTactic(worker), s.twinTactic(worker))
	case s.Sampler == "":
		names = append([]string{structured.Name}, names...)
	}
	tactics = append(tactics, s.samplingTactic(worker, names))
	if s.Sampler == "" && worker == 0 {
		tactics = append(tactics, s.censusTactic())
		if len(s.Bits) <= exactBits {
			tactics = append(tactics, s.exactTactic(float64(s.Budget)/4))
		}
	}
	if s.fixedWeights() {
		// A weight that names nothing, or overflows, must not go unnoticed because another tactic ends first.
		_, err := s.Weigh(s.Options)
		return tactics, err
	}
	return tactics, nil
}

func (s *solver) fixedWeights() bool {
	return s.Options.Weights == pipeline.Proven || s.Options.Weights == pipeline.Uniform || len(s.Options.Weight) > 0
}

// searchTactic is the structured search, which adapts a weight for each penalty.
func (s *solver) searchTactic(worker int) *tactic {
	var search *structured.Search
	offered := int64(math.MaxInt64)
	return &tactic{name: structured.Name, share: searchShare, slice: func(ctx context.Context) (float64, error) {
		if search == nil {
			search = s.model().NewSearch(s.Seed, worker)
		}
		if evidence, _ := s.known(); evidence.Solved && evidence.Cost < offered {
			search.Offer(evidence.Solution)
			offered = evidence.Cost
		}
		search.Run(ctx, sliceWork, func(x qubo.State) bool {
			s.submit(x, structured.Name)
			return ctx.Err() == nil
		})
		return sliceWork * nanosPerWork, nil
	}}
}

// censusTactic tries every combination of values, for as long as it looks like finishing within the budget.
func (s *solver) censusTactic() *tactic {
	const name = "census"
	var census *structured.Census
	return &tactic{name: name, share: searchShare, slice: func(ctx context.Context) (float64, error) {
		if census == nil {
			census = s.model().NewCensus()
		}
		best, _ := s.known()
		wanted := func(cost int64) bool { return !best.Solved || cost < best.Cost }
		found := func(x qubo.State) {
			s.submit(x, name)
			best, _ = s.known()
		}
		if census.Run(ctx, sliceWork/4, wanted, found) {
			s.end(provedByCensus, nil)
		}
		if census.Forecast()*nanosPerWork > float64(s.Budget)/2 {
			return 0, errSpent
		}
		return sliceWork / 4 * nanosPerWork, nil
	}}
}

// exactTactic computes a lowest state under proven weights, if that takes at most some work.
// That cannot be sliced, so its first turn only plans, and lets the search have as much work first.
func (s *solver) exactTactic(mostWork float64) *tactic {
	const headStart = 10e6
	var exact *exactSearch
	return &tactic{name: sampler.Exact, share: searchShare, due: headStart, slice: func(ctx context.Context) (work float64, err error) {
		if exact == nil {
			if exact, err = planExact(s.Conversion); err == nil && exact.work <= mostWork {
				return exact.work, nil
			}
		} else {
			err = s.proveExactly(ctx, exact)
		}
		if err != nil && s.Sampler == sampler.Exact {
			return 0, err
		}
		return 0, errSpent
	}}
}

func (s *solver) proveExactly(ctx context.Context, exact *exactSearch) error {
	lowest, err := exact.lowest(ctx)
	if err == nil && (!s.submit(lowest, sampler.Exact) || s.Model.Sense != flatzinc.Satisfy) {
		s.end(provedByExact, nil)
	}
	return err
}

// sampling runs samplers in turn on the matrix, with ever longer reads, and moves the weights between runs.
type sampling struct {
	*solver
	names   []string
	seeds   random.Source
	round   int
	balance balance
	rungs   []rung
	fixed   *pipeline.QUBO
}

func (s *solver) samplingTactic(worker int, names []string) *tactic {
	const name, firstReads, firstSweeps = "sampling", 64, 100
	run := &sampling{solver: s, names: names, seeds: random.New(s.Seed, worker)}
	t := &tactic{name: name, share: 1, slice: run.slice}
	// Without penalties there is no structure to know, and the vector samplers are far quicker.
	if len(s.Penalties) == 0 {
		t.share = 12
	}
	t.due = nanosPerWork * float64(annealing{reads: firstReads, sweeps: firstSweeps}.work(s.Conversion)) / t.share
	return t
}

func (s *sampling) slice(ctx context.Context) (float64, error) {
	q, err := s.weigh(ctx)
	if err != nil && s.Sampler == "" && !s.fixedWeights() {
		return 0, errSpent // no weights fit 64 bits, but the structured search needs none
	} else if err != nil {
		return 0, err
	}
	config, work, err := s.plan(q)
	var result *sampler.Result
	if err == nil {
		result, err = Sample(ctx, q, config, nil)
	}
	if err != nil {
		return 0, err
	}
	readings := read(s.Conversion, States(result)...)
	for _, r := range readings {
		if r.feasible {
			s.submit(r.state, config.Sampler)
		}
	}
	if s.round++; s.fixed == nil {
		s.balance.learn(s.rungs, readings)
		s.rungs = s.balance.adjust(s.rungs, readings)
	}
	return work, nil
}

func (s *sampling) weigh(ctx context.Context) (q *pipeline.QUBO, err error) {
	if s.fixedWeights() {
		if s.fixed == nil {
			s.fixed, err = Weigh(ctx, s.Conversion, s.Options)
		}
		return s.fixed, err
	}
	if s.round == 0 {
		s.balance = newBalance(s.Conversion, &Evidence{})
		s.rungs = s.balance.start()
	}
	q, s.rungs, err = s.balance.weigh(s.rungs, nil)
	return q, err
}

// plan doubles the sweeps every few rounds, but keeps a run to a small part of the budget.
func (s *sampling) plan(q *pipeline.QUBO) (config sampler.Config, work float64, err error) {
	const firstSweeps, roundsPerDoubling, mostDoublings, parts, setUpPerTerm = 64, 6, 20, 8, 200
	config = sampler.Config{
		Sampler: s.names[s.round%len(s.names)], Seed: s.seeds.Uint64(), Threads: 1, Reads: sampler.DefaultReads,
		Sweeps: firstSweeps << min(s.round/roundsPerDoubling, mostDoublings),
	}
	if config.Sampler != sampler.Anneal {
		config.Reads = 2
	}
	chosen, err := LookupSampler(config.Sampler)
	if err != nil {
		return config, 0, err
	}
	cost, err := chosen.Estimate(q.Matrix, config)
	if excess := cost.Work / (float64(s.Budget) / parts); excess > 1 {
		config.Sweeps, cost.Work = max(int(float64(config.Sweeps)/excess), 1), cost.Work/excess
	}
	return config, cost.Work + float64(setUpPerTerm*(len(q.Matrix.Terms)+config.Reads*len(q.Bits)/8)) + sliceWork, err
}
