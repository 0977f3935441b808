package live

import (
	"context"
	"errors"
	"net/http"
	"slices"

	"github.com/a-h/templ"

	"quboscope/internal/fault"
	"quboscope/internal/server/reply"
)

// answering makes a route of a function from JSON to JSON. A mistyped weight or a wrong file is an everyday answer
// here, so it comes as {"problem"} under status 200, which browsers do not log as a failure.
func answering[Question, Answer any](answer func(context.Context, Question) (Answer, error)) reply.Handler {
	return func(w http.ResponseWriter, r *http.Request) error {
		var question Question
		var result Answer
		err := reply.ReadJSON(r, &question)
		if err == nil {
			result, err = answer(r.Context(), question)
		}
		if bad, _ := errors.AsType[*fault.Error](err); bad != nil && slices.Contains(everyday, bad.Kind) {
			return reply.JSON(w, map[string]reply.Problem{"problem": reply.ProblemOf(r.Context(), err)})
		}
		if err != nil {
			return err
		}
		return reply.JSON(w, result)
	}
}

var everyday = []fault.Kind{fault.Malformed, fault.Unsupported, fault.TooLarge}

// fragments says which component goes into which field of an answer.
type fragments map[*string]templ.Component

func (f fragments) render(ctx context.Context) error {
	for field, component := range f {
		html, err := templ.ToGoHTML(ctx, component)
		if err != nil {
			return err
		}
		*field = string(html)
	}
	return nil
}
