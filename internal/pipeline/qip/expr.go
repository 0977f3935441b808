package qip

import (
	"cmp"
	"slices"

	"quboscope/internal/checked"
)

// Var is a position in [Program.Variables].
type Var int32

// Term is Coef · Var.
type Term struct {
	Var  Var
	Coef int64
}

// Expr is Const + Σ Terms, with the terms in the order in which a rule wrote them, repeats included.
// It is never changed in place, and its arithmetic panics as package checked does.
type Expr struct {
	Const int64
	Terms []Term
}

// Const returns the expression that is always c.
func Const(c int64) Expr { return Expr{Const: c} }

// Expr returns the expression that is the variable.
func (v Var) Expr() Expr { return Expr{Terms: []Term{{v, 1}}} }

// Var returns the variable that the expression is, if it is just that.
func (e Expr) Var() (Var, bool) {
	if len(e.Terms) == 1 && e.Terms[0].Coef == 1 && e.Const == 0 {
		return e.Terms[0].Var, true
	}
	return 0, false
}

// Atomic reports whether the expression is one variable or a constant.
func (e Expr) Atomic() bool {
	_, isVar := e.Var()
	return isVar || len(e.Terms) == 0
}

// Weighted returns Σ weight(k) · parts[k].
func Weighted(parts []Expr, weight func(k int) int64) Expr {
	count := 0
	for _, part := range parts {
		count += len(part.Terms)
	}
	sum := Expr{Terms: make([]Term, 0, count)}
	for k, part := range parts {
		factor := weight(k)
		if factor == 0 {
			continue
		}
		sum.Const = checked.Add(sum.Const, checked.Mul(factor, part.Const))
		for _, t := range part.Terms {
			sum.Terms = append(sum.Terms, Term{t.Var, checked.Mul(factor, t.Coef)})
		}
	}
	return sum
}

// Sum adds up expressions.
func Sum(parts ...Expr) Expr { return Weighted(parts, func(int) int64 { return 1 }) }

// Plus returns e + other.
func (e Expr) Plus(other Expr) Expr { return Sum(e, other) }

// Minus returns e − other.
func (e Expr) Minus(other Expr) Expr { return Sum(e, other.Times(-1)) }

// Times returns factor · e.
func (e Expr) Times(factor int64) Expr {
	return Weighted([]Expr{e}, func(int) int64 { return factor })
}

// Shift returns e + c.
func (e Expr) Shift(c int64) Expr { return Expr{checked.Add(e.Const, c), e.Terms} }

// Not returns 1 − e, the negation of a Boolean.
func (e Expr) Not() Expr { return e.Times(-1).Shift(1) }

// merged returns the same sum with each variable once, in rising order.
func (e Expr) merged() Expr {
	terms := slices.Clone(e.Terms)
	slices.SortFunc(terms, func(a, b Term) int { return cmp.Compare(a.Var, b.Var) })
	kept := terms[:0]
	for _, t := range terms {
		if last := len(kept) - 1; last >= 0 && kept[last].Var == t.Var {
			kept[last].Coef = checked.Add(kept[last].Coef, t.Coef)
		} else {
			kept = append(kept, t)
		}
	}
	return Expr{e.Const, slices.DeleteFunc(kept, func(t Term) bool { return t.Coef == 0 })}
}
