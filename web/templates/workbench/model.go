package workbench

import (
	"cmp"
	"fmt"
	"strings"

	"quboscope/internal/pipeline"
	"quboscope/internal/pipeline/encode"
	"quboscope/internal/pipeline/explain"
	"quboscope/internal/pipeline/flatzinc"
	"quboscope/internal/pipeline/intset"
	"quboscope/internal/pipeline/penalty"
	"quboscope/internal/qubo"
	"quboscope/web/templates/ui"
)

// AllVariables is the key of the step before the first constraint.
const AllVariables = "variables"

// Expansion is what a profile makes of one step, and its cost.
type Expansion struct {
	Step                    *explain.Step // nil for all the variables together
	Registers               []*penalty.Register
	Layer                   qubo.Layer // unweighted
	Auxiliaries, Rows, Bits int
}

// Details are what the inspector says of an item or, when Item is nil, of the cell of one or two bits.
type Details struct {
	Item       *flatzinc.Origin
	Bits       []qubo.Bit
	Terms      int
	Neighbours []flatzinc.Origin

	Coefficient int64
	Shares      []Share
}

// Share is what one layer puts into a cell: Term × Factor.
type Share struct {
	Origin       flatzinc.Origin
	Term, Factor int64
	Penalty      bool
}

// Cost is the size of the whole QUBO under an encoding, unless that is refused.
type Cost struct {
	Kind           encode.Kind
	Bits, Couplers int
	Largest        int64
	Refusal        string
}

// Report is a whole conversion, for print.
type Report struct {
	*pipeline.QUBO
	Options pipeline.Options
	Proofs  []penalty.Proof
	Picture any
	Steps   []ReportStep
	LeftOut int // constraints
}

// ReportStep is one step of a report.
type ReportStep struct {
	Item *flatzinc.Origin
	Expansion
}

// Paging is the part Start..End−1 of a long list.
type Paging struct{ Start, End, Total int }

// NewPaging returns the page of some size that holds a position, or else the nearest one.
func NewPaging(position, size, total int) Paging {
	start := max(0, min(position, total-1)) / size * size
	return Paging{Start: start, End: min(start+size, total), Total: total}
}

// ItemName names an item in few words.
func ItemName(model *flatzinc.Model, origin flatzinc.Origin) string {
	switch {
	case origin.Kind == flatzinc.OriginVariable:
		return model.Variables[origin.Index].Label
	case origin.Kind == flatzinc.OriginObjective && model.Sense == flatzinc.Satisfy:
		return "the solve item"
	}
	return model.Describe(origin)
}

// OwnerOf returns the variable that a register holds, or else the item that brought it in.
func OwnerOf(register *penalty.Register) flatzinc.Origin {
	if register.Var != flatzinc.NoVar {
		return register.Var.Origin()
	}
	return register.Origin
}

// EncodingKinds lists what a person can choose.
func EncodingKinds() []encode.Kind { return append([]encode.Kind{encode.Auto}, encode.Kinds()...) }

// Chosen returns the encoding asked for a variable or an array by name, or with no name for the whole model.
func Chosen(choice encode.Choice, target string) encode.Kind {
	if target == "" {
		return cmp.Or(choice.Default, encode.Auto)
	}
	return cmp.Or(choice.Named[target], encode.Auto)
}

func stepKey(item *flatzinc.Origin) string {
	if item == nil {
		return AllVariables
	}
	return ui.OriginKey(*item)
}

// statement writes a step's item nearly as the source does, but with the user's names.
func statement(model *flatzinc.Model, item *flatzinc.Origin) string {
	switch {
	case item == nil:
		return ui.Count(len(model.Variables), "variable")
	case item.Kind == flatzinc.OriginConstraint:
		return model.FormatCall(flatzinc.ConstraintID(item.Index))
	case item.Kind == flatzinc.OriginVariable:
		v := &model.Variables[item.Index]
		return fmt.Sprintf("var %s: %s", typeOf(v), v.Label)
	case model.Sense == flatzinc.Satisfy:
		return "solve satisfy"
	}
	return fmt.Sprintf("solve %s %s", model.Sense, model.FormatAtom(model.Objective, flatzinc.Int))
}

