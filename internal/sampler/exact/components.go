package exact

import (
	"cmp"
	"slices"

	"quboscope/internal/qubo"
)

// component is a set of bits that no coupler leaves, and their matrix, without the offset.
type component struct {
	bits   []qubo.Bit
	matrix *qubo.Matrix
}

// split returns nothing of use if it was stopped.
func split(m *qubo.Matrix, stop qubo.Stop) []component {
	leader := make([]qubo.Bit, m.Bits)
	for i := range leader {
		leader[i] = qubo.Bit(i)
	}
	find := func(i qubo.Bit) qubo.Bit {
		for ; leader[i] != i; i = leader[i] {
			leader[i] = leader[leader[i]]
		}
		return i
	}
	if !stop.Pass(m.Terms, func(terms []qubo.Term) {
		for _, t := range terms {
			a, b := find(t.I), find(t.J)
			leader[max(a, b)] = min(a, b)
		}
	}) {
		return nil
	}

	var components []component
	number, local := make([]int, m.Bits), make([]qubo.Bit, m.Bits)
	for i := range qubo.Bit(m.Bits) {
		if first := find(i); first == i {
			number[i], components = len(components), append(components, component{matrix: &qubo.Matrix{}})
		} else {
			number[i] = number[first]
		}
		c := &components[number[i]]
		local[i], c.bits = qubo.Bit(len(c.bits)), append(c.bits, i)
		c.matrix.Bits++
	}
	if len(components) == 1 {
		components[0].matrix.Terms = m.Terms
		return components
	}
	stop.Pass(m.Terms, func(terms []qubo.Term) {
		for _, t := range terms {
			part := components[number[t.I]].matrix
			part.Terms = append(part.Terms, qubo.Term{I: local[t.I], J: local[t.J], Q: t.Q})
		}
	})
	return components
}

func (c component) place(part, whole qubo.State) {
	for k, bit := range c.bits {
		whole[bit] = part[k]
	}
}

// excitation is an earlier level with one more component raised to a rank in its own spectrum.
type excitation struct{ base, position, rank int }

// combine finds the lowest sums of one level from each component. With the components in order of their first gap,
// each sum follows from exactly one that is no higher, by one of three steps.
func (p *Plan) combine(host Host, spectra []Spectrum, count int) Spectrum {
	lowest, ground := Level{make(qubo.State, p.matrix.Bits), p.matrix.Offset}, int64(1)
	var order []int
	for k, s := range spectra {
		p.components[k].place(s.Levels[0].State, lowest.State)
		lowest.Energy, ground = lowest.Energy+s.Levels[0].Energy, cappedProduct(ground, s.Ground)
		if len(s.Levels) > 1 {
			order = append(order, k)
		}
	}
	gap := func(k, rank int) int64 { return spectra[k].Levels[rank].Energy - spectra[k].Levels[0].Energy }
	slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(gap(a, 1), gap(b, 1)) })

	levels, waiting := []Level{lowest}, queue[excitation]{}
	offer := func(base, position, rank int) {
		if position < len(order) && rank < len(spectra[order[position]].Levels) {
			waiting.add(levels[base].Energy+gap(order[position], rank), excitation{base, position, rank})
		}
	}
	offer(0, 0, 1)
	for len(levels) < count && waiting.Len() > 0 && !host.MustStop() {
		energy, e := waiting.take()
		state, k := slices.Clone(levels[e.base].State), order[e.position]
		p.components[k].place(spectra[k].Levels[e.rank].State, state)
		levels = append(levels, Level{state, energy})
		offer(e.base, e.position, e.rank+1)
		offer(len(levels)-1, e.position+1, 1)
		if e.rank == 1 {
			offer(e.base, e.position+1, 1)
		}
	}
	return Spectrum{levels, ground}
}
