package simplify

import (
	"slices"

	"quboscope/internal/checked"
	"quboscope/internal/pipeline/compact/expr"
	"quboscope/internal/pipeline/flatzinc"
)

// definer gathers definitions that form no cycle.
type definer struct {
	*System
	changes
	mentioned map[expr.ID]bool // the nodes under accepted definitions
	visits    int              // by all searches for a cycle
}

// defineAll replaces variables by functions. Each way of finding them sees what the one before it left.
func (s *System) defineAll() {
	const mostPasses = 3
	finders := []func(*definer){(*definer).solveEquations, (*definer).completeImplications, (*definer).deriveChannels, (*definer).joinCases}
	for turn, idle := 0, 0; idle < len(finders) && turn < mostPasses*len(finders) && s.Contradiction == nil && !s.tired(); turn++ {
		d := &definer{System: s, mentioned: map[expr.ID]bool{}}
		d.definitions, d.spent = map[expr.ID]definition{}, map[int]bool{}
		if finders[turn%len(finders)](d); len(d.definitions) == 0 {
			idle++
			continue
		}
		s.rebuild(d.changes)
		idle = 0
	}
}

// available reports whether a node is an unknown that may still be replaced.
func (d *definer) available(id expr.ID) bool {
	_, taken := d.definitions[id]
	return !taken && d.Nodes[id].Op == expr.Unknown && !d.Variables[d.Nodes[id].Unknown].pinned
}

// define replaces an unknown by a value, in place of some constraints, unless the value depends on it.
func (d *definer) define(id expr.ID, value expr.Value, kind EventKind, constraints ...int) bool {
	if d.dependsOn(value, id) {
		return false
	}
	d.definitions[id] = definition{value, d.Constraints[constraints[0]].Origin}
	d.mention(value)
	for _, position := range constraints {
		d.spent[position] = true
		d.Events = append(d.Events, Event{Kind: kind, Origin: d.Constraints[position].Origin, Variable: d.Nodes[id].Unknown})
	}
	return true
}

func (d *definer) mention(v expr.Value) {
	if !v.IsConst() && !d.mentioned[v.Node] {
		d.mentioned[v.Node] = true
		for _, arg := range d.Nodes[v.Node].Args {
			d.mention(arg)
		}
	}
}

// dependsOn says yes when the search has grown too long, which costs bits but never a solution.
func (d *definer) dependsOn(value expr.Value, target expr.ID) bool {
	const mostVisits, alwaysAllowed = 5_000_000, 64
	seen := map[expr.ID]bool{}
	for stack := []expr.Value{value}; len(stack) > 0; {
		v := stack[len(stack)-1]
		if stack = stack[:len(stack)-1]; v.IsConst() || seen[v.Node] {
			continue
		}
		if d.visits++; v.Node == target || d.visits > mostVisits && len(seen) > alwaysAllowed {
			return true
		}
		seen[v.Node] = true
		stack = append(stack, d.Nodes[v.Node].Args...)
		if inner, replaced := d.definitions[v.Node]; replaced && d.mentioned[target] {
			stack = append(stack, inner.value)
		}
	}
	return false
}

// equations solves equations for one of their unknowns.
type equations struct {
	*definer
	tested []bool // something asks which value the node has, so it may well need a bit for each
	uses   []int32
	length map[expr.ID]int // how many terms a replaced unknown stands for
}

// solveEquations takes the surest definitions first: a builtin's result, then an alias, then a sum.
func (d *definer) solveEquations() {
	e := equations{definer: d, length: map[expr.ID]int{}}
	e.survey()
	for _, candidates := range []func(Constraint) []expr.Value{e.results, e.aliases, e.hinted, e.sums} {
		for position, c := range d.Constraints {
			if d.spent[position] || d.Nodes[c.Node].Op != expr.Sum || !c.Set.Fixed() {
				continue
			}
			d.guard.At(c.Origin)
			// A few tries are enough: each takes time in proportion to the equation.
			const mostTries = 3
			terms := candidates(c)
			for _, term := range terms[:min(len(terms), mostTries)] {
				if e.solve(position, term) {
					break
				}
			}
		}
	}
}

