package tune

import (
	"math/big"

	"quboscope/internal/pipeline"
	"quboscope/internal/pipeline/flatzinc"
	"quboscope/internal/pipeline/penalty"
)

// Kind is one of the verdicts on a run.
type Kind string

// The verdicts.
const (
	Healthy        Kind = "healthy"
	WeightTooLow   Kind = "weight-too-low"
	AnnealerStuck  Kind = "annealer-stuck"
	WeightsTooHigh Kind = "weights-too-high"
	NoSolution     Kind = "no-solution"
	Undecided      Kind = "undecided"
)

var titles = map[Kind]string{
	Healthy:        "Healthy",
	WeightTooLow:   "Weight too low",
	AnnealerStuck:  "Annealer stuck",
	WeightsTooHigh: "Weights needlessly high",
	NoSolution:     "No solution exists",
	Undecided:      "Undecided",
}

// Verdict says how a run went, and why.
type Verdict struct {
	Kind  Kind   `json:"kind"`
	Title string `json:"title"`
	// Proved is set if the verdict is a fact. Otherwise it rests on what has been observed so far.
	Proved   bool          `json:"proved"`
	Sentence string        `json:"sentence"`
	Shares   Shares        `json:"shares"`
	Witness  *Witness      `json:"witness,omitempty"`
	Cure     *Cure         `json:"cure,omitempty"`
	Groups   []GroupReport `json:"groups"`
	Warnings []string      `json:"warnings"`
}

// Witness is a string of positive penalty whose energy is at or below that of the best solution known.
type Witness struct {
	Bits   string `json:"bits"`
	Energy int64  `json:"energy"`
	// Objective is what the objective's layer makes of it, in the model's sense.
	Objective int64    `json:"objective"`
	Broken    []Broken `json:"broken"`
	// Least holds, for each group that it breaks, the weight that must be exceeded to beat it by that group alone.
	Least []Threshold `json:"least"`
}

// Broken is an item of the model whose penalty is positive.
type Broken struct {
	Origin flatzinc.Origin `json:"origin"`
	Line   int             `json:"line"`
	Text   string          `json:"text"`
}

// Threshold is the weight of a group at which a witness ties with the best solution known.
type Threshold struct {
	Group  string  `json:"group"`
	Weight float64 `json:"weight"`
}

// Cure is what to change for the next run.
type Cure struct {
	Sentence string `json:"sentence"`
	// Weight, unless it is nil, replaces [pipeline.Options.Weight]. It names every group.
	Weight map[string]penalty.Weight `json:"weight,omitempty"`
	// Sweeps, unless it is 0, is a factor on the number of sweeps.
	Sweeps int `json:"sweeps,omitempty"`
}

// GroupReport is a group's weight, and how it fared.
type GroupReport struct {
	Name        string         `json:"name"`
	Description string         `json:"description"`
	Weight      penalty.Weight `json:"weight"`
	Proof       *penalty.Proof `json:"proof"` // nil if it would pass 64 bits
	// Guaranteed is set if no penalty of the group weighs less than the proof asks.
	Guaranteed bool `json:"guaranteed"`
	// Broken counts the reads in which the group's penalty is positive.
	Broken int `json:"broken"`
}

// EnergyText writes an energy in the objective's units, which is ÷ the QUBO's scale, as the verdict's sentences do.
func EnergyText(q *pipeline.QUBO, energy int64) string {
	exact := big.NewRat(energy, q.Scale)
	places, _ := exact.FloatPrec()
	return exact.FloatString(places)
}
