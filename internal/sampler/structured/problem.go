// Package structured searches a QUBO with moves that know its encodings.
//
// A move changes the values of a few integers, so their bits are always valid. Slack, products and
// other bits that follow from those take their best values at once. Every move is accepted or
// refused by the change in the QUBO's energy alone: nothing is propagated and nothing is pruned.
//
// Products of floats are rounded by explicit conversions, so that no compiler fuses them with a sum
// and a seed gives the same walk on every machine.
package structured

import (
	"slices"

	"quboscope/internal/qubo"
)

// Problem is a QUBO in layers, with what is known about its bits.
type Problem struct {
	Bits      int
	Objective qubo.Layer
	Integers  []Integer
	Rows      []Row
	Grids     []Grid // of integers that follow none
	// FillSlack sets the bits that belong to no integer, in place.
	FillSlack func(x qubo.State)
}

// Code says how an integer is written in its bits.
type Code uint8

// The codes.
const (
	Sum    Code = iota // Min + Σ Units[k] · bit k, where the largest units that fit make up any value
	OneHot             // bit k alone is set for Values[k]
	Wall               // the first k bits are set for Values[k]
)

// Integer is a run of bits that moves as one.
type Integer struct {
	Code   Code
	First  qubo.Bit
	Min    int64
	Units  []int64
	Values []int64 // ascending
	// Best, if set, gives the integer's best value from those of Inputs, which are forms over earlier integers.
	Best   func(inputs []int64) int64
	Inputs []qubo.Linear
}

// Row is a penalty: Layer, if that has terms, and otherwise t², or t(t − 1)/2 for a Triangle,
// where t is the number nearest 0 from Form to Form + Reach.
type Row struct {
	Layer    qubo.Layer
	Form     qubo.Linear
	Reach    int64
	Triangle bool
	Group    int // rows of one group are expected to need like weights
}

// integer is an Integer whose values are numbered from 0 to last. Such a number is its position.
type integer struct {
	Integer
	bits       []qubo.Bit
	last       int64
	joined     bool   // it stands for several free bits, of which a row wants exactly one set
	firstInput int32  // the slot of its first input
	reach      []span // of each input
	threshold  int64  // unless it is noThreshold, the one bit is set from this value of the one input on
	uses       []use  // the forms that hold a multiple of the whole integer, which its bits' uses leave out
}

func newInteger(from Integer) integer {
	n := integer{Integer: from, last: int64(len(from.Values) - 1)}
	count := len(from.Values)
	switch from.Code {
	case Sum:
		count, n.last = len(from.Units), 0
		for _, unit := range from.Units {
			n.last += unit
		}
	case Wall:
		count--
	}
	for k := range count {
		n.bits = append(n.bits, from.First+qubo.Bit(k))
	}
	return n
}

func (n *integer) valueAt(position int64) int64 {
	if n.Code == Sum {
		return n.Min + position
	}
	return n.Values[position]
}

// nearest returns the position of the value nearest to one, and whether it is that value.
func (n *integer) nearest(value int64) (position int64, exact bool) {
	if n.Code == Sum {
		held := min(max(value, n.Min), n.Min+n.last)
		return held - n.Min, held == value
	}
	if guess := value - n.Values[0]; guess >= 0 && guess <= n.last && n.Values[guess] == value {
		return guess, true
	}
	at, found := slices.BinarySearch(n.Values, value)
	if !found && at > 0 && (at == len(n.Values) || value-n.Values[at-1] <= n.Values[at]-value) {
		at--
	}
	return int64(at), found
}

// read returns the position that valid bits hold.
func (n *integer) read(x qubo.State) int64 {
	var position int64
	for k, bit := range n.bits {
		switch {
		case x[bit] == 0:
		case n.Code == Sum:
			position += n.Units[k]
		case n.Code == Wall:
			position++
		default:
			return int64(k)
		}
	}
	return position
}

// write flips the bits that differ from those of a position.
func (n *integer) write(x qubo.State, position int64, flip func(qubo.Bit)) {
	for k, bit := range slices.Backward(n.bits) {
		var set bool
		switch n.Code {
		case Sum:
			if set = n.Units[k] <= position; set {
				position -= n.Units[k]
			}
		case Wall:
			set = int64(k) < position
		default:
			set = int64(k) == position
		}
		if set != (x[bit] == 1) {
			flip(bit)
		}
	}
}
