package simplify

import (
	"strconv"

	"quboscope/internal/checked"
	"quboscope/internal/fault"
	"quboscope/internal/pipeline/compact/expr"
	"quboscope/internal/pipeline/encode"
	"quboscope/internal/pipeline/flatzinc"
	"quboscope/internal/pipeline/intset"
)

// test says that a value is in a set.
type test struct {
	value expr.Value
	set   intset.Set
}

// call is a constraint being translated.
type call struct {
	*System
	*flatzinc.Constraint
}

// relations give the tests that all pass exactly when a builtin holds. They may be reified.
var relations = map[string]func(c call) []test{
	"int_eq":  comparison(isZero),
	"int_ne":  comparison(nonzero),
	"int_le":  comparison(expr.AtMost(0)),
	"int_lt":  comparison(expr.AtMost(-1)),
	"bool_eq": comparison(isZero),
	"bool_le": comparison(expr.AtMost(0)),
	"bool_lt": comparison(expr.AtMost(-1)),

	"bool2int": comparison(isZero),
	"bool_not": comparison(nonzero),
	"bool_xor": func(c call) []test { return []test{{c.Sum(c.arg(0), c.arg(1)), isTrue}} },
	"int_plus": func(c call) []test { return []test{{c.Sum(c.arg(0), c.arg(1), c.arg(2).Times(-1)), isZero}} },

	"int_lin_eq":  linear(isZero),
	"int_lin_ne":  linear(nonzero),
	"int_lin_le":  linear(expr.AtMost(0)),
	"bool_lin_eq": linear(isZero),
	"bool_lin_le": linear(expr.AtMost(0)),

	"bool_and":       func(c call) []test { return []test{{c.All(c.arg(0), c.arg(1)), isTrue}} },
	"bool_or":        func(c call) []test { return []test{{c.Any(c.arg(0), c.arg(1)), isTrue}} },
	"array_bool_and": func(c call) []test { return []test{{c.All(c.array(0)...), isTrue}} },
	"array_bool_or":  func(c call) []test { return []test{{c.Any(c.array(0)...), isTrue}} },
	"array_bool_xor": call.parity,
	"bool_clause":    call.clause,

	"set_in":       call.setIn,
	"set_eq":       memberwise(isZero),
	"set_subset":   memberwise(expr.AtMost(0)),
	"set_superset": memberwise(expr.AtLeast(0)),
	"set_ne":       func(c call) []test { return []test{{c.allPass(memberwise(isZero)(c)), isZero}} },
	"set_le":       setOrder(1),
	"set_lt":       setOrder(0),
}

// statements translate the builtins that cannot be reified, most of which compute one argument from the others.
var statements = map[string]func(c call){
	"int_times":     func(c call) { c.computes(c.arg(2), c.Times(c.arg(0), c.arg(1))) },
	"int_abs":       func(c call) { c.computes(c.arg(1), c.Apply(expr.Abs, c.arg(0))) },
	"int_div":       binary(expr.Div),
	"int_mod":       binary(expr.Mod),
	"int_max":       binary(expr.Max),
	"int_min":       binary(expr.Min),
	"int_pow":       call.power,
	"int_pow_fixed": call.power,

	"array_int_maximum": func(c call) { c.computes(c.arg(0), c.fold(expr.Max, c.array(1))) },
	"array_int_minimum": func(c call) { c.computes(c.arg(0), c.fold(expr.Min, c.array(1))) },

	"array_int_element":      call.element,
	"array_bool_element":     call.element,
	"array_var_int_element":  call.element,
	"array_var_bool_element": call.element,
	"array_set_element":      call.setElement,
	"array_var_set_element":  call.setElement,

	"set_card":      call.cardinality,
	"set_union":     setOperation(func(c call, s, t expr.Value) expr.Value { return c.Any(s, t) }),
	"set_intersect": setOperation(func(c call, s, t expr.Value) expr.Value { return c.All(s, t) }),
	"set_diff":      setOperation(func(c call, s, t expr.Value) expr.Value { return c.All(s, t.Not()) }),
	"set_symdiff":   setOperation(func(c call, s, t expr.Value) expr.Value { return c.In(c.Sum(s, t), isTrue) }),

	"fzn_all_different_int":  call.allDifferent,
	"fzn_table_int":          call.table,
	"fzn_count_eq":           func(c call) { c.computes(c.arg(2), c.count(c.array(0), c.arg(1))) },
	"fzn_global_cardinality": call.cardinalities,
	"quboscope_inverse":      call.inverse,
}

func (s *System) translate(choice encode.Choice) {
	model := s.guard.Model
	s.Variables, s.First = make([]Variable, 0, len(model.Variables)), make([]int, 0, len(model.Variables)+1)
	for id := range model.Variables {
		s.guard.At(flatzinc.VarID(id).Origin())
		s.First = append(s.First, len(s.Variables))
		s.declare(flatzinc.VarID(id), choice)
	}
	s.First = append(s.First, len(s.Variables))
	for id := range model.Constraints {
		s.guard.At(flatzinc.ConstraintID(id).Origin())
		call{s, &model.Constraints[id]}.translate()
	}
	s.guard.At(flatzinc.ObjectiveOrigin)
	if s.Objective = s.atom(model.Objective); model.Sense == flatzinc.Maximize {
		s.Objective = s.Objective.Times(-1)
	}
}

