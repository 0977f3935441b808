package workbench

import (
	"context"
	"slices"
	"strings"

	"quboscope/internal/pipeline"
	"quboscope/internal/pipeline/flatzinc"
	"quboscope/internal/pipeline/penalty"
	"quboscope/internal/qubo"
	"quboscope/internal/server/workbench/heatmap"
	"quboscope/internal/workspace"
	"quboscope/web/templates/ui"
	view "quboscope/web/templates/workbench"
)

const groupPrefix = "group:"

type heatmapQuestion struct {
	workspace.Input
	Window heatmap.Region `json:"window"`
	Cells  int            `json:"cells"`
	Scale  string         `json:"scale"`
	// Layer is group:NAME or an item's key. Anything else means the whole matrix.
	Layer string `json:"layer"`
	// Step, if given, asks for the matrix as far as that step has filled it.
	Step *string `json:"step"`
	// Selection is offered as a layer of its own, if it is an item.
	Selection string `json:"selection"`
}

type heatmapAnswer struct {
	heatmap.Picture
	Layers []ui.Choice `json:"layers"`
	Facts  fragment    `json:"facts"`
}

func (h Routes) heatmap(ctx context.Context, asked heatmapQuestion) (heatmapAnswer, error) {
	return examineWeighed(ctx, h.Workspace, asked.Input, func(q *pipeline.QUBO) (heatmapAnswer, error) {
		subject, err := subjectOf(q, asked)
		if err != nil {
			return heatmapAnswer{}, err
		}
		facts, err := render(ctx, view.MatrixFacts(subject.Layer, q.Scale))
		return heatmapAnswer{
			Picture: heatmap.Draw(subject, heatmap.NewGrid(asked.Window, len(q.Bits), asked.Cells)),
			Layers:  layerChoices(q.Conversion, asked.Layer, asked.Selection), Facts: facts,
		}, err
	})
}

func subjectOf(q *pipeline.QUBO, asked heatmapQuestion) (subject heatmap.Subject, err error) {
	subject = heatmap.Subject{Conversion: q.Conversion, Logarithmic: asked.Scale == "log"}
	if asked.Step == nil {
		subject.Layer, err = namedLayer(q, asked.Layer)
		subject.Reach = subject.Layer.Largest()
		return subject, err
	}
	at := stepOf(q.Model, *asked.Step)
	// The colours are those of the finished matrix, so that a cell keeps its own from step to step.
	subject.Progress, subject.Reach = progressTo(q, at), q.Matrix.Largest()
	if len(q.Matrix.Terms) > largeTerms {
		// Summing millions of terms would make each step wait, so a cell shows its final value as soon as it is reached.
		subject.Layer = q.Matrix.Layer
		return subject, nil
	}
	subject.Layer, err = sumOf(q, func(origin flatzinc.Origin, _ int) bool { return positionOf(q.Model, origin) <= at.position })
	return subject, err
}

func progressTo(q *pipeline.QUBO, at step) *heatmap.Progress {
	var progress heatmap.Progress
	weighedLayers(q, func(part qubo.Scaled, origin flatzinc.Origin, _ int) {
		if at.covers(origin) {
			progress.Fresh = append(progress.Fresh, part.Layer)
		} else if positionOf(q.Model, origin) <= at.position {
			progress.Earlier = append(progress.Earlier, part.Layer)
		}
	})
	return &progress
}

func namedLayer(q *pipeline.QUBO, name string) (qubo.Layer, error) {
	if item, found := ui.ParseOrigin(name, q.Model); found {
		return sumOf(q, func(origin flatzinc.Origin, group int) bool {
			return origin == item && (item != flatzinc.ObjectiveOrigin || group == noGroup)
		})
	}
	wanted, isGroup := strings.CutPrefix(name, groupPrefix)
	at := slices.IndexFunc(q.Groups, func(g penalty.Group) bool { return g.Name == wanted })
	if !isGroup || at < 0 {
		return q.Matrix.Layer, nil
	}
	return sumOf(q, func(_ flatzinc.Origin, group int) bool { return group == at })
}

// noGroup is the group of the objective's own layer.
const noGroup = -1

// weighedLayers calls back with the objective and then each penalty, as they enter the matrix.
func weighedLayers(q *pipeline.QUBO, visit func(part qubo.Scaled, origin flatzinc.Origin, group int)) {
	visit(qubo.Scaled{Layer: q.Objective, Factor: q.Scale}, flatzinc.ObjectiveOrigin, noGroup)
	for i := range q.Penalties {
		p := &q.Penalties[i]
		visit(qubo.Scaled{Layer: p.Layer, Factor: q.Weights.Of(q.Layout, i).Factor(q.Scale)}, p.Origin, p.Group)
	}
}

func sumOf(q *pipeline.QUBO, keep func(origin flatzinc.Origin, group int) bool) (qubo.Layer, error) {
	var parts []qubo.Scaled
	weighedLayers(q, func(part qubo.Scaled, origin flatzinc.Origin, group int) {
		if keep(origin, group) {
			parts = append(parts, part)
		}
	})
	sum, err := qubo.Sum(len(q.Bits), parts)
	if err != nil {
		return qubo.Layer{}, err
	}
	return sum.Layer, nil
}

// layerChoices lists the objective, the groups, and the items among some keys.
func layerChoices(c *pipeline.Conversion, keys ...string) []ui.Choice {
	const mostGroups = 200
	choices := []ui.Choice{{Label: "All layers"}}
	if len(c.Objective.Terms) > 0 && len(c.Penalties) > 0 {
		choices = append(choices, ui.Choice{Value: ui.OriginKey(flatzinc.ObjectiveOrigin), Label: "The objective"})
	}
	for _, group := range c.Groups[:min(len(c.Groups), mostGroups)] {
		choices = append(choices, ui.Choice{Value: groupPrefix + group.Name, Label: group.Description})
	}
	for _, key := range slices.Compact(keys) {
		if item, found := ui.ParseOrigin(key, c.Model); found && item != flatzinc.ObjectiveOrigin && len(c.PartsOf(item).Penalties) > 0 {
			choices = append(choices, ui.Choice{Value: key, Label: "Only " + c.Model.Describe(item)})
		}
	}
	return choices
}
