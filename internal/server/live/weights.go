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
	Dials    string `json:"dials"`
	Verdict  string `json:"verdict"`
	Ranking  string `json:"ranking"`
	Warnings string `json:"warnings"`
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
			&answer.Dials:    view.Dials(r.dials(h.Options.Weight, tuned)),
			&answer.Verdict:  view.Verdict("weights", r.judgement),
			&answer.Ranking:  view.Ranking(r.samples("", rankedShown)),
			&answer.Warnings: view.Warnings(r.judgement.Warnings),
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
		if origins, penalties := penaltiesOf(r.Conversion, constraintsNamed(r.Model, target)); len(penalties) > 0 {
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
	dial.Description = shortened(r.Model.FormatCall(id), mostCallText/2)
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

type singleQuestion struct {
	workspace.Input
	// Target is line:N or constraint:N.
	Target string `json:"target"`
}

type singleAnswer struct {
	Weight penalty.Weight `json:"weight"`
}

// single returns the weight that a constraint has now, which is where its own slider starts.
func (s *Service) single(ctx context.Context, question singleQuestion) (singleAnswer, error) {
	q, err := s.workspace.QUBO(ctx, question.Input)
	if err != nil {
		return singleAnswer{}, err
	}
	constraints := constraintsNamed(q.Model, question.Target)
	if len(constraints) == 0 {
		return singleAnswer{}, fault.New(fault.Unsupported, "no constraint starts there; give the number of its line, or click it in the editor")
	}
	_, positions := penaltiesOf(q.Conversion, constraints)
	if len(positions) == 0 {
		return singleAnswer{}, fault.New(fault.Unsupported, "there is no penalty of its own to weigh for %s; the Steps view shows what became of it",
			q.Model.Describe(constraints[0].Origin()))
	}
	return singleAnswer{q.Weights.Of(q.Layout, positions[0])}, nil
}

func constraintsNamed(m *flatzinc.Model, target string) (found []flatzinc.ConstraintID) {
	for i := range m.Constraints {
		if target == fmt.Sprint("constraint:", i+1) || target == fmt.Sprint("line:", m.Constraints[i].Span.Line) {
			found = append(found, flatzinc.ConstraintID(i))
		}
	}
	return found
}
