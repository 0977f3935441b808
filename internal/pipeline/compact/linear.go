package compact

import (
	"slices"

	"quboscope/internal/checked"
	"quboscope/internal/pipeline/compact/expr"
	"quboscope/internal/pipeline/intset"
	"quboscope/internal/qubo"
)

// value is an integer as a linear form over bits.
type value struct {
	form qubo.Linear
	// sure holds the form's values wherever the penalties written so far are 0. Only it may justify leaving a penalty out.
	sure intset.Set
	// needed holds its values in solutions, which are all that helper bits must be able to reach.
	needed intset.Set
}

func constant(c int64) value { return value{qubo.Constant(c), intset.Of(c), intset.Of(c)} }

func over(form qubo.Linear, lo, hi int64) value {
	return value{form, intset.Interval(lo, hi), intset.Interval(lo, hi)}
}

// scaled returns scale · v + shift.
func (v value) scaled(scale, shift int64) value {
	view := expr.Value{Scale: scale, Shift: shift}
	return value{v.form.Times(scale).Shift(shift), view.Image(v.sure), view.Image(v.needed)}
}

// bounded narrows what is known of a value. Where nothing would be left there is no solution, and any form will do.
func (v value) bounded(sure, needed intset.Set) value {
	if narrower := v.sure.Intersect(sure); !narrower.Empty() {
		v.sure = narrower
	}
	if v.needed = v.needed.Intersect(needed).Intersect(v.sure); v.needed.Empty() {
		v.needed = v.sure
	}
	return v
}

// sum gathers multiples of values.
type sum struct {
	form         qubo.Total
	sure, needed intset.Range
}

func (s *sum) add(factor int64, v value) *sum {
	s.form.Add(factor, v.form)
	widen := func(r *intset.Range, by intset.Set) {
		a, b := checked.Mul(factor, by.Min()), checked.Mul(factor, by.Max())
		r.Lo, r.Hi = checked.Add(r.Lo, min(a, b)), checked.Add(r.Hi, max(a, b))
	}
	widen(&s.sure, v.sure)
	widen(&s.needed, v.needed)
	return s
}

func (s *sum) value() value {
	v := value{s.form.Linear(), intset.Set{s.sure}, intset.Set{s.needed}}
	// Terms may have cancelled.
	reach := intset.Interval(v.form.Range())
	return v.bounded(reach, reach)
}

func minus(a, b value) value { return new(sum).add(1, a).add(-1, b).value() }

// parts is a sum taken apart: one table for each axis, and the functions that no single axis decides.
type parts struct {
	constant int64
	axes     []*axis
	tables   map[*axis][]int64
	others   []expr.Value
}

func (l *lowering) partsOf(terms []expr.Value, constant int64) parts {
	p := parts{constant: constant, tables: map[*axis][]int64{}}
	add := func(a *axis, k int, entry int64) {
		if p.tables[a] == nil {
			p.axes, p.tables[a] = append(p.axes, l.ready(a)), make([]int64, a.size)
		}
		p.tables[a][k] = checked.Add(p.tables[a][k], entry)
	}
	for _, term := range terms {
		if row := l.rows[term.Node]; row != nil {
			add(row, slices.Index(row.members, term.Node.Value()), term.Scale)
		} else if a, entries := l.unary(term); a != nil {
			for k, entry := range entries {
				add(a, k, entry)
			}
		} else {
			p.others = append(p.others, term)
		}
	}
	return p
}

func (l *lowering) takeApart(v expr.Value) parts {
	return l.partsOf(l.Flatten(v, func(id expr.ID) bool { return len(l.cuts[id].Members()) == 1 }))
}

// linear returns a value as a linear form, adding the helper bits that this takes.
func (l *lowering) linear(v expr.Value) value {
	return l.assemble(l.takeApart(v)).bounded(l.Range(v), l.Solutions.Of(v))
}

// pieces returns the parts of a sum as values, its constant apart.
func (l *lowering) pieces(p parts) []value {
	var values []value
	for _, a := range p.axes {
		entries := intset.Of(p.tables[a]...)
		values = append(values, value{a.form(p.tables[a]), entries, entries})
	}
	for _, term := range p.others {
		values = append(values, l.unlisted(term.Node).scaled(term.Scale, 0))
	}
	return values
}

func (l *lowering) assemble(p parts) value {
	total := new(sum).add(1, constant(p.constant))
	for _, piece := range l.pieces(p) {
		total.add(1, piece)
	}
	return total.value()
}

// unlisted returns a node as a linear form without using its own one-hot bits, should it have any.
func (l *lowering) unlisted(id expr.ID) value {
	if _, known := l.values[id]; !known {
		l.at(id, func() { l.values[id] = l.function(id).bounded(l.Nodes[id].Range, l.Solutions.Domains[id]) })
	}
	return l.values[id]
}
