// Package check says what each builtin means, in plain arithmetic. It shares no code with the conversion.
package check

import "quboscope/internal/pipeline/flatzinc"

// Broken lists the variables that have no value or one outside their domain, then the constraints that fail.
// A constraint over a variable without a value fails. An empty list means a solution.
func Broken(model *flatzinc.Model, values flatzinc.Assignment) []flatzinc.Origin {
	var broken []flatzinc.Origin
	allKnown := true
	for i := range model.Variables {
		allKnown = allKnown && values[i].Known
		if !inDomain(&model.Variables[i], values[i]) {
			broken = append(broken, flatzinc.VarID(i).Origin())
		}
	}
	for i := range model.Constraints {
		c := call{&model.Constraints[i], values}
		if !allKnown && !c.known() || !c.holds() {
			broken = append(broken, flatzinc.ConstraintID(i).Origin())
		}
	}
	return broken
}

// Holds reports whether a constraint is true of the values. It is not if one of its variables has none.
func Holds(constraint *flatzinc.Constraint, values flatzinc.Assignment) bool {
	c := call{constraint, values}
	return c.known() && c.holds()
}

func inDomain(variable *flatzinc.Variable, value flatzinc.Value) bool {
	if variable.Type == flatzinc.Set {
		return value.Known && subset(value.Set, variable.Domain)
	}
	return value.Known && member(value.Int, variable.Domain)
}

// call is a constraint under some values. Its methods take the position of an argument.
type call struct {
	*flatzinc.Constraint
	values flatzinc.Assignment
}

func (c call) known() bool {
	for i, param := range c.Params {
		if !param.Array && !c.value(i).Known {
			return false
		}
		for _, item := range c.items(i) {
			if !c.values.Of(item).Known {
				return false
			}
		}
	}
	return true
}

func (c call) holds() bool {
	relation, known := relations[c.Relation]
	if !known {
		panic("check: no meaning is given for " + c.Name)
	}
	switch last := len(c.Args) - 1; c.Mode {
	case flatzinc.Reified:
		return c.isTrue(last) == relation(c)
	case flatzinc.Implied:
		return !c.isTrue(last) || relation(c)
	default:
		return relation(c)
	}
}

func (c call) value(arg int) flatzinc.Value  { return c.values.Of(c.Args[arg].Atom) }
func (c call) number(arg int) int64          { return c.numberOf(c.Args[arg].Atom) }
func (c call) isTrue(arg int) bool           { return c.number(arg) != 0 }
func (c call) set(arg int) set               { return c.value(arg).Set }
func (c call) items(arg int) []flatzinc.Atom { return c.Args[arg].Items }

func (c call) numberOf(atom flatzinc.Atom) int64 {
	if atom.IsVar() {
		return c.values[atom.Var].Int
	}
	return atom.Int
}

func (c call) numbers(arg int) []int64 {
	numbers := make([]int64, len(c.items(arg)))
	for i, item := range c.items(arg) {
		numbers[i] = c.numberOf(item)
	}
	return numbers
}

// count says how many members of an array have a value.
func (c call) count(arg int, value int64) (count int64) {
	for _, item := range c.items(arg) {
		if c.numberOf(item) == value {
			count++
		}
	}
	return count
}
