package tune

import (
	"context"

	"quboscope/internal/pipeline"
	"quboscope/internal/pipeline/penalty"
	"quboscope/internal/qubo"
	"quboscope/internal/sampler/structured"
)

// Evidence is what is known of a conversion, whatever its weights. The zero value knows nothing.
type Evidence struct {
	// Solution, if Solved, is the best string known that has penalty 0 and passes the checker. Cost is its objective layer.
	Solved   bool       `json:"solved"`
	Solution qubo.State `json:"solution,omitempty"`
	Cost     int64      `json:"cost,string"`
	// Proof, unless it is empty, is the clause that says why Solution is optimal or, if none is known, why there is none.
	Proof string `json:"proof,omitempty"`
	// Advised are weights, by group, that did well in a short tuning.
	Advised []penalty.Weight `json:"advised,omitempty"`
	// Rivals are strings of positive penalty that undercut Solution under some weights.
	Rivals []qubo.State `json:"rivals,omitempty"`
}

// The clauses of proof.
const (
	provedBySatisfying = "every solution is as good as any other"
	provedByBound      = "no solution can pass the objective's bound"
	provedByCensus     = "every combination of values was tried"
	provedByExact      = "the lowest state under proven weights was computed exactly"
)

// The work of the searches behind evidence, in the structured sampler's units of about 3 ns.
const (
	searchWork = 40_000_000
	censusWork = 100_000_000
)

// Investigate looks for the optimum under other weights than the user's, tries to prove it, and tunes briefly.
// Its result does not depend on the machine or the threads.
func Investigate(ctx context.Context, c *pipeline.Conversion, threads int) (*Evidence, error) {
	model := compile(c)
	evidence := search(ctx, c, model)
	evidence.prove(ctx, c, model)
	if evidence.Solved || evidence.Proof == "" {
		t := newTuner(c, evidence, Tuning{Threads: threads}, briefEffort)
		advised, err := t.run(ctx)
		if err == nil {
			evidence.Advised, evidence.Rivals = advised, t.rivals.states()
		}
	}
	return evidence, ctx.Err()
}

// With returns a copy that also knows the solutions among some states. The receiver may be nil.
func (e *Evidence) With(c *pipeline.Conversion, states ...qubo.State) *Evidence {
	return e.withReadings(c, read(c, states...))
}

func (e *Evidence) withReadings(c *pipeline.Conversion, readings []reading) *Evidence {
	var wider Evidence
	if e != nil {
		wider = *e
	}
	if c.Contradiction != nil {
		wider.Proof = c.Model.Describe(c.Contradiction.Origin) + " " + c.Contradiction.Reason
	}
	wider.learn(c, readings)
	return &wider
}

func (e *Evidence) learn(c *pipeline.Conversion, readings []reading) {
	for _, r := range readings {
		if !r.feasible || e.Solved && r.cost >= e.Cost {
			continue
		}
		if r.broken > 0 {
			r.layers = layersOf(c, settled(c, r.state))
		}
		if r.broken == 0 && (!e.Solved || r.objective < e.Cost) {
			e.Solved, e.Solution, e.Cost, e.Proof = true, r.state, r.objective, provedByValue(c, r.objective)
		}
	}
}

// provedByValue returns why a solution's cost shows it to be optimal, or "".
func provedByValue(c *pipeline.Conversion, cost int64) string {
	switch {
	case !optimises(c.Layout):
		return provedBySatisfying
	case cost <= costFloor(c.Layout):
		return provedByBound
	default:
		return ""
	}
}

// search runs the structured search for a fixed work.
func search(ctx context.Context, c *pipeline.Conversion, model *structured.Model) *Evidence {
	evidence := (*Evidence)(nil).With(c)
	if evidence.Proof != "" {
		return evidence
	}
	// On a tiny model, a few times the work of a census is plenty.
	work := min(searchWork*min(1+float64(len(c.Bits)/100), 8), sliceWork/10+20*model.NewCensus().Forecast())
	model.NewSearch(0, 0).Run(ctx, int64(work), func(x qubo.State) bool {
		evidence.learn(c, read(c, x))
		return evidence.Proof == ""
	})
	return evidence
}

// prove settles the question by exhaustive search, where that is quick.
func (e *Evidence) prove(ctx context.Context, c *pipeline.Conversion, model *structured.Model) {
	if e.Proof != "" {
		return
	}
	if census := model.NewCensus(); census.Forecast() <= censusWork {
		wanted := func(cost int64) bool { return !e.Solved || cost < e.Cost }
		found := func(x qubo.State) { e.learn(c, read(c, x)) }
		if census.Run(ctx, censusWork, wanted, found) && e.Proof == "" {
			e.Proof = provedByCensus
		}
	}
	if e.Proof != "" {
		return
	}
	exact, err := planExact(c)
	if err != nil || exact.work > quickExact {
		return
	}
	if lowest, err := exact.lowest(ctx); err == nil {
		if e.learn(c, read(c, lowest)); e.Proof == "" {
			e.Proof = provedByExact
		}
	}
}
