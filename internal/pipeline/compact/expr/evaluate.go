package expr

import "quboscope/internal/checked"

// evaluate returns a node's value, asking only for the operands that it needs.
func (n *Node) evaluate(operand func(Value) int64) int64 {
	switch n.Op {
	case Sum:
		var sum int64
		for _, term := range n.Args {
			sum = checked.Add(sum, operand(term))
		}
		return sum
	case In:
		return truth(n.Set.Contains(operand(n.Args[0])))
	case Element:
		return operand(n.Args[1+min(max(operand(n.Args[0]), 0), int64(len(n.Args))-2)])
	case Choice:
		k := 0
		for value := range n.Set.Values() {
			if operand(n.Args[k]) == 1 {
				return value
			}
			k++
		}
		return n.Set.Min()
	default:
		result, _ := n.arithmetic(operand(n.Args[0]), operand(n.Args[len(n.Args)-1]))
		return result
	}
}

func (n *Node) arithmetic(a, b int64) (result int64, defined bool) {
	switch {
	case n.Op == Times:
		return checked.Mul(a, b), true
	case n.Op == Abs:
		return checked.Abs(a), true
	case n.Op == Max:
		return max(a, b), true
	case n.Op == Min:
		return min(a, b), true
	case n.Op == Pow:
		return n.power(a, b), a != 0 || b >= 0
	case b == 0:
		return 0, false
	case n.Op == Div:
		return a / b, true
	default:
		return a % b, true
	}
}

func (n *Node) power(base, exponent int64) int64 {
	if exponent < 0 && base != 1 && base != -1 {
		return clamp(0, n.Set)
	}
	power := clamp(checked.SaturatedPow(base, checked.Abs(exponent)), n.Set)
	if checked.Abs(power) == infinity {
		panic(checked.ErrOverflow)
	}
	return power
}

// Evaluate works out every node from the unknowns, and returns a way to look values up.
// What depends on an unknown without a value, or overflows, has none.
func (g *Graph) Evaluate(unknown func(ID) (value int64, known bool)) func(Value) (value int64, known bool) {
	values, known := make([]int64, len(g.Nodes)), make([]bool, len(g.Nodes))
	lookUp := func(v Value) (int64, bool) {
		if v.IsConst() {
			return v.Shift, true
		}
		scaled, fits := checked.TryMul(v.Scale, values[v.Node])
		value, sumFits := checked.TryAdd(scaled, v.Shift)
		return value, known[v.Node] && fits && sumFits
	}
	var complete bool
	operand := func(v Value) int64 {
		value, ok := lookUp(v)
		complete = complete && ok
		return value
	}
	derive := func(id int) (overflow error) {
		defer checked.Catch(&overflow)
		complete = true
		values[id] = g.Nodes[id].evaluate(operand)
		return nil
	}
	for id := range g.Nodes {
		if g.Nodes[id].Op == Unknown {
			values[id], known[id] = unknown(ID(id))
		} else {
			known[id] = derive(id) == nil && complete
		}
	}
	return lookUp
}
