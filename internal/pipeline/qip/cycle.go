package qip

import (
	"quboscope/internal/pipeline/flatzinc"
	"quboscope/internal/pipeline/intset"
)

// causes remembers, for each bound that a row ±x ± y ≤ c moved last, the other bound in that row.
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

// note records why sign · Σ open ≤ c moved a bound of v.
func (c causes) note(v Var, open []Term, sign int64, origin flatzinc.Origin) {
	if len(open) != 2 || open[0].Coef != open[1].Coef && open[0].Coef != -open[1].Coef {
		return
	}
	own, other := open[0], open[1]
	if own.Var != v {
		own, other = other, own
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
			s.Contradict("leaves no value for " + s.Variables[at/2].Name + ", since it closes a circle of comparisons")
			return
		}
	}
}
