package structured

import (
	"slices"

	"quboscope/internal/qubo"
)

// denseBits is the most bits for which the weighted couplers are also kept as a square.
const denseBits = 1024

// fields tells what flips do to a weighted sum of layers, without reading the layers.
type fields struct {
	links  [][]link
	weight []float64 // by slot
	field  []float64 // by bit: what setting it adds, in the state before the move
	square []float64 // nil for many bits

	tried []flip  // the flips of the move under way
	rise  float64 // what they add
}

type flip struct {
	bit  qubo.Bit
	sign float64 // 1 if it was set, −1 if it was cleared
}

func newFields(links [][]link, weight []float64) fields {
	f := fields{links: links, weight: weight, field: make([]float64, len(links))}
	if len(links) <= denseBits && slices.ContainsFunc(links, func(list []link) bool { return len(list) > 0 }) {
		f.square = make([]float64, len(links)*len(links))
	}
	return f
}

// rebuild computes everything afresh, which also drops the rounding errors of the updates.
func (f *fields) rebuild(x qubo.State) {
	for bit, list := range f.links {
		f.field[bit] = 0
		if f.square != nil {
			for _, l := range list {
				f.square[bit*len(x)+int(l.other)] = 0
			}
		}
		for _, l := range list {
			f.add(x, qubo.Bit(bit), l.other, float64(f.weight[l.slot]*float64(l.q)))
		}
	}
}

// add adds a term as seen from its first bit.
func (f *fields) add(x qubo.State, bit, other qubo.Bit, q float64) {
	if bit == other || x[other] == 1 {
		f.field[bit] += q
	}
	if bit != other && f.square != nil {
		f.square[int(bit)*len(x)+int(other)] += q
	}
}

// addLayer adds a multiple of a layer, whose weight has just grown by as much.
func (f *fields) addLayer(x qubo.State, layer qubo.Layer, factor float64) {
	for _, t := range layer.Terms {
		q := float64(factor * float64(t.Q))
		f.add(x, t.I, t.J, q)
		if t.I != t.J {
			f.add(x, t.J, t.I, q)
		}
	}
}

// at returns what setting a bit adds after the flips under way.
func (f *fields) at(bit qubo.Bit) float64 {
	field, list := f.field[bit], f.links[bit]
	if len(list) == 0 {
		return 0
	}
	if f.square != nil {
		row := f.square[int(bit)*len(f.field):]
		for _, t := range f.tried {
			field += float64(t.sign * row[t.bit])
		}
		return field
	}
	for _, t := range f.tried {
		if t.bit == bit || t.bit < list[0].other || t.bit > list[len(list)-1].other {
			continue
		}
		for k := firstLink(list, t.bit); k < len(list) && list[k].other == t.bit; k++ {
			field += float64(t.sign * f.weight[list[k].slot] * float64(list[k].q))
		}
	}
	return field
}

// firstLink returns the place of the first link to a bit or a later one. It is the hottest loop
// on large problems, so it halves without a branch.
func firstLink(list []link, other qubo.Bit) int {
	first := 0
	for size := len(list); size > 1; size -= size / 2 {
		first += size / 2 & int((list[first+size/2-1].other-other)>>31)
	}
	if list[first].other < other {
		first++
	}
	return first
}

// try adds a flip to the move under way.
func (f *fields) try(bit qubo.Bit, sign float64) {
	f.rise += float64(sign * f.at(bit))
	f.tried = append(f.tried, flip{bit, sign})
}

func (f *fields) forget() { f.tried, f.rise = f.tried[:0], 0 }
