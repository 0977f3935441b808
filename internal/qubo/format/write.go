package format

import (
	"io"

	"quboscope/internal/qubo"
)

// Dialect is another tool's form of a QUBO.
type Dialect struct {
	write   func(*output)
	spins   bool // its variables are ±1
	needBit bool // it cannot say "no bits"
}

// The dialects.
var (
	Dimod   = Dialect{write: (*output).dimodBinary}
	Ising   = Dialect{write: (*output).dimodSpin, spins: true}
	COO     = Dialect{write: (*output).coo}
	Qbsolv  = Dialect{write: (*output).qbsolv}
	MQLib   = Dialect{write: (*output).mqlib, needBit: true}
	LP      = Dialect{write: (*output).lp}
	BQPJSON = Dialect{write: (*output).bqpjson}
)

// Write streams a matrix with a name for each bit. Every value is written exactly.
func (d Dialect) Write(w io.Writer, matrix *qubo.Matrix, names []string) error {
	o := newOutput(w, matrix, names)
	d.write(o)
	return o.close()
}

// Warnings says where the dialect's readers would not get this very matrix.
func (d Dialect) Warnings(matrix *qubo.Matrix) []string {
	warnings := rounding(matrix, d.spins)
	if d.needBit && matrix.Bits == 0 {
		warnings = append(warnings, "the QUBO has no bits, which this format cannot say; the file has one bit that changes nothing")
	}
	return warnings
}
