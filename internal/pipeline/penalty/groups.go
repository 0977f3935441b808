package penalty

import (
	"slices"
	"strings"

	"quboscope/internal/pipeline/encode"
	"quboscope/internal/pipeline/flatzinc"
	"quboscope/internal/qubo"
)

// Kinds of penalty whose groups are not named after a builtin. The encodings' names are kinds too.
const (
	KindProduct     = "products"
	KindDomain      = "domains"
	KindPermutation = "permutation"
)

var kindDescriptions = map[string]string{
	KindProduct:               "Each product bit equals its product",
	KindDomain:                "Each variable stays in its domain",
	KindPermutation:           "Each value is taken exactly once",
	"objective":               "The helper bits of the objective are right",
	string(encode.OneHot):     "Exactly one bit of each one-hot variable is set",
	string(encode.DomainWall): "Each domain-wall variable has a single wall",
}

// mostArrays keeps a group's name short, and the number of groups small.
const mostArrays = 2

// group gathers the penalties of one kind over the same arrays of the model.
func (b *Builder) group() {
	positions := map[string]int{}
	for i := range b.Layout.Penalties {
		p := &b.Layout.Penalties[i]
		kind := b.kinds[i]
		if kind == "" {
			kind = b.kindOf(p.Origin)
		}
		var arrays []string
		if kind != KindProduct {
			arrays = b.arraysIn(p)
		}
		name := strings.Join(append([]string{kind}, arrays...), ":")
		at, found := positions[name]
		if !found {
			at = len(b.Layout.Groups)
			positions[name] = at
			b.Layout.Groups = append(b.Layout.Groups, Group{Name: name, Description: describe(kind, arrays)})
		}
		p.Group = at
		b.Layout.Groups[at].Penalties = append(b.Layout.Groups[at].Penalties, i)
	}
}

func (b *Builder) kindOf(origin flatzinc.Origin) string {
	switch origin.Kind {
	case flatzinc.OriginConstraint:
		return b.guard.Model.Constraints[origin.Index].Name
	case flatzinc.OriginVariable:
		return KindDomain
	default:
		return "objective"
	}
}

// arraysIn names the arrays whose bits a penalty touches, or none if they are many.
func (b *Builder) arraysIn(p *Penalty) []string {
	var arrays []string
	var last *Register
	note := func(bit qubo.Bit) {
		register := &b.Layout.Registers[b.Layout.Bits[bit].Register]
		if register == last || register.Var == flatzinc.NoVar || len(arrays) > mostArrays {
			return
		}
		last = register
		if array := b.guard.Model.Variables[register.Var].Array; array != "" && !slices.Contains(arrays, array) {
			arrays = append(arrays, array)
		}
	}
	for _, t := range p.Form.Terms {
		note(t.Bit)
	}
	if p.Shape == ShapeTerms {
		for _, t := range p.Terms {
			note(t.I)
		}
		for _, t := range p.Terms {
			note(t.J)
		}
	}
	if len(arrays) > mostArrays {
		return nil
	}
	slices.Sort(arrays)
	return arrays
}

func describe(kind string, arrays []string) string {
	description, found := kindDescriptions[kind]
	if !found {
		description = "The " + kind + " constraints"
	}
	if len(arrays) > 0 {
		description += ", over " + strings.Join(arrays, " and ")
	}
	return description
}
