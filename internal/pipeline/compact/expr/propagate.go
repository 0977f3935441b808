package expr

import (
	"quboscope/internal/checked"
	"quboscope/internal/pipeline/flatzinc"
	"quboscope/internal/pipeline/intset"
)

// Propagator narrows the domains of a graph's nodes without losing a solution.
type Propagator struct {
	Domains []intset.Set
	// Failure is set once a domain is emptied. Domains keeps that node's last values.
	Failure *Failure
	// Exhausted is set once the work has passed its budget.
	Exhausted bool
	// OnNarrow, if set, hears of each narrowing of an unknown.
	OnNarrow func(id ID, from, to intset.Set, cause flatzinc.Origin)

	graph   *Graph
	parents [][]ID
	blame   []flatzinc.Origin // the constraint that last narrowed each node from above
	queue   []ID
	queued  []bool
	work    int
}

// Failure says which constraint left a node no value.
type Failure struct {
	Node  ID
	Cause flatzinc.Origin
	Cycle bool // the constraint closes a circle of differences
}

// Propagator starts from the nodes' ranges. The graph must not grow while it is in use.
func (g *Graph) Propagator() *Propagator {
	count := len(g.Nodes)
	p := &Propagator{
		graph: g, Domains: make([]intset.Set, count), parents: make([][]ID, count),
		blame: make([]flatzinc.Origin, count), queued: make([]bool, count),
	}
	for id := range g.Nodes {
		p.Domains[id], p.blame[id] = g.Nodes[id].Range, g.Nodes[id].Origin
		for _, arg := range g.Nodes[id].Args {
			if !arg.IsConst() {
				p.parents[arg.Node] = append(p.parents[arg.Node], ID(id))
			}
		}
	}
	return p
}

// Run propagates to a fixed point, or until the work passes a budget in proportion to the graph:
// bounds that chase each other round a cycle would otherwise take as many steps as the domains are wide.
func (p *Propagator) Run() {
	const leastBudget = 400_000
	if p.Exhausted {
		return
	}
	budget := p.work + leastBudget + p.graph.size
	for len(p.queue) > 0 && p.Failure == nil && p.work < budget {
		id := p.queue[0]
		p.queue, p.queued[id] = p.queue[1:], false
		p.graph.guard.At(p.graph.Nodes[id].Origin)
		_ = p.revise(id) // a revision that overflows is one that we do without
	}
	if p.Exhausted = len(p.queue) > 0 && p.Failure == nil; p.Exhausted {
		p.refuteCycle()
	}
}

// Narrow keeps a node within a set.
func (p *Propagator) Narrow(id ID, set intset.Set, cause flatzinc.Origin) {
	if p.keep(id, set, cause) {
		p.blame[id] = cause
		p.enqueue(id)
	}
}

func (p *Propagator) keep(id ID, set intset.Set, cause flatzinc.Origin) (narrowed bool) {
	from := p.Domains[id]
	if p.work += len(from); p.Failure != nil || from.Within(set) {
		return false
	}
	to := from.Intersect(set)
	if to.Empty() {
		p.Failure = &Failure{Node: id, Cause: cause}
		return false
	}
	if p.Domains[id] = to; p.OnNarrow != nil && p.graph.Nodes[id].Op == Unknown {
		p.OnNarrow(id, from, to, cause)
	}
	for _, parent := range p.parents[id] {
		p.enqueue(parent)
	}
	return true
}

func (p *Propagator) enqueue(id ID) {
	if p.work++; !p.queued[id] && p.graph.Nodes[id].Op != Unknown {
		p.queue, p.queued[id] = append(p.queue, id), true
	}
}

// Of returns the values that v may still take.
func (p *Propagator) Of(v Value) intset.Set {
	if v.IsConst() {
		return intset.Interval(v.Shift, v.Shift)
	}
	return v.Image(p.Domains[v.Node])
}

// revise narrows a node by its operands, then its operands by the node.
func (p *Propagator) revise(id ID) (overflow error) {
	defer checked.Catch(&overflow)
	n := &p.graph.Nodes[id]
	p.work += len(n.Args)
	if p.keep(id, n.image(p.Of), p.blame[id]); p.Failure != nil {
		return nil
	}
	r := revision{p, n, p.Domains[id], p.blame[id]}
	switch n.Op {
	case Sum:
		r.sum()
	case In:
		r.in()
	case Element:
		r.element()
	case Choice:
		r.choice()
	default:
		r.arithmetic()
	}
	return nil
}
