// Package format reads and writes QUBOs in our own form and in those of other tools, and reads other tools' samples.
//
// Writers stream, and write every value exactly. Readers return a [*fault.Error] that names the line.
package format

import (
	"encoding/json"
	"regexp"
	"strconv"
	"strings"

	"quboscope/internal/qubo"
)

// Limits bound a QUBO that is read.
type Limits struct{ Bits, Terms int }

// File is a QUBO that was read.
type File struct {
	// Matrix holds the file's values times 10^Places, which makes them whole. Spins have become bits.
	Matrix   *qubo.Matrix
	Places   int
	Names    []string
	Warnings []string
}

// Energy returns an energy of the matrix in the file's own units.
func (f *File) Energy(energy int64) json.Number {
	digits, negative := strings.CutPrefix(strconv.FormatInt(energy, 10), "-")
	digits = strings.Repeat("0", max(0, f.Places+1-len(digits))) + digits
	point := len(digits) - f.Places
	text := strings.TrimSuffix(digits[:point]+"."+strings.TrimRight(digits[point:], "0"), ".")
	if negative {
		text = "-" + text
	}
	return json.Number(text)
}

// Read reads our JSON, dimod's JSON or qbsolv's text, whichever it is given.
func Read(data []byte, limits Limits) (*File, error) {
	in := newInput(data)
	sum := &gathered{input: in, limits: limits}
	if strings.HasPrefix(strings.TrimSpace(in.text), "{") {
		sum.readJSON()
	} else {
		sum.readQbsolv()
	}
	if in.failed() {
		return nil, in.err
	}
	return sum.file()
}

var (
	qbsolvHeader = regexp.MustCompile(`^(?:\s|[cC]\b.*\n)*[pP][ \t]+(?i:qubo)\b`)
	quboKey      = regexp.MustCompile(`"(?:format"\s*:\s*"quboscope/|bqm_schema"\s*:)`)
)

// IsQUBO tells a file for [Read] from FlatZinc, without checking it.
func IsQUBO(data []byte) bool {
	text := strings.TrimSpace(newInput(data).text)
	if !strings.HasPrefix(text, "{") {
		return qbsolvHeader.MatchString(text)
	}
	// A plain search is far quicker than the pattern, and most JSON here is FlatZinc.
	return (strings.Contains(text, "quboscope/") || strings.Contains(text, "bqm_schema")) && quboKey.MatchString(text)
}

// defaultName names a bit as LP files do.
func defaultName(bit int) string { return "x" + strconv.Itoa(bit) }
