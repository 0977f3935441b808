package plaintext

import (
	"strings"
	"unicode/utf8"

	"quboscope/internal/fault"
)

// Locator gives the lines and columns of byte offsets in a decoded text.
// Offsets asked for in rising order cost one pass over the text in all.
type Locator struct {
	Text string

	offset, line, column int // of the last answer, counted from 0
}

// Span returns the stretch of the text between two offsets.
func (l *Locator) Span(start, end int) fault.Span {
	if start < l.offset {
		*l = Locator{Text: l.Text}
	}
	passed := l.Text[l.offset:start]
	if last := strings.LastIndexByte(passed, '\n'); last >= 0 {
		l.line += strings.Count(passed, "\n")
		l.column, passed = 0, passed[last+1:]
	}
	l.column += utf8.RuneCountInString(passed)
	l.offset = start
	return fault.Span{Line: l.line + 1, Column: l.column + 1, Start: start, End: end}
}
