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
//
// Each penalty is shown to be 0 in every lowest state by the better of two arguments. Neither leans on
// the weight of any other penalty, so they mix freely and hold when weights are raised.
//   - The gap: a string that breaks it costs more than a solution, whatever its objective.
//   - The repair: a string that breaks it can be changed into one of lower energy.
func (l *Layout) Prove() []Proof {
	proofs := make([]Proof, len(l.Groups))
	if len(proofs) == 0 {
		return proofs
	}
	gap := l.objectiveGap()
	if gap.width == 0 {
		for i := range proofs {
			proofs[i] = Proof{Whole(1), "Breaking a constraint gains nothing in the objective, so any positive weight is enough."}
		}
		return proofs
	}
	repairs := l.repairCosts()
	for i, group := range l.Groups {
		for _, position := range group.Penalties {
			weight, reason := l.provePenalty(position, gap, repairs[position])
			if weight > proofs[i].Weight.Units {
				proofs[i] = Proof{Whole(weight), reason()}
			}
		}
	}
	return proofs
}

func (l *Layout) provePenalty(position int, gap gap, repair int64) (weight int64, reason func() string) {
	unit := l.Penalties[position].unit()
	if repair <= gap.width {
		return checked.Add(repair/unit, 1), func() string {
			return fmt.Sprintf("Wherever one of these is broken, changing a few bits lowers its penalty by at least %d, "+
				"raises no other penalty, and costs at most %d in the objective.", unit, repair)
		}
	}
	return checked.Add(gap.width/unit, 1), func() string {
		return fmt.Sprintf("%s, and no string of bits beats that by more than %d; breaking one of these adds at least %s.",
			gap.ceiling, gap.width, timesTheWeight(unit))
	}
}

func timesTheWeight(factor int64) string {
	if factor == 1 {
		return "the weight"
	}
	return fmt.Sprintf("%d times the weight", factor)
}

// unit returns a number that divides every value of the penalty, so that no positive value is less.
func (p *Penalty) unit() int64 {
	divisor := p.Offset
	for _, t := range p.Terms {
		if divisor = checked.GCD(divisor, t.Q); divisor == 1 {
			break
		}
	}
	return max(divisor, 1)
}
