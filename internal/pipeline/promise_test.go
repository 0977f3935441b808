package pipeline_test

import (
	"errors"
	"flag"
	"fmt"
	"runtime/debug"
	"testing"

	"quboscope/internal/fault"
	"quboscope/internal/pipeline"
	"quboscope/internal/pipeline/encode"
	"quboscope/internal/pipeline/flatzinc"
	"quboscope/internal/pipeline/modeltest"
	"quboscope/internal/testenv"
)

var effort = flag.Uint64("effort", 1, "how many times as many random models to try")

// seeds returns how many random models to try in place of the usual number.
func seeds(usual int) uint64 {
	if testenv.Race() {
		return uint64(usual) / 6
	}
	return uint64(usual) * *effort
}

var profiles = []pipeline.Profile{pipeline.Compact, pipeline.Paper}

// trial verifies the promise on many models, and counts those that were too large to decide.
type trial struct {
	*testing.T
	profile                           pipeline.Profile
	mayRefuse                         bool // a model whose numbers pass a limit
	tried, undecided, refused, broken int
}

// eachProfile runs a trial for each profile, and fails one that leaves too many of its models undecided.
func eachProfile(t *testing.T, mostUndecidedPercent int, run func(*trial)) {
	t.Helper()
	t.Parallel()
	for _, profile := range profiles {
		t.Run(string(profile), func(t *testing.T) {
			t.Parallel()
			tr := &trial{T: t, profile: profile}
			run(tr)
			t.Logf("%d conversions, %d undecided, %d refused", tr.tried, tr.undecided, tr.refused)
			if 100*tr.undecided > mostUndecidedPercent*tr.tried || 2*tr.refused > tr.tried {
				t.Error("too many conversions are undecided or refused")
			}
		})
	}
}

func (t *trial) verify(source string, choices ...encode.Choice) {
	t.verifyAgainst(modeltest.Solve(modeltest.Parse(t, source)), source, choices...)
}

func (t *trial) verifyAgainst(truth modeltest.Truth, source string, choices ...encode.Choice) {
	const mostReported = 5
	model := modeltest.Parse(t, source)
	for _, choice := range choices {
		t.tried++
		err := keepsPromise(t.T, modeltest.QuickNodes, model, truth, pipeline.Options{Profile: t.profile, Encoding: choice})
		refusal, refused := errors.AsType[*fault.Error](err)
		switch {
		case errors.Is(err, modeltest.ErrUndecided):
			t.undecided++
		case t.mayRefuse && refused && refusal.Kind == fault.TooLarge:
			t.refused++
		case err != nil:
			t.Errorf("encoding %v: %v\n%s", choice, err, source)
			if t.broken++; t.broken == mostReported {
				t.FailNow()
			}
			return
		}
	}
}

func keepsPromise(t *testing.T, mostNodes int, model *flatzinc.Model, truth modeltest.Truth, options pipeline.Options) (err error) {
	defer func() {
		if cause := recover(); cause != nil {
			err = fmt.Errorf("panic: %v\n%s", cause, debug.Stack())
		}
	}()
	conversion, err := pipeline.ConvertModel(t.Context(), model, options, pipeline.DefaultLimits())
	if err != nil {
		return err
	}
	if err := copesWithAnyBits(conversion); err != nil {
		return err
	}
	return modeltest.PromiseWithin(mostNodes, model, truth, conversion.Result)
}

// copesWithAnyBits checks what the pages rely on besides the promise.
func copesWithAnyBits(c *pipeline.Conversion) error {
	names := map[string]bool{}
	for _, bit := range c.Bits {
		if names[bit.Name] {
			return fmt.Errorf("two bits are named %s", bit.Name)
		}
		names[bit.Name] = true
	}
	for period := range 4 {
		x := make([]uint8, len(c.Bits))
		for i := 0; period > 0 && i < len(x); i += period {
			x[i] = 1
		}
		c.Decode(x)
		c.Settle(x)
	}
	for i := range c.Model.Variables {
		c.Explain(flatzinc.VarID(i).Origin())
	}
	for i := range c.Model.Constraints {
		c.Explain(flatzinc.ConstraintID(i).Origin())
	}
	c.Explain(flatzinc.ObjectiveOrigin)
	return nil
}

// encodingFor takes the encodings in turn.
func encodingFor(turn uint64) encode.Kind {
	kinds := encode.Kinds()
	return kinds[turn%uint64(len(kinds))]
}

func TestEveryBuiltinKeepsThePromiseUnderEveryEncoding(t *testing.T) {
	eachProfile(t, 3, func(t *trial) {
		for _, signature := range flatzinc.Signatures() {
			for seed := range seeds(2 * len(encode.Kinds())) {
				t.verify(modeltest.Instance(signature, seed), encode.Choice{}, encode.Choice{Default: encodingFor(seed)})
			}
		}
	})
}

func TestMixedModelsKeepThePromise(t *testing.T) {
	eachProfile(t, 15, func(t *trial) {
		for seed := range seeds(300) {
			source := modeltest.Random(seed)
			each := encode.Choice{Named: map[string]encode.Kind{}}
			for i, variable := range modeltest.Parse(t, source).Variables {
				if variable.Type == flatzinc.Int {
					each.Named[variable.Name] = encodingFor(seed/7 + uint64(i)*(seed%5))
				}
			}
			t.verify(source, encode.Choice{}, encode.Choice{Default: encodingFor(seed)}, each)
		}
	})
}
