package workbench

import (
	"context"
	"maps"
	"strings"

	"quboscope/internal/pipeline"
	"quboscope/internal/pipeline/encode"
	"quboscope/internal/pipeline/flatzinc"
	"quboscope/internal/workspace"
	view "quboscope/web/templates/workbench"
)

// encodingsPage is how many variables the table shows at once.
const encodingsPage = 40

type encodingsQuestion struct {
	workspace.Input
	Position int    `json:"position"`
	Filter   string `json:"filter"`
}

// encodings answers with a page of the table of variables.
func (h Routes) encodings(ctx context.Context, asked encodingsQuestion) (fragment, error) {
	return examine(ctx, h.Workspace, asked.Input, func(c *pipeline.Conversion) (fragment, error) {
		listed := listedVariables(c, strings.TrimSpace(asked.Filter))
		page := view.NewPaging(asked.Position, encodingsPage, len(listed))
		return render(ctx, view.EncodingTable(c, asked.Options.Encoding, listed[page.Start:page.End], page))
	})
}

// listedVariables leaves out the compiler's own variables, unless they have bits or the user's name.
func listedVariables(c *pipeline.Conversion, filter string) []flatzinc.VarID {
	var listed []flatzinc.VarID
	for i := range c.Model.Variables {
		v := &c.Model.Variables[i]
		if (!v.Introduced || v.Array != "" || len(c.Readings[i].Registers) > 0) && strings.Contains(v.Label, filter) {
			listed = append(listed, flatzinc.VarID(i))
		}
	}
	return listed
}

type costsQuestion struct {
	workspace.Input
	// Target names a variable or an array, or is empty for the whole model.
	Target string `json:"target"`
}

// costs converts the model under each encoding for the target, since a choice also changes the constraints' penalties.
func (h Routes) costs(ctx context.Context, asked costsQuestion) (fragment, error) {
	var costs []view.Cost
	for _, kind := range view.EncodingKinds() {
		in := asked.Input
		in.Options = pipeline.Options{Profile: in.Options.Profile, Encoding: choose(in.Options.Encoding, asked.Target, kind)}
		cost, err := examineWeighed(ctx, h.Workspace, in, func(q *pipeline.QUBO) (view.Cost, error) {
			return view.Cost{Bits: len(q.Bits), Couplers: q.Matrix.Couplers(), Largest: q.Matrix.Largest()}, nil
		})
		if bad := faultInInput(err); bad != nil {
			cost.Refusal = bad.Message
		} else if err != nil {
			return fragment{}, err
		}
		cost.Kind = kind
		costs = append(costs, cost)
	}
	return render(ctx, view.CostTable(asked.Target, view.Chosen(asked.Options.Encoding, asked.Target), costs))
}

// choose returns the choice that the page would make. There, auto withdraws a target's own choice.
func choose(choice encode.Choice, target string, kind encode.Kind) encode.Choice {
	if target == "" {
		return encode.Choice{Default: kind, Named: choice.Named}
	}
	named := map[string]encode.Kind{}
	maps.Copy(named, choice.Named)
	named[target] = kind
	if kind == encode.Auto {
		delete(named, target)
	}
	return encode.Choice{Default: choice.Default, Named: named}
}
