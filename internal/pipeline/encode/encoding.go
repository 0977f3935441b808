package encode

import (
	"math"
	"math/bits"
	"slices"

	"quboscope/internal/checked"
	"quboscope/internal/pipeline/intset"
	"quboscope/internal/qubo"
)

// Encoding is an integer written in the bits First..First+Count−1.
type Encoding struct {
	Kind   Kind
	Domain intset.Set // the values that valid bits can take
	First  qubo.Bit
	Count  int
	Value  qubo.Linear // the integer, on valid bits
	Values []int64     // the domain's members, if the kind lists them
}

// Count returns how many bits a kind needs for a domain, without making them.
func Count(kind Kind, domain intset.Set) int64 {
	if domain.Fixed() {
		return 0
	}
	span := checked.Sub(domain.Max(), domain.Min())
	switch kind {
	case OneHot:
		return domain.Size()
	case DomainWall:
		return domain.Size() - 1
	case Unary:
		return span
	case Arithmetic:
		count := int64(math.Sqrt(2*float64(span))) - 1
		for checked.Mul(count, count+1)/2 < span {
			count++
		}
		return count
	case Bounded:
		limit := coefficientLimit(span)
		return int64(bits.Len64(uint64(limit-1))) + checked.CeilDiv(span-(limit-1), limit)
	default:
		return int64(bits.Len64(uint64(span)))
	}
}

// coefficientLimit caps the bounded encoding at the power of two nearest below √span,
// which balances the number of bits against the size of their coefficients.
func coefficientLimit(span int64) int64 { return 1 << (bits.Len64(uint64(span)) / 2) }

// New encodes a domain that is not empty. Check [Count] first. One value takes no bits.
func New(kind Kind, domain intset.Set, first qubo.Bit) Encoding {
	e := Encoding{Kind: kind, Domain: domain, First: first, Count: int(Count(kind, domain))}
	if kind.Lists() {
		e.Values = domain.List()
		e.Value = e.Table(e.Values, 0)
		return e
	}
	e.Domain = intset.Interval(domain.Min(), domain.Max())
	e.Value = qubo.Linear{Const: domain.Min(), Terms: make([]qubo.Addend, e.Count)}
	span := domain.Max() - domain.Min()
	left := span
	for k := range e.Count {
		// The last coefficient is trimmed, so that no pattern leaves the domain.
		coef := min(left, coefficient(kind, k, span))
		e.Value.Terms[k] = qubo.Addend{Bit: e.Bit(k), Coef: coef}
		left -= coef
	}
	return e
}

func coefficient(kind Kind, k int, span int64) int64 {
	switch kind {
	case Unary:
		return 1
	case Arithmetic:
		return int64(k) + 1
	case Bounded:
		return min(1<<min(k, 62), coefficientLimit(span))
	default:
		return 1 << k
	}
}

// Bit returns the encoding's k-th bit.
func (e *Encoding) Bit(k int) qubo.Bit { return e.First + qubo.Bit(k) }

// Table returns the form that is entries[k] when the integer is Values[k]. The kind must list its values.
// Under one-hot, rest is what the form gives when no bit is set; any number is right on valid bits.
func (e *Encoding) Table(entries []int64, rest int64) qubo.Linear {
	if e.Kind == DomainWall || e.Count == 0 {
		rest = entries[0]
	}
	form := qubo.Linear{Const: rest}
	for k := range e.Count {
		var coef int64
		if e.Kind == DomainWall {
			coef = checked.Sub(entries[k+1], entries[k])
		} else {
			coef = checked.Sub(entries[k], rest)
		}
		if coef != 0 {
			form.Terms = append(form.Terms, qubo.Addend{Bit: e.Bit(k), Coef: coef})
		}
	}
	return form
}

// Indicator returns the form that is 1 when the integer is Values[k], and 0 on other valid bits.
// Under domain-wall it is −1 on some invalid bits, once for each unit of [Encoding.Validity].
func (e *Encoding) Indicator(k int) qubo.Linear {
	if e.Kind == OneHot && e.Count > 0 {
		return qubo.Single(e.Bit(k))
	}
	form := qubo.Constant(1)
	if k > 0 {
		form = qubo.Single(e.Bit(k - 1))
	}
	if k < e.Count {
		form.Terms = append(form.Terms, qubo.Addend{Bit: e.Bit(k), Coef: -1})
	}
	return form
}

// Validity returns the penalty that is 0 exactly on valid bits. It has no terms when all are valid.
func (e *Encoding) Validity() qubo.Layer {
	var layer qubo.Quadratic
	switch {
	case e.Count == 0:
	case e.Kind == OneHot:
		return qubo.Square(e.Ones().Shift(-1))
	case e.Kind == DomainWall:
		for k := 1; k < e.Count; k++ {
			layer.AddTerm(e.Bit(k-1), e.Bit(k), -1)
			layer.AddTerm(e.Bit(k), e.Bit(k), 1)
		}
	}
	return layer.Layer()
}

// Ones returns the number of bits that are set.
func (e *Encoding) Ones() qubo.Linear {
	ones := qubo.Linear{Terms: make([]qubo.Addend, e.Count)}
	for k := range ones.Terms {
		ones.Terms[k] = qubo.Addend{Bit: e.Bit(k), Coef: 1}
	}
	return ones
}

// Read returns the integer that a state holds, if its bits are valid.
func (e *Encoding) Read(x qubo.State) (value int64, valid bool) {
	if !e.Kind.Lists() || e.Count == 0 {
		return e.Value.Value(x), true
	}
	own := x[e.First:e.Bit(e.Count)]
	if e.Kind == OneHot {
		at := slices.Index(own, 1)
		if at < 0 || slices.Contains(own[at+1:], 1) {
			return 0, false
		}
		return e.Values[at], true
	}
	wall := slices.Index(own, 0)
	if wall < 0 {
		wall = e.Count
	}
	return e.Values[wall], !slices.Contains(own[wall:], 1)
}

// Write sets the encoding's bits to a value, or to the nearest one that it can hold.
func (e *Encoding) Write(x qubo.State, value int64) {
	value = min(max(value, e.Domain.Min()), e.Domain.Max())
	own := x[e.First:e.Bit(e.Count)]
	clear(own)
	if e.Count == 0 {
		return
	}
	if !e.Kind.Lists() {
		// The last coefficient may be out of order, but none exceeds the sum of those before it by over 1.
		left := value - e.Value.Const
		for k, t := range slices.Backward(e.Value.Terms) {
			if t.Coef <= left {
				own[k], left = 1, left-t.Coef
			}
		}
		return
	}
	at, found := slices.BinarySearch(e.Values, value)
	if !found && value-e.Values[at-1] <= e.Values[at]-value {
		at--
	}
	if e.Kind == OneHot {
		own[at] = 1
		return
	}
	for k := range at {
		own[k] = 1
	}
}
