package expr

import (
	"slices"

	"quboscope/internal/checked"
)

// Cut is the one or two things that decide a node. Where it takes more, the cut is wide and lists none.
type Cut[T comparable] struct {
	members [2]T
	count   int8
}

const wide = 3

// CutOf returns the cut of one thing.
func CutOf[T comparable](member T) Cut[T] { return Cut[T]{[2]T{member}, 1} }

// WideCut returns the cut of what no two things decide.
func WideCut[T comparable]() Cut[T] { return Cut[T]{count: wide} }

// Wide reports whether the node needs more than two things.
func (c Cut[T]) Wide() bool { return c.count == wide }

// Members lists the things, or none if the cut is wide.
func (c Cut[T]) Members() []T { return c.members[:c.count%wide] }

// Union returns what decides both.
func (c Cut[T]) Union(other Cut[T]) Cut[T] {
	if c.Wide() || other.Wide() {
		return WideCut[T]()
	}
	for _, member := range other.Members() {
		if slices.Contains(c.Members(), member) {
			continue
		}
		if c.count == 2 {
			return WideCut[T]()
		}
		c.members[c.count] = member
		c.count++
	}
	return c
}

// Joined returns the union of the cuts of a node's operands.
func Joined[T comparable](n *Node, cuts []Cut[T]) Cut[T] {
	var cut Cut[T]
	for _, arg := range n.Args {
		if !arg.IsConst() {
			cut = cut.Union(cuts[arg.Node])
		}
	}
	return cut
}

// Supports returns, for each node, the unknowns that decide it.
func (g *Graph) Supports() []Cut[ID] {
	supports := make([]Cut[ID], len(g.Nodes))
	for id := range g.Nodes {
		if n := &g.Nodes[id]; n.Op == Unknown {
			supports[id] = CutOf(ID(id))
		} else {
			supports[id] = Joined(n, supports)
		}
	}
	return supports
}

// Flatten writes v as a constant plus multiples of nodes, in rising order, opening each sum unless it is to be kept.
func (g *Graph) Flatten(v Value, keep func(ID) bool) (terms []Value, constant int64) {
	if v.IsConst() {
		return nil, v.Shift
	}
	opens := func(id ID) bool { return g.Nodes[id].Op == Sum && !keep(id) }
	scales := map[ID]int64{v.Node: v.Scale}
	order := []ID{v.Node}
	for next := 0; next < len(order); next++ {
		if !opens(order[next]) {
			continue
		}
		for _, term := range g.Nodes[order[next]].Args {
			if _, seen := scales[term.Node]; !seen {
				scales[term.Node] = 0
				order = append(order, term.Node)
			}
		}
	}
	// Going down the ids, a node's scale is complete before it is handed on.
	slices.Sort(order)
	for _, id := range slices.Backward(order) {
		if scale := scales[id]; scale != 0 && opens(id) {
			for _, term := range g.Nodes[id].Args {
				scales[term.Node] = checked.Add(scales[term.Node], term.At(scale))
			}
		} else if scale != 0 {
			terms = append(terms, Value{Node: id, Scale: scale})
		}
	}
	slices.Reverse(terms)
	return terms, v.Shift
}
