package live

import (
	"context"
	"fmt"
	"maps"
	"math"
	"slices"

	"quboscope/internal/fault"
	"quboscope/internal/pipeline"
	"quboscope/internal/pipeline/flatzinc"
	"quboscope/internal/pipeline/penalty"
	"quboscope/internal/tune"
	"quboscope/internal/workspace"
	view "quboscope/web/templates/live"
	"quboscope/web/templates/ui"
)

const rankedShown = 6

type weightsAnswer struct {
	Dials string `json:"dials"`
	// Parts are HTML by the id of their element.
	Parts struct {
		Verdict  string `json:"weights-verdict"`
		Ranking  string `json:"weights-ranking"`
		Warnings string `json:"weights-warnings"`
		Scale    string `json:"weights-scale"`
	} `json:"parts"`
	// Groups are for the menu of what to vary. Spectrum says whether the QUBO is small enough to have one.
	Groups   []groupWeight `json:"groups"`
	Spectrum bool          `json:"spectrum"`
	Summary  summary       `json:"summary"`
}

type groupWeight struct {
	Name   string  `json:"name"`
	Weight float64 `json:"weight"`
}

// weights fills the Weights view. It is asked at every move of a slider.
func (s *Service) weights(ctx context.Context, h hand) (answer weightsAnswer, err error) {
	tuned, _ := s.workspace.KnownTuned(h.Input)
	err = s.reviewing(ctx, h, func(r *review) error {
		answer.Groups, answer.Spectrum, answer.Summary = []groupWeight{}, r.Matrix.Bits <= tune.SpectrumBits, r.summary()
		for _, group := range r.judgement.Groups {
			answer.Groups = append(answer.Groups, groupWeight{group.Name, group.Weight.Float()})
		}
		return fragments{
			&answer.Dials:          view.Dials(r.dials(h.Options.Weight, tuned)),
			&answer.Parts.Verdict:  view.Verdict("weights", r.judgement),
			&answer.Parts.Ranking:  view.Ranking(r.samples("", rankedShown)),
			&answer.Parts.Warnings: view.Warnings(r.judgement.Warnings),
			&answer.Parts.Scale:    view.Scale(r.Scale),
		}.render(ctx)
	})
	return answer, err
}

// dials returns one for each group, and then one for each constraint that is weighed apart.
func (r *review) dials(overrides map[string]penalty.Weight, tuned []penalty.Weight) []view.Dial {
	var dials []view.Dial
	for i, group := range r.judgement.Groups {
		dial := r.dialOf(group, group.Weight)
		dial.Target, dial.Title, dial.Description = group.Name, group.Name, group.Description
		dial.Guaranteed, dial.Broken = group.Guaranteed, group.Broken
		if tuned != nil {
			addMark(&dial, "tuned", tuned[i])
		}
		dials = append(dials, dial)
	}
	for _, target := range slices.Sorted(maps.Keys(overrides)) {
		if origins, penalties := penaltiesOf(r.Conversion, r.ConstraintsNamed(target)); len(penalties) > 0 {
			dials = append(dials, r.singleDial(target, overrides[target], origins[0], penalties))
		}
	}
	return dials
}

func penaltiesOf(c *pipeline.Conversion, constraints []flatzinc.ConstraintID) (weighed []flatzinc.ConstraintID, positions []int) {
	for _, id := range constraints {
		if own := c.PartsOf(id.Origin()).Penalties; len(own) > 0 {
			weighed, positions = append(weighed, id), append(positions, own...)
		}
	}
	return weighed, positions
}

// singleDial shows the weight of one constraint against the most demanding group among its penalties.
func (r *review) singleDial(target string, weight penalty.Weight, id flatzinc.ConstraintID, positions []int) view.Dial {
	group := r.judgement.Groups[r.Penalties[positions[0]].Group]
	for _, position := range positions {
		if other := r.judgement.Groups[r.Penalties[position].Group]; other.Proof != nil && group.Proof.Weight.Less(other.Proof.Weight) {
			group = other
		}
	}
	dial := r.dialOf(group, weight)
	dial.Target, dial.Key, dial.Title = target, ui.OriginKey(id.Origin()), r.Model.Describe(id.Origin())
	dial.Description = shortened(r.Model.FormatCall(id), mostCallText)
	dial.Guaranteed = group.Proof != nil && !weight.Less(group.Proof.Weight)
	for _, one := range r.ranked {
		if slices.ContainsFunc(positions, func(position int) bool { return r.Penalties[position].Value(one.state) > 0 }) {
			dial.Broken += one.count
		}
	}
	return dial
}

// dialOf lays out a slider that runs from 0.1 to well above the proven weight.
func (r *review) dialOf(group tune.GroupReport, weight penalty.Weight) view.Dial {
	const decadesAbove = 2
	dial := view.Dial{
		Group: group.Name, Weight: weight.String(), Position: math.Log10(weight.Float()), Reads: r.judgement.Shares.Reads,
		Least: -1, Most: decadesAbove, Reason: "No weight that fits 64 bits is proved to be enough.",
	}
	if group.Proof != nil {
		proven := math.Log10(group.Proof.Weight.Float())
		dial.Most = math.Round(proven) + decadesAbove
		dial.Reason = fmt.Sprintf("%s is proved to be enough. %s", group.Proof.Weight, group.Proof.Reason)
		addMark(&dial, "proven", group.Proof.Weight)
	}
	reach(&dial, dial.Position)
	return dial
}

func addMark(dial *view.Dial, kind string, weight penalty.Weight) {
	mark := view.Mark{Kind: kind, Weight: weight.String(), Position: math.Log10(weight.Float())}
	dial.Marks = append(dial.Marks, mark)
	reach(dial, mark.Position)
}

func reach(dial *view.Dial, position float64) {
	dial.Least, dial.Most = min(dial.Least, math.Floor(position)), max(dial.Most, math.Ceil(position))
}

type weightQuestion struct {
	workspace.Input
	// Target is a group, line:N or constraint:N.
	Target string  `json:"target"`
	Weight *string `json:"weight"`
}

type weightAnswer struct {
	Weight penalty.Weight `json:"weight"`
}

// weight tries a typed weight on a target. Without one it returns what a constraint weighs now, which is where
// its own slider starts.
func (s *Service) weight(ctx context.Context, question weightQuestion) (answer weightAnswer, err error) {
	if question.Weight == nil {
		answer.Weight, err = s.weightOfConstraint(ctx, question.Input, question.Target)
		return answer, err
	}
	if answer.Weight, err = penalty.ParseWeight(*question.Weight); err != nil {
		return answer, err
	}
	if err := question.Options.Set("weight", question.Target+"="+answer.Weight.String()); err != nil {
		return answer, err
	}
	_, err = s.workspace.QUBO(ctx, question.Input)
	return answer, err
}

func (s *Service) weightOfConstraint(ctx context.Context, in workspace.Input, target string) (penalty.Weight, error) {
	q, err := s.workspace.QUBO(ctx, in)
	if err != nil {
		return penalty.Weight{}, err
	}
	constraints := q.ConstraintsNamed(target)
	if len(constraints) == 0 {
		return penalty.Weight{}, fault.New(fault.Unsupported, "no constraint starts there; give its line in the FlatZinc, or click it in the editor first")
	}
	_, positions := penaltiesOf(q.Conversion, constraints)
	if len(positions) == 0 {
		return penalty.Weight{}, fault.New(fault.Unsupported, "there is no penalty of its own to weigh for %s; the Steps view shows what became of it",
			q.Model.Describe(constraints[0].Origin()))
	}
	return q.Weights.Of(q.Layout, positions[0]), nil
}
