package simplify

import (
	"slices"
	"strconv"

	"quboscope/internal/checked"
	"quboscope/internal/pipeline/compact/expr"
	"quboscope/internal/pipeline/flatzinc"
	"quboscope/internal/pipeline/intset"
)

// allDifferent states each disequality. Those that form a permutation are found again when penalties are written.
func (c call) allDifferent() {
	xs := c.array(0)
	c.Expect(len(xs) * (len(xs) - 1) / 2)
	for k, x := range xs {
		for _, y := range xs[:k] {
			c.require(c.Minus(y, x), nonzero)
		}
	}
}

func (c call) count(xs []expr.Value, y expr.Value) expr.Value {
	literals := make([]expr.Value, len(xs))
	for k, x := range xs {
		literals[k] = c.In(c.Minus(x, y), isZero)
	}
	return c.Sum(literals...)
}

func (c call) cardinalities() {
	xs, counts := c.array(0), c.array(2)
	c.Expect(len(xs) * len(counts))
	for k, value := range c.array(1) {
		c.computes(counts[k], c.count(xs, value))
	}
}

// inverse states the channel between the two arrays, from which the second is then derived.
func (c call) inverse() {
	f, g := c.array(0), c.array(2)
	c.Expect(3 * len(f) * len(g))
	fFirst, gFirst := c.Args[1].Int, c.Args[3].Int
	for _, x := range f {
		c.require(x, intset.Interval(gFirst, checked.Add(gFirst, int64(len(g))-1)))
	}
	for j, y := range g {
		c.require(y, intset.Interval(fFirst, checked.Add(fFirst, int64(len(f))-1)))
		for i, x := range f {
			c.require(c.Minus(c.In(x, intset.Of(gFirst+int64(j))), c.In(y, intset.Of(fFirst+int64(i)))), isZero)
		}
	}
}

// table forbids the missing pairs of two columns. With more columns, a row is chosen, and gives each its value.
func (c call) table() {
	xs := c.array(0)
	if len(xs) == 0 {
		return
	}
	rows := slices.Collect(slices.Chunk(c.array(1), len(xs)))
	rows = slices.DeleteFunc(rows, func(row []expr.Value) bool { return !c.admits(xs, row) })
	if len(rows) == 0 {
		c.Contradict("has no row that fits the domains")
		return
	}
	open := slices.DeleteFunc(positions(len(xs)), func(k int) bool { return xs[k].IsConst() })
	if len(open) == 2 {
		c.allowPairs(xs, rows, open[0], open[1])
		return
	}
	if len(open) == 1 {
		c.require(xs[open[0]], valuesOf(column(rows, open[0])))
		return
	}
	row := c.variable(Variable{
		Name: "row@" + strconv.Itoa(int(c.guard.Origin().Index)+1), Var: flatzinc.NoVar, Declared: intset.Interval(1, int64(len(rows))),
	})
	for _, k := range open {
		c.computes(xs[k], c.pick(row, 1, column(rows, k)))
	}
}

func (c call) admits(xs, row []expr.Value) bool {
	for k, x := range xs {
		if !c.Range(x).Contains(row[k].Shift) {
			return false
		}
	}
	return true
}

func (c call) allowPairs(xs []expr.Value, rows [][]expr.Value, first, second int) {
	seconds := valuesOf(column(rows, second))
	c.require(xs[first], valuesOf(column(rows, first)))
	c.require(xs[second], seconds)
	width := checked.Add(checked.Sub(seconds.Max(), seconds.Min()), 1)
	code := func(pair []expr.Value) expr.Value { return c.Sum(pair[first].Times(width), pair[second]) }
	codes := make([]expr.Value, len(rows))
	for k, row := range rows {
		codes[k] = code(row)
	}
	c.require(code(xs), valuesOf(codes))
}

func positions(count int) []int {
	list := make([]int, count)
	for k := range list {
		list[k] = k
	}
	return list
}

func column(rows [][]expr.Value, k int) []expr.Value {
	entries := make([]expr.Value, len(rows))
	for i, row := range rows {
		entries[i] = row[k]
	}
	return entries
}

func valuesOf(constants []expr.Value) intset.Set {
	values := make([]int64, len(constants))
	for k, constant := range constants {
		values[k] = constant.Shift
	}
	return intset.Of(values...)
}
