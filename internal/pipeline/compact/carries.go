package compact

import (
	"math"
	"slices"

	"quboscope/internal/checked"
	"quboscope/internal/pipeline/compact/expr"
	"quboscope/internal/pipeline/compact/simplify"
	"quboscope/internal/pipeline/encode"
	"quboscope/internal/pipeline/intset"
	"quboscope/internal/qubo"
)

// addend is a multiple of a value.
type addend struct {
	coef  int64
	value value
}

// splitEquation writes a wide equation column by column with carries, as at school, and reports whether it did.
// Squared whole, its leading columns would drown the others. That suits a long multiplication,
// and a sum whose coefficients are sums of a few powers of ten.
func (l *lowering) splitEquation(c simplify.Constraint) bool {
	if !c.Set.Fixed() {
		return false
	}
	terms, offset := l.Flatten(c.Node.Value(), func(id expr.ID) bool { return l.axes[id] != nil })
	offset = checked.Sub(offset, c.Set.Min())
	addends, bases, budget := l.decimalAddends(terms)
	if addends == nil {
		addends, offset = l.multiplicationAddends(terms, offset)
		bases, budget = []int64{2}, intset.Infinity
	}
	if addends == nil {
		return false
	}
	for _, base := range bases {
		columns := columnsOf(append(addends, addend{offset, constant(1)}), base)
		if carries, cost := carriesOf(columns, base); carries != nil && cost <= budget {
			l.addColumns(columns, carries, base)
			l.note(carried(base), l.testFormula(c.Node, c.Set))
			return true
		}
	}
	return false
}

// decimalAddends returns the terms of a sum of one-hot digits, or nil. The carries
// may take as many bits as propagation has spared those digits.
func (l *lowering) decimalAddends(terms []expr.Value) (addends []addend, bases []int64, budget int64) {
	const wideCoefficient, largestDigit = 50, 3
	var largest int64
	for _, term := range terms {
		if l.kinds[term.Node] != encode.OneHot || slices.ContainsFunc(digitsOf(term.Scale, 10), func(d int64) bool { return max(d, -d) > largestDigit }) {
			return nil, nil, 0
		}
		largest = max(largest, checked.Abs(term.Scale))
		budget += min(l.Variables[l.Nodes[term.Node].Unknown].Declared.Size(), mostRows) - l.Nodes[term.Node].Range.Size()
		addends = append(addends, addend{term.Scale, l.linear(term.Node.Value())})
	}
	if largest < wideCoefficient {
		return nil, nil, 0
	}
	return addends, []int64{10, 100, 1000}, budget
}

// multiplicationAddends returns the bits of an equation whose one long product dwarfs the rest, or nil.
func (l *lowering) multiplicationAddends(terms []expr.Value, offset int64) ([]addend, int64) {
	const longFactor = 4
	if len(terms) > 2 || !slices.ContainsFunc(terms, func(term expr.Value) bool {
		n := &l.Nodes[term.Node]
		return n.Op == expr.Times && min(width(l.Range(n.Args[0])), width(l.Range(n.Args[1]))) >= longFactor
	}) {
		return nil, offset
	}
	form := l.assemble(l.partsOf(terms, offset)).form
	return bitAddends(form), form.Const
}

func bitAddends(form qubo.Linear) []addend {
	addends := make([]addend, len(form.Terms))
	for k, t := range form.Terms {
		addends[k] = addend{t.Coef, over(qubo.Single(t.Bit), 0, 1)}
	}
	return addends
}

// holdAtZero squares a form, or its columns if the whole square would pass 64 bits.
func (l *lowering) holdAtZero(form qubo.Linear) {
	const base = 1024
	var columns []value
	if l.outgrows(form) {
		columns = columnsOf(append(bitAddends(form), addend{form.Const, constant(1)}), base)
	}
	row := l.linearFormula(form).in(intset.Of(0))
	switch carries, _ := carriesOf(columns, base); {
	case len(columns) < 2:
		l.builder.Square("", form)
	case carries == nil:
		l.Contradict("cannot hold: " + row().String() + " is out of reach")
	default:
		l.addColumns(columns, carries, base)
		l.note(carried(base), row)
	}
}

// holdAtZeroOrOne does the same for a form that may be 1 too.
func (l *lowering) holdAtZeroOrOne(form qubo.Linear) {
	if l.outgrows(form) {
		l.holdAtZero(form.Plus(-1, l.slack(form, 1, 1)))
	} else {
		l.builder.Triangle("", form)
	}
}

// outgrows reports whether a form's square, under a weight that beats the objective, comes near 64 bits.
func (l *lowering) outgrows(form qubo.Linear) bool {
	const alwaysFits, room = 1 << 20, 1 << 60
	size := math.Abs(float64(form.Const))
	for _, t := range form.Terms {
		size += math.Abs(float64(t.Coef))
	}
	return size > alwaysFits && size*size*float64(l.Solutions.Of(l.Objective).Size()) > room
}

// digitsOf writes a number in a base, lowest first, with digits of either sign and at most half the base.
func digitsOf(number, base int64) []int64 {
	var digits []int64
	for number != 0 {
		digit := number % base
		if 2*digit > base {
			digit -= base
		} else if 2*digit < -base {
			digit += base
		}
		digits, number = append(digits, digit), checked.Sub(number, digit)/base
	}
	return digits
}

func columnsOf(addends []addend, base int64) []value {
	var sums []*sum
	for _, a := range addends {
		for k, digit := range digitsOf(a.coef, base) {
			if k == len(sums) {
				sums = append(sums, &sum{})
			}
			sums[k].add(digit, a.value)
		}
	}
	columns := make([]value, len(sums))
	for k, column := range sums {
		columns[k] = column.value()
	}
	return columns
}

// carriesOf returns the range of the carry out of each column but the last, and their bits; or nil if there is none.
func carriesOf(columns []value, base int64) (carries []intset.Set, bits int64) {
	carry := intset.Of(0)
	for _, column := range columns[:max(len(columns)-1, 0)] {
		lo, hi := checked.Add(column.needed.Min(), carry.Min()), checked.Add(column.needed.Max(), carry.Max())
		if carry = intset.Interval(checked.CeilDiv(lo, base), checked.FloorDiv(hi, base)); carry.Empty() {
			return nil, 0
		}
		carries, bits = append(carries, carry), bits+width(carry)
	}
	return carries, bits
}

func (l *lowering) addColumns(columns []value, carries []intset.Set, base int64) {
	carry := constant(0)
	for k, column := range columns {
		total := column.form.Plus(1, carry.form)
		if carry = constant(0); k < len(carries) {
			carry = l.auxiliary("carry", carries[k], follows(total, func(x int64) int64 { return checked.FloorDiv(x+base/2, base) }))
		}
		if row := total.Plus(-base, carry.form); len(row.Terms) > 0 || row.Const != 0 {
			l.builder.Square("", row)
		}
	}
}
