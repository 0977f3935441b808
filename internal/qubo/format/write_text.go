package format

import (
	"strconv"
	"strings"

	"quboscope/internal/qubo"
)

func (o *output) coo() {
	o.text("# vartype=BINARY\n# offset ").whole(o.Offset).text("\n")
	for i, name := range o.names {
		start := len(o.text("# name ").bit(qubo.Bit(i)).text(" ").buffer)
		// dimod takes any comment that holds "vartype=" for the header.
		escaped := strings.ReplaceAll(string(o.quoted(name).buffer[start:]), "vartype", `\u0076artype`)
		o.buffer = o.buffer[:start]
		o.text(escaped).end("\n")
	}
	o.triples()
}

func (o *output) qbsolv() {
	o.text("c offset : ").whole(o.Offset).text("\n")
	o.nameComments("c name ", 0)
	o.text("p qubo 0 ").whole(int64(o.Bits)).text(" ").whole(int64(o.Bits)).text(" ").whole(int64(o.Couplers())).text("\n")
	o.triples()
}

// triples writes the whole diagonal, so that no bit goes missing, and then the couplers.
func (o *output) triples() {
	for t := range o.diagonal {
		o.pair(t.I, t.J).whole(t.Q).end("\n")
	}
	for t := range o.couplers {
		o.pair(t.I, t.J).whole(t.Q).end("\n")
	}
}

func (o *output) pair(i, j qubo.Bit) *output { return o.bit(i).text(" ").bit(j).text(" ") }

func (o *output) nameComments(prefix string, first qubo.Bit) {
	for i, name := range o.names {
		o.text(prefix).bit(first + qubo.Bit(i)).text(" ").quoted(name).end("\n")
	}
}

// mqlib counts from 1, maximises, and counts each coupler twice.
func (o *output) mqlib() {
	o.text("# offset ").whole(o.Offset).text("\n# energy = offset - the value that MQLib reports\n")
	o.nameComments("# name ", 1)
	o.whole(int64(max(o.Bits, 1))).text(" ").whole(int64(len(o.Terms))).text("\n")
	for _, t := range o.Terms {
		if o.pair(t.I+1, t.J+1); t.I == t.J {
			o.whole(-t.Q).end("\n")
		} else {
			o.decimal(half(-t.Q)).end("\n")
		}
	}
}

// longestLPName keeps a comment within CPLEX's 560 bytes a line, even if every character is escaped.
const longestLPName = 80

// lp writes a term a line, since lines are limited.
func (o *output) lp() {
	for i, name := range o.names {
		if runes := []rune(name); len(runes) > longestLPName {
			name = string(runes[:longestLPName]) + "..."
		}
		o.text(`\ x`).bit(qubo.Bit(i)).text(" is ").quoted(name).end("\n")
	}
	o.text("Minimize\n obj:\n")
	for t := range o.diagonal {
		o.signed(t.Q, 1).text(" x").bit(t.I).end("\n")
	}
	if o.Couplers() > 0 {
		o.text(" + [\n")
		for t := range o.couplers {
			o.signed(t.Q, 2).text(" x").bit(t.I).text(" * x").bit(t.J).end("\n")
		}
		o.text(" ] / 2\n")
	}
	// The constant comes last, or it would be read as the next variable's coefficient.
	o.signed(o.Offset, 1).text("\nSubject To\nBinary\n")
	for i := range qubo.Bit(o.Bits) {
		o.text(" x").bit(i).end("\n")
	}
	o.text("End\n")
}

// signed writes factor · q after a spaced sign. Twice any coefficient fits 64 bits without the sign.
func (o *output) signed(q int64, factor uint64) *output {
	sign := " + "
	if q < 0 {
		sign, q = " - ", -q
	}
	o.buffer = strconv.AppendUint(o.text(sign).buffer, factor*uint64(q), 10)
	return o
}
