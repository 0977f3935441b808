// Package encode writes an integer as bits: an encoding is bits, a value and a validity penalty.
package encode

import (
	"cmp"

	"quboscope/internal/pipeline/flatzinc"
)

// Kind names an encoding.
type Kind string

// The encodings. Auto leaves the choice to the profile.
const (
	Auto       Kind = "auto"
	Binary     Kind = "binary"
	OneHot     Kind = "one-hot"
	DomainWall Kind = "domain-wall"
	Unary      Kind = "unary"
	Arithmetic Kind = "arithmetic"
	Bounded    Kind = "bounded"
)

// Kinds lists the encodings, Auto apart.
func Kinds() []Kind { return []Kind{Binary, OneHot, DomainWall, Unary, Arithmetic, Bounded} }

// Lists reports whether the encoding has a place for each value. Only such an encoding leaves out
// the holes of a domain; the others span it from its least to its greatest value.
func (k Kind) Lists() bool { return k == OneHot || k == DomainWall }

// Choice is what the user asked for.
type Choice struct {
	Default Kind            // for every integer of the model that is not named
	Named   map[string]Kind // by the name or label of a variable, or the name of an array
}

// For returns the encoding asked for an integer variable, and whether it was asked for by name.
func (c Choice) For(v *flatzinc.Variable) (kind Kind, named bool) {
	if v.Type != flatzinc.Int {
		return Auto, false
	}
	for _, name := range []string{v.Label, v.Name, v.Array} {
		if kind, found := c.Named[name]; found {
			return kind, kind != Auto
		}
	}
	return cmp.Or(c.Default, Auto), false
}
