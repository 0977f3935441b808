package simplify

import (
	"quboscope/internal/checked"
	"quboscope/internal/fault"
	"quboscope/internal/pipeline/compact/expr"
	"quboscope/internal/pipeline/intset"
)

func (s *System) refuseUnbounded() {
	for _, derived := range []bool{false, true} {
		for _, v := range s.Variables {
			if v.Derived != derived || s.Solutions.Of(v.Value).Bounded() {
				continue
			}
			if s.guard.At(v.Origin); derived {
				s.guard.Refuse(fault.TooLarge, "can pass 64 bits; give it a domain, as in `var 0..100: %s`", v.Name)
			}
			s.guard.Refuse(fault.Unsupported, "has no bounds, and the constraints give it none; give it a domain, as in `var 0..100: %s`", v.Name)
		}
	}
}

// refuseOverflow makes sure that, in every solution, the derived variables can be worked out in 64 bits.
func (s *System) refuseOverflow() {
	roots := make([]expr.Value, len(s.Variables))
	for k, v := range s.Variables {
		s.guard.At(v.Origin)
		roots[k] = v.Value
		s.extremes(v.Value)
	}
	for id, needed := range s.Reach(roots) {
		if !needed {
			continue
		}
		s.guard.At(s.Nodes[id].Origin)
		var lo, hi int64
		for _, arg := range s.Nodes[id].Args {
			if least, most := s.extremes(arg); s.Nodes[id].Op == expr.Sum {
				lo, hi = checked.Add(lo, least), checked.Add(hi, most)
			}
		}
	}
}

// extremes returns the least and greatest that a value is in solutions. It panics as package checked does.
func (s *System) extremes(v expr.Value) (least, most int64) {
	if v.IsConst() {
		return v.Shift, v.Shift
	}
	// A bound that has overflowed stands at the very end of the range.
	values := s.Solutions.Domains[v.Node]
	if s.Nodes[v.Node].Op != expr.Unknown && max(values.Max(), -values.Min()) >= intset.Infinity-1 {
		panic(checked.ErrOverflow)
	}
	a, b := v.At(values.Min()), v.At(values.Max())
	return min(a, b), max(a, b)
}
