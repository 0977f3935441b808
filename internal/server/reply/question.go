package reply

import (
	"context"
	"errors"
	"net/http"

	"quboscope/internal/fault"
)

// Question makes a route for a page's script of a function from JSON to JSON. A fault in the model is an everyday
// answer while a person types, so it comes as {"problem"} under status 200, which browsers do not log as an error.
func Question[Q, A any](answer func(context.Context, Q) (A, error)) Handler {
	return func(w http.ResponseWriter, r *http.Request) error {
		var asked Q
		if err := ReadJSON(r, &asked); err != nil {
			return err
		}
		result, err := answer(r.Context(), asked)
		if _, bad := errors.AsType[*fault.Error](err); bad {
			return JSON(w, map[string]Problem{"problem": ProblemOf(r.Context(), err)})
		} else if err != nil {
			return err
		}
		return JSON(w, result)
	}
}
