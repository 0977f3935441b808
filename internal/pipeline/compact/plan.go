package compact

import (
	"math/bits"

	"quboscope/internal/checked"
	"quboscope/internal/pipeline/compact/expr"
	"quboscope/internal/pipeline/encode"
	"quboscope/internal/pipeline/intset"
)

// use is a place where tables would spare helper bits.
type use struct {
	subject expr.ID // what the table would give
	spared  int64   // helper bits
	curved  bool    // it is more than a linear equation or inequality
	sparse  bool    // it rules out single values, so its table has few terms
	forced  bool    // there is no way but a table
}

// demand is what a node's uses make of a bit for each of its values.
type demand struct {
	spared         int64
	curved, forced bool
}

// width returns how many bits a binary number over a set takes.
func width(values intset.Set) int64 {
	return int64(bits.Len64(uint64(values.Max() - values.Min())))
}

// plan chooses the free variables' encodings, and which other nodes get a bit for each value.
func (l *lowering) plan(choice encode.Choice) {
	l.users = l.Users()
	uses := l.uses()
	l.chooseEncodings(choice, uses, l.Supports())
	l.findAxes()
	l.findRows()
	l.findCuts()
	if l.listFunctions(uses) {
		l.findCuts()
	}
}

// findAxes also counts the free variables' bits, before any is made.
func (l *lowering) findAxes() {
	l.axes = map[expr.ID]*axis{}
	var bits int64
	for k := range l.Nodes {
		id, n := expr.ID(k), &l.Nodes[k]
		if kind, free := l.kinds[id]; free {
			l.guard.At(n.Origin)
			count := encode.Count(kind, n.Range)
			if kind.Lists() || n.Range.Size() == 2 && count == 1 {
				l.axes[id] = l.newAxis(id, n.Range)
			}
			bits = checked.Add(bits, count)
			l.builder.Expect(bits)
		} else if l.users[id] > 0 && n.Op == expr.Choice {
			l.axes[id] = l.newAxis(id, n.Set)
		}
	}
}

func (l *lowering) uses() []use {
	var uses []use
	for _, c := range l.Constraints {
		values := l.Nodes[c.Node].Range
		inside := intset.Interval(values.Min(), values.Max()).Intersect(c.Set)
		if inside.Empty() {
			continue
		}
		gaps := int64(len(inside)) - 1
		spared := max(width(inside)-1, 0) + gaps*width(values)
		if n := &l.Nodes[c.Node]; n.Op == expr.Times {
			spared += width(l.Range(n.Args[0])) * width(l.Range(n.Args[1]))
		}
		sparse := values.Size()-inside.Size() <= 2
		uses = append(uses, use{subject: c.Node, spared: spared, curved: gaps > 0 || sparse && len(c.Set) > 1, sparse: sparse})
	}
	nested := l.nestedExtremes()
	for k := range l.Nodes {
		id, n := expr.ID(k), &l.Nodes[k]
		switch {
		case l.users[id] == 0 || nested[id] || n.Op == expr.Unknown || n.Op == expr.Sum || n.Op == expr.Times || n.Op == expr.Choice:
		case n.Op == expr.In:
			subject := n.Args[0].Node
			values := l.Nodes[subject].Range
			uses = append(uses, use{subject: subject, spared: int64(len(boundaries(values, n.Set))) * width(values), curved: true, sparse: n.Set.Fixed()})
		case n.Op == expr.Element:
			if !l.IsBit(n.Args[0]) {
				uses = append(uses, use{subject: n.Args[0].Node, curved: true, forced: true})
			}
		default:
			forced := n.Op == expr.Pow && (!n.Args[1].IsConst() || n.Args[1].Shift < 0)
			uses = append(uses, use{subject: id, spared: 2 * width(l.Range(n.Args[0])), curved: true, forced: forced})
		}
	}
	return uses
}

// findRows finds the sums of free Booleans that must be 1. Each acts as one one-hot variable.
func (l *lowering) findRows() {
	l.rows = map[expr.ID]*axis{}
constraints:
	for _, c := range l.Constraints {
		n := &l.Nodes[c.Node]
		if n.Op != expr.Sum || len(n.Args) <= 2 || len(n.Args) > mostFreeRows || !c.Set.Equal(intset.Of(1)) {
			continue
		}
		for _, term := range n.Args {
			if term.Scale != 1 || l.kinds[term.Node] != encode.Binary || !l.IsBit(term) || l.rows[term.Node] != nil {
				continue constraints
			}
		}
		row := &axis{source: c.Node, size: len(n.Args), members: n.Args}
		for _, term := range n.Args {
			l.rows[term.Node] = row
		}
	}
}

// findCuts gives each node the axes that decide it, falling back on whole rows of Booleans.
func (l *lowering) findCuts() {
	l.cuts = make([]expr.Cut[*axis], len(l.Nodes))
	byRows := make([]expr.Cut[*axis], len(l.Nodes))
	for k := range l.Nodes {
		id, n := expr.ID(k), &l.Nodes[k]
		switch {
		case l.rows[id] != nil:
			l.cuts[id], byRows[id] = expr.CutOf(l.axes[id]), expr.CutOf(l.rows[id])
		case l.axes[id] != nil:
			l.cuts[id], byRows[id] = expr.CutOf(l.axes[id]), expr.CutOf(l.axes[id])
		case n.Op == expr.Unknown:
			l.cuts[id], byRows[id] = expr.WideCut[*axis](), expr.WideCut[*axis]()
		default:
			if l.cuts[id], byRows[id] = expr.Joined(n, l.cuts), expr.Joined(n, byRows); l.cuts[id].Wide() {
				l.cuts[id] = byRows[id]
			}
		}
	}
}

// listFunctions gives a bit for each value to the functions of several variables that are tested often, such
// as the differences of a Golomb ruler, and to each index that no table reaches. It reports whether there were any.
func (l *lowering) listFunctions(uses []use) bool {
	demands := make([]demand, len(l.Nodes))
	for _, u := range uses {
		n := &l.Nodes[u.subject]
		switch {
		case !u.curved || !l.cuts[u.subject].Wide():
		case u.forced:
			demands[u.subject].forced = n.Op != expr.Pow
		case n.Op == expr.Sum && len(n.Args) == 2 && u.sparse:
			demands[n.Args[0].Node].spared += u.spared
			demands[n.Args[1].Node].spared += u.spared
		case u.sparse:
			demands[u.subject].spared += u.spared
		}
	}
	before := len(l.axes)
	for k, d := range demands {
		id, values := expr.ID(k), l.Solutions.Domains[k]
		worthwhile := l.Nodes[id].Op != expr.Unknown && values.Size() > 2 && values.Size() < d.spared && values.Size() <= 256
		if len(l.cuts[id].Members()) != 1 && (d.forced || worthwhile) {
			l.at(id, func() { l.axes[id] = l.newAxis(id, values) })
		}
	}
	return len(l.axes) > before
}
