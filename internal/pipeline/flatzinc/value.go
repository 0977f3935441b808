package flatzinc

import (
	"quboscope/internal/fault"
	"quboscope/internal/pipeline/intset"
)

// Two more types occur while a model is read.
const (
	floatType Type = Set + 1 + iota // allowed in a parameter that nothing uses
	anyType                         // of the members of []
)

var (
	booleans = intset.Interval(0, 1)
	zero     = Arg{Atom: Constant(0)}
)

// value is an expression whose names are resolved.
type value struct {
	Arg
	typ      Type // for an array, that of its members
	array    bool
	holdsVar bool
	// size counts the members of an array and the ranges of the sets in it.
	size int
	place
}

func (v *value) is(typ Type, array bool) bool {
	return v.array == array && (v.typ == typ || v.typ == anyType)
}

func (v *value) describe() string { return describeType(v.typ, v.array) }

func describeType(typ Type, array bool) string {
	if array {
		return [...]string{"an array of integers", "an array of Booleans", "an array of sets", "an array of floats", "an empty array"}[typ]
	}
	return [...]string{"an integer", "a Boolean", "a set", "a float"}[typ]
}

// push adds a member to an array.
func (b *builder) push(array *value, member value) {
	switch {
	case member.array:
		b.fail(fault.Malformed, member.place, "%s is an array, and arrays do not nest in FlatZinc; list its members here", b.quote(member.place))
	case array.typ == anyType:
		array.typ = member.typ
	case array.typ == floatType && member.typ == Int, array.typ == Int && member.typ == floatType:
		array.typ = floatType
	case array.typ != member.typ:
		b.fail(fault.Malformed, member.place, "%s is %s in %s; give all members one type%s",
			b.quote(member.place), member.describe(), array.describe(), conversionHint(member.typ, array.typ))
	}
	b.requireBounded(member)
	b.write(1, member.place)
	array.Items = append(array.Items, member.Atom)
	array.holdsVar = array.holdsVar || member.holdsVar
	array.size += 1 + len(member.Set)
}

// member returns array[index].
func (b *builder) member(array value, index int64, at place) value {
	if !array.array {
		b.fail(fault.Malformed, at, "%s is no array; drop the index", b.quote(array.place))
	}
	if index < 1 || index > int64(len(array.Items)) {
		b.fail(fault.Malformed, at, "%s is outside the array; use an index in 1..%d", b.quote(at), len(array.Items))
	}
	atom := array.Items[index-1]
	return value{Arg: Arg{Atom: atom}, typ: array.typ, holdsVar: atom.IsVar(), place: at}
}

func (b *builder) addRange(ranges []intset.Range, lo, hi int64, at place) []intset.Range {
	b.write(1, at)
	return append(ranges, intset.Range{Lo: lo, Hi: hi})
}

func (b *builder) requireBounded(v value) {
	if !v.Set.Bounded() {
		b.fail(fault.Unsupported, v.place, "the set %s has no end, which only a domain and set_in allow; give it bounds", b.quote(v.place))
	}
}

// requireType stops unless a value has the type that its role, such as "the objective", calls for.
func (b *builder) requireType(v value, typ Type, array bool, role func() string) {
	if v.is(typ, array) {
		return
	}
	if v.typ == floatType {
		b.refuseFloat(v.place)
	}
	b.fail(fault.Malformed, v.place, "%s must be %s, but %s is %s; correct it%s",
		role(), describeType(typ, array), b.quote(v.place), v.describe(), conversionHint(v.typ, typ))
}

func conversionHint(have, want Type) string {
	if have == Bool && want == Int || have == Int && want == Bool {
		return " (Booleans are true and false, and bool2int ties one to an integer)"
	}
	return ""
}
