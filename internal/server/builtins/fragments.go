package builtins

import (
	"context"
	"errors"
	"net/http"
	"net/url"

	"github.com/a-h/templ"

	"quboscope/internal/fault"
	"quboscope/internal/pipeline"
	"quboscope/internal/pipeline/penalty"
	"quboscope/internal/server/builtins/playground"
	view "quboscope/web/templates/builtins"
)

var profiles = []pipeline.Profile{pipeline.Paper, pipeline.Compact}

// fragment renders something about the call that a query describes.
type fragment func(ctx context.Context, play *playground.Play, query url.Values) (templ.Component, error)

// inTurn makes a fragment in the workspace's lanes, so that a class which presses Verify at once takes turns.
// Bad input is an everyday answer while a person types, so it is rendered in the fragment's place.
func (h Routes) inTurn(render fragment) renderer {
	return func(r *http.Request, b *playground.Builtin) (component templ.Component, err error) {
		query := r.URL.Query()
		err = h.Workspace.Read(r.Context(), len(r.URL.RawQuery), func(ctx context.Context, limits pipeline.Limits) error {
			play, err := b.Start(query, limits)
			if err == nil {
				component, err = render(ctx, play, query)
			}
			if bad, ok := errors.AsType[*playground.FieldError](err); ok {
				component = view.Problem(bad.Name, bad.Message)
			} else if bad, ok := errors.AsType[*fault.Error](err); ok {
				component = view.Problem("", bad.Message)
			} else if err != nil {
				return err
			}
			return ctx.Err() // A search that was cut short is no answer.
		})
		return component, err
	}
}

func call(ctx context.Context, play *playground.Play, _ url.Values) (templ.Component, error) {
	sides := make([]view.Side, len(profiles))
	for k, profile := range profiles {
		sides[k].Profile = profile
		// If one profile is refused, the other can still be shown.
		err := fill(ctx, &sides[k], play)
		if bad, ok := errors.AsType[*fault.Error](err); ok {
			sides[k].Refusal = bad.Message
		} else if err != nil {
			return nil, err
		}
	}
	return view.Call(play.Model, sides), nil
}

func fill(ctx context.Context, side *view.Side, play *playground.Play) error {
	c, err := play.Convert(ctx, side.Profile)
	if err != nil {
		return err
	}
	if side.QUBO, err = c.Weigh(pipeline.Options{Weights: pipeline.Uniform, Uniform: penalty.Whole(1)}); err != nil {
		return err
	}
	if len(c.Bits) <= playground.MostFlipped {
		side.Board = playground.NewBoard(c, playground.NextSolution(ctx, c, nil))
	}
	return nil
}

// bits judges the string in the query, after the change that its key "then" asks for.
func bits(ctx context.Context, play *playground.Play, query url.Values) (templ.Component, error) {
	if err := play.Options.Set("profile", query.Get("profile")); err != nil {
		return nil, err
	}
	c, err := play.Convert(ctx, play.Options.Profile)
	if err != nil {
		return nil, err
	}
	x, err := playground.ReadState(c, query.Get("bits"))
	if err != nil {
		return nil, err
	}
	switch query.Get("then") {
	case "settle":
		x = playground.Settled(ctx, c, x)
	case "solve":
		x = playground.NextSolution(ctx, c, x)
	case "clear":
		clear(x)
	}
	return view.Board(playground.NewBoard(c, x)), nil
}

func verify(ctx context.Context, play *playground.Play, _ url.Values) (templ.Component, error) {
	truth, err := play.Truth()
	if err != nil {
		return nil, err
	}
	verdicts := map[pipeline.Profile]playground.Verdict{}
	for _, profile := range profiles {
		c, err := play.Convert(ctx, profile)
		if bad, ok := errors.AsType[*fault.Error](err); ok {
			verdicts[profile] = playground.Verdict{Refusal: bad.Message}
		} else if err != nil {
			return nil, err
		} else {
			verdicts[profile] = play.Judge(ctx, truth, c.Result)
		}
	}
	return view.Verified(truth, profiles, verdicts), nil
}

func asPrinted(ctx context.Context, play *playground.Play, _ url.Values) (templ.Component, error) {
	if play.Builtin.Correction == nil {
		return nil, fault.New(fault.NotFound, "The rule for %s needs no correction.", play.Builtin.Name)
	}
	truth, err := play.Truth()
	if err != nil {
		return nil, err
	}
	printed, err := play.AsPrinted(ctx)
	if err != nil {
		return nil, err
	}
	return view.AsPrinted(play.Builtin.Correction, truth, play.Judge(ctx, truth, printed), printed), nil
}
