package simplify

import (
	"slices"

	"quboscope/internal/pipeline/compact/expr"
	"quboscope/internal/pipeline/intset"
)

var (
	isTrue  = intset.Of(1)
	isZero  = intset.Of(0)
	nonzero = isZero.Complement()
	boolean = intset.Interval(0, 1)
)

// require adds the constraint that v is in a set, for the guard's current origin.
func (s *System) require(v expr.Value, set intset.Set) {
	s.requireLike(Constraint{result: none}, v, set)
}

// requireLike does so with the flags of another constraint.
func (s *System) requireLike(like Constraint, v expr.Value, set intset.Set) {
	if v.IsConst() {
		if !set.Contains(v.Shift) {
			s.contradictConstant()
		}
		return
	}
	c := like
	c.Node, c.Set = s.Test(v, set)
	c.Origin = s.guard.Origin()
	if !s.Nodes[c.Node].Range.Within(c.Set) && !s.splitClause(c) && !s.splitElement(c) && !s.equateBits(c) && !s.merge(c) {
		s.byNode[c.Node] = append(s.byNode[c.Node], len(s.Constraints))
		s.Constraints = append(s.Constraints, c)
	}
}

// requireDefined rules out the operands on which a function has no value. Propagation relies on that,
// so it is stated anew, and never as spare, whenever the operands change.
func (s *System) requireDefined(op expr.Op, args []expr.Value) {
	switch op {
	case expr.Div, expr.Mod:
		s.require(args[1], nonzero)
	case expr.Pow:
		s.require(s.Any(s.In(args[0], nonzero), s.In(args[1], expr.AtLeast(0))), isTrue)
	case expr.Element:
		s.require(args[0], intset.Interval(0, int64(len(args))-2))
	case expr.Choice:
		for _, literal := range args {
			s.require(literal, boolean)
		}
		s.require(s.Sum(args...), isTrue)
	default:
	}
}

// merge folds a constraint into an earlier one on the same node that implies it, or that shares a slack with it.
func (s *System) merge(c Constraint) bool {
	const mostCompared = 16
	earlier := s.byNode[c.Node]
	values := s.Nodes[c.Node].Range
	for _, position := range earlier[:min(len(earlier), mostCompared)] {
		other := &s.Constraints[position]
		common := other.Set.Intersect(c.Set)
		intervals := len(other.Set) == 1 && len(c.Set) == 1
		if common.Intersect(values).Empty() || !intervals && !other.Set.Intersect(values).Within(c.Set) {
			continue
		}
		if other.Spare && !c.Spare {
			other.Origin, c.Origin = c.Origin, other.Origin
		}
		other.Set, other.Spare, other.result = common, other.Spare && c.Spare, max(other.result, c.result)
		if other.Origin != c.Origin {
			s.Events = append(s.Events, Event{Kind: Merged, Origin: c.Origin, Other: other.Origin})
		}
		return true
	}
	return false
}

// splitClause spares a clause the bit of a nested connective: p ∨ (a ∨ b) is one clause, and p ∨ (a ∧ b) is two.
func (s *System) splitClause(c Constraint) bool {
	const longestClause = 64
	// A clause rules out one conjunction.
	excluded := s.Conjuncts(c.Node, c.Set.Complement())
	if len(excluded) > longestClause {
		return false
	}
	forbid := func(literals ...expr.Value) { s.requireLike(c, s.All(literals...), isZero) }
	for k, literal := range excluded {
		if s.Nodes[literal.Node].Op != expr.In {
			continue
		}
		others := slices.Delete(slices.Clone(excluded), k, k+1)
		if parts := s.Conjuncts(s.Test(literal, isTrue)); parts != nil && len(parts) <= longestClause {
			forbid(append(others, parts...)...)
			return true
		}
		if parts := s.Conjuncts(s.Test(literal, isZero)); parts != nil && len(others) == 1 && !s.nests(others[0]) {
			for _, part := range parts {
				forbid(others[0], part.Not())
			}
			return true
		}
	}
	return false
}

// nests reports whether a literal is itself a test of a sum of literals, which splitting would copy again and again.
func (s *System) nests(literal expr.Value) bool {
	return s.Conjuncts(s.Test(literal, isTrue)) != nil || s.Conjuncts(s.Test(literal, isZero)) != nil
}

// equateBits writes "these two bits differ", or "agree", as an equation, which can then be solved for one of them.
func (s *System) equateBits(c Constraint) bool {
	n := &s.Nodes[c.Node]
	if n.Op != expr.Sum || len(n.Args) != 2 || n.Range.Size() != 3 || !s.IsBit(n.Args[0]) || !s.IsBit(n.Args[1].Node.Value()) ||
		!n.Range.Minus(c.Set).Equal(intset.Of(n.Range.Min()+1)) {
		return false
	}
	s.requireLike(c, s.Minus(n.Args[0], n.Args[1]), intset.Of(max(-n.Args[1].Scale, 0)))
	return true
}

// splitElement turns "xs[i] is in a set" into one clause an index, which needs no product.
func (s *System) splitElement(c Constraint) bool {
	n := s.Nodes[c.Node]
	if n.Op != expr.Element || !slices.ContainsFunc(n.Args[1:], func(item expr.Value) bool { return !item.IsConst() }) {
		return false
	}
	for k, item := range n.Args[1:] {
		s.requireLike(c, s.All(s.In(n.Args[0], intset.Of(int64(k))), s.In(item, c.Set).Not()), isZero)
	}
	return true
}
