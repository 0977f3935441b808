package compact

import (
	"slices"

	"quboscope/internal/pipeline/compact/expr"
	"quboscope/internal/pipeline/compact/simplify"
	"quboscope/internal/pipeline/intset"
)

// mostFitted is how many bits a constraint may have for a search through its coefficients.
const mostFitted = 4

// truthTable has bit r set if a constraint holds where its bits spell r.
type truthTable struct {
	bits  int
	holds uint16
}

// band is a sum of bits with the values at which a constraint holds. The zero value is none.
type band struct {
	coefs   []int64
	allowed intset.Set
}

// fitBand writes a nest of connectives over a few bits, such as "not all equal"
// or a parity, as one sum with small coefficients. It reports whether it did.
func (l *lowering) fitBand(c simplify.Constraint) bool {
	axes := l.bitsUnder(c.Node)
	if len(axes) < 3 {
		return false
	}
	rows := 1 << len(axes)
	columns := map[expr.ID][]int64{}
	for k, a := range axes {
		for row := range rows {
			columns[a.source] = append(columns[a.source], a.values[row>>k&1])
		}
	}
	table := truthTable{bits: len(axes)}
	for row, result := range l.Column(c.Node.Value(), rows, columns) {
		if c.Set.Contains(result) {
			table.holds |= 1 << row
		}
	}
	if _, searched := l.bands[table]; !searched {
		l.bands[table] = table.fit()
	}
	b := l.bands[table]
	if b.coefs == nil {
		return false
	}
	var total sum
	for k, a := range axes {
		total.add(b.coefs[k], over(l.ready(a).indicators[1], 0, 1))
	}
	v := total.value()
	l.remark(fitted, l.testFormula(c.Node, c.Set))
	l.within(v, b.allowed, l.linearFormula(v.form).in(b.allowed))
	return true
}

// bitsUnder returns the two-valued variables that decide a node with inner functions, or nil if there are others or many.
func (l *lowering) bitsUnder(id expr.ID) []*axis {
	const mostNodes = 32
	var axes []*axis
	curved := false
	for seen, next := []expr.ID{id}, 0; next < len(seen); next++ {
		n := &l.Nodes[seen[next]]
		if n.Op == expr.Unknown {
			axes = append(axes, l.axes[seen[next]])
		}
		if n.Op == expr.Unknown && (axes[len(axes)-1] == nil || n.Range.Size() != 2) || len(axes) > mostFitted || len(seen)+len(n.Args) > mostNodes {
			return nil
		}
		_, helped := l.values[seen[next]]
		curved = curved || n.Op != expr.Unknown && n.Op != expr.Sum && !helped && len(l.cuts[seen[next]].Members()) != 1
		for _, arg := range n.Args {
			if !arg.IsConst() && !slices.Contains(seen, arg.Node) {
				seen = append(seen, arg.Node)
			}
		}
	}
	if !curved {
		return nil
	}
	return axes
}

// fit tries each sum with coefficients in −2..2, and keeps the one that is cheapest to hold in range.
func (t truthTable) fit() band {
	const choices, leastCoef, widestSpan = 5, -2, 3
	var best band
	bestCost, sums := int64(0), 1
	for range t.bits {
		sums *= choices
	}
	for number := range sums {
		coefs, size := make([]int64, t.bits), int64(0)
		for k := range coefs {
			coefs[k], number = int64(number%choices)+leastCoef, number/choices
			size += max(coefs[k], -coefs[k])
		}
		allowed, forbidden := t.values(coefs)
		if allowed.Empty() || !allowed.Intersect(forbidden).Empty() {
			continue
		}
		span := allowed.Max() - allowed.Min()
		plain := span <= widestSpan && len(bridge(allowed, forbidden)) == 1
		if cost := size + 100*min(span/2, 1); (plain || strideOf(allowed) == 2) && (best.coefs == nil || cost <= bestCost) {
			if best, bestCost = (band{coefs, allowed}), cost; plain {
				best.allowed = bridge(allowed, forbidden)
			}
		}
	}
	return best
}

// values returns what a sum comes to where the constraint holds, and where it does not.
func (t truthTable) values(coefs []int64) (allowed, forbidden intset.Set) {
	var sums [2][]int64
	for row := range 1 << t.bits {
		var total int64
		for k, coef := range coefs {
			total += coef * int64(row>>k&1)
		}
		sums[t.holds>>row&1] = append(sums[t.holds>>row&1], total)
	}
	return intset.Of(sums[1]...), intset.Of(sums[0]...)
}
