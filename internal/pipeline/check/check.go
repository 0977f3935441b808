// Package check says what each builtin means, in plain arithmetic. It shares no code with the conversion.
package check

import (
	"errors"

	"quboscope/internal/pipeline/flatzinc"
)

// Broken lists the variables that have no value or one outside their domain, then the constraints that fail.
// A constraint over a variable without a value fails. An empty list means a solution.
func Broken(*flatzinc.Model, flatzinc.Assignment) []flatzinc.Origin { panic(errors.ErrUnsupported) }
