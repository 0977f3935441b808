package reply

import (
	"context"
	"encoding/json"
	"errors"
	"io"
	"log/slog"
	"net/http"

	"quboscope/internal/fault"
)

// Caller is what the server's middleware knows about a request.
type Caller struct {
	// Address is the caller's IP address, as seen through trusted proxies. A whole class may share it.
	Address string
	// BaseURL is how the caller reaches this server, such as https://qubo.example.edu, with no slash at the end.
	BaseURL string
	// Local is set when that URL works on the caller's own machine alone.
	Local bool
	Log   *slog.Logger
}

type callerKey struct{}

// WithCaller returns a context that holds a caller.
func WithCaller(ctx context.Context, caller Caller) context.Context {
	return context.WithValue(ctx, callerKey{}, caller)
}

// CallerOf returns the caller of a request's context.
func CallerOf(ctx context.Context) Caller {
	if caller, found := ctx.Value(callerKey{}).(Caller); found {
		return caller
	}
	return Caller{Log: slog.Default()}
}

// Body reads a request's body, which the server's middleware has bounded.
func Body(r *http.Request) ([]byte, error) {
	body, err := io.ReadAll(r.Body)
	if _, refused := errors.AsType[*fault.Error](err); err == nil || refused {
		return body, err
	}
	return nil, fault.New(fault.Malformed, "the request's body broke off or came too slowly; send it again")
}

// ReadJSON reads a request's body into a value.
func ReadJSON(r *http.Request, value any) error {
	body, err := Body(r)
	if err != nil {
		return err
	}
	err = json.Unmarshal(body, value)
	if _, refused := errors.AsType[*fault.Error](err); err == nil || refused {
		return err
	}
	if wrong, ok := errors.AsType[*json.UnmarshalTypeError](err); ok && wrong.Field != "" {
		return fault.New(fault.Malformed, "the request's %.60q cannot be a JSON %.40s; see the API's description", wrong.Field, wrong.Value)
	}
	return fault.New(fault.Malformed, "the request's body is not the JSON object that this route takes; see the API's description")
}
