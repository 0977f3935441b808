package workbench

import (
	"context"

	"quboscope/internal/pipeline"
	"quboscope/internal/workspace"
)

// mostNames bounds the answer. Variables past it keep their generated names in the editor.
const mostNames = 20_000

type namesAnswer struct {
	// Names pairs a generated name with the user's own.
	Names [][2]string `json:"names"`
}

func (h Routes) names(ctx context.Context, in workspace.Input) (namesAnswer, error) {
	return examine(ctx, h.Workspace, in, func(c *pipeline.Conversion) (namesAnswer, error) {
		names := [][2]string{}
		for i := range c.Model.Variables {
			if v := &c.Model.Variables[i]; v.Label != v.Name && len(names) < mostNames {
				names = append(names, [2]string{v.Name, v.Label})
			}
		}
		return namesAnswer{names}, nil
	})
}
