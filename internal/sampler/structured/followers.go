package structured

import (
	"math"
	"slices"

	"quboscope/internal/qubo"
)

// Most followers are bits that say whether a form has reached a threshold, and the rows that define them
// hold by construction. Knowing both spares a walk about half of its work.

// noThreshold marks an input whose follower must be asked for its best value.
const noThreshold = math.MinInt64

// span is the numbers from lo to hi.
type span struct{ lo, hi int64 }

// reachOf bounds a form over the states whose encodings are valid.
func (m *Model) reachOf(form qubo.Linear) span {
	reach := span{form.Const, form.Const}
	for terms := form.Terms; len(terms) > 0; {
		own, n := m.runAt(terms, 0), &m.integers[m.owner[terms[0].Bit]]
		var adds span
		if n.Code == OneHot && len(own) == len(n.bits) {
			adds = span{own[0].Coef, own[0].Coef}
		}
		for _, t := range own {
			if n.Code == OneHot {
				adds = span{min(adds.lo, t.Coef), max(adds.hi, t.Coef)}
			} else {
				adds = span{adds.lo + min(t.Coef, 0), adds.hi + max(t.Coef, 0)}
			}
		}
		reach, terms = span{reach.lo + adds.lo, reach.hi + adds.hi}, terms[len(own):]
	}
	return reach
}

// runAt returns the terms around one that belong to the same integer.
func (m *Model) runAt(terms []qubo.Addend, at int) []qubo.Addend {
	i, first, end := m.owner[terms[at].Bit], at, at+1
	for first > 0 && m.owner[terms[first-1].Bit] == i {
		first--
	}
	for end < len(terms) && m.owner[terms[end].Bit] == i {
		end++
	}
	return terms[first:end]
}

// stretch is the values of a follower's only input that give it one position.
type stretch struct {
	span
	position int64
}

// tabulate tries every value of each follower's only input, as far as that is quick, and notes the thresholds.
// It returns the stretches by integer.
func (m *Model) tabulate() [][]stretch {
	const mostValues, mostInAll = 1 << 12, 1 << 21
	stretches, input, left := make([][]stretch, len(m.integers)), []int64{0}, uint64(mostInAll)
	for i := range m.integers {
		n := &m.integers[i]
		n.threshold = noThreshold
		for _, form := range n.Inputs {
			n.reach = append(n.reach, m.reachOf(form))
		}
		if len(n.Inputs) != 1 || uint64(n.reach[0].hi-n.reach[0].lo) >= min(mostValues, left) {
			continue
		}
		var list []stretch
		for k := range n.reach[0].hi - n.reach[0].lo + 1 {
			left, input[0] = left-1, n.reach[0].lo+k
			if position, _ := n.nearest(n.Best(input)); k == 0 || position != list[len(list)-1].position {
				list = append(list, stretch{span{input[0], input[0]}, position})
			}
			list[len(list)-1].hi = input[0]
		}
		if stretches[i] = list; len(n.bits) == 1 && len(list) == 2 && list[0].position == 0 {
			n.threshold = list[1].lo
		}
	}
	return stretches
}

// defines reports whether a row is a follower's input and that follower's bits, and holds at each value of the input.
// The scratch state may hold anything.
func (m *Model) defines(r *row, stretches [][]stretch, scratch qubo.State) bool {
	terms := r.Form.Terms
	if len(terms) == 0 {
		return false
	}
	own, i := m.runAt(terms, len(terms)-1), m.owner[terms[len(terms)-1].Bit]
	n := &m.integers[i]
	if stretches[i] == nil || !slices.Equal(terms[:len(terms)-len(own)], n.Inputs[0].Terms) {
		return false
	}
	rest := qubo.Linear{Const: r.Form.Const - n.Inputs[0].Const, Terms: own}
	return !slices.ContainsFunc(stretches[i], func(s stretch) bool {
		n.write(scratch, s.position, func(bit qubo.Bit) { scratch[bit] ^= 1 })
		shift := rest.Value(scratch)
		return r.allowed().distance(s.lo+shift) != 0 || r.allowed().distance(s.hi+shift) != 0
	})
}

// distance returns how far a number lies above the span, or below it as a negative number.
func (s span) distance(value int64) int64 { return value - min(max(value, s.lo), s.hi) }
