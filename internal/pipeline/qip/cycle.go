package qip

import (
	"quboscope/internal/pipeline/flatzinc"
	"quboscope/internal/pipeline/intset"
)

// causes remembers, for each bound that a row ±x ± y + … ≤ c moved last, the other bound in that row.
// Here x and y are its two widest variables, and the rest count as constants, at their bounds.
// As in Bellman and Ford's method, a cycle among them adds up to 0 < 0. That is how x < y, y < x is
// refuted over ranges that propagation, a step at a time, would never cross.
type causes []cause

type cause struct {
	known  bool
	by     int // a bound
	origin flatzinc.Origin
}

func boundOf(v Var, upper bool) int {
	if upper {
		return 2*int(v) + 1
	}
	return 2 * int(v)
}

func (c causes) forget(v Var, from, to intset.Set) {
	if from.Min() != to.Min() {
		c[boundOf(v, false)] = cause{}
	}
	if from.Max() != to.Max() {
		c[boundOf(v, true)] = cause{}
	}
}

// widest holds the two terms of a row whose variables have the widest ranges. A width of 0 means that there is no such term.
type widest struct {
	terms  [2]Term
	widths [2]uint64
}

func (w *widest) offer(t Term, bounds Interval) {
	switch width := uint64(bounds.Hi - bounds.Lo); {
	case width > w.widths[0]:
		w.terms, w.widths = [2]Term{t, w.terms[0]}, [2]uint64{width, w.widths[0]}
	case width > w.widths[1]:
		w.terms[1], w.widths[1] = t, width
	}
}

// note records why a row, sign · form ≤ 0, moved a bound of v.
func (c causes) note(v Var, open *widest, sign int64, origin flatzinc.Origin) {
	own, other := open.terms[0], open.terms[1]
	if own.Var != v {
		own, other = other, own
	}
	if open.widths[1] == 0 || own.Var != v || own.Coef != other.Coef && own.Coef != -other.Coef {
		return
	}
	c[boundOf(v, sign*own.Coef > 0)] = cause{true, boundOf(other.Var, sign*other.Coef < 0), origin}
}

func (s *propagator) refuteCycle() {
	walkOf := make([]int, len(s.causes))
	for start := range s.causes {
		at := start
		for s.causes[at].known && walkOf[at] == 0 {
			walkOf[at] = start + 1
			at = s.causes[at].by
		}
		if walkOf[at] == start+1 {
			s.guard.At(s.causes[at].origin)
			s.Contradict(s.emptied(&s.Variables[at/2]) + ", since it closes a circle of comparisons")
			return
		}
	}
}
