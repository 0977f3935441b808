package expr

import (
	"strings"

	"quboscope/internal/checked"
	"quboscope/internal/pipeline/explain"
	"quboscope/internal/pipeline/intset"
)

// Printer sets values as formulas.
type Printer struct {
	Graph *Graph
	// Name returns a name for a value, or nil. It has one for every unknown.
	Name func(Value) explain.Formula
}

// mostDepth and mostItems keep a formula to a line or two.
const mostDepth, mostItems = 4, 6

var functionNames = map[Op]string{Div: "div", Mod: "mod", Pow: "pow", Max: "max", Min: "min", Element: "element", Choice: "choice"}

// Value sets v by its name, if it has one.
func (p Printer) Value(v Value) explain.Formula { return p.value(v, 0) }

// Definition sets v by its operands.
func (p Printer) Definition(v Value) explain.Formula { return p.expand(v, 0) }

// Test sets "the node is in a set" as an equation or inequality where it is one.
func (p Printer) Test(id ID, set intset.Set) explain.Formula { return p.test(id, set, 0) }

func (p Printer) test(id ID, set intset.Set, depth int) explain.Formula {
	values := p.Graph.Nodes[id].Range
	inside, outside := values.Intersect(set), values.Minus(set)
	subject := p.expand(id.Value(), depth)
	if name := p.Name(id.Value()); name != nil && depth > 0 {
		subject = name
	}
	relate := func(symbol string, c int64) explain.Formula {
		return explain.Join(subject, explain.Op(symbol), explain.Number(c))
	}
	switch {
	case inside.Empty() || outside.Empty():
		return explain.Join(subject, explain.Op("∈"), explain.Word(set.String()))
	case inside.Fixed():
		return relate("=", inside.Min())
	case inside.Max() < outside.Min():
		return relate("≤", inside.Max())
	case inside.Min() > outside.Max():
		return relate("≥", inside.Min())
	case outside.Fixed():
		return relate("≠", outside.Min())
	case len(outside) < len(inside):
		return explain.Join(subject, explain.Op("∉"), explain.Word(outside.String()))
	default:
		return explain.Join(subject, explain.Op("∈"), explain.Word(inside.String()))
	}
}

func (p Printer) value(v Value, depth int) explain.Formula {
	if name := p.Name(v); name != nil {
		return name
	}
	if name := p.Name(v.Node.Value()); name != nil && !v.IsConst() {
		return explain.Sum(1, func(int) (int64, explain.Formula) { return v.Scale, name }, v.Shift)
	}
	return p.expand(v, depth)
}

func (p Printer) expand(v Value, depth int) explain.Formula {
	if v.IsConst() {
		return explain.Number(v.Shift)
	}
	n := &p.Graph.Nodes[v.Node]
	switch {
	case depth > mostDepth || depth > 1 && len(n.Args) > mostItems:
		return explain.Word("…")
	case n.Op == In && v == v.Node.Value().Not():
		return iverson(p.test(n.Args[0].Node, n.Set.Complement(), depth+1))
	case n.Op == Sum:
		return explain.Sum(len(n.Args), func(k int) (int64, explain.Formula) {
			return checked.SaturatedMul(v.Scale, n.Args[k].Scale), p.factor(n.Args[k].Node.Value(), depth+1)
		}, v.Shift)
	default:
		return explain.Sum(1, func(int) (int64, explain.Formula) { return v.Scale, p.function(v.Node, depth+1) }, v.Shift)
	}
}

// factor sets v so that it can stand in a product.
func (p Printer) factor(v Value, depth int) explain.Formula {
	formula := p.value(v, depth)
	if len(formula) > 1 && (v.Shift != 0 || v.Scale < 0 || p.Graph.Nodes[v.Node].Op == Sum) {
		return explain.Bracket(formula)
	}
	return formula
}

func (p Printer) function(id ID, depth int) explain.Formula {
	switch n := &p.Graph.Nodes[id]; n.Op {
	case Unknown:
		return p.Name(id.Value())
	case In:
		return iverson(p.test(n.Args[0].Node, n.Set, depth))
	case Times:
		return explain.Join(p.factor(n.Args[0], depth), explain.Op("·"), p.factor(n.Args[1], depth))
	case Abs:
		return explain.Join(explain.Fence("|"), p.value(n.Args[0], depth), explain.Fence("|"))
	case Element:
		return explain.Join(explain.Bracket(p.list(n.Args[1:], depth)), iverson(p.value(n.Args[0].Plus(1), depth)))
	default:
		return explain.Join(explain.Word(functionNames[n.Op]), explain.Bracket(p.list(n.Args, depth)))
	}
}

func (p Printer) list(items []Value, depth int) explain.Formula {
	var list explain.Formula
	for k, item := range items {
		if k > 0 {
			list = explain.Join(list, explain.Fence(","))
		}
		if k == mostItems {
			return explain.Join(list, explain.Word("…"))
		}
		list = explain.Join(list, p.value(item, depth))
	}
	return list
}

func iverson(test explain.Formula) explain.Formula {
	return explain.Join(explain.Fence("["), test, explain.Fence("]"))
}

// Unknowns names, in a sentence, the unknowns that v depends on: "x and y".
func (p Printer) Unknowns(v Value) string {
	const mostNames = 4
	var names []string
	for _, id := range p.Graph.UnknownsUnder(v, mostNames+1) {
		names = append(names, p.Name(id.Value()).String())
	}
	if len(names) > mostNames {
		names[mostNames] = "others"
	}
	if last := len(names) - 1; last > 0 {
		return strings.Join(names[:last], ", ") + " and " + names[last]
	}
	return strings.Join(names, "")
}

// List sets the first few of some values.
func (p Printer) List(values []Value) explain.Formula { return p.list(values, 0) }
