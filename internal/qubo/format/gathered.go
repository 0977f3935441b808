package format

import (
	"fmt"
	"math"
	"slices"

	"quboscope/internal/checked"
	"quboscope/internal/fault"
	"quboscope/internal/qubo"
)

// gathered is a QUBO as a file gives it, before its decimals are scaled away.
type gathered struct {
	*input
	limits Limits

	names    []string
	spins    bool
	offset   decimal
	entries  []entry
	warnings []string
}

type entry struct {
	i, j  qubo.Bit
	value decimal
}

// admit checks a number of bits against the limit.
func (g *gathered) admit(where token, bits int) bool {
	if bits > g.limits.Bits {
		g.refuse(fault.TooLarge, token{at: where.at}, "the QUBO has %d bits, and the limit is %d; use a smaller one", bits, g.limits.Bits)
	}
	return !g.failed()
}

func (g *gathered) bit(t token) qubo.Bit {
	position := g.count(t, "the position of a bit")
	if position >= len(g.names) {
		g.fail(t, "there is no bit %d; the file declares %d bits, counted from 0", position, len(g.names))
		return 0
	}
	return qubo.Bit(position)
}

// expect makes room for about so many more entries.
func (g *gathered) expect(count int) {
	const shortestEntry = len("0 0 1\n")
	g.entries = slices.Grow(g.entries, min(count, g.limits.Terms, len(g.text)/shortestEntry))
}

func (g *gathered) add(i, j qubo.Bit, value token) {
	if len(g.entries) >= g.limits.Terms {
		g.refuse(fault.TooLarge, value, "the QUBO passes the limit of %d terms; use a smaller one", g.limits.Terms)
	}
	g.entries = append(g.entries, entry{i, j, g.decimal(value)})
}

// file scales the values to whole numbers, and rounds them only if 64 bits cannot hold that many decimals.
func (g *gathered) file() (*File, error) {
	places, exact := g.places()
	matrix, err := g.matrix(places)
	if err != nil {
		return nil, fault.New(fault.TooLarge, "the QUBO's values add up to more than 64 bits hold; divide them all by a power of ten")
	}
	if !exact {
		g.warnings = append(g.warnings, fmt.Sprintf("the values are rounded to %d decimal places, the most that 64-bit energies can hold", places))
	}
	file := &File{Matrix: matrix, Places: places, Names: g.names, Warnings: g.warnings}
	file.dropNeedlessPlaces()
	return file, nil
}

func (g *gathered) places() (places int, exact bool) {
	// A coupling of two spins becomes four values, which add up to nine times its size.
	const room, spinGrowth = 9e18, 9
	needed, cut, total := max(0, -int(g.offset.exponent)), g.offset.cut, g.offset.size()
	for _, e := range g.entries {
		needed, cut, total = max(needed, -int(e.value.exponent)), cut || e.value.cut, total+e.value.size()
	}
	if g.spins {
		total *= spinGrowth
	}
	fitting := math.Floor(math.Log10(room) - math.Log10(max(total, math.SmallestNonzeroFloat64)))
	places = int(max(0, min(float64(needed), fitting)))
	return places, places == needed && !cut
}

func (g *gathered) matrix(places int) (matrix *qubo.Matrix, err error) {
	defer checked.Catch(&err)
	sum := qubo.Quadratic{Offset: g.offset.scaled(places), Terms: make([]qubo.Term, 0, len(g.entries))}
	for _, e := range g.entries {
		switch q := e.value.scaled(places); {
		case !g.spins:
			sum.AddTerm(e.i, e.j, q)
		case e.i == e.j:
			sum.AddLinear(q, spin(e.i))
		default:
			sum.AddProduct(q, spin(e.i), spin(e.j))
		}
	}
	return qubo.Sum(len(g.names), []qubo.Scaled{{Layer: qubo.Layer(sum), Factor: 1}})
}

func spin(bit qubo.Bit) qubo.Linear {
	return qubo.Linear{Const: -1, Terms: []qubo.Addend{{Bit: bit, Coef: 2}}}
}

// dropNeedlessPlaces undoes what the quarters of a spin model asked for, where they add up to whole numbers again.
func (f *File) dropNeedlessPlaces() {
	needsPlace := func(t qubo.Term) bool { return t.Q%10 != 0 }
	for ; f.Places > 0 && f.Matrix.Offset%10 == 0 && !slices.ContainsFunc(f.Matrix.Terms, needsPlace); f.Places-- {
		f.Matrix.Offset /= 10
		for k := range f.Matrix.Terms {
			f.Matrix.Terms[k].Q /= 10
		}
	}
}
