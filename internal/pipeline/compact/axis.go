package compact

import (
	"slices"

	"quboscope/internal/checked"
	"quboscope/internal/pipeline/compact/expr"
	"quboscope/internal/pipeline/encode"
	"quboscope/internal/pipeline/intset"
	"quboscope/internal/qubo"
)

// axis is one side of a table: some cases, of which exactly one holds wherever the penalties are 0.
type axis struct {
	source  expr.ID
	size    int
	values  []int64      // the source's value in each case
	members []expr.Value // or, for a row of Booleans, the one that is true in each

	indicators []qubo.Linear // 1 in their case and 0 in the others; nil until there are bits
	// cover counts the indicators that are −1, as those of a broken domain wall are. It is empty if none can be.
	cover qubo.Layer
}

func (l *lowering) newAxis(id expr.ID, values intset.Set) *axis {
	l.guard.Listing(values.Size())
	return &axis{source: id, size: int(values.Size()), values: values.List()}
}

// adopt takes the indicators of an encoding that lists its values, or is a single bit.
func (a *axis) adopt(e encode.Encoding) {
	if !e.Kind.Lists() {
		e.Kind = encode.DomainWall
	}
	for k := range a.size {
		a.indicators = append(a.indicators, e.Indicator(k))
	}
	if e.Kind == encode.DomainWall {
		a.cover = e.Validity()
	}
}

// columns returns what the axis decides, case by case.
func (a *axis) columns() map[expr.ID][]int64 {
	if a.members == nil {
		return map[expr.ID][]int64{a.source: a.values}
	}
	columns := map[expr.ID][]int64{}
	for k, member := range a.members {
		columns[member.Node] = make([]int64, a.size)
		columns[member.Node][k] = 1
	}
	return columns
}

// where returns the form that is 1 in the cases that pass a test.
func (a *axis) where(pass func(k int) bool) qubo.Linear {
	var total qubo.Total
	for k, indicator := range a.indicators {
		if pass(k) {
			total.Add(1, indicator)
		}
	}
	return total.Linear()
}

func (a *axis) total() qubo.Linear { return a.where(func(int) bool { return true }) }

// formOver returns the form that gives each case its entry, and rest where no indicator is set.
func (a *axis) formOver(entries []int64, rest int64) qubo.Linear {
	var total qubo.Total
	total.Add(1, qubo.Constant(rest))
	for k, entry := range entries {
		total.Add(checked.Sub(entry, rest), a.indicators[k])
	}
	return total.Linear()
}

// form returns the form for some entries with the fewest terms, or failing that the smallest
// coefficients: then passing through an invalid string on the way to another value costs least.
func (a *axis) form(entries []int64) qubo.Linear {
	rest, count := commonest(entries)
	if count == 1 && a.size > 2 {
		rest = slices.Sorted(slices.Values(entries))[a.size/2]
	}
	return a.formOver(entries, rest)
}

// commonest returns the entry that occurs most often, the least among equals.
func commonest(entries []int64) (entry int64, count int) {
	sorted := slices.Sorted(slices.Values(entries))
	for start, end := 0, 0; start < len(sorted); start = end {
		for end < len(sorted) && sorted[end] == sorted[start] {
			end++
		}
		if end-start > count {
			entry, count = sorted[start], end-start
		}
	}
	return entry, count
}

// unary returns the one axis that decides a value, with the value in each case; or nil.
func (l *lowering) unary(v expr.Value) (*axis, []int64) {
	axes := l.cuts[v.Node].Members()
	if v.IsConst() || len(axes) != 1 {
		return nil, nil
	}
	return axes[0], l.Column(v, axes[0].size, axes[0].columns())
}

// binary returns a value in each pair of cases, row by row of the first axis.
func (l *lowering) binary(v expr.Value, first, second *axis) [][]int64 {
	side := func(a *axis) expr.Side {
		return expr.Side{Cases: a.size, Columns: a.columns(), Decides: func(id expr.ID) bool { return l.cuts[id] == expr.CutOf(a) }}
	}
	return slices.Collect(slices.Chunk(l.Grid(v, side(first), side(second)), second.size))
}

// Bounds on a table's rows: for any, and for one that we could do without.
const mostRows, mostFreeRows = 1 << 20, 1 << 12

// tabular reports whether a table over some axes is small enough to write out.
func tabular(axes []*axis) bool {
	cells := 1
	for _, a := range axes {
		cells *= a.size
	}
	for _, a := range axes {
		if cells*len(a.members) > mostRows {
			return false
		}
	}
	return len(axes) > 0 && cells <= mostRows
}
