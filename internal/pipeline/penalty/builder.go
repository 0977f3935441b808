package penalty

import (
	"fmt"
	"strconv"

	"quboscope/internal/fault"
	"quboscope/internal/pipeline/encode"
	"quboscope/internal/pipeline/flatzinc"
	"quboscope/internal/pipeline/guard"
	"quboscope/internal/pipeline/intset"
	"quboscope/internal/qubo"
)

// Builder writes a layout. What it adds belongs to the guard's current origin, and counts against its limits.
type Builder struct {
	Layout *Layout

	guard    *guard.Guard
	terms    int
	names    map[string]int
	products map[string]qubo.Bit
	kinds    []string // for each penalty, what its group is named after
}

// NewBuilder starts an empty layout.
func NewBuilder(g *guard.Guard) *Builder {
	return &Builder{Layout: &Layout{}, guard: g, names: map[string]int{}, products: map[string]qubo.Bit{}}
}

// Spec asks for a register.
type Spec struct {
	Name    string // made unique if it is not
	Role    Role
	Var     flatzinc.VarID
	Kind    encode.Kind // not Auto
	Domain  intset.Set
	Follows *Rule
}

// Register adds an integer, with its validity penalty if it needs one. One value takes no bits and no register.
func (b *Builder) Register(spec Spec) encode.Encoding {
	count := encode.Count(spec.Kind, spec.Domain)
	if spec.Kind != encode.Binary {
		b.guard.Listing(count)
	}
	b.Expect(count)
	e := encode.New(spec.Kind, spec.Domain, qubo.Bit(len(b.Layout.Bits)))
	if e.Count == 0 {
		return e
	}
	name := b.unique(spec.Name)
	for k := range e.Count {
		b.Layout.Bits = append(b.Layout.Bits, BitInfo{bitName(name, &e, k), len(b.Layout.Registers)})
	}
	b.Layout.Registers = append(b.Layout.Registers, Register{name, spec.Role, e, spec.Var, b.guard.Origin(), spec.Follows})
	if e.Kind == encode.OneHot {
		b.Square(string(e.Kind), e.Ones().Shift(-1))
	} else if validity := e.Validity(); len(validity.Terms) > 0 {
		b.Reserve(len(validity.Terms))
		b.Terms(string(e.Kind), validity)
	}
	return e
}

// Expect stops the conversion if so many more bits would pass the limit.
func (b *Builder) Expect(bits int64) {
	if bits > int64(b.guard.Limits.Bits-len(b.Layout.Bits)) {
		b.guard.Refuse(fault.TooLarge, "takes the QUBO past the limit of %d bits; %s", b.guard.Limits.Bits, shrinkAdvice)
	}
}

const shrinkAdvice = "try narrower domains or a smaller instance; the compact profile and the binary encoding take the least room"

func (b *Builder) unique(name string) string {
	b.names[name]++
	if count := b.names[name]; count > 1 {
		return name + "~" + strconv.Itoa(count)
	}
	return name
}

func bitName(register string, e *encode.Encoding, k int) string {
	switch {
	case e.Kind == encode.OneHot:
		return register + "=" + strconv.FormatInt(e.Values[k], 10)
	case e.Domain.Equal(intset.Interval(0, 1)):
		return register
	case e.Kind == encode.DomainWall && e.Count == 1:
		return register + "=" + strconv.FormatInt(e.Values[1], 10)
	case e.Kind == encode.DomainWall:
		return register + ">=" + strconv.FormatInt(e.Values[k+1], 10)
	default:
		return register + "#" + strconv.Itoa(k)
	}
}

// Reserve counts terms against the limit. Call it before gathering a layer for [Builder.Terms] or the objective.
func (b *Builder) Reserve(terms int) {
	if terms > b.guard.Limits.Terms-b.terms {
		b.guard.Refuse(fault.TooLarge, "adds %d terms, which takes the QUBO past the limit of %d; %s",
			terms, b.guard.Limits.Terms, shrinkAdvice)
	}
	b.terms += terms
}

// Square adds the penalty form², and returns its position.
// Kind is what the penalty's group is named after; "" means the origin's builtin.
func (b *Builder) Square(kind string, form qubo.Linear) int {
	b.Reserve(len(form.Terms) * (len(form.Terms) + 1) / 2)
	return b.add(kind, Penalty{Layer: qubo.Square(form), Shape: ShapeSquare, Form: form})
}

// Triangle adds the penalty form · (form − 1) / 2, as [Builder.Square] does.
func (b *Builder) Triangle(kind string, form qubo.Linear) int {
	b.Reserve(len(form.Terms) * (len(form.Terms) + 1) / 2)
	return b.add(kind, Penalty{Layer: qubo.Triangle(form), Shape: ShapeTriangle, Form: form})
}

// Terms adds a reserved layer that is never negative, as [Builder.Square] does.
func (b *Builder) Terms(kind string, layer qubo.Layer) int {
	return b.add(kind, Penalty{Layer: layer, Shape: ShapeTerms})
}

func (b *Builder) add(kind string, p Penalty) int {
	p.Magnitude()
	p.Origin = b.guard.Origin()
	b.Layout.Penalties = append(b.Layout.Penalties, p)
	b.kinds = append(b.kinds, kind)
	return len(b.Layout.Penalties) - 1
}

// And returns a bit that its own penalty holds to x · y, for forms that are 0 or 1 wherever the
// other penalties are 0. The bit is shared. For two plain bits the penalty is Rosenberg's.
func (b *Builder) And(x, y qubo.Linear) qubo.Linear {
	sum := x.Plus(1, y)
	key := fmt.Sprint(sum)
	if bit, found := b.products[key]; found {
		return qubo.Single(bit)
	}
	product := b.Register(Spec{
		Name: b.productName(x, y), Role: RoleProduct, Var: flatzinc.NoVar, Kind: encode.Binary, Domain: intset.Interval(0, 1),
		Follows: &Rule{Inputs: []qubo.Linear{sum}, Best: func(in []int64) int64 { return in[0] - 1 }},
	})
	b.Triangle(KindProduct, sum.Plus(-2, product.Value))
	b.products[key] = product.First
	return product.Value
}

func (b *Builder) productName(x, y qubo.Linear) string {
	const longestName = 40
	plain := func(l qubo.Linear) bool { return l.Const == 0 && len(l.Terms) == 1 }
	if plain(x) && plain(y) {
		name := b.Layout.Bits[x.Terms[0].Bit].Name + "," + b.Layout.Bits[y.Terms[0].Bit].Name
		if len(name) <= longestName {
			return "and(" + name + ")"
		}
	}
	return "and@" + strconv.Itoa(len(b.products)+1)
}

// Finish sets the objective, whose value on every solution lies in floor..ceiling, and forms the groups.
func (b *Builder) Finish(objective qubo.Layer, floor, ceiling int64) *Layout {
	objective.Magnitude()
	b.Layout.Objective, b.Layout.ObjectiveFloor, b.Layout.ObjectiveCeiling = objective, floor, ceiling
	b.group()
	return b.Layout
}
