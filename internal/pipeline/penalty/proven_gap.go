package penalty

import (
	"quboscope/internal/checked"
	"quboscope/internal/qubo"
)

// gap is how far any string's objective can lie below the optimum.
type gap struct {
	width   int64
	ceiling string // the clause that says what bounds the optimum
}

func (l *Layout) objectiveGap() gap {
	floor := l.ObjectiveLayerFloor()
	if l.ObjectiveCeiling <= floor {
		return gap{}
	}
	if found, ok := l.quickSolution(); ok && found < l.ObjectiveCeiling {
		return gap{checked.Sub(found, floor), "The optimum is no worse than a solution that a greedy search found"}
	}
	return gap{checked.Sub(l.ObjectiveCeiling, floor), "The optimum is no worse than the objective's worst value"}
}

// ObjectiveLayerFloor bounds the objective layer from below on all strings, valid or not.
func (l *Layout) ObjectiveLayerFloor() int64 {
	linear := make([]int64, len(l.Bits))
	for _, t := range l.Objective.Terms {
		if t.I == t.J {
			linear[t.I] = t.Q
		}
	}
	// A negative q·x·y is at least a·x + (q − a)·y for q ≤ a ≤ 0; it is charged first to a bit that can bear it.
	for _, t := range l.Objective.Terms {
		if t.I != t.J && t.Q < 0 {
			share := max(t.Q, -max(linear[t.I], 0))
			linear[t.I] += share
			linear[t.J] += t.Q - share
		}
	}
	floor := l.Objective.Offset
	for _, q := range linear {
		floor += min(q, 0)
	}
	return floor
}

// descentWork bounds the terms that the greedy search reads, which keeps it to a few milliseconds.
const descentWork = 4_000_000

// descent changes one register at a time while that lowers the penalties or, failing that, the objective.
type descent struct {
	*Layout
	x         qubo.State
	trials    int // left
	penalty   float64
	objective int64
}

// quickSolution returns the objective of a string of penalty 0, if a descent from either end of the domains finds one.
func (l *Layout) quickSolution() (objective int64, found bool) {
	starts := []func(*Register) int64{
		func(r *Register) int64 { return r.Domain.Min() },
		func(r *Register) int64 { return r.Domain.Max() },
	}
	trials := descentWork / len(starts) / l.readingCost()
	for _, start := range starts {
		d := descent{Layout: l, x: make(qubo.State, len(l.Bits)), trials: trials}
		for i := range l.Registers {
			l.Registers[i].Write(d.x, start(&l.Registers[i]))
		}
		d.penalty, d.objective = d.measure()
		for improved := true; improved; {
			improved = d.pass()
		}
		if d.penalty == 0 && (!found || d.objective < objective) {
			objective, found = d.objective, true
		}
	}
	return objective, found
}

func (l *Layout) readingCost() int {
	cost := 1 + 4*len(l.Bits) + len(l.Objective.Terms)
	for i := range l.Penalties {
		if p := &l.Penalties[i]; p.Shape == ShapeTerms {
			cost += len(p.Terms)
		} else {
			cost += 2 * len(p.Form.Terms)
		}
	}
	return cost
}

func (d *descent) measure() (penalty float64, objective int64) {
	d.Settle(d.x)
	for i := range d.Penalties {
		penalty += float64(d.Penalties[i].Value(d.x))
	}
	return penalty, d.Objective.Energy(d.x)
}

func (d *descent) pass() (improved bool) {
	for i := 0; i < len(d.Registers) && d.trials > 0; i++ {
		register := &d.Registers[i]
		if register.Follows != nil {
			continue
		}
		best, _ := register.Read(d.x)
		for _, value := range register.neighbours(best) {
			if d.trials--; d.trials < 0 {
				break
			}
			register.Write(d.x, value)
			if penalty, objective := d.measure(); penalty < d.penalty || penalty == d.penalty && objective < d.objective {
				best, d.penalty, d.objective, improved = value, penalty, objective, true
			}
		}
		register.Write(d.x, best)
	}
	return improved
}

// neighbours returns every value of a register that lists them, and otherwise those a power of two away.
func (r *Register) neighbours(value int64) []int64 {
	if r.Kind.Lists() {
		return r.Values
	}
	var values []int64
	for step := int64(1); step > 0; step <<= 1 {
		if step <= value-r.Domain.Min() {
			values = append(values, value-step)
		}
		if step <= r.Domain.Max()-value {
			values = append(values, value+step)
		}
	}
	return values
}
