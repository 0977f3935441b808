package flatzinc

import (
	"encoding/json"
	"errors"
	"strings"
	"unicode/utf8"

	"quboscope/internal/fault"
	"quboscope/internal/pipeline/intset"
)

// readJSON reads JSON FlatZinc. The standard library vouches for the syntax; the tokens are then
// walked here, because a decoded tree would have lost the order of the variables and every place.
func (r *reader) readJSON() {
	r.requireJSON()
	r.seek(0)
	opening := r.token.place
	sections := map[string]int{}
	r.object(func(key token) {
		if _, repeated := sections[key.text]; repeated {
			r.fail(fault.Malformed, key.place, "the key %s occurs twice; merge the two", quote(key.text))
		}
		sections[key.text] = r.token.start
		r.skipJSON()
	})
	for _, key := range []string{"variables", "solve"} {
		if _, found := sections[key]; !found {
			r.fail(fault.Malformed, opening, `this JSON has no %q key, so it is not FlatZinc; `+
				`write it with "minizinc -c -G std --fzn-format json model.mzn"`, key)
		}
	}
	section := func(key string, read func()) {
		if offset, found := sections[key]; found {
			r.seek(offset)
			read()
		}
	}
	section("variables", r.jsonVariables)
	section("arrays", func() { r.object(r.jsonArray) })
	section("constraints", func() { r.list("[", "]", r.jsonConstraint) })
	section("output", r.jsonOutputs)
	section("solve", r.jsonSolve)
}

func (r *reader) requireJSON() {
	text := r.model.Text
	syntax, bad := errors.AsType[*json.SyntaxError](json.Unmarshal([]byte(text), &struct{}{}))
	if !bad {
		return
	}
	start := max(min(int(syntax.Offset), len(strings.TrimRight(text, " \t\n")))-1, 0)
	for !utf8.RuneStart(text[start]) {
		start--
	}
	_, width := utf8.DecodeRuneInString(text[start:])
	if strings.Contains(syntax.Error(), "max depth") {
		r.refuseNesting(place{start, start + width})
	}
	r.fail(fault.Malformed, place{start, start + width}, "the JSON is broken: %v; correct it, or copy the whole file again", syntax)
}

// object calls a function for each key, which must read or skip the key's value.
func (r *reader) object(member func(key token)) {
	r.list("{", "}", func() {
		key := r.jsonString()
		r.expect(":")
		member(key)
	})
}

func (r *reader) skipJSON() {
	if closers[r.token.text] != "" {
		r.skipBrackets()
	} else {
		r.next()
	}
}

