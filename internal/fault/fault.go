// Package fault is the error that bad input gets: it names its place and the cure.
package fault

import "fmt"

// Kind says whose fault it is, which decides the HTTP status.
type Kind uint8

// The kinds of bad input.
const (
	Malformed   Kind = iota // it cannot be read: 400
	Unsupported             // it can be read but not used: 422
	TooLarge                // it passes a stated limit: 413
)

// The kinds of refusal that are not about the input's content. Only the server gives them.
const (
	NotFound    Kind = TooLarge + 1 + iota // nothing has that name: 404
	Expired                                // it is no longer kept, so send it again: 410
	TooMany                                // the caller asks too much at once: 429
	Unavailable                            // the server cannot do it just now: 503
	Forbidden                              // it comes from a place that is not trusted: 403
)

// Span is a stretch of the user's text.
type Span struct {
	// Line and Column count from 1, columns in characters. Line 0 means that the fault has no place.
	Line, Column int
	// Start and End are byte offsets into the decoded text.
	Start, End int
}

// Error is bad input. Its message says what is wrong and what to do.
type Error struct {
	Kind Kind
	Span
	Message string
}

// At returns an error at a place.
func At(kind Kind, span Span, format string, args ...any) *Error {
	return &Error{Kind: kind, Span: span, Message: fmt.Sprintf(format, args...)}
}

// New returns an error that has no place, such as one in an option.
func New(kind Kind, format string, args ...any) *Error {
	return At(kind, Span{}, format, args...)
}

// Error gives "LINE:COLUMN: message", or the message alone when there is no place.
func (e *Error) Error() string {
	if e.Line == 0 {
		return e.Message
	}
	return fmt.Sprintf("%d:%d: %s", e.Line, e.Column, e.Message)
}
