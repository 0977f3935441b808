package structured

import (
	"cmp"
	"math"
	"slices"

	"quboscope/internal/qubo"
)

// Model is a problem indexed by bit. Many searches may share it.
//
// A slot holds a number that a walk keeps up to date: one for each row, with the value of its form
// or layer, then one for the objective, then one for each input of an integer that follows others.
type Model struct {
	bits      int
	fillSlack func(qubo.State)
	integers  []integer
	leaders   []int32 // the integers that follow none
	owner     []int32 // by bit
	rank      []int32 // by bit: its place among its owner's bits
	places    []place // by bit
	rows      []row
	groups    int

	objective qubo.Layer
	forms     []qubo.Linear // by slot; empty for a layer
	allowed   []span        // by row: the values of its slot at which the penalty is 0
	gates     []gate        // by slot, for the inputs
	uses      [][]use       // by bit
	// Links by bit, of the rows that are layers and of the objective.
	penaltyLinks, objectiveLinks [][]link
	size                         int64 // the work of reading it all once
}

type row struct {
	Row
	// unit is about what the least change of one integer adds to the penalty.
	unit float64
}

// gate is an input of a follower, with that follower's threshold and first bit at hand.
type gate struct {
	threshold int64
	follower  int32
	bit       qubo.Bit
}

// use is a bit's coefficient in a slot's form.
type use struct {
	slot int32
	coef int64
}

// link is a term of a slot's layer, as seen from one of its bits.
type link struct {
	other qubo.Bit
	slot  int32
	q     int64
}

// Compile indexes a problem, in time about linear in its terms.
func Compile(p Problem) *Model {
	m := &Model{bits: p.Bits, fillSlack: p.FillSlack, objective: p.Objective}
	m.addIntegers(p)
	m.addGrids(p.Grids)
	var layers []qubo.Layer
	stretches, scratch := m.tabulate(), make(qubo.State, p.Bits)
	for _, from := range p.Rows {
		r := row{from, m.unitOf(from)}
		m.addRow(r, m.keepsValid(from) || m.defines(&r, stretches, scratch))
		layers = append(layers, m.rows[len(m.rows)-1].Layer)
	}
	m.penaltyLinks = linkLayers(p.Bits, 0, layers)
	m.objectiveLinks = linkLayers(p.Bits, m.objectiveSlot(), []qubo.Layer{p.Objective})
	m.forms = append(m.forms, qubo.Linear{})
	m.gates = make([]gate, len(m.forms))
	for i := range m.integers {
		n := &m.integers[i]
		n.firstInput = int32(len(m.forms))
		for _, input := range n.Inputs {
			m.forms, m.gates = append(m.forms, input), append(m.gates, gate{n.threshold, int32(i), n.First})
		}
	}
	m.uses = make([][]use, p.Bits)
	for slot, form := range m.forms {
		m.addUses(int32(slot), form.Terms)
		m.size += int64(1 + len(form.Terms))
	}
	m.size += int64(p.Bits)
	for bit := range p.Bits {
		m.size += int64(len(m.penaltyLinks[bit]) + len(m.objectiveLinks[bit]))
	}
	return m
}

func (m *Model) addUses(slot int32, terms []qubo.Addend) {
	for len(terms) > 0 {
		own, n := m.runAt(terms, 0), &m.integers[m.owner[terms[0].Bit]]
		terms = terms[len(own):]
		if n.Code == Sum && len(own) > 1 && slices.EqualFunc(own, n.Units, func(t qubo.Addend, unit int64) bool {
			return t.Coef%unit == 0 && t.Coef/unit == own[0].Coef/n.Units[0]
		}) {
			n.uses = append(n.uses, use{slot, own[0].Coef / n.Units[0]})
			continue
		}
		for _, t := range own {
			m.uses[t.Bit] = append(m.uses[t.Bit], use{slot, t.Coef})
		}
	}
}

func (m *Model) objectiveSlot() int32 { return int32(len(m.rows)) }