func typeOf(v *flatzinc.Variable) string {
	switch {
	case v.Type == flatzinc.Bool || !v.Domain.Bounded():
		return v.Type.String()
	case v.Type == flatzinc.Set:
		return "set of " + ui.Domain(v.Domain).String()
	}
	return ui.Domain(v.Domain).String()
}

// registerValue writes a register in its bits: x = 1 + x#0 + 2·x#1. One bit that is its own value needs no sum.
func registerValue(layout *penalty.Layout, r *penalty.Register) explain.Formula {
	name := explain.Name(r.Name, r.Var)
	if r.Count == 1 && layout.Bits[r.First].Name == r.Name {
		return explain.Join(name, explain.Op("∈"), ui.Domain(r.Domain))
	}
	return explain.Join(name, explain.Op("="), layout.LinearFormula(r.Value))
}

// bitsOf counts the bits that hold a variable, and says how it is held.
func bitsOf(c *pipeline.Conversion, v flatzinc.VarID) (bits int, how string) {
	reading := c.Readings[v]
	for _, at := range reading.Registers {
		bits += c.Registers[at].Count
	}
	switch {
	case reading.Derived && bits == 0:
		return 0, "computed"
	case bits == 0:
		return 0, "fixed"
	case c.Model.Variables[v].Type == flatzinc.Set:
		return bits, "a bit for each member"
	case c.Model.Variables[v].Type == flatzinc.Bool:
		return bits, "Boolean"
	}
	return bits, string(c.Registers[reading.Registers[0]].Kind)
}

// flags writes options as the command line takes them.
func flags(options pipeline.Options) string {
	var words []string
	query := options.Query()
	for _, field := range pipeline.Fields() {
		for _, value := range query[field.Name] {
			words = append(words, "--"+field.Name, value)
		}
	}
	return strings.Join(words, " ")
}

// excerpt cuts a source after the lines that a report prints.
func excerpt(text string) string {
	const mostLines, mostCharacters = 150, 20_000
	lines := strings.SplitAfterN(text, "\n", mostLines+1)
	shown := fmt.Sprintf("%.*s", mostCharacters, strings.Join(lines[:min(len(lines), mostLines)], ""))
	if len(shown) < len(text) {
		return shown + "…"
	}
	return shown
}

func parameters(signature *flatzinc.Signature) string {
	names := make([]string, len(signature.Params))
	for i, param := range signature.Params {
		names[i] = param.Name
	}
	return strings.Join(names, ", ")
}

func auxiliaries(count int) string {
	if count == 1 {
		return "auxiliary"
	}
	return "auxiliaries"
}

func signed(n int64) string {
	if n > 0 {
		return "+" + ui.Number(n)
	}
	return ui.Number(n)
}

func bitRole(register *penalty.Register) string {
	if register.Var != flatzinc.NoVar {
		return string(register.Kind) + " bit"
	}
	return string(register.Role) + " bit"
}

func shareName(model *flatzinc.Model, share Share) string {
	if share.Origin.Kind == flatzinc.OriginVariable {
		return "the encoding of " + ItemName(model, share.Origin)
	}
	return ItemName(model, share.Origin)
}

// bitsUnder writes how many bits a domain would take in an encoding.
func bitsUnder(kind encode.Kind, domain intset.Set) string {
	const widest = 1 << 40 // far past any limit on bits, and far from an overflow
	if domain.Empty() || kind != encode.Binary && domain.Max()-domain.Min() > widest {
		return "–"
	}
	return ui.Number(encode.Count(kind, domain))
}

func greatest(costs []Cost, measure func(Cost) int64) int64 {
	most := int64(1)
	for _, cost := range costs {
		most = max(most, measure(cost))
	}
	return most
}
