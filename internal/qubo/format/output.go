package format

import (
	"io"
	"strconv"

	"github.com/go-json-experiment/json/jsontext"

	"quboscope/internal/qubo"
)

// chunkSize is how much is gathered before each write.
const chunkSize = 64 << 10

// output streams a QUBO's text. After the first error it drops what it is given.
type output struct {
	*qubo.Matrix
	names []string

	w       io.Writer
	buffer  []byte
	numbers []string // each position as text, since it is written many times
	err     error
}

func newOutput(w io.Writer, matrix *qubo.Matrix, names []string) *output {
	o := &output{Matrix: matrix, names: names, w: w, buffer: make([]byte, 0, 2*chunkSize), numbers: make([]string, matrix.Bits+1)}
	for i := range o.numbers {
		o.numbers[i] = strconv.Itoa(i)
	}
	return o
}

func (o *output) text(s string) *output {
	o.buffer = append(o.buffer, s...)
	return o
}

func (o *output) bit(i qubo.Bit) *output { return o.text(o.numbers[i]) }

func (o *output) whole(n int64) *output {
	o.buffer = strconv.AppendInt(o.buffer, n, 10)
	return o
}

func (o *output) decimal(q quarters) *output {
	o.buffer = q.appendTo(o.buffer)
	return o
}

// quoted writes a JSON string, which keeps any name on one line.
func (o *output) quoted(s string) *output {
	// The only error is invalid UTF-8, which has then been replaced.
	o.buffer, _ = jsontext.AppendQuote(o.buffer, s)
	return o
}

// end writes what closes an item, and passes a full buffer on.
func (o *output) end(s string) {
	if o.text(s); len(o.buffer) >= chunkSize {
		o.flush()
	}
}

// comma separates the items of a JSON list.
func (o *output) comma() *output {
	if o.buffer[len(o.buffer)-1] != '[' {
		o.buffer = append(o.buffer, ',')
	}
	return o
}

// flush keeps back the last byte, for comma to look at.
func (o *output) flush() {
	last := len(o.buffer) - 1
	o.send(o.buffer[:last])
	o.buffer = append(o.buffer[:0], o.buffer[last])
}

func (o *output) close() error {
	o.send(o.buffer)
	return o.err
}

func (o *output) send(data []byte) {
	if o.err == nil {
		_, o.err = o.w.Write(data)
	}
}

// couplers yields the terms off the diagonal.
func (o *output) couplers(yield func(qubo.Term) bool) {
	for _, t := range o.Terms {
		if t.I != t.J && !yield(t) {
			return
		}
	}
}

// diagonal yields a term for every bit, zeros included.
func (o *output) diagonal(yield func(qubo.Term) bool) {
	for i := range qubo.Bit(o.Bits) {
		if !yield(qubo.Term{I: i, J: i, Q: o.At(i, i)}) {
			return
		}
	}
}
