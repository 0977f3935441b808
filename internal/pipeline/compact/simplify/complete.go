package simplify

import (
	"slices"

	"quboscope/internal/pipeline/compact/expr"
	"quboscope/internal/pipeline/intset"
)

// harm says in which directions a change of a node could break a constraint,
// worsen the objective or change an output.
type harm uint8

const (
	rising harm = 1 << iota
	falling
	either = rising | falling
)

// through returns the harm to v's node that a harm to v means.
func (h harm) through(scale int64) harm {
	if scale < 0 && (h == rising || h == falling) {
		return either - h
	}
	return h
}

// leaving says in which directions a value among some can leave a set.
func leaving(values, set intset.Set) harm {
	inside, outside := values.Intersect(set), values.Minus(set)
	var h harm
	if !inside.Empty() && !outside.Empty() && outside.Max() > inside.Min() {
		h |= rising
	}
	if !inside.Empty() && !outside.Empty() && outside.Min() < inside.Max() {
		h |= falling
	}
	return h
}

// completeImplications finds each hidden Boolean r that nothing keeps from being true but some implications
// r → C. Making it true whenever they allow loses no output and no optimum, so r is the conjunction of the Cs.
func (d *definer) completeImplications() {
	harms, held := d.harms(), map[expr.ID][]int{}
	var order []expr.ID
	for position, c := range d.Constraints {
		if d.Nodes[c.Node].Op != expr.Sum {
			continue
		}
		h := leaving(d.Nodes[c.Node].Range, c.Set)
		for _, term := range d.Nodes[c.Node].Args {
			if r := term.Node; d.available(r) && d.Nodes[r].Range.Equal(boolean) && h.through(term.Scale)&rising != 0 {
				if held[r] == nil {
					order = append(order, r)
				}
				held[r] = append(held[r], position)
			}
		}
	}
	for _, r := range order {
		hinted := slices.ContainsFunc(held[r], func(position int) bool { return d.hintedAt(d.Constraints[position], r) })
		if harms[r]&rising == 0 && (hinted || harms[r] == falling && d.inNoArray(r)) {
			d.complete(r, held[r])
		}
	}
}

func (d *definer) inNoArray(r expr.ID) bool {
	variable := d.Nodes[r].Unknown
	return d.nameless(variable) || d.guard.Model.Variables[d.Variables[variable].Var].Array == ""
}

// complete defines r by its implications, provided that they say nothing where r is false.
func (d *definer) complete(r expr.ID, implications []int) {
	var conditions []expr.Value
	for _, position := range implications {
		c := d.Constraints[position]
		d.guard.At(c.Origin)
		rest := slices.Clone(d.Nodes[c.Node].Args)
		at := slices.IndexFunc(rest, func(term expr.Value) bool { return term.Node == r })
		weight := rest[at].Scale
		without := d.Sum(slices.Delete(rest, at, at+1)...)
		if d.spent[position] || !d.Range(without).Within(c.Set) {
			return
		}
		conditions = append(conditions, d.In(without.Plus(weight), c.Set))
	}
	d.define(r, d.All(conditions...), Completed, implications...)
}

// harms leaves out what a constraint on a sum does to the unknowns that stand in that sum itself.
func (d *definer) harms() []harm {
	harms := make([]harm, len(d.Nodes))
	add := func(v expr.Value, h harm) {
		if !v.IsConst() {
			harms[v.Node] |= h.through(v.Scale)
		}
	}
	add(d.Objective, rising)
	for _, output := range d.guard.Model.Outputs {
		for _, item := range output.Items {
			if item.IsVar() {
				for _, v := range d.Parts(item.Var) {
					add(v.Value, either)
				}
			}
		}
	}
	for _, c := range d.Constraints {
		n := &d.Nodes[c.Node]
		h := leaving(n.Range, c.Set)
		if n.Op != expr.Sum {
			harms[c.Node] |= h
			continue
		}
		for _, term := range n.Args {
			if d.Nodes[term.Node].Op != expr.Unknown {
				add(term, h)
			}
		}
	}
	for id, n := range slices.Backward(d.Nodes) {
		for _, arg := range n.Args {
			add(arg, d.operandHarm(&n, harms[id]))
		}
	}
	return harms
}

func (d *definer) operandHarm(n *expr.Node, h harm) harm {
	switch {
	case h == 0 || n.Op == expr.Sum || n.Op == expr.Max || n.Op == expr.Min:
		return h
	case n.Op == expr.In && leaving(d.Range(n.Args[0]), n.Set) == falling:
		return h
	default:
		return either
	}
}
