package qubo

import (
	"cmp"
	"slices"

	"quboscope/internal/checked"
)

// Addend is Coef · x[Bit].
type Addend struct {
	Bit  Bit
	Coef int64
}

// Linear is Const + Σ Terms. Its terms are sorted and nonzero, each bit once, and are never changed in place.
// Its arithmetic, like that of [Quadratic], panics as package checked does.
type Linear struct {
	Const int64
	Terms []Addend
}

// Constant returns the form that is always c.
func Constant(c int64) Linear { return Linear{Const: c} }

// Single returns the form that is one bit.
func Single(bit Bit) Linear { return Linear{Terms: []Addend{{bit, 1}}} }

// NewLinear makes a form of addends in any order, adding up repeats. It takes over the slice.
func NewLinear(constant int64, terms []Addend) Linear {
	slices.SortFunc(terms, func(a, b Addend) int { return cmp.Compare(a.Bit, b.Bit) })
	kept := terms[:0]
	for k := 0; k < len(terms); {
		t := terms[k]
		for k++; k < len(terms) && terms[k].Bit == t.Bit; k++ {
			t.Coef = checked.Add(t.Coef, terms[k].Coef)
		}
		if t.Coef != 0 {
			kept = append(kept, t)
		}
	}
	return Linear{constant, kept}
}

// Shift returns l + c.
func (l Linear) Shift(c int64) Linear { return Linear{checked.Add(l.Const, c), l.Terms} }

// Times returns factor · l.
func (l Linear) Times(factor int64) Linear { return Linear{}.Plus(factor, l) }

// Plus returns l + factor · other. For a long sum, use [Total].
func (l Linear) Plus(factor int64, other Linear) Linear {
	var total Total
	total.Add(1, l)
	total.Add(factor, other)
	return total.Linear()
}

// Value returns the form's value on a state.
func (l Linear) Value(x State) int64 {
	value := l.Const
	for _, t := range l.Terms {
		value += t.Coef & -int64(x[t.Bit])
	}
	return value
}

// Range returns the least and the greatest value over all states, valid or not.
func (l Linear) Range() (lo, hi int64) {
	lo, hi = l.Const, l.Const
	for _, t := range l.Terms {
		lo, hi = checked.Add(lo, min(t.Coef, 0)), checked.Add(hi, max(t.Coef, 0))
	}
	return lo, hi
}

// Total gathers a sum of linear forms. The zero value is 0.
type Total struct {
	constant int64
	terms    []Addend
}

// Add adds factor · l.
func (t *Total) Add(factor int64, l Linear) {
	t.constant = checked.Add(t.constant, checked.Mul(factor, l.Const))
	for _, a := range l.Terms {
		t.terms = append(t.terms, Addend{a.Bit, checked.Mul(factor, a.Coef)})
	}
}

// Linear returns the sum and ends the use of t.
func (t *Total) Linear() Linear { return NewLinear(t.constant, t.terms) }

// Quadratic gathers a layer. The zero value is 0.
type Quadratic struct {
	Offset int64
	Terms  []Term
}

// AddTerm adds coef · x[i] · x[j].
func (q *Quadratic) AddTerm(i, j Bit, coef int64) {
	q.Terms = append(q.Terms, Term{min(i, j), max(i, j), coef})
}

// AddLinear adds factor · l.
func (q *Quadratic) AddLinear(factor int64, l Linear) { q.AddProduct(factor, l, Constant(1)) }

// AddLayer adds factor · l.
func (q *Quadratic) AddLayer(factor int64, l Layer) {
	q.Offset = checked.Add(q.Offset, checked.Mul(factor, l.Offset))
	for _, t := range l.Terms {
		q.AddTerm(t.I, t.J, checked.Mul(factor, t.Q))
	}
}

// AddProduct adds factor · a · b.
func (q *Quadratic) AddProduct(factor int64, a, b Linear) {
	if a.Const != 0 {
		scaled := checked.Mul(factor, a.Const)
		q.Offset = checked.Add(q.Offset, checked.Mul(scaled, b.Const))
		for _, t := range b.Terms {
			q.AddTerm(t.Bit, t.Bit, checked.Mul(scaled, t.Coef))
		}
	}
	for _, s := range a.Terms {
		scaled := checked.Mul(factor, s.Coef)
		if b.Const != 0 {
			q.AddTerm(s.Bit, s.Bit, checked.Mul(scaled, b.Const))
		}
		for _, t := range b.Terms {
			q.AddTerm(s.Bit, t.Bit, checked.Mul(scaled, t.Coef))
		}
	}
}

// Layer returns the sum and ends the use of q.
func (q *Quadratic) Layer() Layer {
	sortTerms(q.Terms)
	return Layer{q.Offset, mergeSorted(q.Terms)}
}

// Square returns l², which is 0 only where l is.
func Square(l Linear) Layer { return timesShifted(l, 0, 1) }

// Triangle returns l · (l − 1) / 2, which is 0 where l is 0 or 1, and a positive whole number elsewhere.
func Triangle(l Linear) Layer { return timesShifted(l, -1, 2) }

// timesShifted returns l · (l + shift) / divisor, already sorted.
func timesShifted(l Linear, shift, divisor int64) Layer {
	layer := Layer{
		Offset: checked.Mul(l.Const, checked.Add(l.Const, shift)) / divisor,
		Terms:  make([]Term, 0, len(l.Terms)*(len(l.Terms)+1)/2),
	}
	middle := checked.Add(checked.Mul(2, l.Const), shift)
	for k, s := range l.Terms {
		if q := checked.Mul(s.Coef, checked.Add(s.Coef, middle)) / divisor; q != 0 {
			layer.Terms = append(layer.Terms, Term{s.Bit, s.Bit, q})
		}
		doubled := checked.Mul(s.Coef, 2/divisor)
		for _, t := range l.Terms[k+1:] {
			layer.Terms = append(layer.Terms, Term{s.Bit, t.Bit, checked.Mul(doubled, t.Coef)})
		}
	}
	return layer
}
