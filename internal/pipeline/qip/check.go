package qip

import (
	"errors"
	"fmt"

	"quboscope/internal/pipeline/intset"
)

// Check returns the ways in which a complete program is not a well-formed QIP(FD). Any is a fault of ours.
func (p *Program) Check() error {
	var faults []error
	for v := range p.Variables {
		if err := p.checkVariable(Var(v)); err != nil {
			faults = append(faults, fmt.Errorf("%s %w", p.Variables[v].Name, err))
		}
	}
	for i := range p.Rows {
		if row := &p.Rows[i]; row.Relation == Product && (!row.Left.Atomic() || !row.Right.Atomic() || !row.Factor.Atomic()) {
			faults = append(faults, fmt.Errorf("%s is not a product of two variables", p.RowFormula(i)))
		}
	}
	return errors.Join(faults...)
}

func (p *Program) checkVariable(v Var) error {
	variable := &p.Variables[v]
	if variable.Domain.Empty() || !variable.Domain.Bounded() {
		return fmt.Errorf("has the domain %s", variable.Domain)
	}
	if variable.Follows != nil {
		for _, input := range variable.Follows.Inputs {
			for _, t := range input.Terms {
				if t.Var >= v {
					return fmt.Errorf("follows %s, which is no earlier", p.Variables[t.Var].Name)
				}
			}
		}
	}
	switch {
	case p.Contradiction != nil:
		return nil
	case variable.OneHot != nil:
		return p.checkOneHot(variable)
	case len(variable.Domain) > 1:
		return fmt.Errorf("has holes that no row rules out: %s", variable.Domain)
	}
	return nil
}

func (p *Program) checkOneHot(variable *Variable) error {
	if !variable.Encoding.Lists() {
		return fmt.Errorf("has one-hot bits and a second encoding, %s", variable.Encoding)
	}
	var open []int64
	for k, value := range variable.OneHot.Values {
		if p.bounds(variable.OneHot.First+Var(k)).Hi == 1 {
			open = append(open, value)
		}
	}
	if allowed := intset.Of(open...); !allowed.Equal(variable.Domain) {
		return fmt.Errorf("has the domain %s, but its one-hot bits allow %s", variable.Domain, allowed)
	}
	return nil
}
