package exact

import (
	"cmp"
	"maps"
	"slices"

	"quboscope/internal/qubo"
)

const (
	// maxWidth is the most neighbours that a bit may have when it is eliminated.
	maxWidth = 22
	// maxEntries bounds the tables of one component, all together.
	maxEntries = 1 << 25
)

// planEliminations tries two orders and returns those within reach. Taking the bit of fewest neighbours suits trees
// and sparse graphs; the bits' own order suits grids and chains of stages.
func planEliminations(m *qubo.Matrix, stop qubo.Stop) (plans []*elimination) {
	if m.Couplers() > maxWidth*m.Bits {
		return nil
	}
	graph := stop.NewGraph(m)
	if graph == nil {
		return nil
	}
	fewestNeighbours := func(_ qubo.Bit, neighbours int) int64 { return int64(neighbours) }
	inOrder := func(bit qubo.Bit, _ int) int64 { return int64(bit) }
	for _, priority := range []func(qubo.Bit, int) int64{fewestNeighbours, inOrder} {
		if buckets := eliminateBy(graph, stop, priority); buckets != nil {
			plans = append(plans, &elimination{graph, buckets})
		}
	}
	return plans
}

// eliminateBy takes out the bit of least priority and joins its neighbours, again and again. It gives up with nil.
func eliminateBy(graph *qubo.Graph, stop qubo.Stop, priority func(bit qubo.Bit, neighbours int) int64) (buckets []bucket) {
	neighbours, waiting := make([]map[qubo.Bit]bool, len(graph.Linear)), queue[qubo.Bit]{}
	for i := range neighbours {
		if stop.Now() {
			return nil
		}
		neighbours[i] = map[qubo.Bit]bool{}
		for _, edge := range graph.Neighbours(i) {
			neighbours[i][edge.To] = true
		}
		waiting.add(priority(qubo.Bit(i), len(neighbours[i])), qubo.Bit(i))
	}
	for entries := 0; len(buckets) < len(neighbours); {
		key, bit := waiting.take()
		if neighbours[bit] == nil || key != priority(bit, len(neighbours[bit])) {
			continue // a newer entry stands for this bit
		}
		scope := slices.Sorted(maps.Keys(neighbours[bit]))
		if len(scope) > maxWidth || entries+1<<len(scope) > maxEntries || stop.Now() {
			return nil
		}
		buckets, entries, neighbours[bit] = append(buckets, bucket{bit: bit, scope: scope}), entries+1<<len(scope), nil
		for _, a := range scope {
			for _, b := range scope {
				neighbours[a][b] = true
			}
			delete(neighbours[a], a)
			delete(neighbours[a], bit)
			waiting.add(priority(a, len(neighbours[a])), a)
		}
	}
	linkBuckets(buckets)
	return buckets
}

// linkBuckets sorts each scope by when its bits are eliminated, and makes each bucket a child of the first of them.
func linkBuckets(buckets []bucket) {
	position := make([]int, len(buckets))
	for k, b := range buckets {
		position[b.bit] = k
	}
	for k, b := range buckets {
		slices.SortFunc(b.scope, func(x, y qubo.Bit) int { return cmp.Compare(position[x], position[y]) })
		if len(b.scope) > 0 {
			parent := &buckets[position[b.scope[0]]]
			parent.children = append(parent.children, k)
		}
	}
}
