package expr

import "quboscope/internal/checked"

// difference says that to − from ≤ most, as a sum's domain does.
type difference struct {
	from, to, sum ID
	most          int64
}

// refuteCycle looks, as Bellman and Ford do, for differences that add up to 0 < 0. Propagation
// finds those too, but only after as many rounds as the domains are wide.
func (p *Propagator) refuteCycle() {
	const mostWork = 20_000_000
	differences := p.differences()
	height := make([]int64, len(p.Domains))
	lowered := make([]*difference, len(p.Domains))
	for work, changed := 0, true; changed && work < mostWork && p.Failure == nil; work += len(differences) + len(height) {
		changed = false
		for k := range differences {
			d := &differences[k]
			if reach, fits := checked.TryAdd(height[d.from], d.most); fits && reach < height[d.to] {
				height[d.to], lowered[d.to], changed = reach, d, true
			}
		}
		if d := onCycle(lowered); d != nil {
			p.Failure = &Failure{Node: d.to, Cause: p.blame[d.sum], Cycle: true}
		}
	}
}

func (p *Propagator) differences() []difference {
	var differences []difference
	for id, n := range p.graph.Nodes {
		if n.Op != Sum || len(n.Args) != 2 || n.Args[0].Scale != 1 || n.Args[1].Scale != -1 {
			continue
		}
		x, y, span := n.Args[0].Node, n.Args[1].Node, hull(p.Domains[id])
		if span.Hi < infinity {
			differences = append(differences, difference{y, x, ID(id), span.Hi})
		}
		if span.Lo > -infinity {
			differences = append(differences, difference{x, y, ID(id), -span.Lo})
		}
	}
	return differences
}

// onCycle returns one of the differences that lowered each other in a circle, or nil.
func onCycle(lowered []*difference) *difference {
	walk := make([]int, len(lowered))
	for start := range lowered {
		at := ID(start)
		for lowered[at] != nil && walk[at] == 0 {
			walk[at], at = start+1, lowered[at].from
		}
		if walk[at] == start+1 {
			return lowered[at]
		}
	}
	return nil
}
