package format

import (
	"regexp"
	"strconv"
	"strings"

	"quboscope/internal/fault"
	"quboscope/internal/plaintext"
)

// input is a text that is being read. It keeps the first error, so a reader need only look where it would otherwise go wrong.
type input struct {
	text string
	err  error
}

var fence = regexp.MustCompile("(?m)^```\\w*$")

// newInput decodes a file. It blanks the fences that a text copied from Markdown has, so that every place stays put.
func newInput(data []byte) *input {
	text := plaintext.Decode(data)
	if strings.HasPrefix(strings.TrimSpace(text), "```") {
		text = fence.ReplaceAllStringFunc(text, func(line string) string { return strings.Repeat(" ", len(line)) })
	}
	return &input{text: text}
}

// token is a stretch of the input.
type token struct {
	text string
	at   int
}

func (in *input) failed() bool { return in.err != nil }

func (in *input) fail(where token, format string, args ...any) {
	in.refuse(fault.Malformed, where, format, args...)
}

func (in *input) refuse(kind fault.Kind, where token, format string, args ...any) {
	if in.failed() {
		return
	}
	locator := plaintext.Locator{Text: in.text}
	in.err = fault.At(kind, locator.Span(where.at, where.at+len(where.text)), format, args...)
}

// lines yields each line without its end, until there is an error.
func (in *input) lines(yield func(token) bool) {
	at := 0
	for line := range strings.Lines(in.text) {
		if in.failed() || !yield(token{strings.TrimSuffix(line, "\n"), at}) {
			return
		}
		at += len(line)
	}
}

// fields appends the words of a line to a list.
func (t token) fields(list []token) []token {
	from := 0
	for field := range strings.FieldsSeq(t.text) {
		from += strings.Index(t.text[from:], field)
		list = append(list, token{field, t.at + from})
		from += len(field)
	}
	return list
}

// count reads a whole number that is not negative. A NumPy array of terms has its positions as 7.0.
func (in *input) count(t token, what string) int {
	n, err := strconv.Atoi(strings.TrimSuffix(t.text, ".0"))
	if err != nil || n < 0 {
		in.fail(t, "%.40q is not %s; write a whole number from 0 up", t.text, what)
		return 0
	}
	return n
}