// addIntegers also joins into one one-hot integer the free bits of each row that wants exactly one of them set.
func (m *Model) addIntegers(p Problem) {
	free := make([]bool, p.Bits)
	for _, n := range p.Integers {
		free[n.First] = n.Best == nil && len(newInteger(n).bits) == 1
	}
	choices, joined := map[qubo.Bit]integer{}, make([]bool, p.Bits)
	for _, r := range p.Rows {
		if !exactlyOne(r) || slices.ContainsFunc(r.Form.Terms, func(t qubo.Addend) bool { return !free[t.Bit] || joined[t.Bit] }) {
			continue
		}
		choice := integer{Integer: Integer{Code: OneHot, First: r.Form.Terms[0].Bit}, joined: true, last: int64(len(r.Form.Terms) - 1)}
		for k, t := range r.Form.Terms {
			choice.bits, choice.Values, joined[t.Bit] = append(choice.bits, t.Bit), append(choice.Values, int64(k)), true
		}
		choices[choice.bits[0]] = choice
	}
	m.owner, m.rank = slices.Repeat([]int32{-1}, p.Bits), make([]int32, p.Bits)
	for _, from := range p.Integers {
		n, found := choices[from.First]
		if !found && joined[from.First] {
			continue
		} else if !found {
			n = newInteger(from)
		}
		for k, bit := range n.bits {
			m.owner[bit], m.rank[bit] = int32(len(m.integers)), int32(k)
		}
		if n.Best == nil {
			m.leaders = append(m.leaders, int32(len(m.integers)))
		}
		m.integers = append(m.integers, n)
	}
}

func exactlyOne(r Row) bool {
	return !r.Triangle && r.Reach == 0 && len(r.Form.Terms) > 1 && r.Form.Const != 0 &&
		!slices.ContainsFunc(r.Form.Terms, func(t qubo.Addend) bool { return t.Coef != -r.Form.Const })
}

func (m *Model) addRow(r row, alwaysHolds bool) {
	if alwaysHolds {
		r.Form = qubo.Linear{}
	} else if !r.isLayer() && r.Layer.Offset > 0 {
		r.Form = qubo.Constant(1) // a constant layer, which no move can mend
	}
	m.rows, m.forms, m.allowed = append(m.rows, r), append(m.forms, r.Form), append(m.allowed, r.allowed())
	m.groups = max(m.groups, r.Group+1)
}

// keepsValid reports whether a row only says that a one-hot integer is valid, as moves keep it.
func (m *Model) keepsValid(r Row) bool {
	if !exactlyOne(r) {
		return false
	}
	n := &m.integers[m.owner[r.Form.Terms[0].Bit]]
	return n.Code == OneHot && slices.EqualFunc(n.bits, r.Form.Terms, func(bit qubo.Bit, t qubo.Addend) bool { return bit == t.Bit })
}

func (m *Model) unitOf(r Row) float64 {
	if len(r.Layer.Terms) > 0 {
		least := math.Inf(1)
		for _, t := range r.Layer.Terms {
			least = min(least, math.Abs(float64(t.Q)))
		}
		return least
	}
	least := map[int32]float64{}
	var owners []int32
	for _, t := range r.Form.Terms {
		owner, size := m.owner[t.Bit], math.Abs(float64(t.Coef))
		if _, seen := least[owner]; !seen {
			owners, least[owner] = append(owners, owner), size
		}
		least[owner] = min(least[owner], size)
	}
	var total float64
	for _, owner := range owners {
		total += least[owner]
	}
	mean := max(total/float64(max(len(owners), 1)), 1)
	return mean * mean
}

// linkLayers lists the terms at each bit, sorted by their other bit. The layers take the slots from first on.
func linkLayers(bits int, first int32, layers []qubo.Layer) [][]link {
	degree, total := make([]int, bits), 0
	for _, layer := range layers {
		for _, t := range layer.Terms {
			degree[t.I]++
			degree[t.J]++
		}
		total += 2 * len(layer.Terms)
	}
	links, all := make([][]link, bits), make([]link, total)
	for bit, count := range degree {
		links[bit], all = all[:0:count], all[count:]
	}
	for k, layer := range layers {
		for _, t := range layer.Terms {
			links[t.I] = append(links[t.I], link{t.J, first + int32(k), t.Q})
			if t.I != t.J {
				links[t.J] = append(links[t.J], link{t.I, first + int32(k), t.Q})
			}
		}
	}
	for _, list := range links {
		slices.SortFunc(list, func(a, b link) int {
			return cmp.Compare(int64(a.other)<<32|int64(a.slot), int64(b.other)<<32|int64(b.slot))
		})
	}
	return links
}

func (r *row) allowed() span {
	if r.Triangle {
		return span{-r.Reach, 1}
	}
	return span{-r.Reach, 0}
}

func (r *row) isLayer() bool { return len(r.Layer.Terms) > 0 }
