package meaning

import (
	"strconv"

	"quboscope/internal/pipeline/explain"
)

type formula func(args []Argument) explain.Formula

// relation is what a builtin says without its r.
type relation struct {
	formula formula
	clause  string
}

var relations = map[string]relation{
	"int_eq":     {infix("="), "a equals b"},
	"int_ne":     {infix("≠"), "a differs from b"},
	"int_le":     {infix("≤"), "a is at most b"},
	"int_lt":     {infix("<"), "a is less than b"},
	"int_lin_eq": {linear("="), "the sum of bs, weighted by as, equals c"},
	"int_lin_ne": {linear("≠"), "the sum of bs, weighted by as, differs from c"},
	"int_lin_le": {linear("≤"), "the sum of bs, weighted by as, is at most c"},

	"int_abs":       {gives(1, bars), "b is the absolute value of a"},
	"int_plus":      {gives(2, infix("+")), "c is a plus b"},
	"int_times":     {gives(2, infix("·")), "c is a times b"},
	"int_div":       {gives(2, infix("div")), "c is a divided by b, rounded toward zero, and b is not 0"},
	"int_mod":       {gives(2, infix("mod")), "c is the remainder of a divided by b, with the sign of a, and b is not 0"},
	"int_min":       {gives(2, ofPair("min")), "c is the smaller of a and b"},
	"int_max":       {gives(2, ofPair("max")), "c is the larger of a and b"},
	"int_pow":       {gives(2, power), "c is a to the power b" + negativePower},
	"int_pow_fixed": {gives(2, power), "c is a to the constant power b" + negativePower},

	"array_int_maximum": {gives(0, ofArray("max", 1)), "m is the largest of xs"},
	"array_int_minimum": {gives(0, ofArray("min", 1)), "m is the smallest of xs"},

	"array_int_element":      {gives(2, element), "c is entry i of the constant integers as, counted from 1"},
	"array_var_int_element":  {gives(2, element), "c is entry i of the integer variables as, counted from 1"},
	"array_bool_element":     {gives(2, element), "c is entry i of the constant Booleans as, counted from 1"},
	"array_var_bool_element": {gives(2, element), "c is entry i of the Boolean variables as, counted from 1"},
	"array_set_element":      {gives(2, element), "c is entry i of the constant sets as, counted from 1"},
	"array_var_set_element":  {gives(2, element), "c is entry i of the set variables as, counted from 1"},

	"bool2int":       {gives(1, indicator), "b is 1 when a is true, and 0 when a is false"},
	"bool_eq":        {infix("="), "a and b are both true or both false"},
	"bool_le":        {infix("→"), "a is false or b is true"},
	"bool_lt":        {infix("<"), "a is false and b is true"},
	"bool_not":       {infix("≠"), "a is the opposite of b"},
	"bool_xor":       {infix("⊕"), "just one of a and b is true"},
	"bool_and":       {infix("∧"), "a and b are both true"},
	"bool_or":        {infix("∨"), "at least one of a and b is true"},
	"array_bool_and": {chain("∧", "true"), "all of as are true"},
	"array_bool_or":  {chain("∨", "false"), "at least one of as is true"},
	"array_bool_xor": {chain("⊕", "false"), "an odd number of as are true"},
	"bool_clause":    {clause, "one of as is true or one of bs is false"},
	"bool_lin_eq":    {linear("="), "the weights as of the true bs add up to c"},
	"bool_lin_le":    {linear("≤"), "the weights as of the true bs add up to at most c"},

	"set_in":        {infix("∈"), "x is a member of s"},
	"set_card":      {gives(1, bars), "s has x members"},
	"set_eq":        {infix("="), "s and t have the same members"},
	"set_ne":        {infix("≠"), "s and t differ in some member"},
	"set_le":        {infix("≤"), "s equals t or comes before it, their sorted members compared as words in a dictionary"},
	"set_lt":        {infix("<"), "s comes before t, their sorted members compared as words in a dictionary"},
	"set_subset":    {infix("⊆"), "every member of s is in t"},
	"set_superset":  {infix("⊇"), "every member of t is in s"},
	"set_union":     {gives(2, infix("∪")), "u holds what is in s, in t or in both"},
	"set_intersect": {gives(2, infix("∩")), "u holds what is in both s and t"},
	"set_diff":      {gives(2, infix("∖")), "u holds what is in s but not in t"},
	"set_symdiff":   {gives(2, infix("△")), "u holds what is in just one of s and t"},

	"fzn_all_different_int":  {ofArray("all different", 0), "no two of xs are equal"},
	"fzn_table_int":          {table, "xs equals one line of a table, whose lines stand one after another in rows"},
	"fzn_count_eq":           {gives(2, count), "c of the xs equal y"},
	"fzn_global_cardinality": {gives(2, cardinality), "each value of cover occurs in xs as often as its entry of counts says"},
	"quboscope_inverse":      {inverse, "f[i] is j exactly when g[j] is i, with the indices starting at f_first and g_first"},
}

