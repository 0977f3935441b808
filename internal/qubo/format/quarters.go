package format

import (
	"fmt"
	"math/bits"
	"strconv"

	"quboscope/internal/qubo"
)

// doubleDigits is the number of binary digits that a double holds.
const doubleDigits = 53

// quarters is the exact number whole + rest/4, with rest in 0..3. Four times a coefficient may not fit 64 bits.
type quarters struct{ whole, rest int64 }

func half(n int64) quarters    { return quarters{n >> 1, n & 1 * 2} }
func quarter(n int64) quarters { return quarters{n >> 2, n & 3} }

func (q *quarters) add(other quarters) {
	rest := q.rest + other.rest
	q.whole, q.rest = q.whole+other.whole+rest>>2, rest&3
}

func (q quarters) abs() quarters {
	switch {
	case q.whole >= 0:
		return q
	case q.rest == 0:
		return quarters{-q.whole, 0}
	default:
		return quarters{-q.whole - 1, 4 - q.rest}
	}
}

var decimals = [...]string{"", ".25", ".5", ".75"}

func (q quarters) appendTo(text []byte) []byte {
	if q.whole < 0 {
		text, q = append(text, '-'), q.abs()
	}
	return append(strconv.AppendInt(text, q.whole, 10), decimals[q.rest]...)
}

func (q quarters) fitsDouble() bool {
	q = q.abs()
	lowest := bits.TrailingZeros64(uint64(q.whole))
	if q.rest != 0 {
		lowest = bits.TrailingZeros64(uint64(q.rest)) - 2
	}
	return bits.Len64(uint64(q.whole))-lowest <= doubleDigits
}

// spinForm returns the offset and the fields of a QUBO over the spins s = 2x − 1. Its couplings are quarters of the QUBO's.
func spinForm(matrix *qubo.Matrix) (offset quarters, fields []quarters) {
	offset, fields = quarters{whole: matrix.Offset}, make([]quarters, matrix.Bits)
	for _, t := range matrix.Terms {
		share := half(t.Q)
		if t.I != t.J {
			share = quarter(t.Q)
			fields[t.J].add(share)
		}
		fields[t.I].add(share)
		offset.add(share)
	}
	return offset, fields
}

// rounding tells what a reader that counts in doubles would get wrong. Halving or doubling a value changes nothing in that.
func rounding(matrix *qubo.Matrix, spins bool) []string {
	const cure = "lower the weights or scale the model's coefficients down, and check the samples with decode"
	digits := doubleDigits
	if spins {
		digits -= 2
	}
	if matrix.Magnitude() <= 1<<digits {
		return nil
	}
	values := []quarters{{whole: matrix.Offset}}
	if spins {
		offset, fields := spinForm(matrix)
		values = append([]quarters{offset}, fields...)
	}
	for _, t := range matrix.Terms {
		if value := (quarters{whole: t.Q}); !value.fitsDouble() && (t.I != t.J || !spins) {
			values = append(values, value)
			break
		}
	}
	for _, value := range values {
		if !value.fitsDouble() {
			return []string{fmt.Sprintf("this format is read as 64-bit floats, which cannot hold %s exactly; %s", value.appendTo(nil), cure)}
		}
	}
	return []string{fmt.Sprintf("this format is read as 64-bit floats, and energies can pass 2^%d, where their sums are rounded; %s", digits, cure)}
}
