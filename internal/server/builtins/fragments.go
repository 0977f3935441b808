package builtins

import (
	"context"
	"errors"
	"net/http"

	"github.com/a-h/templ"

	"quboscope/internal/fault"
	"quboscope/internal/pipeline"
	"quboscope/internal/pipeline/penalty"
	"quboscope/internal/server/builtins/playground"
	view "quboscope/web/templates/builtins"
)

var profiles = []pipeline.Profile{pipeline.Paper, pipeline.Compact}

// onPlay makes the call that the query describes. Bad input is an everyday answer while a person types,
// so it is rendered in the fragment's place.
func (h Routes) onPlay(render func(*http.Request, *playground.Play) (templ.Component, error)) renderer {
	return func(r *http.Request, b *playground.Builtin) (component templ.Component, err error) {
		play, err := b.Start(r.URL.Query(), h.Workspace.Limits().Model)
		if err == nil {
			component, err = render(r, play)
		}
		if bad, ok := errors.AsType[*playground.FieldError](err); ok {
			return view.Problem(bad.Name, bad.Message), nil
		}
		if bad, ok := errors.AsType[*fault.Error](err); ok {
			return view.Problem("", bad.Message), nil
		}
		return component, err
	}
}

func (h Routes) call(r *http.Request, b *playground.Builtin) (templ.Component, error) {
	return h.onPlay(func(r *http.Request, play *playground.Play) (templ.Component, error) {
		sides := make([]view.Side, len(profiles))
		for k, profile := range profiles {
			var err error
			if sides[k], err = h.side(r.Context(), play, profile); err != nil {
				return nil, err
			}
		}
		return view.Call(play.Model, sides), nil
	})(r, b)
}

// side converts by one profile. If that is refused, the other profile can still be shown.
func (h Routes) side(ctx context.Context, play *playground.Play, profile pipeline.Profile) (view.Side, error) {
	side := view.Side{Profile: profile}
	c, err := play.Convert(ctx, profile)
	if bad, ok := errors.AsType[*fault.Error](err); ok {
		side.Refusal = bad.Message
		return side, nil
	} else if err != nil {
		return side, err
	}
	err = h.Workspace.Work(ctx, c, func(ctx context.Context) error {
		q, err := c.Weigh(pipeline.Options{Weights: pipeline.Uniform, Uniform: penalty.Whole(1)})
		if err != nil {
			return err
		}
		side.QUBO = q
		if len(c.Bits) <= playground.MostFlipped {
			side.Board = playground.NewBoard(c, playground.Solution(ctx, c))
		}
		return nil
	})
	return side, err
}

// bits judges the string in the query, after the change that its key "then" asks for.
func (h Routes) bits(r *http.Request, play *playground.Play) (templ.Component, error) {
	query := r.URL.Query()
	if err := play.Options.Set("profile", query.Get("profile")); err != nil {
		return nil, err
	}
	c, err := play.Convert(r.Context(), play.Options.Profile)
	if err != nil {
		return nil, err
	}
	x, err := playground.ReadState(c, query.Get("bits"))
	if err != nil {
		return nil, err
	}
	err = h.Workspace.Work(r.Context(), c, func(ctx context.Context) error {
		switch query.Get("then") {
		case "settle":
			c.Settle(x)
		case "solve":
			x = playground.Solution(ctx, c)
		case "clear":
			clear(x)
		}
		return nil
	})
	return view.Board(playground.NewBoard(c, x)), err
}

func (h Routes) verify(r *http.Request, play *playground.Play) (templ.Component, error) {
	truth, err := play.Truth()
	if err != nil {
		return nil, err
	}
	verdicts := map[pipeline.Profile]playground.Verdict{}
	for _, profile := range profiles {
		c, err := play.Convert(r.Context(), profile)
		if err != nil {
			return nil, err
		}
		if verdicts[profile], err = h.judge(r.Context(), play, truth, c.Result); err != nil {
			return nil, err
		}
	}
	return view.Verified(truth, profiles, verdicts), nil
}

func (h Routes) asPrinted(r *http.Request, play *playground.Play) (templ.Component, error) {
	truth, err := play.Truth()
	if err != nil {
		return nil, err
	}
	printed, err := play.AsPrinted(r.Context())
	if err != nil {
		return nil, err
	}
	verdict, err := h.judge(r.Context(), play, truth, printed)
	return view.AsPrinted(truth, verdict, printed), err
}

// judge searches in one of the workspace's lanes, so that a class which presses Verify at once takes turns.
func (h Routes) judge(ctx context.Context, play *playground.Play, truth playground.Truth, result *penalty.Result) (verdict playground.Verdict, err error) {
	err = h.Workspace.Work(ctx, &pipeline.Conversion{Model: play.Model, Result: result}, func(ctx context.Context) error {
		verdict = play.Judge(ctx, truth, result)
		return nil
	})
	return verdict, err
}
