// Package explain holds what a profile tells a reader about one item of the model.
package explain

import (
	"quboscope/internal/pipeline/flatzinc"
	"quboscope/internal/pipeline/intset"
)

// Step is one rule or simplification, applied with this model's names and numbers.
type Step struct {
	Title      string  // such as "int_div" or "Forbidden pairs"
	Meaning    Formula // what is to hold
	Why        string  // a sentence or two on why the rule works
	Beyond     bool    // in the paper profile: the rule is ours, not the paper's
	Correction *Correction
	Narrowed   []Narrowing
	Auxiliary  []Auxiliary
	Rows       []Row
	Nested     []Step
}

// Correction says how a rule departs from the paper as printed.
type Correction struct {
	AsPrinted      string
	Counterexample string
	Cure           string
}

// Narrowing is a domain that the step made smaller.
type Narrowing struct {
	Name     string
	Var      flatzinc.VarID // NoVar for an auxiliary variable
	From, To intset.Set
}

// Auxiliary is a variable that the step brought in.
type Auxiliary struct {
	Name   string
	Domain intset.Set
	Role   string
}

// Row is a relation that the step writes, and what it became.
type Row struct {
	Formula   Formula
	Penalties []int // positions in the layout's penalties
}
