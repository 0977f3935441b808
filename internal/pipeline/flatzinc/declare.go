package flatzinc

import (
	"quboscope/internal/fault"
	"quboscope/internal/pipeline/intset"
)

// declaration is a parameter, a variable or an array of either.
type declaration struct {
	name     token
	typ      Type
	domain   intset.Set
	variable bool
	array    bool
	length   int64
	assigned *value
	annotations
	place
}

func (b *builder) declare(d *declaration) {
	if d.typ == floatType && (d.variable || d.output) {
		b.fail(fault.Unsupported, d.place, "%s is a float variable, which a QUBO's bits cannot hold; "+
			"scale it to whole numbers, such as cents for euros", quote(d.name.text))
	}
	if d.assigned == nil && !d.variable {
		b.fail(fault.Malformed, d.place, `the parameter %s has no value; give it one with "=", or declare it with var`, quote(d.name.text))
	}
	var v value
	switch {
	case d.variable && !d.array:
		v = b.newVariable(d, d.name.text)
		if d.assigned != nil {
			b.equate(v, *d.assigned)
		}
	case d.assigned == nil:
		v = b.newVariables(d)
	case d.typ == floatType:
		v = value{typ: floatType, array: d.array, Arg: d.assigned.Arg}
	default:
		v = b.bind(d)
	}
	b.define(d.name, v)
	if d.output {
		b.output(d.name, v, d.annotations)
	}
}

func (b *builder) newVariable(d *declaration, name string) value {
	id := VarID(len(b.model.Variables))
	if id == maxVariables {
		b.refuseVariables(d)
	}
	b.model.Variables = append(b.model.Variables, Variable{
		Name: name, Label: name, Type: d.typ, Domain: d.domain, Introduced: d.introduced, Span: b.span(d.place),
	})
	return value{Arg: Arg{Atom: Atom{Var: id}}, typ: d.typ, holdsVar: true, place: d.name.place}
}

func (b *builder) refuseVariables(d *declaration) {
	b.fail(fault.TooLarge, d.place, "with %s the model passes the limit of %d variables; try a smaller instance", quote(d.name.text), maxVariables)
}

// newVariables declares the members of an array that has no "=", as old FlatZinc does.
func (b *builder) newVariables(d *declaration) value {
	if d.length > int64(maxVariables-len(b.model.Variables)) {
		b.refuseVariables(d)
	}
	length := int(d.length)
	b.expand(length*len(d.domain), d.place)
	dims := b.shape(d.name, length, d.annotations)
	array := value{Arg: Arg{Atom: zero.Atom, Items: make([]Atom, length)}, typ: d.typ, array: true, holdsVar: length > 0, size: length}
	for i := range array.Items {
		name := memberLabel(d.name.text, dims, i)
		b.expand(len(name), d.place)
		array.Items[i] = b.newVariable(d, name).Atom
	}
	return array
}

// equate ties a new variable to the value that its declaration assigns.
func (b *builder) equate(v, assigned value) {
	variable := &b.model.Variables[v.Var]
	b.requireType(assigned, v.typ, false, func() string { return "the value of " + quote(variable.Name) })
	b.requireBounded(assigned)
	if !variable.Domain.Bounded() {
		b.narrow(v.Var, b.reach(assigned), assigned.place)
	}
	b.expand(len(assigned.Set), assigned.place)
	name := [...]string{Int: "int_eq", Bool: "bool_eq", Set: "set_eq"}[v.typ]
	b.add(Constraint{signaturesByName[name][0], []Arg{v.Arg, assigned.Arg}, v.Var, variable.Span})
}

// reach returns the values that a scalar may take, or the members that a set may hold.
func (b *builder) reach(v value) intset.Set {
	switch {
	case v.IsVar():
		return b.model.Variables[v.Var].Domain
	case v.typ == Set:
		return v.Set
	}
	return intset.Interval(v.Int, v.Int)
}

func (b *builder) narrow(id VarID, allowed intset.Set, at place) {
	domain := &b.model.Variables[id].Domain
	b.expand(len(*domain)+len(allowed), at)
	*domain = domain.Intersect(allowed)
}

// bind returns the value of a parameter or an array, with each member held to the declared domain.
func (b *builder) bind(d *declaration) value {
	v := *d.assigned
	b.requireType(v, d.typ, d.array, func() string { return "the value of " + quote(d.name.text) })
	if v.holdsVar && !d.variable {
		b.fail(fault.Malformed, v.place, "the parameter %s is given a variable; declare it with var", quote(d.name.text))
	}
	v.typ = d.typ
	members := v.Items
	if !d.array {
		members = []Atom{v.Atom}
	} else if int64(len(members)) != d.length {
		b.fail(fault.Malformed, d.place, "%s is declared with %d members but given %d; make the two agree", quote(d.name.text), d.length, len(members))
	}
	b.expand(v.size+len(v.Set), d.place)
	if d.typ != Bool && !d.domain.Equal(intset.All()) {
		for _, member := range members {
			b.confine(member, d)
		}
	}
	return v
}

// confine holds an atom to a declared domain. A constant outside it leaves the model without a solution,
// which a constraint that cannot hold then says at the declaration's place.
func (b *builder) confine(atom Atom, d *declaration) {
	if atom.IsVar() {
		b.narrow(atom.Var, d.domain, d.place)
		return
	}
	name, inside := "set_in", d.domain.Contains(atom.Int)
	if d.typ == Set {
		b.expand(len(d.domain), d.place)
		name, inside = "set_subset", atom.Set.Within(d.domain)
	}
	if !inside {
		domain := value{Arg: Arg{Atom: Atom{Var: NoVar, Set: d.domain}}, typ: Set, place: d.place}
		b.call(signaturesByName[name], []value{{Arg: Arg{Atom: atom}, typ: d.typ}, domain}, "", d.place)
	}
}

func (b *builder) output(name token, v value, notes annotations) {
	b.requireBounded(v)
	b.expand(v.size+len(v.Set), name.place)
	output := Output{Name: name.text, Type: v.typ, Items: []Atom{v.Atom}}
	switch {
	case v.typ == floatType:
		b.refuseFloat(name.place)
	case v.typ == anyType:
		output.Type = Int
	case notes.dims != nil && !v.array:
		b.fail(fault.Malformed, notes.dimsPlace, "%s is no array; mark it with output_var", quote(name.text))
	}
	if v.array {
		output.Items, output.Dims = v.Items, b.shape(name, len(v.Items), notes)
	}
	b.model.Outputs = append(b.model.Outputs, output)
}

// shape returns the index ranges of an array.
func (b *builder) shape(name token, length int, notes annotations) []intset.Range {
	if notes.dims == nil {
		return flat(length)
	}
	cells := 1.0 // a float cannot overflow, and is exact at any length that we accept
	for _, indices := range notes.dims {
		cells *= float64(intset.Interval(indices.Lo, indices.Hi).Size())
	}
	if cells != float64(length) {
		b.fail(fault.Malformed, notes.dimsPlace, "these index ranges hold %.6g members but %s has %d; make the two agree", cells, quote(name.text), length)
	}
	return notes.dims
}

func flat(length int) []intset.Range { return []intset.Range{{Lo: 1, Hi: int64(length)}} }
