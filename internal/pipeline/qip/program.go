// Package qip holds the paper's finite-domain quadratic integer program, QIP(FD): linear equations,
// linear inequalities and binary products over bounds-consistent intervals.
//
// A [Program] is written by the rules of package expand, made bounds consistent by [Program.Propagate],
// and then either exported by [Program.FlatZinc] or turned into bits and penalties by [Program.Lower].
package qip

import (
	"quboscope/internal/checked"
	"quboscope/internal/fault"
	"quboscope/internal/pipeline/encode"
	"quboscope/internal/pipeline/flatzinc"
	"quboscope/internal/pipeline/guard"
	"quboscope/internal/pipeline/intset"
	"quboscope/internal/pipeline/penalty"
)

// Program is a QIP(FD) in which everything knows the item of the model that caused it.
// The methods that write it stop through its guard.
type Program struct {
	Variables []Variable
	Rows      []Row
	// Holders say, by VarID, where the model's variables are. Theirs come first in Variables.
	Holders []Holder
	// Contradiction is the first emptied domain. That domain keeps its last values, so none is ever empty.
	Contradiction *penalty.Contradiction
	// Tightened lists the domains that propagation narrowed, by the item whose rows did it.
	Tightened map[flatzinc.Origin][]Narrowing

	guard       *guard.Guard
	size        int
	tightenedAt map[tightening]int
}

// Variable is an integer of the program. A Boolean is 0..1.
type Variable struct {
	Name string
	// Domain is an interval once the program is complete, unless OneHot rules out the holes.
	Domain   intset.Set
	Encoding encode.Kind
	OneHot   *OneHot
	Origin   flatzinc.Origin
	Source   flatzinc.VarID // the model's variable that it is, or is a member or a one-hot bit of; or NoVar
	Follows  *Follows
}

// OneHot ties a variable to a bit for each of its values.
type OneHot struct {
	Values []int64
	First  Var // the bit of Values[0]; the others come next
	// SumRow says that one bit is set, and ValueRow that the variable is that bit's value.
	SumRow, ValueRow int
}

// Follows gives an auxiliary variable the value that it takes in a solution, from earlier variables.
type Follows struct {
	Inputs []Expr
	Best   func(inputs []int64) int64 // never panics
}

// Holder is a variable of the model: one integer, or for a set a bit for each possible member.
type Holder struct {
	First   Var
	Members []int64
}

// Relation is the form of a row.
type Relation uint8

// The three forms of a QIP(FD).
const (
	Equal     Relation = iota // Left = Right
	LessEqual                 // Left ≤ Right
	Product                   // Left = Right · Factor, each one variable or a constant
)

// Row is one constraint, with its sides as the rule wrote them.
type Row struct {
	Relation            Relation
	Left, Right, Factor Expr
	Origin              flatzinc.Origin
	// Switch, if set, is the end of Right. It serves only to show the row as its rule thinks of it.
	Switch *Switch

	form Expr // Left − Right, merged, in a linear row
}

// Switch is BigM · Off, where Off is 0 while a row is in force. Otherwise it makes the row hold whatever else happens.
type Switch struct {
	BigM int64
	Off  Expr
}

// Narrowing is a domain made smaller.
type Narrowing struct {
	Var      Var
	From, To intset.Set
}

// New starts an empty program for the guard's model.
func New(g *guard.Guard) *Program {
	return &Program{guard: g, Tightened: map[flatzinc.Origin][]Narrowing{}, tightenedAt: map[tightening]int{}}
}

// What a variable and a row count against the limit on terms: about the memory that so many terms take,
// the bits and the penalties to come included.
const (
	variableSize = 40
	rowSize      = 50
)

const shrinkAdvice = "try the compact profile, narrower domains or a smaller instance"

// Reserve counts memory, in terms, against the limit.
func (p *Program) Reserve(terms int) {
	if p.size += terms; p.size > p.guard.Limits.Terms {
		p.guard.Refuse(fault.TooLarge, "takes the quadratic integer program past the limit of %d terms; %s", p.guard.Limits.Terms, shrinkAdvice)
	}
}

