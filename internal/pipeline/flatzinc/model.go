// Package flatzinc reads FlatZinc, as text or JSON, into a typed [Model].
package flatzinc

import (
	"quboscope/internal/fault"
	"quboscope/internal/pipeline/intset"
)

// VarID is a position in [Model.Variables].
type VarID int32

// NoVar marks an atom that is a constant.
const NoVar VarID = -1

// ConstraintID is a position in [Model.Constraints].
type ConstraintID int32

// Type is the type of a variable or an atom.
type Type uint8

// The types of FlatZinc, floats apart.
const (
	Int  Type = iota
	Bool      // false is 0 and true is 1, everywhere
	Set
)

// Sense is what the solve item asks for.
type Sense string

// The senses.
const (
	Satisfy  Sense = "satisfy"
	Minimize Sense = "minimize"
	Maximize Sense = "maximize"
)

// Model is a FlatZinc model whose names are resolved and whose calls match a [Signature].
// A declaration such as `var 1..5: u = w` stands as a variable and an equality with the declaration's span.
type Model struct {
	Text        string // the source as UTF-8 with LF line ends; spans point into it
	Variables   []Variable
	Constraints []Constraint
	Arrays      []Array // the named arrays that hold variables
	Outputs     []Output
	Sense       Sense
	Objective   Atom // the constant 0 for Satisfy
	SolveSpan   fault.Span
}

// Variable is a decision variable.
type Variable struct {
	Name string // as in the file
	// Label is the name to show: q[3] where an array gives a better one than Name. Labels are unique.
	Label string
	// Array names the first of the user's arrays that holds the variable, or is empty.
	Array string
	Type  Type
	// Domain holds the allowed values, or for a set the allowed members. It may be empty or unbounded.
	Domain     intset.Set
	Introduced bool // the compiler made it
	Span       fault.Span
}

// Atom is a variable or a constant.
type Atom struct {
	Var VarID
	Int int64      // an integer or Boolean constant
	Set intset.Set // a set constant
}

// Constant returns the atom for an integer or Boolean constant.
func Constant(value int64) Atom { return Atom{Var: NoVar, Int: value} }

// IsVar reports whether the atom is a variable.
func (a Atom) IsVar() bool { return a.Var != NoVar }

// Arg is an argument: an atom or, where the signature says so, an array in Items.
type Arg struct {
	Atom
	Items []Atom // may be shared between constraints
}

// Constraint is a call of a builtin.
type Constraint struct {
	*Signature
	Args    []Arg
	Defines VarID // the defines_var hint, or NoVar
	Span    fault.Span
}

// Array is a named array.
type Array struct {
	Name  string
	Items []Atom
}

// Output is something that a solution prints.
type Output struct {
	Name  string
	Type  Type
	Dims  []intset.Range // the index ranges of an array; nil for a scalar
	Items []Atom         // one for a scalar
}

// Value is what a variable holds. The zero value means that the bits encode none.
type Value struct {
	Known bool
	Int   int64
	Set   intset.Set
}

// Assignment gives a value to each variable, by [VarID].
type Assignment []Value

// Of returns the value of an atom.
func (a Assignment) Of(atom Atom) Value {
	if atom.IsVar() {
		return a[atom.Var]
	}
	return Value{Known: true, Int: atom.Int, Set: atom.Set}
}