func (s *System) declare(id flatzinc.VarID, choice encode.Choice) {
	v := &s.guard.Model.Variables[id]
	if v.Type == flatzinc.Set {
		if !v.Domain.Bounded() {
			s.guard.Refuse(fault.Unsupported, "may hold any integer; say which, as in `var set of 1..9: %s`", v.Name)
		}
		s.guard.Listing(v.Domain.Size())
		for member := range v.Domain.Values() {
			s.variable(Variable{Name: v.Label + "{" + strconv.FormatInt(member, 10) + "}", Var: id, Member: member, Declared: boolean})
		}
		return
	}
	domain := v.Domain
	if domain.Empty() {
		s.Contradict("has an empty domain")
		domain = isZero
	}
	_, pinned := choice.For(v)
	s.variable(Variable{Name: v.Label, Var: id, Declared: domain, pinned: pinned})
}

func (s *System) variable(v Variable) expr.Value {
	v.Origin, v.Value = s.guard.Origin(), s.Unknown(len(s.Variables), v.Declared)
	s.Variables = append(s.Variables, v)
	return v.Value
}

func (c call) translate() {
	relation, isRelation := relations[c.Relation]
	if !isRelation {
		statements[c.Relation](c)
		return
	}
	tests := relation(c)
	switch last := len(c.Args) - 1; c.Mode {
	case flatzinc.Reified:
		c.computes(c.arg(last), c.allPass(tests))
	case flatzinc.Implied:
		c.requireLike(c.resultFlag(c.arg(last)), c.All(c.arg(last), c.allPass(tests).Not()), isZero)
	default:
		for _, t := range tests {
			c.require(t.value, t.set)
		}
	}
}

// computes states that a builtin's result equals a function of its other arguments.
func (c call) computes(result, function expr.Value) {
	c.requireLike(c.resultFlag(result), c.Minus(function, result), isZero)
}

func (c call) resultFlag(result expr.Value) Constraint {
	if result.IsConst() {
		return Constraint{result: none}
	}
	return Constraint{result: c.Nodes[result.Node].Unknown}
}

func (c call) allPass(tests []test) expr.Value {
	literals := make([]expr.Value, len(tests))
	for k, t := range tests {
		literals[k] = c.In(t.value, t.set)
	}
	return c.All(literals...)
}

func (s *System) atom(a flatzinc.Atom) expr.Value {
	if a.IsVar() {
		return s.Variables[s.First[a.Var]].Value
	}
	return expr.Const(a.Int)
}

func (c call) arg(k int) expr.Value { return c.atom(c.Args[k].Atom) }

func (c call) array(k int) []expr.Value {
	values := make([]expr.Value, len(c.Args[k].Items))
	for i, item := range c.Args[k].Items {
		values[i] = c.atom(item)
	}
	return values
}

func comparison(differences intset.Set) func(call) []test {
	return func(c call) []test { return []test{{c.Minus(c.arg(0), c.arg(1)), differences}} }
}

func linear(differences intset.Set) func(call) []test {
	return func(c call) []test {
		terms := c.array(1)
		for k, coef := range c.Args[0].Items {
			terms[k] = terms[k].Times(coef.Int)
		}
		return []test{{c.Sum(append(terms, c.arg(2).Times(-1))...), differences}}
	}
}

func (c call) clause() []test {
	literals := c.array(0)
	for _, negative := range c.array(1) {
		literals = append(literals, negative.Not())
	}
	return []test{{c.Sum(literals...), expr.AtLeast(1)}}
}

func (c call) parity() []test {
	var odd []int64
	for count := 1; count <= len(c.Args[0].Items); count += 2 {
		odd = append(odd, int64(count))
	}
	return []test{{c.Sum(c.array(0)...), intset.Of(odd...)}}
}

func binary(op expr.Op) func(call) {
	return func(c call) {
		args := []expr.Value{c.arg(0), c.arg(1)}
		c.requireDefined(op, args)
		c.computes(c.arg(2), c.Apply(op, args...))
	}
}

func (c call) power() {
	result := c.Range(c.arg(2))
	clamp := intset.Interval(max(result.Min(), 1-intset.Infinity)-1, min(result.Max(), intset.Infinity-1)+1)
	c.requireDefined(expr.Pow, []expr.Value{c.arg(0), c.arg(1)})
	c.computes(c.arg(2), c.Pow(c.arg(0), c.arg(1), clamp))
}

// fold halves the list, so that no chain grows as long as it.
func (c call) fold(op expr.Op, values []expr.Value) expr.Value {
	if len(values) == 1 {
		return values[0]
	}
	half := len(values) / 2
	return c.Apply(op, c.fold(op, values[:half]), c.fold(op, values[half:]))
}

func (c call) element() { c.computes(c.arg(2), c.pick(c.arg(0), 1, c.array(1))) }

// pick returns items[index], where the items are numbered from first.
func (c call) pick(index expr.Value, first int64, items []expr.Value) expr.Value {
	index = index.Plus(checked.Neg(first))
	c.require(index, intset.Interval(0, int64(len(items))-1))
	return c.Element(index, items)
}
