package tune

import (
	"slices"

	"quboscope/internal/pipeline"
	"quboscope/internal/pipeline/flatzinc"
	"quboscope/internal/qubo"
	"quboscope/internal/qubo/format"
)

// layers is a state with the values of its unweighted layers, from which its energy under any weights follows.
type layers struct {
	state     qubo.State
	objective int64
	groups    []float64 // each group's penalty, as a float since their sum may pass 64 bits
	broken    int       // penalties that are positive
}

func layersOf(c *pipeline.Conversion, x qubo.State) layers {
	l := layers{state: x, objective: c.Objective.Energy(x), groups: make([]float64, len(c.Groups))}
	for i := range c.Penalties {
		if value := c.Penalties[i].Value(x); value > 0 {
			l.groups[c.Penalties[i].Group] += float64(value)
			l.broken++
		}
	}
	return l
}

// settled returns a copy of a state in which slack and products have their best values.
func settled(c *pipeline.Conversion, x qubo.State) qubo.State {
	x = slices.Clone(x)
	c.Settle(x)
	return x
}

// reading is a distinct sample with the checker's verdict on it.
type reading struct {
	layers
	count    int
	feasible bool
	cost     int64 // if it is feasible
}

func read(c *pipeline.Conversion, states ...qubo.State) []reading {
	return readCounted(c, onceEach(states))
}

func onceEach(states []qubo.State) []format.Sample {
	samples := make([]format.Sample, len(states))
	for i, x := range states {
		samples[i] = format.Sample{State: x, Count: 1}
	}
	return samples
}

// readCounted merges equal samples, and keeps them in the order of their first appearance.
func readCounted(c *pipeline.Conversion, samples []format.Sample) []reading {
	var readings []reading
	seen := map[string]int{}
	for _, sample := range samples {
		x := sample.State
		if at, found := seen[string(x)]; found {
			readings[at].count += sample.Count
			continue
		}
		seen[string(x)] = len(readings)
		decoded := c.Decode(x)
		readings = append(readings, reading{layersOf(c, x), sample.Count, decoded.Feasible(), c.Cost(decoded.Objective.Int)})
	}
	return readings
}

// Shares counts the reads of a run by the checker's verdict.
type Shares struct {
	Reads    int `json:"reads"`
	Feasible int `json:"feasible"`
	// Optimal counts the reads that are as good as the best solution known.
	Optimal int `json:"optimal"`
	// Objective is that of the best feasible read; nil without one, and for satisfy.
	Objective *int64 `json:"objective"`
}

func sharesOf(c *pipeline.Conversion, readings []reading, evidence *Evidence) Shares {
	var shares Shares
	var best int64
	for _, r := range readings {
		shares.Reads += r.count
		if !r.feasible {
			continue
		}
		if shares.Feasible == 0 || r.cost < best {
			best, shares.Optimal = r.cost, 0
		}
		if shares.Feasible += r.count; r.cost == best {
			shares.Optimal += r.count
		}
	}
	if evidence.Solved && evidence.Cost < best {
		shares.Optimal = 0
	}
	if shares.Feasible > 0 {
		shares.Objective = objectiveOf(c, best)
	}
	return shares
}

// objectiveOf turns a cost back into the model's objective; nil for satisfy.
func objectiveOf(c *pipeline.Conversion, cost int64) *int64 {
	if c.Model.Sense == flatzinc.Satisfy {
		return nil
	}
	return new(c.Cost(cost))
}
