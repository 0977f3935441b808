package compact

import (
	"fmt"
	"slices"

	"quboscope/internal/checked"
	"quboscope/internal/pipeline/compact/expr"
	"quboscope/internal/pipeline/intset"
	"quboscope/internal/qubo"
)

// digit is a multiple of a form that is 0 or 1.
type digit struct {
	weight int64
	form   qubo.Linear
}

// digits writes a value as a constant plus few digits, copying it into a binary number if that has fewer.
func (l *lowering) digits(v value, partners int) (constant int64, digits []digit) {
	if lo := v.sure.Min(); lo+1 == v.sure.Max() && len(v.form.Terms) > 1 {
		return lo, []digit{{1, v.form.Shift(-lo)}}
	}
	if size := int(width(v.needed)); len(v.form.Terms)*partners > size*partners+size {
		copied := l.auxiliary("copy", intset.Interval(v.needed.Min(), v.needed.Max()), follows(v.form, identity))
		l.holdAtZero(v.form.Plus(-1, copied.form))
		v = copied
	}
	for _, t := range v.form.Terms {
		digits = append(digits, digit{t.Coef, qubo.Single(t.Bit)})
	}
	return v.form.Const, digits
}

// product multiplies digit by digit, with a shared bit for each pair.
func (l *lowering) product(a, b value) value {
	if a.sure.Fixed() {
		a, b = b, a
	}
	if b.sure.Fixed() {
		if b.sure.Min() == 0 {
			return constant(0)
		}
		return a.scaled(b.sure.Min(), 0)
	}
	aConstant, aDigits := l.digits(a, int(width(b.needed)))
	bConstant, bDigits := aConstant, aDigits
	if !same(a.form, b.form) {
		bConstant, bDigits = l.digits(b, len(aDigits))
	}
	var total qubo.Total
	total.Add(aConstant, qubo.Constant(bConstant))
	for _, y := range bDigits {
		total.Add(checked.Mul(aConstant, y.weight), y.form)
	}
	for _, x := range aDigits {
		total.Add(checked.Mul(bConstant, x.weight), x.form)
		for _, y := range bDigits {
			total.Add(checked.Mul(x.weight, y.weight), l.and(x.form, y.form))
		}
	}
	return value{total.Linear(), productRange(a.sure, b.sure), productRange(a.needed, b.needed)}
}

func same(a, b qubo.Linear) bool { return a.Const == b.Const && slices.Equal(a.Terms, b.Terms) }

func (l *lowering) and(x, y qubo.Linear) qubo.Linear {
	if same(x, y) {
		return x
	}
	return l.builder.And(x, y)
}

func productRange(a, b intset.Set) intset.Set {
	corners := []int64{checked.Mul(a.Min(), b.Min()), checked.Mul(a.Min(), b.Max()), checked.Mul(a.Max(), b.Min()), checked.Mul(a.Max(), b.Max())}
	return intset.Interval(slices.Min(corners), slices.Max(corners))
}

// factored is a table as an entry for each row, one for each column, and some blocks on top of those.
type factored struct {
	rows, columns []int64
	blocks        []block
	entries       intset.Set
}

// block is an entry that some rows share in some columns. It costs one product bit.
type block struct {
	rows, columns []int
	entry         int64
}

func factorTable(table [][]int64) factored {
	f := factored{rows: make([]int64, len(table)), columns: make([]int64, len(table[0])), entries: intset.Of(slices.Concat(table...)...)}
	if len(table) == 2 {
		f.columns = table[0]
	}
	shared := map[string]int{}
	for i, row := range table {
		rest := make([]int64, len(row))
		for j, entry := range row {
			rest[j] = checked.Sub(entry, f.columns[j])
		}
		f.rows[i], _ = commonest(rest)
		where := map[int64][]int{}
		for j, entry := range rest {
			where[entry] = append(where[entry], j)
		}
		for j, entry := range rest {
			if entry == f.rows[i] || where[entry][0] != j {
				continue
			}
			b := block{columns: where[entry], entry: checked.Sub(entry, f.rows[i])}
			key := fmt.Sprint(b)
			if _, found := shared[key]; !found {
				shared[key], f.blocks = len(f.blocks), append(f.blocks, b)
			}
			f.blocks[shared[key]].rows = append(f.blocks[shared[key]].rows, i)
		}
	}
	return f
}

// byProducts writes a function of two axes with a product bit for each block of its table, unless arithmetic is much cheaper.
func (l *lowering) byProducts(id expr.ID) (value, bool) {
	n := &l.Nodes[id]
	axes := expr.Joined(n, l.cuts).Members()
	if n.Op == expr.Sum || len(axes) != 2 || !tabular(axes) || axes[0].size*axes[1].size > mostFreeRows && n.Op != expr.Element {
		return value{}, false
	}
	first, second := axes[0], axes[1]
	if second.size < first.size {
		first, second = second, first
	}
	table := factorTable(l.binary(id.Value(), first, second))
	if int64(len(table.blocks)) > l.arithmeticCost(n) {
		return value{}, false
	}
	return l.tableValue(l.ready(first), l.ready(second), table), true
}

// arithmeticCost is how many product bits are worth sparing a node its helper integers, which anneal worse.
func (l *lowering) arithmeticCost(n *expr.Node) int64 {
	operand := l.Range(n.Args[0])
	switch n.Op {
	case expr.In:
		return 2 * int64(len(boundaries(operand, n.Set))) * width(operand)
	case expr.Element:
		return 2 * int64(len(n.Args))
	case expr.Pow:
		return mostRows
	default:
		return 4 * (width(operand) + width(l.Range(n.Args[len(n.Args)-1])))
	}
}

func (l *lowering) tableValue(first, second *axis, table factored) value {
	var total qubo.Total
	total.Add(1, first.form(table.rows))
	total.Add(1, second.form(table.columns))
	among := func(a *axis, cases []int) qubo.Linear {
		var some qubo.Total
		for _, k := range cases {
			some.Add(1, a.indicators[k])
		}
		return some.Linear()
	}
	for _, b := range table.blocks {
		total.Add(b.entry, l.and(among(first, b.rows), among(second, b.columns)))
	}
	return value{total.Linear(), table.entries, table.entries}
}
