// Package expr is the compact profile's language: a graph of integer functions of some unknowns.
//
// Equal functions share one node, and each node knows which values it can take,
// so a function that its operands' domains decide never becomes a node at all.
package expr

import (
	"encoding/binary"
	"slices"

	"quboscope/internal/checked"
	"quboscope/internal/fault"
	"quboscope/internal/pipeline/flatzinc"
	"quboscope/internal/pipeline/guard"
	"quboscope/internal/pipeline/intset"
)

// ID is a position in [Graph.Nodes]. A node comes after its operands.
type ID int32

// Op is what a node computes.
type Op uint8

// The operations. Where FlatZinc's function is partial (a zero divisor, an index out of range),
// a constraint elsewhere rules that case out, and the node's value in it means nothing.
const (
	Unknown Op = iota
	Sum        // of two or more operands without shifts, with coprime scales, the first positive
	In         // 1 if the operand is in Set, which lacks the operand's least value
	Times
	Div
	Mod
	Pow // clamped to Set, so that a power far outside its variable's domain cannot overflow
	Abs
	Max
	Min
	Element // the first operand, counted from 0, picks one of the rest
	Choice  // the member of Set whose operand is 1; a constraint elsewhere has exactly one be
)

// Node is a function of earlier nodes.
type Node struct {
	Op      Op
	Args    []Value
	Set     intset.Set
	Unknown int        // for an unknown: the number that its maker gave it
	Range   intset.Set // holds every value that it takes while the unknowns are in their domains
	Origin  flatzinc.Origin
}

// Value is Scale · Node + Shift. With Scale 0 it is a constant.
type Value struct {
	Node         ID
	Scale, Shift int64
}

// Const returns a constant.
func Const(c int64) Value { return Value{Shift: c} }

// Value returns the node as it is.
func (id ID) Value() Value { return Value{Node: id, Scale: 1} }

// IsConst reports whether the value is the constant Shift.
func (v Value) IsConst() bool { return v.Scale == 0 }

// Times returns factor · v.
func (v Value) Times(factor int64) Value {
	if factor == 0 {
		return Const(0)
	}
	return Value{v.Node, checked.Mul(v.Scale, factor), checked.Mul(v.Shift, factor)}
}

// Plus returns v + c.
func (v Value) Plus(c int64) Value { return Value{v.Node, v.Scale, checked.Add(v.Shift, c)} }

// Not returns 1 − v.
func (v Value) Not() Value { return v.Times(-1).Plus(1) }

// At returns the value when its node is x.
func (v Value) At(x int64) int64 { return checked.Add(checked.Mul(v.Scale, x), v.Shift) }

// Over returns the value with another in place of its node.
func (v Value) Over(inner Value) Value { return inner.Times(v.Scale).Plus(v.Shift) }

// Graph holds nodes. A new node takes the guard's current origin.
type Graph struct {
	Nodes []Node

	guard  *guard.Guard
	shared map[string]ID
	key    []byte
	size   int
	cells  int
}

// New returns an empty graph.
func New(g *guard.Guard) *Graph { return &Graph{guard: g, shared: map[string]ID{}} }

// Unknown adds an unknown over a domain that is not empty.
func (g *Graph) Unknown(number int, domain intset.Set) Value {
	return g.add(Node{Op: Unknown, Unknown: number, Range: domain})
}

// Range returns the values that v can take, or more.
func (g *Graph) Range(v Value) intset.Set { return g.ranges()(v) }

// IsBit reports whether v can only be 0 or 1.
func (g *Graph) IsBit(v Value) bool {
	values := g.Range(v)
	return values.Min() >= 0 && values.Max() <= 1
}

func (g *Graph) ranges() domains {
	return func(v Value) intset.Set {
		if v.IsConst() {
			return intset.Interval(v.Shift, v.Shift)
		}
		return v.Image(g.Nodes[v.Node].Range)
	}
}

// Reach marks the nodes that some roots depend on, those included.
func (g *Graph) Reach(roots []Value) []bool {
	reached := make([]bool, len(g.Nodes))
	mark := func(values []Value) {
		for _, v := range values {
			if !v.IsConst() {
				reached[v.Node] = true
			}
		}
	}
	mark(roots)
	for id := range slices.Backward(g.Nodes) {
		if reached[id] {
			mark(g.Nodes[id].Args)
		}
	}
	return reached
}

// UnknownsUnder returns the first few unknowns that v depends on, the nearest first.
func (g *Graph) UnknownsUnder(v Value, most int) []ID {
	var unknowns []ID
	seen := map[ID]bool{}
	for queue := []Value{v}; len(queue) > 0 && len(unknowns) < most; {
		next := queue[0]
		if queue = queue[1:]; next.IsConst() || seen[next.Node] {
			continue
		}
		if seen[next.Node] = true; g.Nodes[next.Node].Op == Unknown {
			unknowns = append(unknowns, next.Node)
		}
		queue = append(queue, g.Nodes[next.Node].Args...)
	}
	return unknowns
}

// node returns the node for a function, which is a constant if its operands leave it one value.
func (g *Graph) node(op Op, set intset.Set, args ...Value) Value {
	g.key = append(g.key[:0], byte(op))
	g.key = binary.AppendVarint(g.key, int64(len(args)))
	for _, arg := range args {
		g.key = binary.AppendVarint(g.key, int64(arg.Node))
		g.key = binary.AppendVarint(binary.AppendVarint(g.key, arg.Scale), arg.Shift)
	}
	for _, r := range set {
		g.key = binary.AppendVarint(binary.AppendVarint(g.key, r.Lo), r.Hi)
	}
	if id, found := g.shared[string(g.key)]; found {
		return id.Value()
	}
	n := Node{Op: op, Args: args, Set: set}
	if n.Range = n.image(g.ranges()); n.Range.Empty() {
		return Const(0) // undefined everywhere, which the constraint beside it reports
	}
	value := g.add(n)
	if !value.IsConst() {
		g.shared[string(g.key)] = value.Node
	}
	return value
}

func (g *Graph) add(n Node) Value {
	if n.Range.Fixed() {
		return Const(n.Range.Min())
	}
	if g.size += nodeCost + operandCost*len(n.Args); n.Op == Unknown {
		g.size += unknownCost
	}
	g.Expect(0)
	n.Origin = g.guard.Origin()
	g.Nodes = append(g.Nodes, n)
	return ID(len(g.Nodes) - 1).Value()
}

// What a node costs in time and memory, counted in terms of a QUBO. An unknown costs more, for its bits and names.
const nodeCost, operandCost, unknownCost = 32, 4, 72

// Size returns what the graph has cost, in those terms.
func (g *Graph) Size() int { return g.size }

// Expect stops the conversion if so many more nodes would pass the limit.
func (g *Graph) Expect(nodes int) {
	if g.size+nodes*nodeCost > g.allowance() {
		g.guard.Refuse(fault.TooLarge, "expands past what the limit of %d terms allows; try a smaller instance", g.guard.Limits.Terms)
	}
}

// allowance is the limit of terms, but never so low that a small QUBO is refused for the work on the way to it.
func (g *Graph) allowance() int { return max(g.guard.Limits.Terms, 1<<20) }
