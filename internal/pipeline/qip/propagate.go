package qip

import (
	"slices"

	"quboscope/internal/pipeline/flatzinc"
	"quboscope/internal/pipeline/intset"
)

// The work that propagation may do, counted in terms visited: so much, and so much for each term of the program.
const (
	baseWork    = 1_000_000
	workPerTerm = 4
)

type tightening struct {
	origin flatzinc.Origin
	of     Var
}

// propagator narrows domains. Without watchers, it applies single rows.
type propagator struct {
	*Program
	watchers [][]int32 // by variable, its rows
	queue    []int32
	queued   []bool
	channels map[int32]Var // the variable that each one-hot value row belongs to
	causes   causes
	work     int // what is left of the budget
}

// Propagate makes the domains bounds consistent, within a budget of work. Where the budget runs out,
// the program is still equivalent to the model; its domains are only wider than need be.
func (p *Program) Propagate() { newPropagator(p).run() }

func (s *propagator) run() {
	for len(s.queue) > 0 && s.work > 0 && s.Contradiction == nil {
		position := s.queue[0]
		s.queue, s.queued[position] = s.queue[1:], false
		row := &s.Rows[position]
		s.guard.At(row.Origin)
		if v, found := s.channels[position]; found {
			s.channel(v)
		}
		s.revise(row)
		s.work -= rowSize + len(row.form.Terms)
	}
	if len(s.queue) == 0 || s.Contradiction != nil {
		return
	}
	s.refuteCycle()
	// Lowering takes the one-hot bits for the variable's own, so the two must agree whatever the budget.
	for v := range s.Variables {
		if oneHot := s.Variables[v].OneHot; oneHot != nil {
			s.guard.At(s.Rows[oneHot.ValueRow].Origin)
			s.channel(Var(v))
		}
	}
}

func newPropagator(p *Program) *propagator {
	s := &propagator{
		Program: p, watchers: make([][]int32, len(p.Variables)), causes: make(causes, 2*len(p.Variables)),
		channels: map[int32]Var{},
		queue:    make([]int32, len(p.Rows)), queued: make([]bool, len(p.Rows)), work: baseWork + workPerTerm*p.size,
	}
	for i := range p.Rows {
		s.queue[i], s.queued[i] = int32(i), true
		for v := range p.Rows[i].variables {
			s.watchers[v] = append(s.watchers[v], int32(i))
		}
	}
	for v := range p.Variables {
		oneHot := p.Variables[v].OneHot
		if oneHot == nil {
			continue
		}
		s.channels[int32(oneHot.ValueRow)] = Var(v)
		// The bit for the value 0 has no term in that row, but matters to the channel.
		if k, found := slices.BinarySearch(oneHot.Values, 0); found {
			bit := oneHot.First + Var(k)
			s.watchers[bit] = append(s.watchers[bit], int32(oneHot.ValueRow))
		}
	}
	return s
}

// Tighten narrows the domains by a row once, without adding it. Variables may still be unbounded.
func (p *Program) Tighten(row Row) {
	row.form = row.Left.Minus(row.Right).merged()
	(&propagator{Program: p}).revise(&row)
}

// TightenTo narrows a variable to a set, as a row would.
func (p *Program) TightenTo(x Expr, allowed intset.Set) { (&propagator{Program: p}).narrow(x, allowed) }

func (s *propagator) revise(row *Row) {
	switch row.Relation {
	case Product:
		s.product(row.Left, row.Right, row.Factor)
	case Equal:
		s.atMostZero(row.form, 1)
		s.atMostZero(row.form, -1)
	case LessEqual:
		s.atMostZero(row.form, 1)
	}
}

// bound narrows a variable to an interval.
func (s *propagator) bound(x Expr, allowed Interval) {
	if own := s.Range(x); own.Meet(allowed) != own {
		s.narrow(x, allowed.Set())
	}
}

// narrow narrows a variable to a set, and reports whether that changed it.
func (s *propagator) narrow(x Expr, allowed intset.Set) bool {
	from := s.Domain(x)
	if s.watchers == nil {
		s.Reserve(len(from))
	}
	s.work -= len(from)
	if s.Contradiction != nil || from.Within(allowed) || !s.Restrict(x, allowed) {
		return false
	}
	v, _ := x.Var()
	s.record(v, from)
	if s.watchers == nil {
		return true
	}
	s.causes.forget(v, from, s.Variables[v].Domain)
	for _, position := range s.watchers[v] {
		if !s.queued[position] {
			s.queue, s.queued[position] = append(s.queue, position), true
		}
	}
	s.work -= len(s.watchers[v])
	return true
}

// record keeps one entry for each item and variable, however many times the one narrows the other.
func (p *Program) record(v Var, from intset.Set) {
	key := tightening{p.guard.Origin(), v}
	at, found := p.tightenedAt[key]
	if !found {
		p.Reserve(variableSize)
		at = len(p.Tightened[key.origin])
		p.tightenedAt[key] = at
		p.Tightened[key.origin] = append(p.Tightened[key.origin], Narrowing{Var: v, From: from})
	}
	p.Tightened[key.origin][at].To = p.Variables[v].Domain
}

// channel makes a variable and its one-hot bits agree.
func (s *propagator) channel(v Var) {
	oneHot := s.Variables[v].OneHot
	var open []int64
	for k, value := range oneHot.Values {
		switch bit := s.bounds(oneHot.First + Var(k)); {
		case bit.Lo == 1:
			s.bound(v.Expr(), Span(value, value))
			fallthrough
		case bit.Hi == 1:
			open = append(open, value)
		}
	}
	s.narrow(v.Expr(), intset.Of(open...))
	domain := s.Variables[v].Domain
	for k, value := range oneHot.Values {
		if bit := (oneHot.First + Var(k)).Expr(); !domain.Contains(value) {
			s.bound(bit, Span(0, 0))
		} else if domain.Fixed() {
			s.bound(bit, Span(1, 1))
		}
	}
}