// AddVariable adds a variable that belongs to the guard's current origin.
func (p *Program) AddVariable(v Variable) Var {
	p.Reserve(variableSize)
	v.Origin = p.guard.Origin()
	if v.Domain.Empty() {
		if v.Source == flatzinc.NoVar {
			p.Contradict(p.emptied(&v))
		} else {
			p.Contradict("has an empty domain")
		}
		v.Domain = intset.Of(0)
	}
	p.Variables = append(p.Variables, v)
	return Var(len(p.Variables) - 1)
}

// AddRow adds a row that belongs to the guard's current origin, and returns its position.
func (p *Program) AddRow(row Row) int {
	p.Reserve(rowSize + 2*(len(row.Left.Terms)+len(row.Right.Terms)))
	if row.Relation == LessEqual {
		p.Reserve(2 * variableSize) // for its slack, which has several bits
	}
	row.Origin = p.guard.Origin()
	if row.Relation != Product {
		row.form = row.Left.Minus(row.Right).merged()
	}
	p.Rows = append(p.Rows, row)
	return len(p.Rows) - 1
}

// Contradict records, unless an earlier item did, that the guard's current origin admits no solution.
func (p *Program) Contradict(reason string) {
	if p.Contradiction == nil {
		p.Contradiction = &penalty.Contradiction{Origin: p.guard.Origin(), Reason: reason}
	}
}

// Restrict intersects the domain of a variable, or the value of a constant, with a set.
// It reports whether a value is left; if none is, that is a contradiction.
func (p *Program) Restrict(x Expr, allowed intset.Set) bool {
	left := p.Domain(x).Intersect(allowed)
	v, isVar := x.Var()
	switch {
	case left.Empty() && isVar:
		p.Contradict(p.emptied(&p.Variables[v]))
	case left.Empty():
		p.Contradict(cannotHold)
	case isVar:
		p.Variables[v].Domain = left
	}
	return !left.Empty()
}

// emptied words a contradiction. A one-hot bit, or a set's bit for a member, counts as the model's variable.
func (p *Program) emptied(v *Variable) string {
	if v.Source == flatzinc.NoVar {
		return "leaves no value for its auxiliary variable " + v.Name
	}
	return "leaves no value for " + p.guard.Model.Variables[v.Source].Label
}

const cannotHold = "cannot hold for the values that are left"

// Domain returns the values of a variable or a constant.
func (p *Program) Domain(x Expr) intset.Set {
	if v, isVar := x.Var(); isVar {
		return p.Variables[v].Domain
	}
	return p.Range(x).Set()
}

func (p *Program) bounds(v Var) Interval {
	domain := p.Variables[v].Domain
	return Interval{domain.Min(), domain.Max()}
}

// Range returns the bounds of one variable, or of an expression over bounded ones, taken term by term.
func (p *Program) Range(e Expr) Interval {
	total := Interval{e.Const, e.Const}
	for _, t := range e.Terms {
		own := p.bounds(t.Var)
		a, b := checked.Mul(t.Coef, own.Lo), checked.Mul(t.Coef, own.Hi)
		total = Interval{checked.Add(total.Lo, min(a, b)), checked.Add(total.Hi, max(a, b))}
	}
	return total
}

// Objective returns the model's objective, which for satisfy is 0.
func (p *Program) Objective() Expr { return p.Integer(p.guard.Model.Objective) }

// Integer returns an integer or Boolean atom of the model.
func (p *Program) Integer(atom flatzinc.Atom) Expr {
	if atom.IsVar() {
		return p.Holders[atom.Var].First.Expr()
	}
	return Const(atom.Int)
}

// variables yields each variable that the row depends on.
func (r *Row) variables(yield func(Var) bool) {
	sides := [...]Expr{r.Left, r.Right, r.Factor}
	if r.Relation != Product {
		sides = [...]Expr{r.form, {}, {}}
	}
	for _, side := range sides {
		for _, t := range side.Terms {
			if !yield(t.Var) {
				return
			}
		}
	}
}
