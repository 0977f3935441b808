package penalty

import (
	"slices"

	"quboscope/internal/checked"
	"quboscope/internal/qubo"
)

// Band is the form of a penalty with its slack taken out. The slack adds from 0 to Reach to Rest,
// in steps so small that the penalty can be 0 whenever Rest ≤ 0 ≤ Rest + Reach.
type Band struct {
	Rest  qubo.Linear
	Reach int64
	Slack *Register // nil if the penalty has none; its bits stand nowhere else
	step  int64     // what one unit of the slack adds to the form
}

// Bands returns the band of each penalty. One that has no form gets the zero value.
func (l *Layout) Bands() []Band {
	uses := l.penaltiesAtBit()
	for _, t := range l.Objective.Terms {
		uses[t.I]++
		uses[t.J]++
	}
	// A register that another follows must keep its own value, even if no second penalty holds its bits.
	for i := range l.Registers {
		if rule := l.Registers[i].Follows; rule != nil {
			for _, input := range rule.Inputs {
				for _, t := range input.Terms {
					uses[t.Bit]++
				}
			}
		}
	}
	bands := make([]Band, len(l.Penalties))
	for i := range bands {
		bands[i] = l.band(&l.Penalties[i], RoleSlack, uses)
	}
	return bands
}

// Fill gives the slack its best value, in place.
func (b *Band) Fill(x qubo.State) {
	if b.Slack == nil {
		return
	}
	units := checked.CeilDiv(min(max(-b.Rest.Value(x), 0), b.Reach), checked.Abs(b.step))
	if b.step > 0 {
		b.Slack.Write(x, b.Slack.Domain.Min()+units)
	} else {
		b.Slack.Write(x, b.Slack.Domain.Max()-units)
	}
}

// penaltiesAtBit counts the places where each bit stands in a penalty.
func (l *Layout) penaltiesAtBit() []int {
	uses := make([]int, len(l.Bits))
	for i := range l.Penalties {
		p := &l.Penalties[i]
		for _, t := range p.Form.Terms {
			uses[t.Bit]++
		}
		if p.Shape == ShapeTerms {
			for _, t := range p.Terms {
				uses[t.I]++
				uses[t.J]++
			}
		}
	}
	return uses
}

// band takes as slack the first register of some role whose bits have no other use.
func (l *Layout) band(p *Penalty, role Role, uses []int) Band {
	widestStep := int64(1)
	if p.Shape == ShapeTriangle {
		widestStep = 2
	}
	terms := p.Form.Terms
	for at, first := range terms {
		register := &l.Registers[l.Bits[first.Bit].Register]
		end := at + register.Count
		if register.Role != role || register.Kind.Lists() || first.Bit != register.First || end > len(terms) {
			continue
		}
		step := first.Coef / register.Value.Terms[0].Coef
		alone := slices.EqualFunc(terms[at:end], register.Value.Terms, func(t, unit qubo.Addend) bool {
			return t.Bit == unit.Bit && uses[t.Bit] == 1 && t.Coef == step*unit.Coef
		})
		if alone && checked.Abs(step) <= widestStep {
			reach := step * (register.Domain.Max() - register.Domain.Min())
			rest := qubo.Linear{Const: p.Form.Const + min(reach, 0), Terms: slices.Concat(terms[:at], terms[end:])}
			return Band{Rest: rest, Reach: checked.Abs(reach), Slack: register, step: step}
		}
	}
	return Band{Rest: p.Form}
}
