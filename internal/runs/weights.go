package runs

import (
	"context"
	"slices"

	"quboscope/internal/fault"
	"quboscope/internal/pipeline"
	"quboscope/internal/pipeline/penalty"
	"quboscope/internal/tune"
)

// Tuned is the result of a Tune job: the weights of the tuned mode, in the order of the groups.
type Tuned struct {
	Weights []penalty.Weight `json:"weights"`
}

// GroupNamed returns the position of a group, or [tune.AllGroups] for the empty name.
func GroupNamed(c *pipeline.Conversion, name string) (int, error) {
	if len(c.Groups) == 0 {
		return 0, fault.New(fault.Unsupported, "this QUBO has no penalties, so there is no weight to vary")
	}
	if name == "" {
		return tune.AllGroups, nil
	}
	at := slices.IndexFunc(c.Groups, func(g penalty.Group) bool { return g.Name == name })
	if at < 0 {
		return 0, fault.New(fault.Unsupported, "there is no group %.60q; choose one such as %s", name, c.Groups[0].Name)
	}
	return at, nil
}

// sweep has no result but its frames, each a [tune.Point].
func sweep(ctx context.Context, t task) (none struct{}, err error) {
	q, err := t.workspace.QUBO(ctx, t.Input)
	if err != nil {
		return none, err
	}
	group, err := GroupNamed(q.Conversion, t.Group)
	if err != nil {
		return none, err
	}
	evidence, err := t.workspace.Evidence(ctx, t.Input)
	if err != nil {
		return none, err
	}
	return none, tune.Sweep(ctx, q, evidence, group, t.threads, func(point tune.Point) { t.emit(point) })
}

// tuneWeights emits each [tune.Round].
func tuneWeights(ctx context.Context, t task) (Tuned, error) {
	c, err := t.workspace.Conversion(ctx, t.Input)
	if err != nil {
		return Tuned{}, err
	}
	weights, err := tune.Tune(ctx, c, tune.Tuning{Threads: t.threads, Progress: func(round tune.Round) { t.emit(round) }})
	return Tuned{Weights: weights}, err
}
