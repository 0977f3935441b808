package simplify

import (
	"quboscope/internal/pipeline/compact/expr"
	"quboscope/internal/pipeline/flatzinc"
	"quboscope/internal/pipeline/intset"
)

// definition is the function that replaces an unknown.
type definition struct {
	value  expr.Value
	origin flatzinc.Origin
}

// changes say how the next graph differs from this one.
type changes struct {
	definitions map[expr.ID]definition
	spent       map[int]bool           // the constraints that became definitions
	domains     map[expr.ID]intset.Set // narrower domains of unknowns, and the single values of other nodes
}

// copier writes the nodes of an old graph into the system's new one.
type copier struct {
	*System
	changes
	old    *expr.Graph
	copies []expr.Value
	copied []bool
}

// rebuild makes the system anew, so that all that the changes decide is simplified away.
func (s *System) rebuild(next changes) {
	c := copier{s, next, s.Graph, make([]expr.Value, len(s.Nodes)), make([]bool, len(s.Nodes))}
	constraints := s.Constraints
	s.rebuilt += s.Size()
	s.Graph, s.Constraints, s.byNode = expr.New(s.guard), nil, map[expr.ID][]int{}
	// Free variables come first and in order, so that sums keep the order of the model.
	for k := range s.Variables {
		v := &s.Variables[k]
		if _, replaced := next.definitions[v.Value.Node]; replaced && v.Free() {
			v.Derived = true
		} else if v.Free() {
			c.copy(v.Value)
		}
	}
	for position, old := range constraints {
		if !next.spent[position] {
			v := c.copy(old.Node.Value())
			s.guard.At(old.Origin)
			s.requireLike(old, v, old.Set)
		}
	}
	for id := range c.old.Nodes {
		c.restate(expr.ID(id))
	}
	for k := range s.Variables {
		s.Variables[k].Value = c.copy(s.Variables[k].Value)
	}
	s.Objective = c.copy(s.Objective)
}

// restate keeps what a replaced node stood for: an unknown's domain, or a function's fixed value.
func (c copier) restate(id expr.ID) {
	n := &c.old.Nodes[id]
	spare := Constraint{Spare: true, result: none}
	if d, replaced := c.definitions[id]; replaced {
		v := c.copy(d.value)
		c.guard.At(d.origin)
		c.requireLike(spare, v, n.Range)
	} else if fixed, found := c.domains[id]; found && n.Op != expr.Unknown {
		c.requireLike(spare, c.open(n), fixed)
	}
}

func (c copier) copy(v expr.Value) expr.Value {
	if v.IsConst() {
		return v
	}
	if !c.copied[v.Node] {
		c.copies[v.Node], c.copied[v.Node] = c.replacement(v.Node), true
	}
	return v.Over(c.copies[v.Node])
}

func (c copier) replacement(id expr.ID) expr.Value {
	n := &c.old.Nodes[id]
	if d, replaced := c.definitions[id]; replaced {
		return c.copy(d.value)
	}
	domain, narrowed := c.domains[id]
	if !narrowed {
		domain = n.Range
	}
	if n.Op == expr.Unknown || narrowed {
		c.guard.At(n.Origin)
		return c.Unknown(n.Unknown, domain)
	}
	return c.open(n)
}

func (c copier) open(n *expr.Node) expr.Value {
	args := make([]expr.Value, len(n.Args))
	for k, arg := range n.Args {
		args[k] = c.copy(arg)
	}
	c.guard.At(n.Origin)
	c.requireDefined(n.Op, args)
	return c.Rebuild(n, args)
}
