package enumerate

import (
	"cmp"
	"slices"

	"quboscope/internal/checked"
	"quboscope/internal/pipeline/penalty"
	"quboscope/internal/qubo"
)

// Open marks a bit of a partial state that has no value yet.
const Open = 2

// summand is a weighted layer, with a lower bound on it over the completions of a partial state.
type summand struct {
	*penalty.Penalty
	weight      int64
	nonnegative bool       // known to be so, which tightens the bound
	bits        []qubo.Bit // the weightiest first

	bound int64
	open  int // how many of its bits are
}

func newSummand(p *penalty.Penalty, weight int64, nonnegative bool) *summand {
	pull := map[qubo.Bit]int64{}
	if p.Shape == penalty.ShapeTerms {
		for _, t := range p.Terms {
			pull[t.I] += checked.Abs(t.Q)
			pull[t.J] += checked.Abs(t.Q)
		}
	} else {
		for _, t := range p.Form.Terms {
			pull[t.Bit] = checked.Abs(t.Coef)
		}
	}
	s := &summand{Penalty: p, weight: weight, nonnegative: nonnegative}
	for bit := range pull {
		s.bits = append(s.bits, bit)
	}
	slices.SortFunc(s.bits, func(a, b qubo.Bit) int { return cmp.Or(cmp.Compare(pull[b], pull[a]), cmp.Compare(a, b)) })
	return s
}

// update works out the bound, which is exact once no bit is open. Fields is scratch space, all 0.
func (s *summand) update(x qubo.State, fields []int64) {
	s.open = 0
	for _, bit := range s.bits {
		s.open += int(x[bit] / Open)
	}
	var least int64
	if s.Shape == penalty.ShapeTerms {
		least = s.leastOfTerms(x, fields)
	} else {
		least = s.leastOfForm(x)
	}
	if s.nonnegative {
		least = max(least, 0)
	}
	s.bound = checked.Mul(s.weight, least)
}

func (s *summand) leastOfForm(x qubo.State) int64 {
	lo, hi := s.Form.Const, s.Form.Const
	for _, t := range s.Form.Terms {
		switch x[t.Bit] {
		case Open:
			lo, hi = lo+min(t.Coef, 0), hi+max(t.Coef, 0)
		case 1:
			lo, hi = lo+t.Coef, hi+t.Coef
		}
	}
	return shaped(s.Shape, min(max(0, lo), hi))
}

func (s *summand) leastOfTerms(x qubo.State, fields []int64) int64 {
	least := s.Offset
	for _, t := range s.Terms {
		switch i, j := x[t.I], x[t.J]; {
		case i == 0 || j == 0:
		case i == 1 && j == 1:
			least += t.Q
		case i == 1:
			fields[t.J] += t.Q
		case j == 1 || t.I == t.J:
			fields[t.I] += t.Q
		default:
			fields[t.J] += min(t.Q, 0)
		}
	}
	for _, bit := range s.bits {
		least += min(fields[bit], 0)
		fields[bit] = 0
	}
	return least
}

// shaped returns the penalty for a value of its form.
func shaped(shape penalty.Shape, t int64) int64 {
	if shape == penalty.ShapeSquare {
		return checked.Mul(t, t)
	}
	return checked.Mul(t, t-1) / 2
}

// treatsAlike reports whether swapping two bits leaves the layer as it is.
func (s *summand) treatsAlike(a, b qubo.Bit) bool {
	return s.At(a, a) == s.At(b, b) && !slices.ContainsFunc(s.bits, func(other qubo.Bit) bool {
		return other != a && other != b && s.At(a, other) != s.At(b, other)
	})
}
