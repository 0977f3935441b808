package flatzinc

import (
	"strings"

	"quboscope/internal/fault"
	"quboscope/internal/plaintext"
)

// The limits of a model. They keep what a short text can ask for within bounds.
const (
	maxVariables   = 1_000_000
	maxConstraints = 1_000_000
	maxWritten     = 4_000_000  // members of all arrays and sets, as written
	maxExpanded    = 50_000_000 // the same, counting a named array or set at each use
	maxNesting     = 200
	maxNameLength  = 255
	maxDimensions  = 12
)

// Parse reads FlatZinc, as text or JSON. Its errors are a [*fault.Error].
func Parse(source []byte) (*Model, error) {
	text := plaintext.Decode(source)
	if isJSON(text) {
		return build(text, (*reader).readJSON)
	}
	model, err := build(text, (*reader).readText)
	if err != nil {
		if sign, found := signOfMiniZinc(text); found {
			return nil, miniZincError(text, sign)
		}
	}
	return model, err
}

func isJSON(text string) bool { return strings.HasPrefix(strings.TrimSpace(text), "{") }

// build runs a grammar, which stops at the first fault by a panic.
func build(text string, grammar func(*reader)) (model *Model, err error) {
	defer func() {
		cause := recover()
		if bad, ok := cause.(*fault.Error); ok {
			model, err = nil, bad
		} else if cause != nil {
			panic(cause)
		}
	}()
	r := &reader{builder: newBuilder(text), lexer: lexer{text: text}}
	grammar(r)
	r.label()
	return r.model, nil
}
