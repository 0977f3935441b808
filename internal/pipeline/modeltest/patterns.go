package modeltest

import (
	"slices"

	"quboscope/internal/pipeline/check"
	"quboscope/internal/pipeline/enumerate"
	"quboscope/internal/pipeline/flatzinc"
	"quboscope/internal/pipeline/intset"
)

// patterns are groups of constraints that a conversion may treat as one, and that chance would seldom draw.
var patterns = []func(*draft){(*draft).clique, (*draft).tally, (*draft).disjunction, (*draft).lookUp, (*draft).digits}

func (d *draft) add(name string, args ...flatzinc.Arg) {
	d.model.Constraints = append(d.model.Constraints, flatzinc.Constraint{Signature: Builtin(name), Args: args, Defines: flatzinc.NoVar})
}

// define adds a call that ends in a new variable, whose planted value is made to fit.
func (d *draft) define(name string, domain intset.Set, args ...flatzinc.Arg) flatzinc.Atom {
	result := d.variable(Builtin(name).Params[len(args)].Type, domain)
	d.add(name, append(args, one(result))...)
	c := &d.model.Constraints[len(d.model.Constraints)-1]
	c.Defines = result.Var
	for _, d.planted[result.Var] = range slices.Backward(enumerate.Values(&d.model.Variables[result.Var])) {
		if check.Holds(c, d.planted) {
			break
		}
	}
	return result
}

func (d *draft) asInteger(p flatzinc.Atom) flatzinc.Atom {
	return d.define("bool2int", intset.Interval(0, 1), one(p))
}

// condition returns a Boolean: a plain one, or one that stands for a comparison.
func (d *draft) condition() flatzinc.Atom {
	if d.chance(30) {
		return d.atomOf(flatzinc.Bool)
	}
	name := pick(d, "int_eq", "int_eq", "int_ne", "int_le", "int_lt") + pick(d, "_reif", "_reif", "_imp")
	return d.define(name, intset.Interval(0, 1), one(d.atomOf(flatzinc.Int)), one(d.atom(flatzinc.Param{Constant: d.chance(60)})))
}

// atomOf returns a variable, never a constant.
func (d *draft) atomOf(typ flatzinc.Type) flatzinc.Atom {
	for {
		if atom := d.atom(flatzinc.Param{Type: typ}); atom.IsVar() {
			return atom
		}
	}
}

// clique makes three variables differ, over as many values or one more.
func (d *draft) clique() {
	lo, size := d.between(-1, 1), pick(d, 3, 3, 4)
	var members []flatzinc.Atom
	for _, value := range d.Perm(size)[:3] {
		x := d.variable(flatzinc.Int, intset.Interval(lo, lo+int64(size)-1))
		d.planted[x.Var].Int = lo + int64(value)
		for _, y := range members {
			d.add("int_lin_ne", list(flatzinc.Constant(1), flatzinc.Constant(-1)), list(y, x), number(0))
		}
		members = append(members, x)
	}
}

// tally bounds or fixes how many of some conditions hold.
func (d *draft) tally() {
	name, sign := pick(d, "int_lin_eq", "int_lin_le"), pick[int64](d, 1, 1, -1)
	var coefficients, terms []flatzinc.Atom
	var total int64
	for range d.between(2, 4) {
		term := d.asInteger(d.condition())
		coefficients, terms = append(coefficients, flatzinc.Constant(sign)), append(terms, term)
		total += sign * d.planted[term.Var].Int
	}
	d.add(name, list(coefficients...), list(terms...), number(total))
}

// disjunction asks for one of some conditions, of which at least one holds as planted.
func (d *draft) disjunction() {
	var sides [2][]flatzinc.Atom // the negative and the positive literals
	for i := range d.between(2, 4) {
		p, side := d.condition(), d.between(0, 1)
		if i == 0 {
			side = d.planted[p.Var].Int
		}
		sides[side] = append(sides[side], p)
	}
	d.add("bool_clause", list(sides[1]...), list(sides[0]...))
}

// lookUp reads a table of two dimensions, as a tour reads its distances.
func (d *draft) lookUp() {
	row, column := d.variable(flatzinc.Int, intset.Interval(1, 2)), d.variable(flatzinc.Int, intset.Interval(1, 3))
	index := d.variable(flatzinc.Int, intset.Interval(1, 6))
	d.planted[index.Var].Int = 3*(d.planted[row.Var].Int-1) + d.planted[column.Var].Int
	d.add("int_lin_eq", list(flatzinc.Constant(3), flatzinc.Constant(1), flatzinc.Constant(-1)), list(row, column, index), number(3))
	cells := make([]flatzinc.Atom, 6)
	for i := range cells {
		cells[i] = flatzinc.Constant(d.between(-1, 3))
	}
	d.define("array_int_element", intset.Interval(-1, 3), one(index), list(cells...))
}

// digits is an equation with wide coefficients, as in a cryptarithm.
func (d *draft) digits() {
	var coefficients, terms []flatzinc.Atom
	var total int64
	for _, place := range []int64{1, 10, 100, pick[int64](d, 9, 90, 1000)} {
		a, x := place*pick[int64](d, 1, -1), d.atomOf(flatzinc.Int)
		coefficients, terms = append(coefficients, flatzinc.Constant(a)), append(terms, x)
		total += a * d.planted[x.Var].Int
	}
	d.add("int_lin_eq", list(coefficients...), list(terms...), number(total))
}
