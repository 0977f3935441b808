package tune

import (
	"fmt"
	"slices"

	"quboscope/internal/pipeline/penalty"
)

// cureByRaising lifts the groups to the advised weights, and on until every witness is beaten.
// Beating only the witnesses at hand would just bring up the next one.
func (d *diagnosis) cureByRaising(witnesses []layers) *Cure {
	weights := slices.Clone(d.Weights.Groups)
	for group, advised := range d.evidence.Advised {
		if weights[group].Less(advised) {
			weights[group] = advised
		}
	}
	for _, witness := range witnesses {
		for raised := true; raised && witness.undercuts(weights, d.evidence.Cost); {
			raised = false
			for group, value := range witness.groups {
				if next, room := d.raised(group, weights[group]); value > 0 && room {
					weights[group], raised = next, true
				}
			}
		}
	}
	return d.cureByWeights(weights)
}

// raised returns the next weight of a group, and whether its proof leaves room for one.
// Without advice it goes straight to the proof.
func (d *diagnosis) raised(group int, weight penalty.Weight) (next penalty.Weight, room bool) {
	next = rungAbove(weight.Float()).weight()
	if proof := d.groups[group].Proof; proof != nil && (d.evidence.Advised == nil || proof.Weight.Less(next)) {
		next = proof.Weight
	}
	return next, weight.Less(next)
}

func (d *diagnosis) cureByLowering(needless []int) *Cure {
	if d.evidence.Advised != nil {
		return d.cureByWeights(d.evidence.Advised)
	}
	weights := slices.Clone(d.Weights.Groups)
	for _, group := range needless {
		weights[group] = d.groups[group].Proof.Weight
	}
	return d.cureByWeights(weights)
}

// cureBySearch offers the advised weights if they differ much from those in use, and otherwise longer reads.
func (d *diagnosis) cureBySearch() *Cure {
	const much, longer = 1.5, 10
	for group, advised := range d.evidence.Advised {
		if ratio := advised.Float() / d.Weights.Groups[group].Float(); ratio > much || ratio < 1/much {
			return d.cureByWeights(d.evidence.Advised)
		}
	}
	return &Cure{Sweeps: longer, Sentence: fmt.Sprintf("Run %d times the sweeps, or try the structured sampler.", longer)}
}

// cureByWeights gives every penalty its group's weight, so it also ends any weight of a single constraint.
func (d *diagnosis) cureByWeights(weights []penalty.Weight) *Cure {
	const mostNamed = 4
	cure := &Cure{Weight: map[string]penalty.Weight{}}
	var changes []string
	for i, group := range d.Groups {
		cure.Weight[group.Name] = weights[i]
		if weights[i] != d.Weights.Groups[i] {
			changes = append(changes, fmt.Sprintf("%s to %s", group.Name, weights[i]))
		}
	}
	if len(changes) > mostNamed {
		changes = append(changes[:mostNamed-1], fmt.Sprintf("%d more groups", len(changes)-mostNamed+1))
	}
	switch own := "each constraint its group's weight again."; {
	case len(changes) == 0:
		cure.Sentence = "Give " + own
	case len(d.Weights.Own) > 0:
		cure.Sentence = "Set " + listOf(changes) + ", and give " + own
	default:
		cure.Sentence = "Set " + listOf(changes) + "."
	}
	return cure
}
