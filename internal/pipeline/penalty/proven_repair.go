package penalty

import (
	"cmp"
	"math"
	"slices"

	"quboscope/internal/checked"
	"quboscope/internal/qubo"
)

// noRepair is the cost where no repair is known.
const noRepair = math.MaxInt64

// repairer finds the flips that never raise any penalty once the slack is refilled, and what they cost at worst.
type repairer struct {
	*Layout
	// price[v][bit] is the most that the objective can rise when the bit is turned to v.
	price [2][]int64
	// harms[v][bit] is set if turning the bit to v can raise a penalty.
	harms [2][]bool
	// rise is scratch space for one layer, laid out as price, and all 0 between uses.
	rise [2][]int64
}

// repairCosts returns, for each penalty, the most that the objective must rise to lower it on any string that breaks it.
func (l *Layout) repairCosts() []int64 {
	r := repairer{Layout: l}
	for v := range 2 {
		r.price[v], r.harms[v], r.rise[v] = make([]int64, len(l.Bits)), make([]bool, len(l.Bits)), make([]int64, len(l.Bits))
	}
	addWorstRises(r.price, l.Objective.Terms)
	bands, uses := l.Bands(), l.penaltiesAtBit()
	for i := range l.Penalties {
		if p := &l.Penalties[i]; p.Shape == ShapeTerms {
			r.markTerms(p.Terms)
		} else {
			r.markBand(p, &bands[i])
		}
	}
	costs := make([]int64, len(l.Penalties))
	for i := range costs {
		if p := &l.Penalties[i]; p.Shape == ShapeTerms {
			costs[i] = r.repairTerms(p.Layer)
		} else {
			costs[i] = min(r.repairBand(p, &bands[i]), r.repairProduct(p, l.band(p, RoleProduct, uses)))
		}
	}
	return costs
}

// addWorstRises adds to rise[v][bit] the most that the terms can rise when the bit is turned to v.
func addWorstRises(rise [2][]int64, terms []qubo.Term) {
	for _, t := range terms {
		if t.I == t.J {
			rise[0][t.I] -= t.Q
			rise[1][t.I] += t.Q
			continue
		}
		for _, bit := range [2]qubo.Bit{t.I, t.J} {
			rise[0][bit] += max(-t.Q, 0)
			rise[1][bit] += max(t.Q, 0)
		}
	}
}

func (r *repairer) markTerms(terms []qubo.Term) {
	addWorstRises(r.rise, terms)
	for _, t := range terms {
		for v := range 2 {
			for _, bit := range [2]qubo.Bit{t.I, t.J} {
				r.harms[v][bit] = r.harms[v][bit] || r.rise[v][bit] > 0
				r.rise[v][bit] = 0
			}
		}
	}
}

// overshoot returns how far the rest of a form can lie below and above what its slack makes up for.
func overshoot(p *Penalty, band *Band) (below, above int64) {
	lo, hi := band.Rest.Range()
	if p.Shape == ShapeTriangle {
		hi--
	}
	return max(-lo-band.Reach, 0), max(hi, 0)
}

// raising returns the value of a bit at which its addend is the greater.
func raising(t qubo.Addend) int {
	if t.Coef > 0 {
		return 1
	}
	return 0
}

func (r *repairer) markBand(p *Penalty, band *Band) {
	below, above := overshoot(p, band)
	for _, t := range band.Rest.Terms {
		up := raising(t)
		r.harms[up][t.Bit] = r.harms[up][t.Bit] || above > 0
		r.harms[1-up][t.Bit] = r.harms[1-up][t.Bit] || below > 0
	}
}

// repairBand takes the cheapest harmless flips until, with all of them made, the row must hold.
// On a string that breaks the row one of them is still to make, and making it lowers the penalty.
func (r *repairer) repairBand(p *Penalty, band *Band) int64 {
	below, above := overshoot(p, band)
	type flip struct{ price, relief int64 }
	var flips []flip
	for _, t := range band.Rest.Terms {
		v := raising(t)
		if above > 0 {
			v = 1 - v
		}
		if !r.harms[v][t.Bit] {
			flips = append(flips, flip{max(r.price[v][t.Bit], 0), checked.Abs(t.Coef)})
		}
	}
	slices.SortFunc(flips, func(a, b flip) int { return cmp.Compare(a.price, b.price) })
	left, cost := max(below, above), int64(0)
	for k := 0; left > 0; k++ {
		if k == len(flips) {
			return noRepair
		}
		left, cost = left-flips[k].relief, flips[k].price
	}
	return cost
}

// repairProduct sets right a product bit that stands in no other penalty.
func (r *repairer) repairProduct(p *Penalty, band Band) int64 {
	if band.Slack == nil || band.Slack.Count > 1 {
		return noRepair
	}
	if below, above := overshoot(p, &band); below > 0 || above > 0 {
		return noRepair
	}
	return max(r.price[0][band.Slack.First], r.price[1][band.Slack.First], 0)
}

// cure returns the value to which a bit can be turned harmlessly, and the price of that.
func (r *repairer) cure(bit qubo.Bit) (value, price int64, found bool) {
	for v := range 2 {
		if !r.harms[v][bit] {
			return int64(v), max(r.price[v][bit], 0), true
		}
	}
	return 0, noRepair, false
}

// repairTerms writes the layer in the harmless flips still to make, z = 1 each, and the other bits.
// If the terms without a z are never positive, and those of two z are never negative, then on a string
// that breaks the layer some term with a z is positive, and making that flip lowers the layer.
func (r *repairer) repairTerms(layer qubo.Layer) int64 {
	var rewritten qubo.Quadratic
	literal := func(bit qubo.Bit) qubo.Linear {
		if value, _, found := r.cure(bit); found && value == 1 {
			return qubo.Linear{Const: 1, Terms: []qubo.Addend{{Bit: bit, Coef: -1}}}
		}
		return qubo.Single(bit)
	}
	if !slices.ContainsFunc(layer.Terms, r.curable) {
		return noRepair
	}
	rewritten.Offset = layer.Offset
	for _, t := range layer.Terms {
		rewritten.AddProduct(t.Q, literal(t.I), literal(t.J))
	}
	layer = rewritten.Layer()
	var cost int64
	for _, t := range layer.Terms {
		_, first, firstCurable := r.cure(t.I)
		_, second, secondCurable := r.cure(t.J)
		if t.Q < 0 && firstCurable && secondCurable {
			return noRepair
		}
		if t.Q > 0 {
			cost = max(cost, min(first, second))
		}
	}
	if layer.Offset > 0 {
		return noRepair
	}
	return cost
}

func (r *repairer) curable(t qubo.Term) bool {
	_, _, first := r.cure(t.I)
	_, _, second := r.cure(t.J)
	return first || second
}
