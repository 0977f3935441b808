// Package penalty holds a QUBO before it is weighed: its bits, its objective and one layer for each penalty.
// Both profiles write it through a [Builder].
package penalty

import (
	"quboscope/internal/pipeline/encode"
	"quboscope/internal/pipeline/flatzinc"
	"quboscope/internal/qubo"
)

// Layout is the bits and the unweighted layers of a conversion.
type Layout struct {
	Bits      []BitInfo
	Registers []Register // in the order of their bits
	// Objective is the model's objective wherever all penalties are 0, negated for maximize.
	Objective qubo.Layer
	// ObjectiveFloor and ObjectiveCeiling bound that layer on every solution.
	ObjectiveFloor, ObjectiveCeiling int64
	Penalties                        []Penalty
	Groups                           []Group
}

// BitInfo says what a bit is.
type BitInfo struct {
	Name     string // unique
	Register int
}

// Role says why a register exists.
type Role string

// The roles.
const (
	RoleVariable  Role = "variable"  // a variable of the model, or one member of a set variable
	RoleAuxiliary Role = "auxiliary" // a variable that a rule brought in
	RoleSlack     Role = "slack"
	RoleProduct   Role = "product"
)

// Register is one integer and its run of bits.
type Register struct {
	Name string
	Role Role
	encode.Encoding
	Var    flatzinc.VarID // the model's variable that it holds, or NoVar
	Origin flatzinc.Origin
	// Follows is set when earlier registers decide this one's best value.
	Follows *Rule
}

// Rule computes a register's best value from the bits of earlier registers.
type Rule struct {
	Inputs []qubo.Linear
	// Best takes the inputs' values and never panics. A result outside the domain means the nearest value in it.
	Best func(inputs []int64) int64
}

// Shape says how a penalty's layer is made.
type Shape uint8

// The shapes.
const (
	ShapeSquare   Shape = iota // Form², so Form must be 0
	ShapeTriangle              // Form · (Form − 1) / 2, so Form must be 0 or 1
	ShapeTerms                 // anything else, such as forbidden pairs; it has no Form
)

// Penalty is a layer that is a whole number ≥ 0 on every state, and 0 where its row holds.
type Penalty struct {
	qubo.Layer
	Shape  Shape
	Form   qubo.Linear
	Origin flatzinc.Origin
	Group  int
}

// Group is the penalties that share a weight.
type Group struct {
	Name        string // for --weight; unique, without "=" or spaces
	Description string
	Penalties   []int
}

// Settle gives each register that follows others its best value, in place.
func (l *Layout) Settle(x qubo.State) {
	var inputs []int64
	for i := range l.Registers {
		register := &l.Registers[i]
		if register.Follows == nil {
			continue
		}
		inputs = inputs[:0]
		for _, form := range register.Follows.Inputs {
			inputs = append(inputs, form.Value(x))
		}
		register.Write(x, register.Follows.Best(inputs))
	}
}

// GroupPenalties returns each group's unweighted penalty on a state.
func (l *Layout) GroupPenalties(x qubo.State) []int64 {
	totals := make([]int64, len(l.Groups))
	for i := range l.Penalties {
		totals[l.Penalties[i].Group] += l.Penalties[i].Value(x)
	}
	return totals
}

// Value returns the penalty on a state. It equals Energy, but takes linear time where there is a Form.
func (p *Penalty) Value(x qubo.State) int64 {
	switch t := p.Form.Value(x); {
	case p.Shape == ShapeSquare:
		return t * t
	case p.Shape == ShapeTerms:
		return p.Energy(x)
	case t%2 == 0:
		return t / 2 * (t - 1)
	default:
		return (t - 1) / 2 * t
	}
}
