package export

import (
	"bufio"
	"encoding/json"
	"io"
	"slices"

	"quboscope/internal/pipeline"
	"quboscope/internal/pipeline/flatzinc"
	"quboscope/internal/qubo"
	"quboscope/internal/qubo/format"
)

// Line is a decoded sample, as `decode` prints it.
type Line struct {
	Energy    int64  `json:"energy"`
	Feasible  bool   `json:"feasible"`
	Objective *int64 `json:"objective"`
	Values    Values `json:"values"`
	// Broken holds the lines of the constraints that fail, and of the variables without a value in their domain.
	Broken []int `json:"broken"`
	// Count is set where a file says that several reads ended in this sample.
	Count int `json:"count,omitempty"`
}

// Values are a model's output variables. In JSON they keep the model's order.
type Values struct {
	outputs    []flatzinc.Output
	assignment flatzinc.Assignment
}

// Decode reads a state of the QUBO's length.
func Decode(q *pipeline.QUBO, x qubo.State) Line {
	decoded := q.Decode(x)
	line := Line{Energy: q.Matrix.Energy(x), Feasible: decoded.Feasible(), Values: Values{q.Model.Outputs, decoded.Values}, Broken: []int{}}
	if decoded.Objective.Known {
		line.Objective = &decoded.Objective.Int
	}
	for _, origin := range decoded.Broken {
		line.Broken = append(line.Broken, q.Model.SpanOf(origin).Line)
	}
	slices.Sort(line.Broken)
	line.Broken = slices.Compact(line.Broken)
	return line
}

// WriteDecoded writes one line of JSON for each sample.
func WriteDecoded(w io.Writer, q *pipeline.QUBO, samples []format.Sample) error {
	buffered := bufio.NewWriter(w)
	encoder := json.NewEncoder(buffered)
	for _, sample := range samples {
		line := Decode(q, sample.State)
		if sample.Count > 1 {
			line.Count = sample.Count
		}
		if err := encoder.Encode(line); err != nil {
			return err
		}
	}
	return buffered.Flush()
}

// MarshalJSON writes an object with arrays flat, a set as its members, and null where the bits encode no value.
func (v Values) MarshalJSON() ([]byte, error) {
	text := []byte{'{'}
	for i, output := range v.outputs {
		items := make([]any, len(output.Items))
		for k, atom := range output.Items {
			items[k] = plain(v.assignment.Of(atom), output.Type)
		}
		var value any = items
		if output.Dims == nil {
			value = items[0]
		}
		member, err := json.Marshal(map[string]any{output.Name: value})
		if err != nil {
			return nil, err
		}
		if i > 0 {
			text = append(text, ',')
		}
		text = append(text, member[1:len(member)-1]...)
	}
	return append(text, '}'), nil
}

func plain(value flatzinc.Value, kind flatzinc.Type) any {
	switch {
	case !value.Known:
		return nil
	case kind == flatzinc.Bool:
		return value.Int != 0
	case kind == flatzinc.Set:
		return value.Set.List()
	default:
		return value.Int
	}
}