// jsonString returns a string token whose text is the string's content.
func (r *reader) jsonString() token {
	if r.token.kind != tokenString {
		r.unexpected("a string", "write it in double quotes")
	}
	t := r.next()
	if strings.Contains(t.text, `\`) {
		var content string
		_ = json.Unmarshal([]byte(t.text), &content) // the syntax is checked
		t.text = content
	} else {
		t.text = t.text[1 : len(t.text)-1]
	}
	return t
}

func (r *reader) missingKey(key string, at place) {
	r.fail(fault.Malformed, at, "%s has no %q key; add it", r.quote(at), key)
}

var jsonTypes = map[string]Type{"int": Int, "bool": Bool, "set of int": Set, "float": floatType}

func (r *reader) jsonVariables() {
	type assignment struct {
		name   token
		offset int
	}
	var assignments []assignment
	r.object(func(name token) {
		if offset := r.jsonVariable(name); offset > 0 {
			assignments = append(assignments, assignment{name, offset})
		}
	})
	for _, a := range assignments { // last, since one may name a later variable
		r.seek(a.offset)
		r.equate(r.lookUp(a.name), r.jsonValue())
	}
}

// jsonVariable declares a variable, and returns the offset of the value that it is assigned, or 0.
func (r *reader) jsonVariable(name token) (assigned int) {
	d := declaration{name: name, typ: anyType, domain: intset.All(), variable: true}
	domain := value{typ: Set}
	r.object(func(key token) {
		switch key.text {
		case "type":
			typ, known := jsonTypes[r.jsonString().text]
			if d.typ = typ; !known {
				r.fail(fault.Malformed, r.previous.place, `%s is no type; write "int", "bool" or "set of int"`, r.quote(r.previous.place))
			}
		case "domain":
			domain = r.jsonRanges()
			d.domain = domain.Set
		case "introduced":
			d.introduced = r.token.text == "true"
			r.skipJSON()
		case "rhs":
			assigned = r.token.start
			r.skipJSON()
		default:
			r.skipJSON()
		}
	})
	d.place = r.since(name.start)
	switch {
	case name.text == "":
		r.fail(fault.Malformed, name.place, "this variable's name is empty; give it one")
	case d.typ == anyType:
		r.missingKey("type", d.place)
	case domain.typ == floatType && d.typ != floatType:
		r.fail(fault.Malformed, domain.place, "the domain of %s has decimals; write whole numbers, without a point", quote(name.text))
	case d.typ == Bool:
		r.declareBoolean(&d)
		return assigned
	}
	r.declare(&d)
	return assigned
}

// declareBoolean turns a domain of one value into the assignment that the text form has for it.
func (r *reader) declareBoolean(d *declaration) {
	if d.domain = booleans.Intersect(d.domain); d.domain.Fixed() {
		d.domain, d.assigned = booleans, &value{Arg: Arg{Atom: Constant(d.domain.Min())}, typ: Bool}
	}
	r.declare(d)
}

// jsonRanges reads a set written as [[1,3],[8,8]].
func (r *reader) jsonRanges() value {
	v := value{Arg: zero, typ: Set, place: r.token.place}
	bound := func() int64 {
		number, found := r.literal()
		if !found {
			r.unexpected("a whole number", "write a set as ranges, such as [[1,3],[8,8]]")
		}
		if number.typ == floatType {
			v.typ = floatType
		}
		return number.Int
	}
	var ranges []intset.Range
	r.list("[", "]", func() {
		paired := r.accept("[")
		lo := bound()
		hi := lo
		if paired {
			r.expect(",")
			hi = bound()
			r.expect("]")
		}
		ranges = r.addRange(ranges, lo, hi, r.previous.place)
	})
	v.Set, v.end = intset.FromRanges(ranges), r.previous.end
	return v
}

func (r *reader) jsonValue() value {
	if v, found := r.literal(); found {
		return v
	}
	start := r.token.start
	switch {
	case r.token.kind == tokenString:
		return r.lookUp(r.jsonString())
	case r.token.text == "[":
		return r.array(r.jsonValue)
	case !r.accept("{") || !r.accept(`"set"`):
		r.unexpected("a value", `write a number, true, false, a name in quotes, an array or {"set": [[1,3]]}`)
	}
	r.expect(":")
	v := r.jsonRanges()
	r.expect("}")
	v.place = r.since(start)
	return v
}

func (r *reader) jsonArray(name token) {
	var members value
	r.object(func(key token) {
		if key.text == "a" {
			members = r.array(r.jsonValue)
		} else {
			r.skipJSON()
		}
	})
	if !members.array {
		r.missingKey("a", r.since(name.start))
	}
	r.define(name, members)
}

func (r *reader) jsonConstraint() {
	start := r.token.start
	var forms []*Signature
	var args []value
	var defines string
	r.object(func(key token) {
		switch {
		case key.text == "id":
			forms = r.formsOf(r.jsonString())
		case key.text == "args":
			r.list("[", "]", func() { args = r.addArgument(args, r.jsonValue()) })
		case key.text == "defines" && r.token.kind == tokenString:
			defines = r.jsonString().text
		default:
			r.skipJSON()
		}
	})
	if forms == nil {
		r.missingKey("id", r.since(start))
	}
	r.call(forms, args, defines, r.since(start))
}

func (r *reader) jsonOutputs() {
	listed := map[string]bool{}
	r.list("[", "]", func() {
		if name := r.jsonString(); !listed[name.text] {
			listed[name.text] = true
			r.output(name, r.lookUp(name), annotations{})
		}
	})
}

func (r *reader) jsonSolve() {
	start := r.token.start
	var sense Sense
	var objective *value
	r.object(func(key token) {
		switch key.text {
		case "method":
			if sense = Sense(r.jsonString().text); !sense.valid() {
				r.fail(fault.Malformed, r.previous.place, `%s is no method; write "satisfy", "minimize" or "maximize"`, r.quote(r.previous.place))
			}
		case "objective":
			objective = new(r.jsonValue())
		default:
			r.skipJSON()
		}
	})
	switch {
	case sense == "":
		r.missingKey("method", r.since(start))
	case sense == Satisfy:
		objective = &value{Arg: zero}
	case objective == nil:
		r.missingKey("objective", r.since(start))
	}
	r.solve(sense, *objective, r.since(start))
}
