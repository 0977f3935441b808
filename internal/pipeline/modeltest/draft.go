package modeltest

import (
	"fmt"
	"math/rand/v2"
	"strings"

	"quboscope/internal/pipeline/enumerate"
	"quboscope/internal/pipeline/flatzinc"
	"quboscope/internal/pipeline/intset"
)

// draft is a model being made up, with a planted assignment that its constraints are meant to hold on.
type draft struct {
	*rand.Rand
	model   flatzinc.Model
	planted flatzinc.Assignment
	// reuse is the chance, in percent, that an argument is a variable that exists already.
	reuse int
}

func (d *draft) chance(percent int) bool { return d.IntN(100) < percent }

func (d *draft) between(lo, hi int64) int64 { return lo + d.Int64N(hi-lo+1) }

func pick[T any](d *draft, choices ...T) T { return choices[d.IntN(len(choices))] }

// domain returns a few integers: one value, 0..1, or a range that is positive, negative or mixed, at times with holes.
func (d *draft) domain() intset.Set {
	lo := pick[int64](d, -4, -3, -2, -2, -1, -1, 0, 0, 1, 1, 1, 2)
	switch {
	case d.chance(8):
		return intset.Of(lo)
	case d.chance(10):
		return intset.Interval(0, 1)
	case d.chance(25):
		return d.subset(intset.Interval(lo, lo+5)).Union(intset.Of(lo))
	}
	return intset.Interval(lo, lo+d.between(1, 4))
}

func (d *draft) subset(of intset.Set) intset.Set {
	var members []int64
	for member := range of.Values() {
		if d.chance(50) {
			members = append(members, member)
		}
	}
	return intset.Of(members...)
}

func (d *draft) variable(typ flatzinc.Type, domain intset.Set) flatzinc.Atom {
	id := flatzinc.VarID(len(d.model.Variables))
	name := fmt.Sprint([...]string{flatzinc.Int: "x", flatzinc.Bool: "p", flatzinc.Set: "s"}[typ], id)
	variable := flatzinc.Variable{Name: name, Label: name, Type: typ, Domain: domain}
	d.model.Variables = append(d.model.Variables, variable)
	d.planted = append(d.planted, pick(d, enumerate.Values(&variable)...))
	return flatzinc.Atom{Var: id}
}

func (d *draft) fresh(typ flatzinc.Type) flatzinc.Atom {
	switch typ {
	case flatzinc.Bool:
		return d.variable(typ, intset.Interval(0, 1))
	case flatzinc.Set:
		lo := d.between(-1, 1)
		return d.variable(typ, intset.Interval(lo, lo+2).Minus(intset.Of(d.between(-2, 6))))
	}
	return d.variable(typ, d.domain())
}

func (d *draft) constant(typ flatzinc.Type) flatzinc.Atom {
	switch typ {
	case flatzinc.Bool:
		return flatzinc.Constant(d.between(0, 1))
	case flatzinc.Set:
		return flatzinc.Atom{Var: flatzinc.NoVar, Set: d.subset(intset.Interval(d.between(-2, 1), d.between(1, 3)))}
	}
	return flatzinc.Constant(d.between(-3, 4))
}

// existing returns a variable of a type, or a fresh one if there is none.
func (d *draft) existing(typ flatzinc.Type) flatzinc.Atom {
	var atoms []flatzinc.Atom
	for i := range d.model.Variables {
		if d.model.Variables[i].Type == typ {
			atoms = append(atoms, flatzinc.Atom{Var: flatzinc.VarID(i)})
		}
	}
	if atoms == nil {
		return d.fresh(typ)
	}
	return pick(d, atoms...)
}

// atom returns an argument for a parameter.
func (d *draft) atom(param flatzinc.Param) flatzinc.Atom {
	const mostAssignments = 2_000
	switch {
	case param.Constant || d.chance(15):
		return d.constant(param.Type)
	case d.chance(d.reuse) || d.assignments() > mostAssignments:
		return d.existing(param.Type)
	}
	return d.fresh(param.Type)
}

func (d *draft) assignments() int64 {
	count := int64(1)
	for i := range d.model.Variables {
		if variable := &d.model.Variables[i]; variable.Type == flatzinc.Set {
			count <<= variable.Domain.Size()
		} else {
			count *= variable.Domain.Size()
		}
	}
	return count
}

// text writes the draft as FlatZinc, asking for each variable whether it is an output.
func (d *draft) text(isOutput func() bool) string {
	var text strings.Builder
	for i := range d.model.Variables {
		variable := &d.model.Variables[i]
		domain := flatzinc.Value{Known: true, Set: variable.Domain}.Format(flatzinc.Set)
		kind := [...]string{flatzinc.Int: domain, flatzinc.Bool: "bool", flatzinc.Set: "set of " + domain}[variable.Type]
		fmt.Fprintf(&text, "var %s: %s", kind, variable.Name)
		if isOutput() {
			text.WriteString(" :: output_var")
		}
		text.WriteString(";\n")
	}
	for i := range d.model.Constraints {
		text.WriteString(d.constraintText(&d.model.Constraints[i]))
	}
	fmt.Fprintf(&text, "solve %s", d.model.Sense)
	if d.model.Sense != flatzinc.Satisfy {
		text.WriteString(" " + d.atomText(d.model.Objective, flatzinc.Int))
	}
	return text.String() + ";\n"
}

func (d *draft) constraintText(c *flatzinc.Constraint) string {
	args := make([]string, len(c.Args))
	for i, param := range c.Params {
		if !param.Array {
			args[i] = d.atomText(c.Args[i].Atom, param.Type)
			continue
		}
		var members []string
		for _, item := range c.Args[i].Items {
			members = append(members, d.atomText(item, param.Type))
		}
		args[i] = "[" + strings.Join(members, ",") + "]"
	}
	hint := ""
	if c.Defines != flatzinc.NoVar {
		hint = " :: defines_var(" + d.model.Variables[c.Defines].Name + ")"
	}
	return fmt.Sprintf("constraint %s(%s)%s;\n", c.Name, strings.Join(args, ","), hint)
}

func (d *draft) atomText(atom flatzinc.Atom, typ flatzinc.Type) string {
	if atom.IsVar() {
		return d.model.Variables[atom.Var].Name
	}
	return d.planted.Of(atom).Format(typ)
}
