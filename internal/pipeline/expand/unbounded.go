package expand

import (
	"quboscope/internal/fault"
	"quboscope/internal/pipeline/flatzinc"
	"quboscope/internal/pipeline/intset"
	"quboscope/internal/pipeline/qip"
)

// boundVariables finds bounds for the variables that were declared without, since the rules' constants come from bounds.
// A constraint is looked at again only when one of its variables gains a bound, so the work ends.
func (e *expander) boundVariables() {
	todo := agenda{constraints: e.model.Constraints, queued: map[int]bool{}}
	unbounded := map[int][]qip.Var{}
	waiting := map[qip.Var][]int{}
	for i := range e.model.Constraints {
		e.guard.At(flatzinc.ConstraintID(i).Origin())
		for _, v := range e.unboundedIn(&e.model.Constraints[i]) {
			unbounded[i], waiting[v] = append(unbounded[i], v), append(waiting[v], i)
			todo.add(i)
		}
	}
	for len(todo.queued) > 0 {
		i := todo.next()
		e.guard.At(flatzinc.ConstraintID(i).Origin())
		e.Reserve(length(&e.model.Constraints[i]))
		before := each(unbounded[i], func(_ int, v qip.Var) int64 { return e.missingBounds(v) })
		e.inferBounds(&e.model.Constraints[i])
		for k, v := range unbounded[i] {
			if e.missingBounds(v) != before[k] {
				todo.add(waiting[v]...)
			}
		}
	}
	e.refuseUnbounded()
}

// agenda hands out short constraints first, so that a long row is not read again for each bound along a chain.
type agenda struct {
	constraints []flatzinc.Constraint
	short, long []int
	queued      map[int]bool
}

func (a *agenda) add(positions ...int) {
	const longest = 32
	for _, i := range positions {
		switch {
		case a.queued[i]:
		case length(&a.constraints[i]) <= longest:
			a.short = append(a.short, i)
		default:
			a.long = append(a.long, i)
		}
		a.queued[i] = true
	}
}

func (a *agenda) next() (position int) {
	if len(a.short) > 0 {
		position, a.short = a.short[0], a.short[1:]
	} else {
		position, a.long = a.long[0], a.long[1:]
	}
	delete(a.queued, position)
	return position
}

func length(constraint *flatzinc.Constraint) (items int) {
	for _, arg := range constraint.Args {
		items += len(arg.Items)
	}
	return items
}

func (e *expander) unboundedIn(constraint *flatzinc.Constraint) []qip.Var {
	var found []qip.Var
	for k, arg := range constraint.Args {
		param, atoms := constraint.Params[k], arg.Items
		if param.Constant || param.Type != flatzinc.Int {
			continue
		}
		if !param.Array {
			atoms = []flatzinc.Atom{arg.Atom}
		}
		for _, atom := range atoms {
			if atom.IsVar() && !e.model.Variables[atom.Var].Domain.Bounded() {
				found = append(found, e.Holders[atom.Var].First)
			}
		}
	}
	e.Reserve(len(found))
	return found
}

func (e *expander) missingBounds(v qip.Var) int64 {
	own := e.Range(v.Expr())
	return truth(own.Lo == -intset.Infinity) + truth(own.Hi == intset.Infinity)
}

func (e *expander) refuseUnbounded() {
	for v := range e.Variables {
		variable := &e.Variables[v]
		if variable.Domain.Bounded() {
			continue
		}
		if e.Contradiction != nil {
			// Without a solution, any one value will do.
			variable.Domain = intset.Of(min(max(0, variable.Domain.Min()), variable.Domain.Max()))
			continue
		}
		e.guard.At(variable.Origin)
		found := "give it none"
		if e.missingBounds(qip.Var(v)) == 1 {
			found = "narrow it only to " + variable.Domain.String()
		}
		e.guard.Refuse(fault.Unsupported, "has no bounds, and the constraints %s; declare it with a range, as in var 0..100", found)
	}
}
