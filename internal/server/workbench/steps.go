package workbench

import (
	"context"

	"quboscope/internal/pipeline"
	"quboscope/internal/pipeline/explain"
	"quboscope/internal/pipeline/flatzinc"
	"quboscope/internal/qubo"
	"quboscope/internal/server/workbench/latex"
	"quboscope/internal/workspace"
	"quboscope/web/templates/ui"
	view "quboscope/web/templates/workbench"
)

// outlinePage is how many steps the list shows at once.
const outlinePage = 50

// step is a stop on the walk through a model. All the variables share position 0; the constraints and
// then the solve item follow.
type step struct {
	position int
	item     *flatzinc.Origin // nil for all the variables together
}

// stepOf reads a key. One that the model lacks means the first constraint.
func stepOf(model *flatzinc.Model, key string) step {
	if key == view.AllVariables {
		return step{}
	}
	if origin, found := ui.ParseOrigin(key, model); found {
		return step{positionOf(model, origin), &origin}
	}
	return stepAt(model, 1)
}

func stepAt(model *flatzinc.Model, position int) step {
	switch {
	case position == 0:
		return step{}
	case position > len(model.Constraints):
		return step{position, new(flatzinc.ObjectiveOrigin)}
	}
	return step{position, new(flatzinc.ConstraintID(position - 1).Origin())}
}

func positionOf(model *flatzinc.Model, origin flatzinc.Origin) int {
	switch origin.Kind {
	case flatzinc.OriginVariable:
		return 0
	case flatzinc.OriginConstraint:
		return int(origin.Index) + 1
	default:
		return len(model.Constraints) + 1
	}
}

func (s step) covers(origin flatzinc.Origin) bool {
	return s.item == nil && origin.Kind == flatzinc.OriginVariable || s.item != nil && *s.item == origin
}

type stepQuestion struct {
	workspace.Input
	Step string `json:"step"`
}

// step answers with what an item says, which is the same in both profiles.
func (h Routes) step(ctx context.Context, asked stepQuestion) (fragment, error) {
	return examine(ctx, h.Workspace, asked.Input, func(c *pipeline.Conversion) (fragment, error) {
		return render(ctx, view.StepHead(c.Model, stepOf(c.Model, asked.Step).item))
	})
}

// expansion answers with what the input's profile makes of an item.
func (h Routes) expansion(ctx context.Context, asked stepQuestion) (fragment, error) {
	return examine(ctx, h.Workspace, asked.Input, func(c *pipeline.Conversion) (fragment, error) {
		e, err := expand(c, stepOf(c.Model, asked.Step))
		if err != nil {
			return fragment{}, err
		}
		return render(ctx, view.ExpansionBody(c, e))
	})
}

func expand(c *pipeline.Conversion, at step) (view.Expansion, error) {
	var e view.Expansion
	for i := range c.Registers {
		if at.covers(c.Registers[i].Origin) || at.covers(view.OwnerOf(&c.Registers[i])) {
			e.Registers = append(e.Registers, &c.Registers[i])
			e.Bits += c.Registers[i].Count
		}
	}
	var layer *qubo.Matrix
	var err error
	if at.item == nil {
		layer, err = encodingPenalties(c)
	} else {
		layer, err = c.LayerOf(*at.item)
		e.Step = new(c.Explain(*at.item))
		e.Rows, e.Auxiliaries = countParts(e.Step)
		if e.Step.Title == headline(c.Model, *at.item) {
			e.Step.Title, e.Step.Meaning = "", nil
		}
	}
	if err != nil {
		return e, err
	}
	e.Layer = layer.Layer
	return e, nil
}

// headline is the title that a step's head has already given, with its meaning.
func headline(model *flatzinc.Model, item flatzinc.Origin) string {
	if item.Kind == flatzinc.OriginConstraint {
		return model.Constraints[item.Index].Name
	}
	return string(model.Sense)
}

func encodingPenalties(c *pipeline.Conversion) (*qubo.Matrix, error) {
	var layers []qubo.Scaled
	for i := range c.Penalties {
		if p := &c.Penalties[i]; p.Origin.Kind == flatzinc.OriginVariable {
			layers = append(layers, qubo.Scaled{Layer: p.Layer, Factor: 1})
		}
	}
	return qubo.Sum(len(c.Bits), layers)
}

func countParts(s *explain.Step) (rows, auxiliaries int) {
	rows, auxiliaries = len(s.Rows), len(s.Auxiliary)
	for i := range s.Nested {
		nestedRows, nestedAuxiliaries := countParts(&s.Nested[i])
		rows, auxiliaries = rows+nestedRows, auxiliaries+nestedAuxiliaries
	}
	return rows, auxiliaries
}

type outlineQuestion struct {
	workspace.Input
	Position int `json:"position"`
}

// outline answers with the page of the list of steps that holds a position.
func (h Routes) outline(ctx context.Context, asked outlineQuestion) (fragment, error) {
	return examine(ctx, h.Workspace, asked.Input, func(c *pipeline.Conversion) (fragment, error) {
		page := view.NewPaging(asked.Position, outlinePage, len(c.Model.Constraints)+2)
		var items []*flatzinc.Origin
		for position := page.Start; position < page.End; position++ {
			items = append(items, stepAt(c.Model, position).item)
		}
		return render(ctx, view.Outline(c, items, page))
	})
}

type plainText struct {
	Text string `json:"text"`
}

func (h Routes) latex(ctx context.Context, asked stepQuestion) (plainText, error) {
	return examine(ctx, h.Workspace, asked.Input, func(c *pipeline.Conversion) (plainText, error) {
		at := stepOf(c.Model, asked.Step)
		if at.item == nil {
			return plainText{}, nil
		}
		return plainText{latex.Step(c.Explain(*at.item), c.Layout)}, nil
	})
}
