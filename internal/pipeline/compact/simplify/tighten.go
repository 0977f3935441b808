package simplify

import (
	"slices"

	"quboscope/internal/pipeline/compact/expr"
	"quboscope/internal/pipeline/intset"
)

// tightenClauses turns "at least one", where other clauses rule out each pair, into "exactly one", which needs no slack.
func (s *System) tightenClauses() {
	const shortest, longest = 3, 256
	clauses := make([][]expr.Value, len(s.Constraints)) // each as the conjunction that it excludes
	pairs := map[[2]expr.Value]int{}
	for position, c := range s.Constraints {
		if clauses[position] = s.Conjuncts(c.Node, c.Set.Complement()); len(clauses[position]) == 2 {
			pairs[[2]expr.Value(clauses[position])] = position
		}
	}
	covered := map[int]bool{}
	for position, excluded := range clauses {
		c := &s.Constraints[position]
		if len(excluded) < shortest || len(excluded) > longest ||
			slices.ContainsFunc(s.Nodes[c.Node].Args, func(term expr.Value) bool { return term.Scale != 1 && term.Scale != -1 }) {
			continue
		}
		among := pairsAmong(excluded, pairs)
		if among == nil {
			continue
		}
		if values := s.Nodes[c.Node].Range; c.Set.Contains(values.Max()) {
			c.Set = intset.Of(values.Min() + 1)
		} else {
			c.Set = intset.Of(values.Max() - 1)
		}
		for _, other := range among {
			if origin := s.Constraints[other].Origin; !covered[other] && origin != c.Origin {
				s.Events = append(s.Events, Event{Kind: Merged, Origin: origin, Other: c.Origin})
			}
			covered[other] = true
		}
	}
	kept := s.Constraints[:0]
	for position, c := range s.Constraints {
		if !covered[position] {
			kept = append(kept, c)
		}
	}
	s.Constraints = kept
}

// pairsAmong returns the clauses that keep any two of some literals from both being false, or nil if one is missing.
func pairsAmong(literals []expr.Value, pairs map[[2]expr.Value]int) []int {
	var among []int
	for k, second := range literals {
		for _, first := range literals[:k] {
			position, found := pairs[[2]expr.Value{first.Not(), second.Not()}]
			if !found {
				return nil
			}
			among = append(among, position)
		}
	}
	return among
}
