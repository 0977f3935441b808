package expand

import (
	"strconv"

	"quboscope/internal/checked"
	"quboscope/internal/pipeline/encode"
	"quboscope/internal/pipeline/flatzinc"
	"quboscope/internal/pipeline/intset"
	"quboscope/internal/pipeline/qip"
)

// step records what a rule did, as positions in the program. It is set in words only when somebody asks.
type step struct {
	rule *rule
	// signature and args are those of a nested call of a builtin.
	signature *flatzinc.Signature
	args      args
	subject   expr // the variable that a one-hot step encodes

	narrowed    []qip.Narrowing
	auxiliaries []auxiliary
	rows        []int
	nested      []*step
}

type auxiliary struct {
	id     qip.Var
	domain intset.Set // as the rule gave it
	role   string
}

// stepSize is what a step counts against the limit on terms.
const stepSize = 30

// within records what write does as a step nested in the current one.
func (e *expander) within(inner *step, write func()) {
	e.guard.At(e.guard.Origin())
	e.Reserve(stepSize)
	outer := e.step
	outer.nested = append(outer.nested, inner)
	e.step = inner
	write()
	e.step = outer
}

// calling returns the step of a nested call of a builtin.
func (e *expander) calling(name builtin, a ...any) *step {
	return &step{rule: e.rules[name], signature: signatures[name], args: a}
}

// call applies the rule of another builtin, as a nested step.
func (e *expander) call(name builtin, a ...any) {
	e.within(e.calling(name, a...), func() { e.step.rule.apply(e, a) })
}

// instead applies another rule in the current one's place, for arguments that the current one does not cover.
func (e *expander) instead(other *rule, a args) {
	e.step.rule = other
	other.apply(e, a)
}

func (e *expander) row(row qip.Row) int {
	position := e.AddRow(row)
	e.step.rows = append(e.step.rows, position)
	return position
}

func (e *expander) equal(left, right expr) int {
	return e.row(qip.Row{Relation: qip.Equal, Left: left, Right: right})
}

func (e *expander) atMost(left, right expr) {
	e.row(qip.Row{Relation: qip.LessEqual, Left: left, Right: right})
}

// switchable writes left ≤ right + bigM · off, which is left ≤ right while off is 0.
func (e *expander) switchable(left, right expr, bigM int64, off expr) {
	e.row(qip.Row{Relation: qip.LessEqual, Left: left, Right: right.Plus(off.Times(bigM)), Switch: &qip.Switch{BigM: bigM, Off: off}})
}

// atMostUnless writes left ≤ right while off is 0, with the least big M: the most by which left can exceed right.
func (e *expander) atMostUnless(left, right, off expr) {
	e.switchable(left, right, e.lead(left, right), off)
}

// multiply writes z = x · y.
func (e *expander) multiply(z, x, y expr) {
	e.row(qip.Row{Relation: qip.Product, Left: z, Right: x, Factor: y})
}

// restrict intersects a domain with a set, and reports whether a value is left.
func (e *expander) restrict(x expr, allowed intset.Set) bool {
	from := e.Domain(x)
	e.Reserve(len(from))
	left := e.Restrict(x, allowed)
	if v, isVar := x.Var(); isVar && !from.Within(allowed) {
		e.step.narrowed = append(e.step.narrowed, qip.Narrowing{Var: v, From: from, To: from.Intersect(allowed)})
	}
	return left
}

// integer brings in an auxiliary variable, named by the paper's letter and the number of its constraint.
func (e *expander) integer(letter, role string, domain interval, follows *qip.Follows) expr {
	e.names[letter]++
	name := qip.Name(letter, e.names[letter], e.guard.Origin())
	return e.named(qip.Variable{Name: name, Source: flatzinc.NoVar, Follows: follows}, role, domain)
}

func (e *expander) named(variable qip.Variable, role string, domain interval) expr {
	variable.Domain, variable.Encoding = domain.Set(), encode.Binary
	if !variable.Domain.Bounded() {
		panic(checked.ErrOverflow)
	}
	id := e.AddVariable(variable)
	e.step.auxiliaries = append(e.step.auxiliaries, auxiliary{id, variable.Domain, role})
	return id.Expr()
}

func (e *expander) bit(letter, role string, follows *qip.Follows) expr {
	return e.integer(letter, role, qip.Span(0, 1), follows)
}

// define brings in a variable that equals a sum.
func (e *expander) define(letter, role string, sum expr) expr {
	x := e.integer(letter, role, e.Range(sum), computed(func(in []int64) int64 { return in[0] }, sum))
	e.equal(x, sum)
	return x
}

// product brings in a variable that equals x · y.
func (e *expander) product(letter, role string, domain interval, x, y expr) expr {
	z := e.integer(letter, role, domain, productOf(x, y))
	e.multiply(z, x, y)
	return z
}

// gate brings in a variable that equals x while a bit is set, and 0 otherwise.
func (e *expander) gate(letter, role string, bit, x expr) expr {
	return e.product(letter, role, e.Range(x).OrZero(), bit, x)
}

func (e *expander) min(x expr) int64 { return e.Range(x).Lo }
func (e *expander) max(x expr) int64 { return e.Range(x).Hi }

// lead returns max(a) − min(b), the most by which a can exceed b.
func (e *expander) lead(a, b expr) int64 { return e.max(a.Minus(b)) }

func indexed(letter string, index int64) string {
	return letter + "[" + strconv.FormatInt(index, 10) + "]"
}

func computed(best func(in []int64) int64, inputs ...expr) *qip.Follows {
	return &qip.Follows{Inputs: inputs, Best: best}
}

func productOf(x, y expr) *qip.Follows {
	return computed(func(in []int64) int64 { return in[0] * in[1] }, x, y)
}

// whenPositive is the value of a bit that is 1 exactly when x > 0.
func whenPositive(x expr) *qip.Follows {
	return computed(func(in []int64) int64 { return min(max(in[0], 0), 1) }, x)
}

// whenZero is the value of a bit that is 1 exactly when x = 0.
func whenZero(x expr) *qip.Follows {
	return computed(func(in []int64) int64 { return 1 - min(magnitude(in), 1) }, x)
}

func magnitude(in []int64) int64 { return max(in[0], -in[0]) }

var (
	zero = qip.Const(0)
	one  = qip.Const(1)
)
