package simplify

import (
	"slices"

	"quboscope/internal/checked"
	"quboscope/internal/pipeline/compact/expr"
)

// branch is a clause read as "if every guard holds, an unknown equals a value".
type branch struct {
	guards     []expr.Value
	value      expr.Value
	constraint int
}

// mostBranches and mostGuards bound an if-then-else that we look for.
const mostBranches, mostGuards = 16, 6

// joinCases finds each unknown that some clauses give a value in every case. That is how
// if-then-else is compiled, and how a product of two bits is linearised by hand.
func (d *definer) joinCases() {
	d.tightenClauses() // or the last Boolean of a row would be derived from the others
	branches := map[expr.ID][]branch{}
	for position, c := range d.Constraints {
		excluded := d.Conjuncts(c.Node, c.Set.Complement())
		if len(excluded) > mostGuards+1 {
			continue
		}
		d.guard.At(c.Origin)
		for k, literal := range excluded {
			d.eachSolution(literal.Not(), func(id expr.ID, value expr.Value) {
				if len(branches[id]) <= mostBranches {
					branches[id] = append(branches[id], branch{slices.Delete(slices.Clone(excluded), k, k+1), value, position})
				}
			})
		}
	}
	for k := range slices.Backward(d.Nodes) {
		id := expr.ID(k)
		all := branches[id]
		// Any few clauses may decide a Boolean by chance, and its other clauses would only grow longer.
		least := 2
		if d.IsBit(id.Value()) {
			least = max(len(all), least)
		}
		for count := least; count <= min(len(all), mostBranches); count++ {
			if d.decides(all[:count]) && d.join(id, all[:count]) {
				break
			}
		}
	}
}

// eachSolution solves a literal that is an equation for each unknown that it can be solved for.
func (d *definer) eachSolution(literal expr.Value, found func(id expr.ID, value expr.Value)) {
	const longestEquation = 8
	id, set := d.Test(literal, isTrue)
	terms := []expr.Value{id.Value()}
	if d.Nodes[id].Op == expr.Sum {
		terms = d.Nodes[id].Args
	}
	if set = d.Nodes[id].Range.Intersect(set); !set.Fixed() || len(terms) > longestEquation {
		return
	}
	for k, term := range terms {
		if checked.Abs(term.Scale) == 1 && d.available(term.Node) {
			rest := d.Sum(slices.Delete(slices.Clone(terms), k, k+1)...)
			found(term.Node, d.Minus(expr.Const(set.Min()), rest).Times(term.Scale))
		}
	}
}

// decides reports whether some branch applies in every case, and all that apply together agree.
func (d *definer) decides(branches []branch) bool {
	var guards []expr.Value
	for _, b := range branches {
		if d.spent[b.constraint] {
			return false
		}
		guards = append(guards, b.guards...)
	}
	rows, columns := d.truthTable(guards)
	if rows == 0 {
		return false
	}
	chosen := make([]*branch, rows)
	for k := range branches {
		b := &branches[k]
		holding := make([]int64, rows)
		for _, literal := range b.guards {
			for row, truth := range d.Column(literal, rows, columns) {
				holding[row] += truth
			}
		}
		for row, count := range holding {
			if count < int64(len(b.guards)) {
				continue
			}
			if chosen[row] != nil && chosen[row].value != b.value {
				return false
			}
			chosen[row] = b
		}
	}
	return !slices.Contains(chosen, nil)
}

// truthTable lists every case of some literals, and perhaps some that cannot occur; or none if they are many.
func (d *definer) truthTable(literals []expr.Value) (rows int, columns map[expr.ID][]int64) {
	const mostCases, mostValues = 256, 16
	rows, columns = 1, map[expr.ID][]int64{}
	for _, literal := range literals {
		id := literal.Node
		if n := &d.Nodes[id]; n.Op == expr.In && d.Range(n.Args[0]).Size() <= mostValues {
			id = n.Args[0].Node
		}
		if columns[id] != nil {
			continue
		}
		values := d.Nodes[id].Range.List()
		if rows*len(values) > mostCases {
			return 0, nil
		}
		for other, column := range columns {
			columns[other], _ = expr.Cross(column, values)
		}
		columns[id], rows = slices.Repeat(values, rows), rows*len(values)
	}
	return rows, columns
}

func (d *definer) join(id expr.ID, branches []branch) bool {
	d.guard.At(d.Constraints[branches[0].constraint].Origin)
	otherwise := branches[len(branches)-1].value
	var values []expr.Value
	conditions := map[expr.Value][]expr.Value{}
	constraints := make([]int, len(branches))
	for k, b := range branches {
		if constraints[k] = b.constraint; b.value == otherwise {
			continue
		}
		if conditions[b.value] == nil {
			values = append(values, b.value)
		}
		conditions[b.value] = append(conditions[b.value], d.All(b.guards...))
	}
	result := otherwise
	for _, value := range slices.Backward(values) {
		result = d.Element(d.Any(conditions[value]...), []expr.Value{result, value})
	}
	return d.define(id, result, Joined, constraints...)
}