const negativePower = "; for negative b, the fraction is rounded toward zero"

// mostItems keeps a call over thousands of items readable.
const mostItems = 12

var comma = explain.Fence(",")

func (a Argument) scalar() explain.Formula { return a.At(0).Formula }

// factor brackets a scalar that is negative or a sum, so that it can stand beside an operator.
func (a Argument) factor() explain.Formula {
	operand := a.At(0)
	if operand.Int < 0 || len(operand.Formula) > 1 {
		return explain.Bracket(operand.Formula)
	}
	return operand.Formula
}

func (a Argument) joined(separator explain.Formula) explain.Formula {
	var list explain.Formula
	for k := range min(a.Count, mostItems) {
		if k > 0 {
			list = append(list, separator...)
		}
		list = append(list, a.At(k).Formula...)
	}
	if a.Count > mostItems {
		list = explain.Join(list, separator, explain.Word("… "+strconv.Itoa(a.Count-mostItems)+" more"))
	}
	return list
}

func (a Argument) array() explain.Formula { return fenced("[", a.joined(comma), "]") }

func fenced(left string, inside explain.Formula, right string) explain.Formula {
	return explain.Join(explain.Fence(left), inside, explain.Fence(right))
}

func applied(function string, inside ...explain.Formula) explain.Formula {
	return explain.Join(explain.Word(function), explain.Bracket(explain.Join(inside...)))
}

// gives equates one argument with a function of the others.
func gives(result int, function formula) formula {
	return func(args []Argument) explain.Formula {
		left := args[result].scalar
		if args[result].Array {
			left = args[result].array
		}
		return explain.Join(left(), explain.Op("="), function(args))
	}
}

func infix(operator string) formula {
	return func(args []Argument) explain.Formula {
		right := args[1].scalar()
		if operator == "+" || operator == "·" {
			right = args[1].factor()
		}
		return explain.Join(args[0].scalar(), explain.Op(operator), right)
	}
}

func linear(operator string) formula {
	return func(args []Argument) explain.Formula {
		sum := explain.Sum(args[0].Count, func(k int) (int64, explain.Formula) {
			item := args[1].At(k)
			if item.Int < 0 {
				return args[0].At(k).Int, explain.Bracket(item.Formula)
			}
			return args[0].At(k).Int, item.Formula
		}, 0)
		return explain.Join(sum, explain.Op(operator), args[2].scalar())
	}
}

func ofPair(function string) formula {
	return func(args []Argument) explain.Formula {
		return applied(function, args[0].scalar(), comma, args[1].scalar())
	}
}

func ofArray(function string, position int) formula {
	return func(args []Argument) explain.Formula { return applied(function, args[position].joined(comma)) }
}

func chain(operator, whenEmpty string) formula {
	return func(args []Argument) explain.Formula {
		if args[0].Count == 0 {
			return explain.Word(whenEmpty)
		}
		return args[0].joined(explain.Op(operator))
	}
}

func bars(args []Argument) explain.Formula { return fenced("|", args[0].scalar(), "|") }

func indicator(args []Argument) explain.Formula { return fenced("⟦", args[0].scalar(), "⟧") }

func power(args []Argument) explain.Formula {
	return explain.Join(args[0].factor(), explain.Power(args[1].scalar().String()))
}

func element(args []Argument) explain.Formula {
	return explain.Join(args[1].array(), fenced("[", args[0].scalar(), "]"))
}

func clause(args []Argument) explain.Formula {
	plain, negated := args[0], args[1]
	literals := Argument{Count: plain.Count + negated.Count, At: func(k int) Operand {
		if k < plain.Count {
			return plain.At(k)
		}
		return Operand{Formula: explain.Join(explain.Fence("¬"), negated.At(k-plain.Count).Formula)}
	}}
	return chain("∨", "false")([]Argument{literals})
}

func table(args []Argument) explain.Formula {
	width := args[0].Count
	rows := Argument{Count: args[1].Count / max(width, 1), At: func(row int) Operand {
		cells := Argument{Count: width, At: func(k int) Operand { return args[1].At(row*width + k) }}
		return Operand{Formula: explain.Bracket(cells.joined(comma))}
	}}
	return explain.Join(explain.Bracket(args[0].joined(comma)), explain.Op("∈"), fenced("{", rows.joined(comma), "}"))
}

func count(args []Argument) explain.Formula {
	return applied("count", args[1].scalar(), explain.Op("in"), args[0].array())
}

func cardinality(args []Argument) explain.Formula {
	return applied("counts", args[1].array(), explain.Op("in"), args[0].array())
}

func inverse(args []Argument) explain.Formula {
	return applied("inverse", args[0].array(), comma, args[2].array())
}
