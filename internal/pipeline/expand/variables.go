package expand

import (
	"strconv"

	"quboscope/internal/fault"
	"quboscope/internal/pipeline/encode"
	"quboscope/internal/pipeline/flatzinc"
	"quboscope/internal/pipeline/intset"
	"quboscope/internal/pipeline/qip"
)

func (e *expander) declareVariables() {
	e.Holders = make([]qip.Holder, len(e.model.Variables))
	for i := range e.model.Variables {
		id, declared := flatzinc.VarID(i), &e.model.Variables[i]
		e.guard.At(id.Origin())
		e.Holders[id].First = qip.Var(len(e.Variables))
		if declared.Type == flatzinc.Set {
			e.declareSet(id, declared)
			continue
		}
		kind, _ := e.choice.For(declared)
		if kind == encode.Auto {
			kind = encode.Binary
		}
		e.AddVariable(qip.Variable{Name: declared.Label, Domain: declared.Domain, Encoding: kind, Source: id})
	}
}

func (e *expander) declareSet(id flatzinc.VarID, declared *flatzinc.Variable) {
	if !declared.Domain.Bounded() {
		e.guard.Refuse(fault.Unsupported, "is a set of any integers; give its possible members, as in var set of 1..9")
	}
	e.Holders[id].Members = e.list(declared.Domain)
	for _, member := range e.Holders[id].Members {
		name := declared.Label + "∋" + strconv.FormatInt(member, 10)
		e.AddVariable(qip.Variable{Name: name, Domain: intset.Interval(0, 1), Encoding: encode.Binary, Source: id})
	}
}

// list returns a set's members, if the limits allow so many.
func (e *expander) list(s intset.Set) []int64 {
	if s.Size() > int64(e.guard.Limits.Values) {
		e.guard.Refuse(fault.TooLarge, "needs a bit for each value of %s, and the limit is %d values; "+
			"narrow the domain, or try the compact profile", s, e.guard.Limits.Values)
	}
	e.Reserve(int(s.Size()))
	return s.List()
}

// choices are the values that an integer can take, each with the bit that is 1 when it does.
type choices struct {
	values []int64
	bits   []expr
}

// weighted returns Σ weight(value) · bit.
func (c choices) weighted(weight func(value int64) int64) expr {
	return qip.Weighted(c.bits, func(k int) int64 { return weight(c.values[k]) })
}

// among returns the sum of the bits whose values pass a test.
func (c choices) among(passes func(value int64) bool) expr {
	return c.weighted(func(value int64) int64 { return truth(passes(value)) })
}

func truth(holds bool) int64 {
	if holds {
		return 1
	}
	return 0
}

var (
	oneHotRule = &rule{
		title: "One-hot encoding of %s",
		why: "There is a bit for each value. Exactly one is set, and the variable is that bit's value. " +
			"These bits are the variable's only encoding, so the second row holds by itself.",
	}
	oneHotAgain = &rule{
		title: "One-hot encoding of %s, shared",
		why:   "An earlier rule gave this variable a bit for each value. This rule uses the same bits.",
	}
)

// oneHot gives x a bit for each of its values, unless it has them, as a nested step.
func (e *expander) oneHot(x expr) choices {
	v, isVar := x.Var()
	if !isVar {
		return choices{[]int64{x.Const}, []expr{one}}
	}
	if e.Variables[v].OneHot == nil {
		e.within(&step{rule: oneHotRule, subject: x}, func() { e.encodeOneHot(v) })
	} else {
		e.within(&step{rule: oneHotAgain, subject: x}, func() {})
	}
	return e.choicesOf(v)
}

func (e *expander) choicesOf(v qip.Var) (c choices) {
	variable := &e.Variables[v]
	e.Reserve(len(variable.OneHot.Values))
	for k, value := range variable.OneHot.Values {
		if variable.Domain.Contains(value) {
			c.values, c.bits = append(c.values, value), append(c.bits, (variable.OneHot.First+qip.Var(k)).Expr())
		}
	}
	return c
}

func (e *expander) encodeOneHot(v qip.Var) {
	owner := e.Variables[v]
	oneHot := &qip.OneHot{Values: e.list(owner.Domain), First: qip.Var(len(e.Variables))}
	c := choices{oneHot.Values, each(oneHot.Values, func(_ int, value int64) expr {
		name := "⟦" + owner.Name + "=" + strconv.FormatInt(value, 10) + "⟧"
		return e.named(qip.Variable{Name: name, Source: owner.Source}, "1 when the variable takes this value", qip.Span(0, 1))
	})}
	oneHot.SumRow = e.equal(one, qip.Sum(c.bits...))
	oneHot.ValueRow = e.equal(v.Expr(), c.weighted(func(value int64) int64 { return value }))
	e.Variables[v].OneHot, e.Variables[v].Encoding = oneHot, encode.OneHot
}

var (
	listedHoles = &rule{
		title: "A domain with holes",
		why: "The program knows only intervals, so the holes are ruled out as by set_in: " +
			"there is a bit for each value, exactly one is set, and the variable is that bit's value.",
	}
	spannedHoles = &rule{
		title: "A domain with holes", beyond: true,
		why: "This encoding spans the holes too. So there is a bit for each stretch of the domain, " +
			"exactly one is set, and the variable lies between the ends of that stretch.",
	}
)

// mostListed is the largest domain with holes that is encoded one-hot unless the user asks for it.
const mostListed = 256

// closeHoles rules out the holes of each domain that no rule has encoded one-hot.
func (e *expander) closeHoles() {
	for i, holder := range e.Holders {
		id, declared, v := flatzinc.VarID(i), &e.model.Variables[i], holder.First
		if declared.Type == flatzinc.Set || e.Variables[v].OneHot != nil || len(e.Variables[v].Domain) == 1 {
			continue
		}
		switch kind, _ := e.choice.For(declared); {
		case kind.Lists():
			e.begin(id.Origin(), listedHoles)
			e.encodeOneHot(v)
			e.Variables[v].Encoding = kind
		case kind == encode.Auto && e.Variables[v].Domain.Size() <= mostListed:
			e.begin(id.Origin(), listedHoles)
			e.encodeOneHot(v)
		default:
			e.begin(id.Origin(), spannedHoles)
			e.chooseStretch(v)
		}
	}
}

func (e *expander) chooseStretch(v qip.Var) {
	x, stretches := v.Expr(), e.Variables[v].Domain
	if len(stretches) > e.guard.Limits.Values {
		e.guard.Refuse(fault.TooLarge, "needs a bit for each of the %d stretches of its domain, and the limit is %d; "+
			"declare it with fewer holes", len(stretches), e.guard.Limits.Values)
	}
	bits := each(stretches, func(k int, stretch intset.Range) expr {
		inside := computed(func(in []int64) int64 { return truth(stretch.Lo <= in[0] && in[0] <= stretch.Hi) }, x)
		return e.bit(indexed("b", int64(k)+1), "1 when the variable is in "+stretch.String(), inside)
	})
	e.equal(one, qip.Sum(bits...))
	lowest := qip.Weighted(bits, func(k int) int64 { return stretches[k].Lo })
	if stretches.Size() == int64(len(stretches)) {
		e.equal(x, lowest)
	} else {
		e.atMost(lowest, x)
		e.atMost(x, qip.Weighted(bits, func(k int) int64 { return stretches[k].Hi }))
	}
	e.Variables[v].Domain = e.Range(x).Set()
}
