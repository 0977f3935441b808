package expand

import (
	"fmt"

	"quboscope/internal/pipeline/encode"
	"quboscope/internal/pipeline/explain"
	"quboscope/internal/pipeline/flatzinc"
	"quboscope/internal/pipeline/meaning"
	"quboscope/internal/pipeline/qip"
)

// teller sets recorded steps in words. It only reads, so goroutines may share it.
type teller struct {
	*qip.Program
	lowered *qip.Lowered
	model   *flatzinc.Model
	choice  encode.Choice
	steps   map[flatzinc.Origin]*step
}

func (t *teller) item(origin flatzinc.Origin) explain.Step {
	var told explain.Step
	switch origin.Kind {
	case flatzinc.OriginConstraint:
		constraint := &t.model.Constraints[origin.Index]
		told = t.call(t.steps[origin], constraint.Signature, meaning.Arguments(t.model, constraint))
	case flatzinc.OriginVariable:
		told = t.variable(flatzinc.VarID(origin.Index))
	default:
		told = t.objective()
	}
	if tightened := t.Tightened[origin]; len(tightened) > 0 {
		told.Nested = append(told.Nested, t.step(&step{rule: boundsConsistency, narrowed: tightened}))
	}
	if origin.Kind == flatzinc.OriginConstraint && t.Contradiction == nil {
		if why := t.whyPenalties(t.steps[origin]); why != "" {
			told.Nested = append(told.Nested, explain.Step{Title: "From rows to penalties", Why: why})
		}
	}
	if c := t.Contradiction; c != nil && c.Origin == origin {
		told.Nested = append(told.Nested, explain.Step{
			Title: "No solution",
			Why:   "This " + c.Reason + ". The QUBO gets a penalty that no bits can remove, and needs no other.",
			Rows: []explain.Row{{
				Formula:   explain.Join(explain.Number(1), explain.Op("="), explain.Number(0)),
				Penalties: []int{len(t.lowered.Penalties) - 1},
			}},
		})
	}
	return told
}

var boundsConsistency = &rule{
	title: "Bounds consistency",
	why:   "Given the other domains, these rows cannot hold for the values dropped here. Narrower domains take fewer bits.",
}

// call tells the step of a builtin's rule.
func (t *teller) call(s *step, signature *flatzinc.Signature, arguments []meaning.Argument) explain.Step {
	told := t.step(s)
	told.Title, told.Meaning, told.Why = signature.Name, meaning.Call(signature, arguments), s.rule.gloss(signature, arguments)
	return told
}

func (t *teller) step(s *step) explain.Step {
	told := explain.Step{Title: s.rule.title, Why: s.rule.why, Beyond: s.rule.beyond, Correction: s.rule.correction}
	if v, isVar := s.subject.Var(); isVar {
		told.Title = fmt.Sprintf(told.Title, t.Variables[v].Name)
	}
	told.Narrowed = each(s.narrowed, func(_ int, n qip.Narrowing) explain.Narrowing {
		return explain.Narrowing{Name: t.Variables[n.Var].Name, Var: t.Variables[n.Var].Source, From: n.From, To: n.To}
	})
	told.Auxiliary = each(s.auxiliaries, func(_ int, a auxiliary) explain.Auxiliary {
		return explain.Auxiliary{Name: t.Variables[a.id].Name, Domain: a.domain, Role: a.role}
	})
	told.Rows = each(s.rows, func(_, position int) explain.Row {
		return explain.Row{Formula: t.RowFormula(position), Penalties: t.lowered.RowPenalties[position]}
	})
	told.Nested = each(s.nested, func(_ int, inner *step) explain.Step {
		if inner.signature != nil {
			return t.call(inner, inner.signature, each(inner.args, t.argument))
		}
		return t.step(inner)
	})
	return told
}

