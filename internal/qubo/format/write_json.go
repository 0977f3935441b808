package format

import (
	"encoding/json"
	"io"

	"quboscope/internal/qubo"
)

// Version is the value of "format" in our own JSON.
const Version = "quboscope/1"

// Member is a key of a JSON object, with a value for package encoding/json.
type Member struct {
	Key   string
	Value any
}

// WriteJSON streams our own JSON, one key a line, with further members before and after the matrix.
func WriteJSON(w io.Writer, matrix *qubo.Matrix, names []string, before, after []Member) error {
	o := newOutput(w, matrix, names)
	o.text(`{"format":`).quoted(Version)
	o.members(before)
	o.text(",\n\"offset\":").whole(o.Offset).text(",\n\"bits\":").nameList().text(",\n\"terms\":[")
	for _, t := range o.Terms {
		o.comma().text("[").bit(t.I).text(",").bit(t.J).text(",").whole(t.Q).end("]")
	}
	o.text("]")
	o.members(after)
	o.text("}\n")
	return o.close()
}

func (o *output) members(list []Member) {
	for _, member := range list {
		value, err := json.Marshal(member.Value)
		if err != nil {
			o.err = err
		}
		o.text(",\n").quoted(member.Key).text(":").end(string(value))
	}
}

func (o *output) nameList() *output {
	o.text("[")
	for _, name := range o.names {
		o.comma().quoted(name).end("")
	}
	return o.text("]")
}

func (o *output) dimodBinary() {
	whole := func(q int64) quarters { return quarters{whole: q} }
	linear := make([]quarters, 0, o.Bits)
	for t := range o.diagonal {
		linear = append(linear, whole(t.Q))
	}
	o.dimod("BINARY", whole(o.Offset), linear, whole)
}

func (o *output) dimodSpin() {
	offset, fields := spinForm(o.Matrix)
	o.dimod("SPIN", offset, fields, quarter)
}

func (o *output) dimod(kind string, offset quarters, linear []quarters, coupling func(int64) quarters) {
	o.text(`{"type":"BinaryQuadraticModel","version":{"bqm_schema":"3.0.0"},"use_bytes":false,`)
	o.text(`"index_type":"int32","bias_type":"float64","info":{},`).text("\n\"variable_type\":").quoted(kind)
	o.text(`,"num_variables":`).whole(int64(o.Bits)).text(`,"num_interactions":`).whole(int64(o.Couplers()))
	o.text(`,"offset":`).decimal(offset).text(",\n\"variable_labels\":").nameList().text(",\n\"linear_biases\":[")
	for _, bias := range linear {
		o.comma().decimal(bias).end("")
	}
	o.text("],\n\"quadratic_head\":[")
	for t := range o.couplers {
		o.comma().bit(t.I).end("")
	}
	o.text("],\n\"quadratic_tail\":[")
	for t := range o.couplers {
		o.comma().bit(t.J).end("")
	}
	o.text("],\n\"quadratic_biases\":[")
	for t := range o.couplers {
		o.comma().decimal(coupling(t.Q)).end("")
	}
	o.text("]}\n")
}

func (o *output) bqpjson() {
	o.text(`{"version":"1.0.0","id":0,"variable_domain":"boolean","scale":1,"offset":`).whole(o.Offset)
	o.text(",\n\"metadata\":{\"names\":").nameList().text("},\n\"variable_ids\":[")
	for i := range qubo.Bit(o.Bits) {
		o.comma().bit(i).end("")
	}
	o.text("],\n\"linear_terms\":[")
	for t := range o.diagonal {
		if t.Q != 0 {
			o.comma().text(`{"id":`).bit(t.I).text(`,"coeff":`).whole(t.Q).end("}")
		}
	}
	o.text("],\n\"quadratic_terms\":[")
	for t := range o.couplers {
		o.comma().text(`{"id_tail":`).bit(t.I).text(`,"id_head":`).bit(t.J).text(`,"coeff":`).whole(t.Q).end("}")
	}
	o.text("]}\n")
}
