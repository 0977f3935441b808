package reply

import (
	"context"
	"errors"
	"net/http"

	"quboscope/internal/fault"
)

// Problem is an error as the caller sees it. Line 0 means that it has no place.
type Problem struct {
	Error  string `json:"error"`
	Line   int    `json:"line"`
	Column int    `json:"column"`
	// Start and End are byte offsets into the text as UTF-8 with LF line ends.
	Start  int `json:"start"`
	End    int `json:"end"`
	Status int `json:"status"`
}

// StatusCallerLeft is for logs and metrics, since nobody is there to read it.
const StatusCallerLeft = 499

var statuses = map[fault.Kind]int{
	fault.Malformed:   http.StatusBadRequest,
	fault.Unsupported: http.StatusUnprocessableEntity,
	fault.TooLarge:    http.StatusRequestEntityTooLarge,
	fault.NotFound:    http.StatusNotFound,
	fault.Expired:     http.StatusGone,
	fault.TooMany:     http.StatusTooManyRequests,
	fault.Unavailable: http.StatusServiceUnavailable,
	fault.Forbidden:   http.StatusForbidden,
}

// ProblemOf says what to tell the caller. An error that is the server's own fault is logged, and its text kept back.
func ProblemOf(ctx context.Context, err error) Problem {
	if bad, ok := errors.AsType[*fault.Error](err); ok {
		return Problem{Error: bad.Message, Line: bad.Line, Column: bad.Column, Start: bad.Start, End: bad.End, Status: statuses[bad.Kind]}
	}
	switch {
	case errors.Is(err, context.Canceled):
		return Problem{Error: "the request was cancelled", Status: StatusCallerLeft}
	case errors.Is(err, context.DeadlineExceeded):
		return Problem{Error: "the server could not answer in time; try again in a moment", Status: http.StatusServiceUnavailable}
	}
	CallerOf(ctx).Log.ErrorContext(ctx, "internal error", "error", err)
	return Problem{
		Error:  "the server failed at this, through no fault of yours; please report it, with the model if you can",
		Status: http.StatusInternalServerError,
	}
}

// Error answers with an error as JSON, under the status for its kind.
func Error(w http.ResponseWriter, r *http.Request, err error) { Refuse(w, ProblemOf(r.Context(), err)) }

// Refuse answers with a problem.
func Refuse(w http.ResponseWriter, problem Problem) {
	if problem.Status == http.StatusTooManyRequests || problem.Status == http.StatusServiceUnavailable {
		w.Header().Set("Retry-After", "2")
	}
	_ = jsonWithStatus(w, problem.Status, problem) // A Problem always encodes.
}
