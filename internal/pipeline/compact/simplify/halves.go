package simplify

import (
	"slices"

	"quboscope/internal/checked"
	"quboscope/internal/pipeline/compact/expr"
)

// shareHalves regroups a − b ≠ c − d, which MiniZinc flattens to one long sum, as a disequality of two
// differences. Where many constraints share those, a bit for each of their values spares all slack.
// It reports whether it made new nodes.
func (s *System) shareHalves() bool {
	nodes := len(s.Nodes)
	const leastShared = 3
	splits := map[int][][2]expr.Value{}
	shared := map[expr.ID]int{}
	for position, c := range s.Constraints {
		if len(c.Set) != 2 || !c.Set.Complement().Fixed() {
			continue
		}
		s.guard.At(c.Origin)
		splits[position] = s.halvings(c.Node)
		for _, halves := range splits[position] {
			shared[halves[0].Node]++
			shared[halves[1].Node]++
		}
	}
	// Ties go to narrow halves, which take fewer bits.
	rank := func(halves [2]expr.Value) []int64 {
		a, b := halves[0], halves[1]
		return []int64{int64(min(shared[a.Node], shared[b.Node])), -min(s.Range(a).Size(), MostHoled) - min(s.Range(b).Size(), MostHoled)}
	}
	for position := range s.Constraints {
		if len(splits[position]) == 0 {
			continue
		}
		c := &s.Constraints[position]
		best := slices.MaxFunc(splits[position], func(a, b [2]expr.Value) int { return slices.Compare(rank(a), rank(b)) })
		if s.guard.At(c.Origin); rank(best)[0] >= leastShared {
			whole := s.Sum(best[:]...)
			c.Node, c.Set = whole.Node, whole.Preimage(c.Set)
		}
	}
	return len(s.Nodes) > nodes
}

// halvings lists the ways to part a sum of three or four units into a difference and the rest.
func (s *System) halvings(id expr.ID) [][2]expr.Value {
	const mostUnits = 4
	if n := &s.Nodes[id]; n.Op != expr.Sum || len(n.Args) < 3 || len(n.Args) > mostUnits {
		return nil
	}
	var units []expr.Value
	for _, term := range s.Nodes[id].Args {
		count := checked.Abs(term.Scale)
		if count > mostUnits || s.Nodes[term.Node].Op != expr.Unknown || s.IsBit(term.Node.Value()) {
			return nil
		}
		units = append(units, slices.Repeat([]expr.Value{{Node: term.Node, Scale: term.Scale / count}}, int(count))...)
	}
	if len(units) > mostUnits {
		return nil
	}
	var halvings [][2]expr.Value
	for _, plus := range units {
		for _, minus := range units {
			if plus.Scale < 0 || minus.Scale > 0 {
				continue
			}
			rest := s.Sum(append(slices.Clone(units), plus.Times(-1), minus.Times(-1))...)
			difference := s.Sum(plus, minus)
			if !slices.Contains(halvings, [2]expr.Value{difference, rest}) && !slices.Contains(halvings, [2]expr.Value{rest, difference}) {
				halvings = append(halvings, [2]expr.Value{difference, rest})
			}
		}
	}
	return halvings
}
