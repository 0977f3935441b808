package qip

import (
	"math/big"

	"quboscope/internal/checked"
	"quboscope/internal/pipeline/flatzinc"
)

// atMostZero narrows the variables of sign · form ≤ 0.
func (s *propagator) atMostZero(form Expr, sign int64) {
	least, unbounded := sign*form.Const, 0
	var open widest
	for _, t := range form.Terms {
		own, finite := s.least(t, sign)
		open.offer(t, s.bounds(t.Var))
		if !finite {
			unbounded++
		} else if least, finite = checked.TryAdd(least, own); !finite {
			return
		}
	}
	if open.widths[0] == 0 && least > 0 {
		s.refute(form)
	}
	for _, t := range form.Terms {
		own, finite := s.least(t, sign)
		if finite && (unbounded > 0 || s.Variables[t.Var].Domain.Fixed()) || unbounded > 1 {
			continue
		}
		if room, fits := checked.TryAdd(own, -least); fits {
			s.limit(t.Var, sign*t.Coef, room, &open, sign)
		}
	}
}

// least returns the least value of sign · t, or 0 and false when there is none in 64 bits.
func (s *propagator) least(t Term, sign int64) (int64, bool) {
	coef, own := sign*t.Coef, s.bounds(t.Var)
	if coef < 0 {
		coef, own = -coef, own.Neg()
	}
	if least, fits := checked.TryMul(coef, own.Lo); fits && own.Lo > -infinity {
		return least, true
	}
	return 0, false
}

// limit narrows v to coef · v ≤ room.
func (s *propagator) limit(v Var, coef, room int64, open *widest, sign int64) {
	most := checked.FloorDiv(room, max(coef, -coef))
	allowed := AtMost(most)
	if coef < 0 {
		allowed = allowed.Neg()
	}
	before := s.bounds(v)
	if before.Meet(allowed) == before || !s.narrow(v.Expr(), allowed.Set()) {
		return
	}
	if s.causes != nil && s.bounds(v) == before.Meet(allowed) {
		s.causes.note(v, open, sign, s.guard.Origin())
	}
}

// refute blames a broken row over fixed variables on the last of the model's own, if it has one.
func (s *propagator) refute(form Expr) {
	reason := cannotHold
	for _, t := range form.Terms {
		if variable := &s.Variables[t.Var]; variable.Source != flatzinc.NoVar {
			reason = s.emptied(variable)
		}
	}
	s.Contradict(reason)
}

// product narrows the variables of z = x · y.
func (s *propagator) product(z, x, y Expr) {
	if v, isVar := x.Var(); isVar && len(y.Terms) == 1 && y.Terms[0].Var == v {
		s.square(z, x)
		return
	}
	s.bound(z, s.Range(x).Times(s.Range(y)))
	s.bound(x, s.Range(z).dividedBy(s.Range(y)))
	s.bound(y, s.Range(z).dividedBy(s.Range(x)))
}

func (s *propagator) square(z, x Expr) {
	s.bound(z, s.Range(x).Square())
	squares := s.Range(z)
	if squares.Lo < 0 || squares.Hi == infinity {
		return
	}
	roots := Span(0, floorRoot(squares.Hi))
	if squares.Lo > 0 {
		roots.Lo = floorRoot(squares.Lo-1) + 1
	}
	switch own := s.Range(x); {
	case own.Lo > -roots.Lo:
		s.bound(x, roots)
	case own.Hi < roots.Lo:
		s.bound(x, roots.Neg())
	default:
		s.bound(x, Span(-roots.Hi, roots.Hi))
	}
}

func floorRoot(n int64) int64 { return new(big.Int).Sqrt(big.NewInt(n)).Int64() }
