package workbench

import (
	"context"
	"slices"

	"quboscope/internal/pipeline"
	"quboscope/internal/pipeline/flatzinc"
	"quboscope/internal/qubo"
	"quboscope/internal/workspace"
	"quboscope/web/templates/ui"
	view "quboscope/web/templates/workbench"
)

// How much one selection may light up.
const (
	mostLitItems = 300
	mostLitBits  = 2000
	mostLitCells = 3000
)

type inspectQuestion struct {
	workspace.Input
	// Target is a key. Offset, if given, stands in for it: a place in the editor.
	Target string `json:"target"`
	Offset *int   `json:"offset"`
}

// inspection is what lights up with a key, in every view. Its key is empty if there is no such thing.
type inspection struct {
	Key   string   `json:"key"`
	Label string   `json:"label"`
	Keys  []string `json:"keys"`
	// Spans are the text that caused the thing, and Mentions other text that concerns it.
	Spans    []stretch     `json:"spans"`
	Mentions []stretch     `json:"mentions"`
	Bits     []qubo.Bit    `json:"bits"`
	Cells    [][2]qubo.Bit `json:"cells"`
	fragment
}

// finding is an inspection before it is put into the page's terms.
type finding struct {
	key, label       string
	causes, mentions []flatzinc.Origin
	bits             []qubo.Bit
	cells            []qubo.Term
	details          view.Details
}

func (h Routes) inspect(ctx context.Context, asked inspectQuestion) (inspection, error) {
	return examineWeighed(ctx, h.Workspace, asked.Input, func(q *pipeline.QUBO) (inspection, error) {
		if asked.Offset != nil {
			if origin, found := itemAt(q.Model, byteOffset(q.Model.Text, *asked.Offset)); found {
				asked.Target = ui.OriginKey(origin)
			}
		}
		found, err := find(q, asked.Target)
		if err != nil {
			return inspection{}, err
		}
		answer := found.forPage(q.Model)
		if found.key != "" {
			answer.fragment, err = render(ctx, view.Inspector(q.Conversion, found.details))
		}
		return answer, err
	})
}

func find(q *pipeline.QUBO, key string) (finding, error) {
	if origin, found := ui.ParseOrigin(key, q.Model); found {
		return findItem(q.Conversion, origin)
	}
	if i, j, found := ui.ParseCell(key, len(q.Bits)); found {
		return findCell(q, i, j), nil
	}
	return finding{}, nil
}

func findItem(c *pipeline.Conversion, origin flatzinc.Origin) (finding, error) {
	layer, err := c.LayerOf(origin)
	if err != nil {
		return finding{}, err
	}
	f := finding{
		key: ui.OriginKey(origin), label: view.ItemName(c.Model, origin), causes: []flatzinc.Origin{origin},
		mentions: neighbours(c.Model, origin), cells: layer.Terms,
	}
	registers := c.PartsOf(origin).Registers
	if origin.Kind == flatzinc.OriginVariable {
		registers = c.Readings[origin.Index].Registers
	}
	for _, at := range registers {
		for k := range c.Registers[at].Count {
			f.bits = append(f.bits, c.Registers[at].Bit(k))
		}
	}
	f.details = view.Details{Item: &origin, Bits: f.bits, Terms: len(layer.Terms), Neighbours: f.mentions}
	return f, nil
}

// neighbours returns a constraint's variables, or the constraints that speak of a variable.
func neighbours(model *flatzinc.Model, origin flatzinc.Origin) []flatzinc.Origin {
	var found []flatzinc.Origin
	switch origin.Kind {
	case flatzinc.OriginVariable:
		for i := 0; i < len(model.Constraints) && len(found) < mostLitItems; i++ {
			if mentions(&model.Constraints[i], flatzinc.VarID(origin.Index)) {
				found = append(found, flatzinc.ConstraintID(i).Origin())
			}
		}
	case flatzinc.OriginConstraint:
		add := func(atom flatzinc.Atom) {
			if atom.IsVar() && len(found) < mostLitItems && !slices.Contains(found, atom.Var.Origin()) {
				found = append(found, atom.Var.Origin())
			}
		}
		constraint := &model.Constraints[origin.Index]
		for i, arg := range constraint.Args {
			if !constraint.Params[i].Array {
				add(arg.Atom)
			}
			for _, item := range arg.Items {
				add(item)
			}
		}
	case flatzinc.OriginObjective:
		if model.Objective.IsVar() {
			found = append(found, model.Objective.Var.Origin())
		}
	}
	return found
}

func mentions(constraint *flatzinc.Constraint, v flatzinc.VarID) bool {
	is := func(atom flatzinc.Atom) bool { return atom.Var == v }
	for i, param := range constraint.Params {
		if arg := constraint.Args[i]; !param.Constant && (!param.Array && is(arg.Atom) || slices.ContainsFunc(arg.Items, is)) {
			return true
		}
	}
	return false
}

// findCell also serves a bit, which is its cell on the diagonal.
func findCell(q *pipeline.QUBO, i, j qubo.Bit) finding {
	f := finding{key: ui.CellKey(i, j), label: q.Bits[i].Name + " × " + q.Bits[j].Name, bits: []qubo.Bit{i, j}, cells: []qubo.Term{{I: i, J: j}}}
	if i == j {
		f.key, f.label, f.bits = ui.BitKey(i), q.Bits[i].Name, f.bits[:1]
	}
	for _, bit := range f.bits {
		f.mentions = append(f.mentions, view.OwnerOf(&q.Registers[q.Bits[bit].Register]))
	}
	f.details = view.Details{Bits: f.bits, Coefficient: q.Matrix.At(i, j)}
	weighedLayers(q, func(part qubo.Scaled, origin flatzinc.Origin, group int) {
		if term := part.Layer.At(i, j); term != 0 {
			share := view.Share{Origin: origin, Term: term, Factor: part.Factor, Penalty: group != noGroup}
			f.details.Shares, f.causes = append(f.details.Shares, share), append(f.causes, origin)
		}
	})
	return f
}

func (f finding) forPage(model *flatzinc.Model) inspection {
	answer := inspection{Key: f.key, Label: f.label, Keys: []string{}, Bits: []qubo.Bit{}, Cells: [][2]qubo.Bit{}}
	measure := ruler{text: model.Text}
	place := func(origins []flatzinc.Origin) []stretch {
		origins = slices.Clone(origins[:min(len(origins), mostLitItems)])
		slices.SortFunc(origins, func(a, b flatzinc.Origin) int { return model.SpanOf(a).Start - model.SpanOf(b).Start })
		stretches := []stretch{}
		for _, origin := range slices.Compact(origins) {
			answer.Keys = append(answer.Keys, ui.OriginKey(origin))
			if span := model.SpanOf(origin); span.End > span.Start {
				stretches = append(stretches, measure.stretch(span))
			}
		}
		return stretches
	}
	answer.Spans, answer.Mentions = place(f.causes), place(f.mentions)
	for _, bit := range f.bits[:min(len(f.bits), mostLitBits)] {
		answer.Bits, answer.Keys = append(answer.Bits, bit), append(answer.Keys, ui.BitKey(bit))
	}
	// Too many cells are thinned evenly, so that the marks still cover all that the item reaches.
	for k := 0; k < len(f.cells); k += len(f.cells)/mostLitCells + 1 {
		answer.Cells = append(answer.Cells, [2]qubo.Bit{f.cells[k].I, f.cells[k].J})
	}
	return answer
}
