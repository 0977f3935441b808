package expand

import "slices"

var setOrder = family{
	"set_le":      setRule(whyOrder, func(e *expander, a args) { e.equal(e.precedes(a, one), one) }),
	"set_lt":      setRule(whyOrder, func(e *expander, a args) { e.equal(e.precedes(a, zero), one) }),
	"set_le_reif": setRule(whyOrder, func(e *expander, a args) { e.equal(e.precedes(a, one), a.int(2)) }),
	"set_lt_reif": setRule(whyOrder, func(e *expander, a args) { e.equal(e.precedes(a, zero), a.int(2)) }),
}

const whyOrder = "The least value on which the sets disagree decides: the set that holds it comes first, unless the other " +
	"has no larger member. So from the largest value down, a bit says which set comes first when smaller values are ignored."

var orderAtValue = &rule{
	title: "One value of the comparison", beyond: true,
	why: "There are two rows for each way in which the sets can hold this value. " +
		"They tie the new bit to the right answer in that case, and always hold in the others.",
}

// precedes returns the bit that is 1 when the first set comes before the second. For equal sets it is tie.
func (e *expander) precedes(a args, tie expr) expr {
	before, moreInS, moreInT := tie, zero, zero
	for k, value := range slices.Backward(e.universe(a.set(0), a.set(1))) {
		s, t := a.set(0).has(value), a.set(1).has(value)
		e.within(&step{rule: orderAtValue}, func() {
			answers := [2][2]expr{{before, moreInS.Not()}, {moreInT, before}}
			before = e.decide(indexed("f", value), s, t, answers)
			if k > 0 {
				moreInS, moreInT = e.either(indexed("s", value), s, moreInS), e.either(indexed("t", value), t, moreInT)
			}
		})
	}
	return before
}

// decide brings in a bit that equals answers[s][t].
func (e *expander) decide(letter string, s, t expr, answers [2][2]expr) expr {
	answer := computed(func(in []int64) int64 { return in[2+2*(in[0]&1)+in[1]&1] },
		s, t, answers[0][0], answers[0][1], answers[1][0], answers[1][1])
	bit := e.bit(letter, "1 when the first set comes first, counting from this value up", answer)
	for inS, sDiffers := range []expr{s, s.Not()} {
		for inT, tDiffers := range []expr{t, t.Not()} {
			otherCase := sDiffers.Plus(tDiffers)
			e.atMost(bit, answers[inS][inT].Plus(otherCase))
			e.atMost(answers[inS][inT], bit.Plus(otherCase))
		}
	}
	return bit
}

func (e *expander) either(letter string, x, y expr) expr {
	bit := e.bit(letter, "1 when this set has a member from this value up", whenPositive(x.Plus(y)))
	e.call("bool_or", x, y, bit)
	return bit
}
