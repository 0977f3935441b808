package simplify

import (
	"slices"

	"quboscope/internal/pipeline/compact/expr"
)

// link says that an unknown has a value exactly when a literal is 1.
type link struct {
	literal    expr.Value
	constraint int
}

// deriveChannels finds each unknown whose every value is tied to a test of something else, as in
// f[i] = j ↔ g[j] = i. Those tests serve as its one-hot bits.
func (d *definer) deriveChannels() {
	links := map[expr.ID]map[int64]link{}
	for position, c := range d.Constraints {
		a, b, ok := d.equivalence(c)
		if !ok {
			continue
		}
		for _, pair := range [][2]expr.Value{{a, b}, {a.Not(), b.Not()}, {b, a}, {b.Not(), a.Not()}} {
			id, set := d.Test(pair[0], isTrue)
			if set = d.Nodes[id].Range.Intersect(set); set.Fixed() && d.available(id) {
				if links[id] == nil {
					links[id] = map[int64]link{}
				}
				links[id][set.Min()] = link{pair[1], position}
			}
		}
	}
	for id := range slices.Backward(d.Nodes) {
		if byValue := links[expr.ID(id)]; len(byValue) > 2 && int64(len(byValue)) == d.Nodes[id].Range.Size() {
			d.channel(expr.ID(id), byValue)
		}
	}
}

// equivalence returns the two literals that a constraint holds equal, if that is what it does.
func (d *definer) equivalence(c Constraint) (a, b expr.Value, ok bool) {
	n := &d.Nodes[c.Node]
	if n.Op != expr.Sum || len(n.Args) != 2 || !c.Set.Fixed() {
		return a, b, false
	}
	a, b = n.Args[0], n.Args[1].Times(-1).Plus(c.Set.Min())
	return a, b, d.IsBit(a) && d.IsBit(b)
}

func (d *definer) channel(id expr.ID, links map[int64]link) {
	values := d.Nodes[id].Range.List()
	literals, constraints := make([]expr.Value, len(values)), make([]int, len(values))
	for k, value := range values {
		if literals[k], constraints[k] = links[value].literal, links[value].constraint; d.spent[constraints[k]] {
			return
		}
	}
	d.guard.At(d.Constraints[constraints[0]].Origin)
	// Rebuilding the choice adds the constraint that exactly one of its literals is 1.
	d.define(id, d.Choice(values, literals), Channelled, constraints...)
}
