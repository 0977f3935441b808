package simplify

import (
	"strings"

	"quboscope/internal/pipeline/compact/expr"
	"quboscope/internal/pipeline/explain"
	"quboscope/internal/pipeline/flatzinc"
)

// Names finds the variable that a value is, if any.
type Names map[expr.Value]*Variable

// Names prefers a free variable to a derived one, and the user's names to the compiler's.
func (s *System) Names() Names {
	names := Names{}
	for k := range s.Variables {
		v := &s.Variables[k]
		if old := names[v.Value]; !v.Value.IsConst() && (old == nil || v.Free() || old.Derived && !s.nameless(k)) {
			names[v.Value] = v
		}
	}
	return names
}

// Formula returns the variable's name.
func (v *Variable) Formula() explain.Formula { return explain.Name(v.Name, v.Var) }

// Printer sets values with these names.
func (n Names) Printer(g *expr.Graph) expr.Printer {
	return expr.Printer{Graph: g, Name: func(value expr.Value) explain.Formula {
		if v := n[value]; v != nil {
			return v.Formula()
		}
		return nil
	}}
}

// contradictAt reports that the current item leaves a node no value.
func (s *System) contradictAt(failure *expr.Failure) {
	const mostShown = 3
	printer := s.Names().Printer(s.Graph)
	reason := "leaves no value for " + printer.Value(failure.Node.Value()).String()
	var left []string
	for _, id := range s.UnknownsUnder(failure.Node.Value(), mostShown+1) {
		left = append(left, printer.Value(id.Value()).String()+" in "+s.Solutions.Domains[id].String())
	}
	if failure.Cycle {
		reason += ", since it closes a circle of comparisons"
	} else if len(left) <= mostShown {
		reason += ", given " + strings.Join(left, " and ")
	}
	s.Contradict(reason)
}

// contradictConstant reports that the current item fails although nothing in it is left to choose.
func (s *System) contradictConstant() {
	origin, model := s.guard.Origin(), s.guard.Model
	if origin.Kind == flatzinc.OriginConstraint {
		for _, arg := range model.Constraints[origin.Index].Args {
			for _, atom := range append([]flatzinc.Atom{arg.Atom}, arg.Items...) {
				if atom.IsVar() {
					s.Contradict("leaves no value for " + model.Variables[atom.Var].Label)
				}
			}
		}
	}
	s.Contradict("is false")
}
