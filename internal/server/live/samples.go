package live

import (
	"fmt"
	"slices"
	"strings"

	"quboscope/internal/pipeline"
	"quboscope/internal/pipeline/flatzinc"
	"quboscope/internal/pipeline/penalty"
	"quboscope/internal/qubo"
	"quboscope/internal/runs"
	view "quboscope/web/templates/live"
	"quboscope/web/templates/ui"
)

// What one sample shows at most.
const (
	mostValues   = 1000
	mostBroken   = 6
	mostBareBits = 2000
	mostCallText = 90
	mostBrief    = 24
)

// The filters on the list of samples.
const (
	onlyFeasible = "feasible"
	onlyBroken   = "broken"
)

// distinct merges the readings that look the same. Each keeps the state and the energy of its lowest.
func (r *review) distinct() []reading {
	var merged []reading
	positions := map[uint64]int{}
	for _, one := range r.ranked {
		if at, found := positions[one.looks]; found {
			merged[at].count += one.count
			continue
		}
		positions[one.looks] = len(merged)
		merged = append(merged, one)
	}
	return merged
}

// samples returns the lowest distinct samples that a filter admits.
func (r *review) samples(filter string, most int) view.Samples {
	distinct := r.distinct()
	page := view.Samples{Distinct: len(distinct), Longest: most == mostShown}
	for k, one := range distinct {
		switch {
		case filter == onlyFeasible && one.broken > 0, filter == onlyBroken && one.broken == 0:
		case len(page.Shown) == most:
			page.More++
		default:
			sample := r.sampleOf(one)
			sample.Rank = k + 1
			page.Shown = append(page.Shown, sample)
		}
	}
	return page
}

func (r *review) sampleOf(one reading) view.Sample {
	sample := view.Sample{Count: one.count, Energy: energyText(r.QUBO, one.energy)}
	if r.Profile == pipeline.Adopted {
		sample.Bits = shortened(one.state.String(), mostBareBits)
		return sample
	}
	decoded := r.Decode(one.state)
	sample.Standing = r.standingOf(decoded)
	if decoded.Objective.Known {
		sample.Objective = ui.Number(decoded.Objective.Int)
	}
	if weighted := one.energy - r.Scale*r.Objective.Energy(one.state); weighted != 0 {
		sample.Penalty = energyText(r.QUBO, weighted)
	}
	sample.Brief = r.brief(decoded)
	sample.Values = valuesOf(r.Conversion, decoded, mostValues)
	// A variable without a value breaks all that mention it, so it comes first, as their cause.
	slices.SortStableFunc(decoded.Broken, func(a, b flatzinc.Origin) int { return r.remoteness(a) - r.remoteness(b) })
	for _, origin := range decoded.Broken[:min(len(decoded.Broken), mostBroken)] {
		sample.Broken = append(sample.Broken, brokenItem(r.Model, decoded.Values, origin))
	}
	sample.MoreBroken = len(decoded.Broken) - len(sample.Broken)
	return sample
}

// brief writes the first values in a line that tells one sample from another. The objective has a column of its own.
func (r *review) brief(decoded pipeline.Decoded) string {
	outputs := slices.DeleteFunc(slices.Clone(r.outputs), func(o flatzinc.Output) bool {
		return o.Dims == nil && r.Model.Sense != flatzinc.Satisfy && o.Items[0].Var == r.Model.Objective.Var
	})
	return strings.NewReplacer("true", "1", "false", "0").Replace(strings.Join(runs.Values(outputs, decoded.Values, mostBrief), " "))
}

// remoteness orders broken items: variables with bits of their own, then constraints, then variables that follow from others.
func (r *review) remoteness(origin flatzinc.Origin) int {
	switch {
	case origin.Kind == flatzinc.OriginConstraint:
		return 1
	case r.Readings[origin.Index].Derived:
		return 2
	default:
		return 0
	}
}

func (r *review) standingOf(decoded pipeline.Decoded) view.Standing {
	best := r.evidence.Solved && r.Cost(decoded.Objective.Int) <= r.evidence.Cost
	switch {
	case !decoded.Feasible():
		return view.Standing{Tone: ui.Bad, Text: "breaks " + ui.Number(len(decoded.Broken))}
	case r.Model.Sense == flatzinc.Satisfy:
		return view.Standing{Tone: ui.OK, Text: "checked solution"}
	case best && r.evidence.Proof != "":
		return view.Standing{Tone: ui.OK, Text: "optimal solution"}
	case best && !r.judgement.Pending:
		return view.Standing{Tone: ui.OK, Text: "best solution known"}
	default:
		return view.Standing{Text: "checked solution"}
	}
}

func brokenItem(m *flatzinc.Model, values flatzinc.Assignment, origin flatzinc.Origin) view.Item {
	item := view.Item{Key: ui.OriginKey(origin), Note: fmt.Sprint("line ", m.SpanOf(origin).Line)}
	if origin.Kind == flatzinc.OriginConstraint {
		item.Text = shortened(m.FormatCall(flatzinc.ConstraintID(origin.Index)), mostCallText)
		return item
	}
	v, value := &m.Variables[origin.Index], values[origin.Index]
	item.Text = v.Label + " has no value"
	if value.Known {
		item.Text = fmt.Sprintf("%s = %s is outside its domain", v.Label, runs.ValueText(v.Type, value))
	}
	return item
}

// shortened cuts the middle out of a long text, since a call's last argument says the most.
func shortened(text string, most int) string {
	letters := []rune(text)
	if len(letters) <= most {
		return text
	}
	tail := most / 4
	return strings.TrimSpace(string(letters[:most-tail])) + " … " + strings.TrimSpace(string(letters[len(letters)-tail:]))
}

// leaderOf lays out the values and the bits that each frame of a run holds.
func leaderOf(c *pipeline.Conversion) view.Leader {
	leader := view.Leader{Bits: len(c.Bits), Shown: min(len(c.Bits), runs.FrameBits)}
	leader.Values = valuesOf(c, pipeline.Decoded{Values: make(flatzinc.Assignment, len(c.Model.Variables))}, runs.FrameValues)
	for i, bit := range c.Bits[:leader.Shown] {
		if i == 0 || bit.Register != c.Bits[i-1].Register {
			register := &c.Registers[bit.Register]
			leader.Registers = append(leader.Registers, view.Register{Name: register.Name, Helper: register.Role != penalty.RoleVariable})
		}
		last := &leader.Registers[len(leader.Registers)-1]
		last.Bits = append(last.Bits, view.Item{Key: ui.BitKey(qubo.Bit(i)), Text: bit.Name})
	}
	return leader
}
