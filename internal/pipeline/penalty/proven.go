package penalty

import (
	"fmt"

	"quboscope/internal/checked"
)

// Proof is a weight for a group, and why it is enough. While every weight is at least its proof's,
// the lowest states of a model that has a solution are exactly its optimal solutions.
type Proof struct {
	Weight Weight `json:"weight"`
	Reason string `json:"reason"`
}

// Prove returns a proof for each group. It panics as package checked does.
func (l *Layout) Prove() []Proof {
	floor := l.Objective.Offset
	for _, t := range l.Objective.Terms {
		floor += min(t.Q, 0)
	}
	gain := max(checked.Sub(l.ObjectiveCeiling, floor), 0)
	proofs := make([]Proof, len(l.Groups))
	for i := range proofs {
		proofs[i] = Proof{Whole(checked.Add(gain, 1)), fmt.Sprintf("No broken constraint can gain more than %d in the objective.", gain)}
	}
	return proofs
}
