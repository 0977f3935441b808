// Package compact is the compact profile.
package compact

import (
	"errors"

	"quboscope/internal/pipeline/encode"
	"quboscope/internal/pipeline/guard"
	"quboscope/internal/pipeline/penalty"
)

// Convert converts the guard's model, and stops through the guard when it cannot.
func Convert(*guard.Guard, encode.Choice) *penalty.Result { panic(errors.ErrUnsupported) }