func (e *equations) survey() {
	e.tested, e.uses = make([]bool, len(e.Nodes)), e.Users()
	for _, c := range e.Constraints {
		e.tested[c.Node] = e.tested[c.Node] || len(c.Set) > 1
	}
	for id, users := range slices.Backward(e.uses) {
		n := &e.Nodes[id]
		for _, arg := range n.Args {
			if users > 0 && !arg.IsConst() {
				e.tested[arg.Node] = e.tested[arg.Node] || n.Op != expr.Sum && n.Op != expr.Times || e.tested[id] && len(n.Args) == 2
			}
		}
	}
}

// solvable lists the terms that an equation can be solved for and that pass a test, the best first.
func (e *equations) solvable(c Constraint, pass func(term expr.Value) bool) []expr.Value {
	var terms []expr.Value
	for _, term := range slices.Backward(e.Nodes[c.Node].Args) {
		if checked.Abs(term.Scale) == 1 && e.available(term.Node) && pass(term) {
			terms = append(terms, term)
		}
	}
	slices.SortStableFunc(terms, func(a, b expr.Value) int { return slices.Compare(e.rank(b.Node), e.rank(a.Node)) })
	return terms
}

// rank prefers the objective, then the widest domain, then a variable that the user has no name for.
func (e *equations) rank(id expr.ID) []int64 {
	rank := []int64{0, e.Nodes[id].Range.Size(), 0}
	if e.isObjective(id) {
		rank[0] = 1
	}
	if e.nameless(e.Nodes[id].Unknown) {
		rank[2] = 1
	}
	return rank
}

func (e *equations) isObjective(id expr.ID) bool {
	return !e.Objective.IsConst() && e.Objective.Node == id
}

func (s *System) nameless(variable int) bool {
	id := s.Variables[variable].Var
	return id == flatzinc.NoVar || s.guard.Model.Variables[id].Introduced && s.guard.Model.Variables[id].Array == ""
}

// hintedAt reports whether a constraint's builtin, or its defines_var, names an unknown as its result.
func (s *System) hintedAt(c Constraint, id expr.ID) bool {
	variable := s.Nodes[id].Unknown
	return c.result == variable || c.Origin.Kind == flatzinc.OriginConstraint && s.Variables[variable].Var != flatzinc.NoVar &&
		s.guard.Model.Constraints[c.Origin.Index].Defines == s.Variables[variable].Var
}

func (e *equations) results(c Constraint) []expr.Value {
	return e.solvable(c, func(term expr.Value) bool { return e.Nodes[term.Node].Unknown == c.result })
}

func (e *equations) aliases(c Constraint) []expr.Value {
	return e.solvable(c, func(expr.Value) bool { return len(e.Nodes[c.Node].Args) == 2 })
}

func (e *equations) hinted(c Constraint) []expr.Value {
	return e.solvable(c, func(term expr.Value) bool {
		return e.isObjective(term.Node) || e.hintedAt(c, term.Node) && !e.IsBit(term.Node.Value()) &&
			(e.nameless(e.Nodes[term.Node].Unknown) || len(e.Nodes[c.Node].Args) <= 3)
	})
}

// sums picks, without hints, an unknown that is only added up elsewhere, or one that is wider than all the others.
func (e *equations) sums(c Constraint) []expr.Value {
	var widest, second int64
	for _, term := range e.Nodes[c.Node].Args {
		size := e.Nodes[term.Node].Range.Size()
		widest, second = max(widest, size), max(second, min(widest, size))
	}
	return e.solvable(c, func(term expr.Value) bool {
		size := e.Nodes[term.Node].Range.Size()
		return size > 2 && (!e.tested[term.Node] || size > second)
	})
}

func (e *equations) solve(position int, solved expr.Value) bool {
	c := e.Constraints[position]
	rest := []expr.Value{expr.Const(c.Set.Min())}
	length := 0
	for _, term := range e.Nodes[c.Node].Args {
		if term != solved {
			rest, length = append(rest, term.Times(-1)), length+max(e.length[term.Node], 1)
		}
	}
	// Each use of a long sum is squared on its own, where bits of its own would have it squared once.
	const mostTermsSpent = 1 << 16
	if elsewhere := int(e.uses[solved.Node]) - 1; elsewhere > 0 && length > len(rest) && length*length > mostTermsSpent ||
		elsewhere > 8 && elsewhere*length*length > mostTermsSpent {
		return false
	}
	if !e.define(solved.Node, e.Sum(rest...).Times(solved.Scale), Defined, position) {
		return false
	}
	e.length[solved.Node] = length
	return true
}
