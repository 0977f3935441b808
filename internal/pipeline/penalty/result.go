package penalty

import (
	"quboscope/internal/pipeline/explain"
	"quboscope/internal/pipeline/flatzinc"
	"quboscope/internal/pipeline/intset"
	"quboscope/internal/qubo"
)

// Result is what a profile makes of a model. It may be read from many goroutines.
type Result struct {
	*Layout
	// Rows and Auxiliaries count the profile's program, between the model and the bits.
	Rows, Auxiliaries int
	// Contradiction is set when the conversion showed that there is no solution. No state has penalty 0 then.
	Contradiction *Contradiction
	// Readings say, by VarID, how each variable is read from the bits.
	Readings []Reading
	// Read decodes a state. It never panics, whatever the bits.
	Read func(x qubo.State) flatzinc.Assignment
	// Explain tells what became of an item. The work is done when it is asked for.
	Explain func(origin flatzinc.Origin) explain.Step
}

// Contradiction says which item emptied which domain.
type Contradiction struct {
	Origin flatzinc.Origin
	Reason string // follows the item's name: "leaves no value for x"
}

// Reading says how a variable is read from the bits.
type Reading struct {
	// Domain is what is left of the variable's domain; for a set, of its possible members.
	Domain intset.Set
	// Registers hold its bits: none if it is fixed or derived, and for a set one for each undecided member.
	Registers []int
	// Derived is set when the variable is computed from others.
	Derived bool
}
