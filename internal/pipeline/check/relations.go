package check

import (
	"slices"

	"quboscope/internal/pipeline/flatzinc"
)

// relations gives the meaning of each [flatzinc.Signature.Relation]. False is 0 and true is 1.
var relations = map[string]func(c call) bool{
	"int_eq": equal,
	"int_ne": differ,
	"int_le": atMost,
	"int_lt": below,

	"int_lin_eq": func(c call) bool { return compareSum(c) == 0 },
	"int_lin_ne": func(c call) bool { return compareSum(c) != 0 },
	"int_lin_le": func(c call) bool { return compareSum(c) <= 0 },

	"int_abs":       func(c call) bool { return c.number(1) >= 0 && (equal(c) || c.number(0) == -c.number(1)) },
	"int_plus":      function(plus),
	"int_times":     function(times),
	"int_div":       function(quotient),
	"int_mod":       function(remainder),
	"int_pow":       function(power),
	"int_pow_fixed": function(power),
	"int_min":       func(c call) bool { return min(c.number(0), c.number(1)) == c.number(2) },
	"int_max":       func(c call) bool { return max(c.number(0), c.number(1)) == c.number(2) },

	"array_int_maximum": func(c call) bool { return c.number(0) == slices.Max(c.numbers(1)) },
	"array_int_minimum": func(c call) bool { return c.number(0) == slices.Min(c.numbers(1)) },

	"array_int_element":      element,
	"array_var_int_element":  element,
	"array_bool_element":     element,
	"array_var_bool_element": element,
	"array_set_element":      element,
	"array_var_set_element":  element,

	"bool2int":       equal,
	"bool_eq":        equal,
	"bool_le":        atMost,
	"bool_lt":        below,
	"bool_not":       differ,
	"bool_xor":       differ,
	"bool_and":       func(c call) bool { return c.isTrue(0) && c.isTrue(1) },
	"bool_or":        func(c call) bool { return c.isTrue(0) || c.isTrue(1) },
	"array_bool_and": func(c call) bool { return c.count(0, 0) == 0 },
	"array_bool_or":  func(c call) bool { return c.count(0, 1) > 0 },
	"array_bool_xor": func(c call) bool { return c.count(0, 1)%2 == 1 },
	"bool_clause":    func(c call) bool { return c.count(0, 1) > 0 || c.count(1, 0) > 0 },
	"bool_lin_eq":    func(c call) bool { return compareSum(c) == 0 },
	"bool_lin_le":    func(c call) bool { return compareSum(c) <= 0 },

	"set_in":        func(c call) bool { return member(c.number(0), c.set(1)) },
	"set_card":      func(c call) bool { return hasSize(c.set(0), c.number(1)) },
	"set_eq":        func(c call) bool { return compareSets(c.set(0), c.set(1)) == 0 },
	"set_ne":        func(c call) bool { return compareSets(c.set(0), c.set(1)) != 0 },
	"set_le":        func(c call) bool { return compareSets(c.set(0), c.set(1)) <= 0 },
	"set_lt":        func(c call) bool { return compareSets(c.set(0), c.set(1)) < 0 },
	"set_subset":    func(c call) bool { return subset(c.set(0), c.set(1)) },
	"set_superset":  func(c call) bool { return subset(c.set(1), c.set(0)) },
	"set_union":     memberwise(func(inS, inT bool) bool { return inS || inT }),
	"set_intersect": memberwise(func(inS, inT bool) bool { return inS && inT }),
	"set_diff":      memberwise(func(inS, inT bool) bool { return inS && !inT }),
	"set_symdiff":   memberwise(func(inS, inT bool) bool { return inS != inT }),

	"fzn_all_different_int":  allDifferent,
	"fzn_table_int":          table,
	"fzn_count_eq":           func(c call) bool { return c.count(0, c.number(1)) == c.number(2) },
	"fzn_global_cardinality": cardinality,
	"quboscope_inverse":      func(c call) bool { return undoes(c, 0, 2) && undoes(c, 2, 0) },
}

func equal(c call) bool  { return c.number(0) == c.number(1) }
func differ(c call) bool { return c.number(0) != c.number(1) }
func atMost(c call) bool { return c.number(0) <= c.number(1) }
func below(c call) bool  { return c.number(0) < c.number(1) }

func element(c call) bool {
	index := c.number(0)
	if index < 1 || index > int64(len(c.items(1))) {
		return false
	}
	chosen := c.values.Of(c.items(1)[index-1])
	if c.Params[2].Type == flatzinc.Set {
		return compareSets(chosen.Set, c.set(2)) == 0
	}
	return chosen.Int == c.number(2)
}

func allDifferent(c call) bool {
	numbers := c.numbers(0)
	slices.Sort(numbers)
	return len(slices.Compact(numbers)) == len(c.items(0))
}

func table(c call) bool {
	for row := range slices.Chunk(c.items(1), len(c.items(0))) {
		if slices.EqualFunc(row, c.items(0), func(cell, x flatzinc.Atom) bool { return cell.Int == c.numberOf(x) }) {
			return true
		}
	}
	return false
}

func cardinality(c call) bool {
	occurrences := map[int64]int64{}
	for _, item := range c.items(0) {
		occurrences[c.numberOf(item)]++
	}
	return slices.EqualFunc(c.items(1), c.items(2), func(value, count flatzinc.Atom) bool {
		return occurrences[value.Int] == c.numberOf(count)
	})
}

// undoes reports whether g[f[i]] = i for every index i of f. Each array's first index is the argument after it.
func undoes(c call, f, g int) bool {
	for position, image := range c.numbers(f) {
		at, fits := plus(image, -c.number(g+1))
		if !fits || at < 0 || at >= int64(len(c.items(g))) {
			return false
		}
		if index, fits := plus(c.number(f+1), int64(position)); !fits || c.numberOf(c.items(g)[at]) != index {
			return false
		}
	}
	return true
}