func (t *teller) argument(_ int, argument any) meaning.Argument {
	integer := func(x expr) meaning.Operand { return meaning.Operand{Formula: t.Formula(x), Int: x.Const} }
	if items, isArray := argument.([]expr); isArray {
		return meaning.Argument{Array: true, Count: len(items), At: func(k int) meaning.Operand { return integer(items[k]) }}
	}
	return meaning.Argument{At: func(int) meaning.Operand {
		if s, isSet := argument.(set); isSet {
			return meaning.Operand{Formula: meaning.Atom(t.model, s.atom, flatzinc.Set)}
		}
		return integer(as[expr](argument))
	}}
}

func (t *teller) variable(id flatzinc.VarID) explain.Step {
	declared := &t.model.Variables[id]
	name := explain.Name(declared.Label, id)
	if declared.Type == flatzinc.Set {
		return explain.Step{
			Title: "Set variable", Meaning: explain.Join(name, explain.Op("⊆"), explain.Word(declared.Domain.String())), Beyond: true,
			Why: "A set is one bit for each possible member, which is 1 when that member is in it.",
		}
	}
	v := t.Holders[id].First
	held := &t.Variables[v]
	told := explain.Step{
		Title: "Variable", Meaning: explain.Join(name, explain.Op("∈"), explain.Word(declared.Domain.String())), Why: t.whyEncoded(declared, held),
	}
	reading, holes := t.lowered.Readings[id], t.steps[id.Origin()]
	if !reading.Domain.Equal(declared.Domain) {
		told.Narrowed = []explain.Narrowing{{Name: declared.Label, Var: id, From: declared.Domain, To: reading.Domain}}
	}
	toldBelow := holes != nil && held.Encoding == encode.OneHot
	if registers := reading.Registers; !toldBelow && len(registers) > 0 && t.lowered.Bits[t.lowered.Registers[registers[0]].First].Name != declared.Label {
		row := explain.Row{Formula: explain.Join(name, explain.Op("="), t.lowered.LinearFormula(t.lowered.Registers[registers[0]].Value))}
		if validity, found := t.lowered.OwnPenalties[v]; found {
			row.Penalties = []int{validity}
		}
		told.Rows = []explain.Row{row}
	}
	if holes != nil {
		told.Nested = []explain.Step{t.step(holes)}
	}
	return told
}

func (t *teller) whyEncoded(declared *flatzinc.Variable, held *qip.Variable) string {
	asked, _ := t.choice.For(declared)
	switch {
	case held.Domain.Fixed():
		return "One value is left, so it takes no bits."
	case declared.Type == flatzinc.Bool:
		return "A Boolean is one bit: 0 for false and 1 for true."
	case held.OneHot != nil && t.Rows[held.OneHot.SumRow].Origin != held.Origin:
		why := fmt.Sprintf("The rule for %s gives it a bit for each value, and those bits are its only encoding.",
			t.model.Describe(t.Rows[held.OneHot.SumRow].Origin))
		if asked != encode.Auto && asked != encode.OneHot {
			why += " The choice of " + string(asked) + " therefore does not apply to it."
		}
		return why
	default:
		return fmt.Sprintf("It is written as a sum of bits in the %s encoding, and that sum takes its place in every penalty.", held.Encoding)
	}
}

func (t *teller) objective() explain.Step {
	if t.model.Sense == flatzinc.Satisfy {
		return explain.Step{
			Title: "Objective", Meaning: explain.Word("satisfy"),
			Why: "Any solution will do, so the energy is the penalties alone, and is 0 exactly at the solutions.",
		}
	}
	told := explain.Step{
		Title:   "Objective",
		Meaning: explain.Join(explain.Word(string(t.model.Sense)), explain.Bracket(meaning.Atom(t.model, t.model.Objective, flatzinc.Int))),
		Why:     "The objective, written in its bits, is the energy wherever no penalty applies.",
		Rows:    []explain.Row{{Formula: explain.Join(explain.Word("energy"), explain.Op("="), t.lowered.LayerFormula(t.lowered.Objective))}},
	}
	if t.model.Sense == flatzinc.Maximize {
		told.Why = "An annealer looks for low energy, so the energy is the objective negated, wherever no penalty applies."
	}
	return told
}
