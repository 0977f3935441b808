package flatzinc

import (
	"quboscope/internal/fault"
	"quboscope/internal/pipeline/intset"
)

// expression reads an argument or a right-hand side of the text form.
func (r *reader) expression() value {
	if r.token.text == "[" {
		return r.array(r.expression)
	}
	if r.atSet() {
		return r.set()
	}
	if v, found := r.literal(); found {
		return v
	}
	if r.token.kind != tokenName || isKeyword(r.token.text) {
		r.unexpected("a value", "write a number, true, false, a name, a set or an array")
	}
	v := r.lookUp(r.next())
	if r.accept("[") {
		index := r.integer()
		r.expect("]")
		return r.member(v, index, r.since(v.start))
	}
	return v
}

func (r *reader) atSet() bool {
	if r.token.kind == tokenInt || r.token.kind == tokenFloat || r.token.text == "-" {
		ahead := r.lexer
		following := ahead.scan().text
		return following == ".." || following == "infinity"
	}
	return r.token.text == "{"
}

// set reads {1,3} or 1..3, or a union of such, which MiniZinc writes for a set without bounds.
func (r *reader) set() value {
	v := value{Arg: zero, typ: Set, place: r.token.place}
	number := func() int64 {
		if r.token.kind != tokenFloat {
			return r.integer()
		}
		v.typ = floatType
		r.next()
		return 0
	}
	var ranges []intset.Range
	for more := true; more; more = r.accept("union") {
		if r.token.text == "{" {
			r.list("{", "}", func() {
				member := number()
				ranges = r.addRange(ranges, member, member, r.previous.place)
			})
			continue
		}
		lo := r.bound("-", -intset.Infinity, number)
		r.expect("..")
		ranges = r.addRange(ranges, lo, r.bound("+", intset.Infinity, number), r.previous.place)
	}
	v.Set, v.end = intset.FromRanges(ranges), r.previous.end
	return v
}

// bound reads one end of a range: a number, or the infinity of the given sign.
func (r *reader) bound(sign string, infinity int64, number func() int64) int64 {
	if r.accept(sign) || sign == "+" && r.token.text == "infinity" {
		r.expect("infinity")
		return infinity
	}
	return number()
}

// annotations holds those that we act on.
type annotations struct {
	output     bool
	dims       []intset.Range
	dimsPlace  place
	introduced bool
	defines    string
}

func (r *reader) annotations() (notes annotations) {
	for r.accept("::") {
		if r.token.kind == tokenString {
			r.next()
			continue
		}
		switch r.name("an annotation").text {
		case "output_var":
			notes.output = true
		case "output_array":
			start := r.previous.start
			notes.output, notes.dims = true, r.dimensions()
			notes.dimsPlace = r.since(start)
		case "var_is_introduced":
			notes.introduced = true
		case "defines_var":
			ahead := r.lexer
			notes.defines = ahead.scan().text
		}
		if r.token.text == "(" {
			r.skipBrackets()
		}
	}
	return notes
}

func (r *reader) dimensions() []intset.Range {
	r.expect("(")
	list := r.expression()
	r.expect(")")
	if !list.array || list.typ != Set || list.holdsVar || len(list.Items) > maxDimensions {
		r.fail(fault.Malformed, list.place, "output_array takes a list of 1 to %d index ranges; write it as output_array([1..2,1..3])", maxDimensions)
	}
	dims := make([]intset.Range, len(list.Items))
	for i, indices := range list.Items {
		switch len(indices.Set) {
		case 0:
			dims[i] = intset.Range{Lo: 1, Hi: 0}
		case 1:
			dims[i] = indices.Set[0]
		default:
			r.fail(fault.Malformed, list.place, "the indices %v have gaps; give output_array whole ranges, such as 1..3", indices.Set)
		}
	}
	return dims
}
