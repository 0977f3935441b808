package export

import (
	"bufio"
	"context"
	"fmt"
	"io"
	"strings"

	"quboscope/internal/pipeline"
	"quboscope/internal/pipeline/explain"
	"quboscope/internal/pipeline/flatzinc"
)

const indentStep = "  "

const namesKey = `Names: x#0 is bit 0 of x. ⟦x=3⟧ is the bit that is 1 when x is 3. and(a,b) is the bit for a·b.
       z@7 is a variable that constraint 7 brought in, and z.2@7 its second of that name.`

func steps(_ context.Context, source Source) (*Document, error) {
	conversion, err := source.Convert()
	if err != nil {
		return nil, err
	}
	return &Document{Write: func(w io.Writer) error {
		text := &stepsText{Conversion: conversion, out: bufio.NewWriter(w)}
		text.write()
		return text.out.Flush()
	}}, nil
}

// stepsText sets a conversion as text. The buffer keeps the first error of the writer.
type stepsText struct {
	*pipeline.Conversion
	out    *bufio.Writer
	failed bool

	// What the current item's step has said, so that it is not said again.
	shown map[int]bool // penalties
	rows  map[string]bool
}

func (s *stepsText) line(depth int, format string, args ...any) {
	_, err := fmt.Fprintf(s.out, strings.Repeat(indentStep, depth)+format+"\n", args...)
	s.failed = err != nil
}

func (s *stepsText) write() {
	s.line(0, "Profile: %s. Variables: %d. Constraints: %d. Bits: %d. Penalties: %d.",
		s.Profile, len(s.Model.Variables), len(s.Model.Constraints), len(s.Bits), len(s.Penalties))
	s.line(0, namesKey)
	if warning := s.Warning(); warning != nil {
		s.line(0, "Warning: %s.", warning.Message)
	}
	for i := 0; i < len(s.Model.Variables) && !s.failed; i++ {
		v, origin := &s.Model.Variables[i], flatzinc.VarID(i).Origin()
		if parts := s.PartsOf(origin); len(parts.Registers)+len(parts.Penalties) > 0 || !v.Introduced {
			s.item(origin, "Variable "+v.Label)
		}
	}
	for i := 0; i < len(s.Model.Constraints) && !s.failed; i++ {
		id := flatzinc.ConstraintID(i)
		s.item(id.Origin(), fmt.Sprintf("Constraint %d: %s", i+1, s.Model.FormatCall(id)))
	}
	if s.Model.Sense != flatzinc.Satisfy {
		s.item(flatzinc.ObjectiveOrigin, "Objective")
		s.unlessSaid("energy = "+s.LayerFormula(s.Objective).String(), "row: %s")
	}
}

func (s *stepsText) item(origin flatzinc.Origin, heading string) {
	s.line(0, "\n%s  (line %d)", heading, s.Model.SpanOf(origin).Line)
	s.shown, s.rows = map[int]bool{}, map[string]bool{}
	s.step(1, s.Explain(origin))
	parts := s.PartsOf(origin)
	for _, position := range parts.Registers {
		r := &s.Registers[position]
		if value := s.LinearFormula(r.Value).String(); value == r.Name {
			s.line(2, "bit: %s  (%s)", r.Name, r.Role)
		} else {
			s.unlessSaid(r.Name+" = "+value, "bits: %s  ("+string(r.Role)+", "+string(r.Kind)+")")
		}
	}
	for _, position := range parts.Penalties {
		if !s.shown[position] {
			s.penalty(2, position)
		}
	}
}

func (s *stepsText) unlessSaid(formula, format string) {
	if !s.rows[formula] {
		s.line(2, format, formula)
	}
}

func (s *stepsText) step(depth int, step explain.Step) {
	title := step.Title
	if step.Beyond {
		title += " (not in the paper)"
	}
	if step.Meaning != nil {
		title += ": " + step.Meaning.String()
	}
	s.line(depth, "%s", title)
	depth++
	if step.Why != "" {
		s.line(depth, "%s", step.Why)
	}
	if c := step.Correction; c != nil {
		s.line(depth, "as printed: %s", c.AsPrinted)
		s.line(depth, "counterexample: %s", c.Counterexample)
		s.line(depth, "corrected: %s", c.Cure)
	}
	for _, n := range step.Narrowed {
		s.line(depth, "narrowed: %s from %s to %s", n.Name, n.From, n.To)
	}
	for _, a := range step.Auxiliary {
		s.line(depth, "new: %s ∈ %s, %s", a.Name, a.Domain, a.Role)
	}
	for _, row := range step.Rows {
		formula := row.Formula.String()
		s.rows[formula] = true
		s.line(depth, "row: %s", formula)
		for _, position := range row.Penalties {
			s.penalty(depth+1, position)
		}
	}
	for _, nested := range step.Nested {
		s.step(depth, nested)
	}
}

func (s *stepsText) penalty(depth, position int) {
	s.shown[position] = true
	s.line(depth, "penalty: %s  (group %s)", s.PenaltyFormula(position), s.Groups[s.Penalties[position].Group].Name)
}
