package compact

import (
	"fmt"

	"quboscope/internal/pipeline/compact/simplify"
	"quboscope/internal/pipeline/explain"
	"quboscope/internal/pipeline/flatzinc"
	"quboscope/internal/pipeline/meaning"
	"quboscope/internal/pipeline/penalty"
)

// history is where each item's events and notes are.
type history struct {
	events, notes map[flatzinc.Origin][]int
	replacedBy    map[int]simplify.Event
	narrowed      map[int][]int
}

// mostNested keeps the step of a global, or of a large set, readable.
const mostNested = 40

func (l *lowering) history() history {
	h := history{map[flatzinc.Origin][]int{}, map[flatzinc.Origin][]int{}, map[int]simplify.Event{}, map[int][]int{}}
	for position, event := range l.Events {
		h.events[event.Origin] = append(h.events[event.Origin], position)
		if event.Kind == simplify.Narrowed {
			h.narrowed[event.Variable] = append(h.narrowed[event.Variable], position)
		} else if event.Kind != simplify.Merged {
			h.replacedBy[event.Variable] = event
		}
	}
	for position, n := range l.notes {
		h.notes[n.origin] = append(h.notes[n.origin], position)
	}
	return h
}

func (l *lowering) explain(h history, origin flatzinc.Origin) explain.Step {
	step := l.heading(h, origin)
	told := map[simplify.EventKind]map[int]bool{}
	for _, position := range h.events[origin] {
		event := l.Events[position]
		if told[event.Kind] == nil {
			told[event.Kind] = map[int]bool{}
		}
		if event.Kind == simplify.Narrowed && len(step.Narrowed) < mostNested {
			step.Narrowed = append(step.Narrowed, l.narrowing(event))
		} else if event.Kind != simplify.Narrowed && !told[event.Kind][event.Variable] && len(step.Nested) < mostNested {
			told[event.Kind][event.Variable] = true
			step.Nested = append(step.Nested, l.eventStep(event))
		}
	}
	notes := h.notes[origin]
	for _, position := range notes[:min(len(notes), mostNested)] {
		step.Nested = append(step.Nested, l.noteStep(position))
	}
	if len(notes) > mostNested {
		step.Nested = append(step.Nested, explain.Step{Title: fmt.Sprintf("And %d more steps like these", len(notes)-mostNested)})
	}
	if c := l.Contradiction; c != nil && c.Origin == origin {
		step.Nested = append(step.Nested, explain.Step{
			Title: "No solution", Why: "This " + c.Reason + ", so its penalty is 1 whatever the bits.",
			Rows: []explain.Row{{Formula: explain.Join(explain.Number(1), explain.Op("="), explain.Number(0)), Penalties: []int{0}}},
		})
	} else if len(step.Nested) == 0 && origin.Kind == flatzinc.OriginConstraint {
		step.Nested = []explain.Step{l.nothingLeft(len(step.Narrowed) > 0)}
	}
	return step
}

func (l *lowering) nothingLeft(narrowed bool) explain.Step {
	switch {
	case l.Contradiction != nil:
		return explain.Step{Title: "Not converted", Why: "The model has no solution, as " + l.guard.Model.Describe(l.Contradiction.Origin) + " shows."}
	case narrowed:
		return explain.Step{Title: "The domains say it all: no bits", Why: "Over the narrowed domains it cannot be broken, so it needs no penalty."}
	default:
		return explain.Step{Title: "Nothing to add", Why: "The domains and the other penalties already see to it."}
	}
}

func (l *lowering) heading(h history, origin flatzinc.Origin) explain.Step {
	model := l.guard.Model
	switch origin.Kind {
	case flatzinc.OriginConstraint:
		c := &model.Constraints[origin.Index]
		return explain.Step{Title: c.Name, Meaning: meaning.Of(model, c)}
	case flatzinc.OriginVariable:
		return l.variableStep(h, flatzinc.VarID(origin.Index))
	}
	if model.Sense == flatzinc.Satisfy {
		return explain.Step{Title: "satisfy", Why: "There is nothing to minimise: every solution has energy 0."}
	}
	step := explain.Step{
		Title:   string(model.Sense),
		Meaning: explain.Join(explain.Word(string(model.Sense)+" "), meaning.Atom(model, model.Objective, flatzinc.Int)),
		Why:     "The objective is added as it is, without a weight and without squaring.",
	}
	if model.Sense == flatzinc.Maximize {
		step.Why = "An annealer looks for low energy, so the objective is added with its sign turned, without a weight and without squaring."
	}
	step.Rows = []explain.Row{{Formula: explain.Join(explain.Word("energy"), explain.Op("="), l.builder.Layout.LayerFormula(l.builder.Layout.Objective))}}
	return step
}

