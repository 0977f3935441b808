// Package tune chooses penalty weights by experiment, says why a run failed, and solves a model with no settings.
//
// Apart from [Solve], which answers to the clock, everything here counts work and not time,
// so it gives the same result on every machine and for any number of threads.
package tune

import (
	"context"
	"slices"

	"quboscope/internal/pipeline"
	"quboscope/internal/pipeline/penalty"
)

// Weigh sums a conversion's layers under the options' weights, in any mode.
func Weigh(ctx context.Context, c *pipeline.Conversion, options pipeline.Options) (*pipeline.QUBO, error) {
	if options.Weights != pipeline.Tuned {
		return c.Weigh(options)
	}
	groups, err := Tune(ctx, c, Tuning{})
	if err != nil {
		return nil, err
	}
	return c.WeighGroups(groups, options.Weight)
}

// Tuning says how to run a tuning. None of it changes the result.
type Tuning struct {
	Threads  int         // 0 for all cores
	Progress func(Round) // may be nil
}

// Round is one set of weights that a tuning tried.
type Round struct {
	Number  int              `json:"number"`
	Weights []penalty.Weight `json:"weights"`
	Shares  Shares           `json:"shares"`
	// Kept is set if these weights are the best so far.
	Kept bool `json:"kept"`
	// Progress is the share of the budget that is spent. A tuning often ends before it reaches 1.
	Progress float64 `json:"progress"`
}

// Tune returns, for each group, the weight under which plain annealing most often reached the best solution known.
// No string that it saw undercuts that solution, but the weights are not proven.
func Tune(ctx context.Context, c *pipeline.Conversion, tuning Tuning) ([]penalty.Weight, error) {
	if len(c.Groups) == 0 || len(c.Groups) == 1 && !optimises(c.Layout) {
		return weightsAt(make([]rung, len(c.Groups))), nil
	}
	return newTuner(c, search(ctx, c, compile(c)), tuning, fullEffort).run(ctx)
}

// effort is a budget: the most rounds, the most reads in each, and the most work in all, as annealingWork counts it.
type effort struct {
	rounds, reads int
	work          int64
}

var (
	fullEffort  = effort{rounds: 120, reads: 256, work: 1_500_000_000}
	briefEffort = effort{rounds: 24, reads: 64, work: 150_000_000}
)

// plan fits a budget to a conversion: first by fewer reads, then by fewer rounds, and last by shorter reads.
func (e effort) plan(c *pipeline.Conversion) (rounds int, run annealing) {
	const fewestReads, fewestRounds, fewestSweeps = 32, 8, 10
	run = annealing{reads: e.reads, sweeps: plainSweeps}
	for run.reads > fewestReads && run.work(c)*int64(e.rounds/2) > e.work {
		run.reads /= 2
	}
	rounds = int(min(max(e.work/run.work(c), fewestRounds), int64(e.rounds)))
	run.sweeps = int(min(max(plainSweeps*e.work/run.work(c)/int64(rounds), fewestSweeps), plainSweeps))
	return rounds, run
}

type tuner struct {
	balance
	Tuning
	annealing
	rounds, spent int
	trials        []*trial
	err           error
}

func newTuner(c *pipeline.Conversion, evidence *Evidence, tuning Tuning, budget effort) *tuner {
	t := &tuner{balance: newBalance(c, evidence), Tuning: tuning}
	t.rounds, t.annealing = budget.plan(c)
	t.threads = tuning.Threads
	return t
}

// run first follows what the samples break, and then searches around the best weights in ever smaller steps.
func (t *tuner) run(ctx context.Context) ([]penalty.Weight, error) {
	rungs := t.start()
	for range min(t.rounds*2/3, 16) {
		if t.done() || t.find(rungs) != nil {
			break
		}
		rungs = t.adjust(rungs, t.try(ctx, rungs))
	}
	for _, step := range []rung{8, 4, 2, 1, 3, 1} {
		for improved := true; improved && !t.done(); {
			improved = t.explore(ctx, step)
		}
	}
	// Where optimal reads are rare, a few of them decide little, so the rest of the budget goes to the hopefuls.
	const rare = 0.1
	for !t.done() && t.best().score < rare {
		t.try(ctx, t.admit(t.leader(+1).rungs))
	}
	if t.err != nil {
		return nil, t.err
	}
	_, rungs, err := t.weigh(t.admit(t.best().rungs), nil)
	return weightsAt(rungs), err
}

func (t *tuner) done() bool {
	const goodEnough = 0.95
	return t.err != nil || t.spent >= t.rounds || t.spent > 0 && t.best().score >= goodEnough
}

// explore tries a step down and a step up: for all groups together, and then for each.
func (t *tuner) explore(ctx context.Context, step rung) (improved bool) {
	// A second look at the best weights keeps one lucky run from ruling out all others.
	t.try(ctx, t.admit(t.best().rungs))
	for group := AllGroups; group < len(t.Groups); group++ {
		for _, change := range []rung{-step, step} {
			if t.done() {
				return improved
			}
			before := t.best()
			rungs := slices.Clone(before.rungs)
			for i := range rungs {
				if group == i || group == AllGroups {
					rungs[i] += change
				}
			}
			if rungs = t.admit(rungs); t.find(rungs) != nil {
				continue
			}
			if t.try(ctx, rungs); t.best() != before {
				improved = true
				break
			}
		}
	}
	return improved
}

func (t *tuner) find(rungs []rung) *trial {
	if at := slices.IndexFunc(t.trials, func(tried *trial) bool { return slices.Equal(tried.rungs, rungs) }); at >= 0 {
		return t.trials[at]
	}
	return nil
}

// try anneals under some weights. An error ends the tuning.
func (t *tuner) try(ctx context.Context, rungs []rung) []reading {
	t.spent++
	t.seed = uint64(t.spent)
	q, rungs, err := t.weigh(rungs, nil)
	var readings []reading
	if err == nil {
		readings, err = t.anneal(ctx, q)
	}
	if t.err = err; err != nil {
		return nil
	}
	t.learn(rungs, readings)
	tried := t.find(rungs)
	if tried == nil {
		tried = &trial{rungs: rungs, costs: map[int64]int{}}
		t.trials = append(t.trials, tried)
	}
	tried.add(readings)
	t.rescore()
	if t.Progress != nil {
		t.Progress(Round{t.spent, weightsAt(rungs), sharesOf(t.Conversion, readings, t.evidence),
			t.best() == tried, float64(t.spent) / float64(t.rounds)})
	}
	return readings
}
