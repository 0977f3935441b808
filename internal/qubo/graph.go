package qubo

// Edge leads from a bit to one that it is coupled with.
type Edge struct {
	To Bit
	Q  int64
}

// Graph is a matrix as lists of neighbours, which is how a sampler reads it.
type Graph struct {
	// Linear is the diagonal.
	Linear []int64
	// Cuts divides the bits for [Stop.Spans].
	Cuts  []int
	start []int
	edges []Edge
}

// NewGraph lists the neighbours of each bit, in rising order.
func NewGraph(m *Matrix) *Graph { return Stop(nil).NewGraph(m) }

// NewGraph is [NewGraph], but returns nil if it was stopped.
func (stop Stop) NewGraph(m *Matrix) *Graph {
	g := &Graph{Linear: make([]int64, m.Bits), start: make([]int, m.Bits+2)}
	if !stop.Pass(m.Terms, g.count) {
		return nil
	}
	for i := range m.Bits {
		g.start[i+2] += g.start[i+1]
	}
	if g.edges = Allocate[Edge](stop, g.start[m.Bits+1]); g.edges == nil || !stop.Pass(m.Terms, g.add) {
		return nil
	}
	g.Cuts = Cuts(m.Bits, func(bit int) int { return g.start[bit] })
	return g
}

func (g *Graph) count(terms []Term) {
	for _, t := range terms {
		if t.I != t.J {
			g.start[t.I+2]++
			g.start[t.J+2]++
		}
	}
}

// add moves the start of the next bit's edges along as it fills in those of a bit.
func (g *Graph) add(terms []Term) {
	next := g.start[1:]
	for _, t := range terms {
		if t.I == t.J {
			g.Linear[t.I] = t.Q
			continue
		}
		g.edges[next[t.I]], g.edges[next[t.J]] = Edge{t.J, t.Q}, Edge{t.I, t.Q}
		next[t.I]++
		next[t.J]++
	}
}

// Neighbours returns the edges of a bit.
func (g *Graph) Neighbours(bit int) []Edge { return g.edges[g.start[bit]:g.start[bit+1]] }

// Walker is a state that knows its energy and what each flip would cost.
type Walker struct {
	State  State
	Energy int64
	// Fields holds, for each bit, the energy with that bit set minus the energy with it clear.
	Fields []int64
	graph  *Graph
}

// NewWalker starts at a copy of a state, or at all zeros for nil. The graph must be that of the matrix.
func NewWalker(m *Matrix, g *Graph, start State) *Walker {
	w := &Walker{State: make(State, m.Bits), Energy: m.Offset, Fields: append([]int64(nil), g.Linear...), graph: g}
	for bit, value := range start {
		if value == 1 {
			w.Flip(bit)
		}
	}
	return w
}

// Rise returns what flipping a bit would add to the energy.
func (w *Walker) Rise(bit int) int64 { return w.Fields[bit] * (1 - 2*int64(w.State[bit])) }

// Flip flips a bit.
func (w *Walker) Flip(bit int) {
	sign, fields := 1-2*int64(w.State[bit]), w.Fields
	w.Energy += sign * fields[bit]
	w.State[bit] ^= 1
	for _, e := range w.graph.Neighbours(bit) {
		fields[e.To] += sign * e.Q
	}
}
