// Package gallery holds the template of the page of examples.
package gallery

import (
	"strings"

	"quboscope/examples"
)

// Exhibit is an example with its compact QUBO.
type Exhibit struct {
	examples.Example
	Bits, Couplers int
	Picture        Picture
}

// Picture is a matrix as SVG paths, one for each colour of the heatmap, on a square of Side cells.
type Picture struct {
	Side                  int
	Low, Less, More, High string
}

// problem returns what the first comment of the model asks for.
func (e Exhibit) problem() string {
	line, _, _ := strings.Cut(e.MiniZinc, "\n")
	return strings.TrimPrefix(line, "% ")
}

// cutComment parts a line of MiniZinc before its comment. No example has a % in a string.
func cutComment(line string) (code, comment string) {
	code, _, _ = strings.Cut(line, "%")
	return code, line[len(code):]
}
