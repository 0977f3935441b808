package export

import (
	"encoding/json"
	"io"
	"maps"
	"slices"

	"quboscope/internal/pipeline"
	"quboscope/internal/pipeline/encode"
	"quboscope/internal/pipeline/flatzinc"
	"quboscope/internal/pipeline/penalty"
	"quboscope/internal/qubo"
	"quboscope/internal/qubo/format"
)

var typeNames = map[flatzinc.Type]string{flatzinc.Int: "int", flatzinc.Bool: "bool", flatzinc.Set: "set"}

type variableJSON struct {
	Name  string `json:"name"`
	Label string `json:"label"`
	Type  string `json:"type"`
	// Read is "bits", "fixed" or "derived".
	Read      string     `json:"read"`
	Domain    [][2]int64 `json:"domain"`
	Registers []int      `json:"registers,omitempty"`
}

type registerJSON struct {
	Name         string       `json:"name"`
	Role         penalty.Role `json:"role"`
	Line         int          `json:"line"`
	Encoding     encode.Kind  `json:"encoding"`
	First        qubo.Bit     `json:"first"`
	Constant     int64        `json:"constant"`
	Coefficients []int64      `json:"coefficients"`
	Values       []int64      `json:"values,omitempty"`
}

type groupJSON struct {
	Name        string      `json:"name"`
	Description string      `json:"description"`
	Penalties   int         `json:"penalties"`
	Weight      json.Number `json:"weight"`
	Proven      json.Number `json:"proven,omitempty"`
	Reason      string      `json:"reason,omitempty"`
}

// overrideJSON is a penalty that is weighed apart from its group.
type overrideJSON struct {
	Group  string      `json:"group"`
	Line   int         `json:"line"`
	Weight json.Number `json:"weight"`
}

func ownJSON(q *pipeline.QUBO) *Document {
	return &Document{Write: func(w io.Writer) error {
		return format.WriteJSON(w, q.Matrix, BitNames(q.Conversion), []format.Member{
			{Key: "sense", Value: q.Model.Sense},
			{Key: "scale", Value: q.Scale},
		}, []format.Member{
			{Key: "profile", Value: q.Profile},
			{Key: "variables", Value: variables(q.Conversion)},
			{Key: "registers", Value: registers(q.Conversion)},
			{Key: "groups", Value: groups(q)},
			{Key: "overrides", Value: overrides(q)},
			{Key: "guaranteed", Value: q.Guaranteed()},
		})
	}}
}

// variables leaves out those that the compiler made and that have neither bits nor a name of the user's.
func variables(c *pipeline.Conversion) []variableJSON {
	list := []variableJSON{}
	for id, reading := range c.Readings {
		v := &c.Model.Variables[id]
		if v.Introduced && v.Label == v.Name && len(reading.Registers) == 0 {
			continue
		}
		entry := variableJSON{v.Name, v.Label, typeNames[v.Type], "fixed", [][2]int64{}, reading.Registers}
		if reading.Derived {
			entry.Read = "derived"
		} else if len(reading.Registers) > 0 {
			entry.Read = "bits"
		}
		for _, r := range reading.Domain {
			entry.Domain = append(entry.Domain, [2]int64{r.Lo, r.Hi})
		}
		list = append(list, entry)
	}
	return list
}

func registers(c *pipeline.Conversion) []registerJSON {
	list := make([]registerJSON, len(c.Registers))
	for i := range c.Registers {
		r := &c.Registers[i]
		coefficients := make([]int64, r.Count)
		for _, t := range r.Value.Terms {
			coefficients[t.Bit-r.First] = t.Coef
		}
		list[i] = registerJSON{r.Name, r.Role, c.Model.SpanOf(r.Origin).Line, r.Kind, r.First, r.Value.Const, coefficients, r.Values}
	}
	return list
}

func groups(q *pipeline.QUBO) []groupJSON {
	// Weights that the user chose may fit 64 bits where no proven ones do.
	proofs, err := q.Proofs()
	list := make([]groupJSON, len(q.Groups))
	for i, group := range q.Groups {
		list[i] = groupJSON{Name: group.Name, Description: group.Description, Penalties: len(group.Penalties), Weight: number(q.Weights.Groups[i])}
		if err == nil {
			list[i].Proven, list[i].Reason = number(proofs[i].Weight), proofs[i].Reason
		}
	}
	return list
}

func overrides(q *pipeline.QUBO) []overrideJSON {
	list := []overrideJSON{}
	for _, position := range slices.Sorted(maps.Keys(q.Weights.Own)) {
		p := &q.Penalties[position]
		list = append(list, overrideJSON{q.Groups[p.Group].Name, q.Model.SpanOf(p.Origin).Line, number(q.Weights.Own[position])})
	}
	return slices.Compact(list)
}

func number(w penalty.Weight) json.Number { return json.Number(w.String()) }
