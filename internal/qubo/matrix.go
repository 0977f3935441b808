// Package qubo holds quadratic functions of bits: layers, their weighted sum, and its energy.
package qubo

import (
	"cmp"
	"slices"

	"quboscope/internal/checked"
)

// Bit is the position of a bit in a state, counted from 0.
type Bit int32

// State gives each bit a value, 0 or 1.
type State []uint8

// String writes the state as 0s and 1s, bit 0 first.
func (s State) String() string {
	text := make([]byte, len(s))
	for i, value := range s {
		text[i] = '0' + value
	}
	return string(text)
}

// Term is Q · x[I] · x[J], with I ≤ J. On the diagonal that is Q · x[I].
type Term struct {
	I, J Bit
	Q    int64
}

// Layer is a quadratic function of bits. Its terms are sorted and nonzero, each pair once.
type Layer struct {
	Offset int64
	Terms  []Term
}

// Energy returns the layer's value on a state.
func (l Layer) Energy(x State) int64 {
	energy := l.Offset
	for _, t := range l.Terms {
		energy += t.Q & -int64(x[t.I]&x[t.J])
	}
	return energy
}

// At returns the coefficient of the pair i, j, in either order.
func (l Layer) At(i, j Bit) int64 {
	if at, found := slices.BinarySearchFunc(l.Terms, Term{I: min(i, j), J: max(i, j)}, byPair); found {
		return l.Terms[at].Q
	}
	return 0
}

// Magnitude returns |offset| + Σ|q|, which no energy exceeds. It panics as package checked does.
func (l Layer) Magnitude() int64 {
	total := checked.Abs(l.Offset)
	for _, t := range l.Terms {
		total = checked.Add(total, checked.Abs(t.Q))
	}
	return total
}

// Couplers counts the terms off the diagonal.
func (l Layer) Couplers() int {
	count := 0
	for _, t := range l.Terms {
		if t.I != t.J {
			count++
		}
	}
	return count
}

// Largest returns the largest |q|.
func (l Layer) Largest() int64 {
	var largest int64
	for _, t := range l.Terms {
		largest = max(largest, t.Q, -t.Q)
	}
	return largest
}

// Matrix is a QUBO: lower energy is better. Its magnitude fits 64 bits, so no energy or field overflows.
type Matrix struct {
	Bits int
	Layer
}

// NewMatrix makes a matrix of terms in any order, adding up repeats. It takes over the slice.
func NewMatrix(bits int, offset int64, terms []Term) (matrix *Matrix, err error) {
	defer checked.Catch(&err)
	for k, t := range terms {
		terms[k].I, terms[k].J = min(t.I, t.J), max(t.I, t.J)
	}
	layer := (&Quadratic{Offset: offset, Terms: terms}).Layer()
	layer.Magnitude()
	return &Matrix{Bits: bits, Layer: layer}, nil
}

// Scaled is a layer times a factor.
type Scaled struct {
	Layer  Layer
	Factor int64
}

// Sum adds up scaled layers in time linear in their terms. Its only error is [checked.ErrOverflow].
func Sum(bits int, parts []Scaled) (matrix *Matrix, err error) {
	defer checked.Catch(&err)
	rowEnd := make([]int, bits+1)
	for _, part := range parts {
		for _, t := range part.Layer.Terms {
			rowEnd[t.I+1]++
		}
	}
	for i := range bits {
		rowEnd[i+1] += rowEnd[i]
	}
	sum := Layer{Terms: make([]Term, rowEnd[bits])}
	for _, part := range parts {
		sum.Offset = checked.Add(sum.Offset, checked.Mul(part.Layer.Offset, part.Factor))
		for _, t := range part.Layer.Terms {
			sum.Terms[rowEnd[t.I]] = Term{t.I, t.J, checked.Mul(t.Q, part.Factor)}
			rowEnd[t.I]++
		}
	}
	start := 0
	for _, end := range rowEnd[:bits] {
		sortTerms(sum.Terms[start:end])
		start = end
	}
	sum.Terms = mergeSorted(sum.Terms)
	sum.Magnitude()
	return &Matrix{Bits: bits, Layer: sum}, nil
}

func byPair(a, b Term) int {
	return cmp.Compare(int64(a.I)<<32|int64(a.J), int64(b.I)<<32|int64(b.J))
}

func sortTerms(terms []Term) {
	if !slices.IsSortedFunc(terms, byPair) {
		slices.SortFunc(terms, byPair)
	}
}

// mergeSorted adds up neighbours of one pair in place and drops zeros.
func mergeSorted(terms []Term) []Term {
	kept := terms[:0]
	for k := 0; k < len(terms); {
		t := terms[k]
		for k++; k < len(terms) && terms[k].I == t.I && terms[k].J == t.J; k++ {
			t.Q = checked.Add(t.Q, terms[k].Q)
		}
		if t.Q != 0 {
			kept = append(kept, t)
		}
	}
	return kept
}