func (l *lowering) variableStep(h history, id flatzinc.VarID) explain.Step {
	declared := &l.guard.Model.Variables[id]
	step := explain.Step{Title: declared.Label}
	if declared.Type == flatzinc.Set {
		step.Meaning = explain.Join(explain.Name(declared.Label, id), explain.Op("⊆"), explain.Word(declared.Domain.String()))
		step.Why = "A set is one Boolean for each element that it may hold."
		return step
	}
	number := l.First[id]
	v := &l.Variables[number]
	step.Meaning = explain.Join(v.Formula(), explain.Op("∈"), explain.Word(declared.Domain.String()))
	if events := h.narrowed[number]; len(events) > 0 {
		whole := l.Events[events[len(events)-1]]
		whole.From = declared.Domain
		step.Narrowed = []explain.Narrowing{l.narrowing(whole)}
	}
	if event, replaced := h.replacedBy[number]; replaced {
		step.Nested = []explain.Step{l.eventStep(event)}
	} else if v.Value.IsConst() && l.Contradiction == nil {
		step.Nested = []explain.Step{l.eventStep(simplify.Event{Kind: simplify.Defined, Variable: number})}
	}
	return step
}

func (l *lowering) narrowing(event simplify.Event) explain.Narrowing {
	v := &l.Variables[event.Variable]
	return explain.Narrowing{Name: v.Name, Var: v.Var, From: event.From, To: event.To}
}

var definitionReasons = map[simplify.EventKind]string{
	simplify.Defined:    "It is a function of other variables, so that function stands wherever it is used.",
	simplify.Completed:  "The constraint only says when it must be false, but nothing is lost by making it true whenever it may be.",
	simplify.Joined:     "Some clauses give its value in every case, so that choice of values stands wherever it is used.",
	simplify.Channelled: "For each of its values, a test of another variable says whether it has that value. Those tests serve as its bits.",
}

func (l *lowering) eventStep(event simplify.Event) explain.Step {
	if event.Kind == simplify.Merged {
		return explain.Step{Title: "Merged", Why: "It bounds the same quantity as " + l.guard.Model.Describe(event.Other) + ", and one penalty serves both."}
	}
	v := &l.Variables[event.Variable]
	step := explain.Step{Title: v.Name + " has one possible value: no bits", Why: "The number stands wherever it is used."}
	if !v.Value.IsConst() {
		step.Title = fmt.Sprintf("%s is fixed by %s: no bits", v.Name, l.printer.Unknowns(v.Value))
		step.Why = definitionReasons[event.Kind]
	}
	step.Rows = []explain.Row{{Formula: explain.Join(v.Formula(), explain.Op("="), l.printer.Definition(v.Value))}}
	return step
}

var roleDescriptions = map[penalty.Role]string{
	penalty.RoleAuxiliary: "a helper for this step",
	penalty.RoleSlack:     "slack",
	penalty.RoleProduct:   "the product of two bits",
}

func (l *lowering) noteStep(position int) explain.Step {
	n := &l.notes[position]
	step := explain.Step{Title: n.title, Why: n.why()}
	registers, penalties := l.noteStart(position)
	for _, r := range l.builder.Layout.Registers[registers:min(n.registersEnd, registers+mostNested)] {
		if r.Role != penalty.RoleVariable {
			step.Auxiliary = append(step.Auxiliary, explain.Auxiliary{Name: r.Name, Domain: r.Domain, Role: roleDescriptions[r.Role]})
		}
	}
	if n.row != nil {
		step.Rows = []explain.Row{{Formula: n.row()}}
		for ; penalties < n.penaltiesEnd; penalties++ {
			step.Rows[0].Penalties = append(step.Rows[0].Penalties, penalties)
		}
	}
	return step
}
