package compact

import (
	"maps"
	"slices"

	"quboscope/internal/pipeline/compact/expr"
	"quboscope/internal/pipeline/intset"
	"quboscope/internal/pipeline/penalty"
	"quboscope/internal/qubo"
)

// differences is the graph of the constraints x ≠ y between listed nodes.
type differences struct {
	edges      [][2]expr.ID
	constraint map[[2]expr.ID]int
	neighbours map[expr.ID][]expr.ID
	values     map[expr.ID]intset.Set
	lookUps    int
}

func ordered(x, y expr.ID) [2]expr.ID { return [2]expr.ID{min(x, y), max(x, y)} }

// permutations finds the sets of mutually different variables that are as many as their values. Each value is
// then taken exactly once, which is written in place of the disequalities; it returns the positions of those.
func (l *lowering) permutations() map[int]bool {
	const mostLookUps = 4_000_000
	graph := l.differences()
	covered, tried := map[int]bool{}, map[int]bool{}
	for _, edge := range graph.edges {
		seed := graph.constraint[edge]
		if tried[seed] || graph.lookUps > mostLookUps {
			continue
		}
		l.guard.At(l.Constraints[seed].Origin)
		clique, values := graph.grow(edge)
		inside := graph.constraintsAmong(clique)
		for _, position := range inside {
			tried[position] = true
		}
		switch count := int64(len(clique)); {
		case count > values.Size():
			l.Contradict(pigeonhole(l.printer, clique, values))
		case count == values.Size() && count > 2:
			l.eachValueOnce(clique, values)
			for _, position := range inside {
				if !covered[position] && l.Constraints[position].Origin != l.guard.Origin() {
					l.noteCovered(l.Constraints[position].Origin)
				}
				covered[position] = true
			}
		}
	}
	return covered
}

func (l *lowering) differences() *differences {
	graph := &differences{constraint: map[[2]expr.ID]int{}, neighbours: map[expr.ID][]expr.ID{}, values: map[expr.ID]intset.Set{}}
	listed := func(id expr.ID) bool {
		if _, known := graph.values[id]; !known {
			_, entries := l.unary(id.Value())
			graph.values[id] = intset.Of(entries...)
		}
		return !graph.values[id].Empty()
	}
	for position, c := range l.Constraints {
		n := &l.Nodes[c.Node]
		if n.Op != expr.Sum || len(n.Args) != 2 || n.Args[0].Scale != 1 || n.Args[1].Scale != -1 || c.Set.Contains(0) {
			continue
		}
		if x, y := n.Args[0].Node, n.Args[1].Node; n.Range.Minus(c.Set).Equal(intset.Of(0)) && listed(x) && listed(y) {
			graph.edges = append(graph.edges, ordered(x, y))
			graph.constraint[ordered(x, y)] = position
			graph.neighbours[x], graph.neighbours[y] = append(graph.neighbours[x], y), append(graph.neighbours[y], x)
		}
	}
	return graph
}

// grow widens an edge greedily to a clique. Nodes that share no value differ without a constraint.
func (d *differences) grow(edge [2]expr.ID) (clique []expr.ID, values intset.Set) {
	clique, values = edge[:], d.values[edge[0]].Union(d.values[edge[1]])
	fits := func(id expr.ID, strictly bool) bool {
		return !slices.ContainsFunc(clique, func(member expr.ID) bool {
			d.lookUps++
			_, constrained := d.constraint[ordered(id, member)]
			return !constrained && (strictly || !d.values[id].Intersect(d.values[member]).Empty())
		})
	}
	candidates := d.neighbours[edge[0]]
	for _, strictly := range []bool{true, false} {
		for _, id := range candidates {
			if fits(id, strictly) {
				clique, values = append(clique, id), values.Union(d.values[id])
			}
		}
		if int64(len(clique)) >= values.Size() {
			break
		}
		around := map[expr.ID]bool{}
		for _, member := range clique {
			for _, id := range d.neighbours[member] {
				around[id] = true
			}
		}
		candidates = slices.Sorted(maps.Keys(around))
	}
	slices.Sort(clique)
	return clique, values
}

func (d *differences) constraintsAmong(clique []expr.ID) []int {
	var positions []int
	for k, x := range clique {
		for _, y := range clique[:k] {
			if position, found := d.constraint[ordered(x, y)]; found {
				positions = append(positions, position)
			}
		}
	}
	return positions
}

func (l *lowering) eachValueOnce(clique []expr.ID, values intset.Set) {
	takers := map[int64]*qubo.Total{}
	for value := range values.Values() {
		takers[value] = &qubo.Total{}
	}
	for _, id := range clique {
		a, entries := l.unary(id.Value())
		for k, indicator := range l.ready(a).indicators {
			takers[entries[k]].Add(1, indicator)
		}
	}
	for value := range values.Values() {
		l.builder.Square(penalty.KindPermutation, takers[value].Linear().Shift(-1))
	}
	l.note(permutation, l.permutationFormula(clique, values))
}
