package flatzinc

import (
	"quboscope/internal/fault"
	"quboscope/internal/pipeline/intset"
)

// readText reads the items of a text model. They may come in any order that declares each name before its use.
func (r *reader) readText() {
	r.seek(0)
	if r.token.kind == tokenEnd {
		r.fail(fault.Malformed, place{}, "the model is empty; it needs at least a solve item, as in: var 1..5: x :: output_var; solve maximize x;")
	}
	for r.token.kind != tokenEnd {
		switch r.token.text {
		case "predicate":
			r.predicateItem()
		case "constraint":
			r.constraintItem()
		case "solve":
			r.solveItem()
		case "var", "par", "array", "int", "bool", "float", "set", "{":
			r.declarationItem()
		default:
			if r.token.kind != tokenInt && r.token.kind != tokenFloat {
				r.unexpected("the start of an item", "begin with var, array, constraint or solve, or with % for a comment")
			}
			r.declarationItem()
		}
	}
	if r.model.Sense == "" {
		r.fail(fault.Malformed, r.previous.place, `the model has no solve item; end it with "solve satisfy;", "solve minimize x;" or "solve maximize x;"`)
	}
}

// endItem blames a missing semicolon on the item that lacks it, when the next one is on another line.
func (r *reader) endItem(start int) place {
	if r.accept(";") {
		return r.since(start)
	}
	last := r.span(r.previous.place).Line
	if r.token.kind == tokenEnd || r.span(r.token.place).Line > last {
		r.fail(fault.Malformed, r.previous.place, `expected ";" after %s; end every item with a semicolon`, quote(r.previous.text))
	}
	r.unexpected(`";"`, "end every item with a semicolon")
	return place{}
}

func (r *reader) predicateItem() {
	start := r.next().start
	r.name("the predicate's name")
	if r.token.text != "(" {
		r.expect("(")
	}
	r.skipBrackets()
	r.endItem(start)
}

func (r *reader) constraintItem() {
	start := r.next().start
	name := r.name("the name of a builtin")
	forms := r.formsOf(name)
	var args []value
	r.list("(", ")", func() { args = r.addArgument(args, r.expression()) })
	notes := r.annotations()
	r.call(forms, args, notes.defines, r.endItem(start))
}

func (r *reader) solveItem() {
	start := r.next().start
	if r.model.Sense != "" {
		r.fail(fault.Malformed, r.previous.place, "there is a solve item on line %d already; keep only one", r.model.SolveSpan.Line)
	}
	r.annotations()
	sense, objective := Sense(r.token.text), value{Arg: zero}
	if !sense.valid() {
		r.unexpected("satisfy, minimize or maximize", "write one of these")
	}
	r.next()
	if sense != Satisfy {
		objective = r.expression()
	}
	r.solve(sense, objective, r.endItem(start))
}

func (r *reader) declarationItem() {
	start := r.token.start
	var d declaration
	if d.array = r.accept("array"); d.array {
		d.length = r.indexSet()
		r.expect("of")
	}
	if d.variable = r.accept("var"); !d.variable {
		r.accept("par")
	}
	d.typ, d.domain = r.baseType()
	r.expect(":")
	d.name = r.name("a name")
	d.annotations = r.annotations()
	if r.accept("=") {
		assigned := r.expression()
		d.assigned = &assigned
	}
	d.place = r.endItem(start)
	r.declare(&d)
}

func (r *reader) indexSet() (length int64) {
	r.expect("[")
	start := r.token.start
	first := r.integer()
	r.expect("..")
	length = max(r.integer(), 0)
	if first != 1 {
		r.fail(fault.Malformed, r.since(start), "the indices of a FlatZinc array start at 1; write 1..n here, and give other indices in output_array")
	}
	r.expect("]")
	return length
}

func (r *reader) baseType() (Type, intset.Set) {
	switch {
	case r.accept("bool"):
		return Bool, booleans
	case r.accept("float"):
		return floatType, nil
	case r.accept("set"):
		r.expect("of")
		typ, members := r.numberType()
		if typ == Int {
			typ = Set
		}
		return typ, members
	}
	return r.numberType()
}

func (r *reader) numberType() (Type, intset.Set) {
	if r.accept("int") {
		return Int, intset.All()
	}
	if r.accept("float") {
		return floatType, nil
	}
	if !r.atSet() {
		r.unexpected("a type", "write bool, int, a range such as 1..9, a set such as {1,3}, or set of 1..9")
	}
	domain := r.set()
	if domain.typ == floatType {
		return floatType, nil
	}
	return Int, domain.Set
}

func (r *reader) name(wanted string) token {
	if r.token.kind != tokenName || isKeyword(r.token.text) {
		r.unexpected(wanted, "write a word that begins with a letter and is no keyword")
	}
	return r.next()
}

func isKeyword(word string) bool {
	switch word {
	case "array", "bool", "constraint", "false", "float", "int", "maximize", "minimize",
		"of", "predicate", "satisfy", "set", "solve", "true", "var":
		return true
	}
	return false
}
