package pipeline_test

import (
	"errors"
	"path/filepath"
	"testing"

	"quboscope/internal/fault"
	"quboscope/internal/pipeline"
	"quboscope/internal/pipeline/encode"
	"quboscope/internal/pipeline/flatzinc"
	"quboscope/internal/pipeline/modeltest"
	"quboscope/internal/testenv"
)

// FuzzConvert asks of any model for a refusal or a QUBO, and of a small one's QUBO that it keeps the promise.
func FuzzConvert(f *testing.F) {
	cases, _ := filepath.Glob(testenv.Cases(f, "*.fzn"))
	for i, path := range append(cases, testenv.Corpus(f, "minizinc-2.10/arithmetic.fzn.json")) {
		f.Add(testenv.Read(f, path), uint8(i))
	}
	for i, signature := range flatzinc.Signatures() {
		f.Add([]byte(modeltest.Random(uint64(i), signature, modeltest.Builtin("int_lin_le"))), uint8(i))
	}
	f.Fuzz(func(t *testing.T, source []byte, variant uint8) {
		const mostNodes, mostBits = 2_000, 100
		limits := pipeline.Limits{Bytes: 1 << 16, Values: 256, Bits: 2_000, Terms: 50_000}
		options := pipeline.Options{Profile: profiles[variant%2]}
		if variant%4 >= 2 {
			options.Encoding = encode.Choice{Default: encodingFor(uint64(variant / 4))}
		}
		q, err := convertAndWeigh(t, source, options, limits)
		if _, refused := errors.AsType[*fault.Error](err); refused {
			return
		} else if err != nil {
			t.Fatal(err)
		}
		if err = copesWithAnyBits(q.Conversion); err == nil && len(q.Bits) <= mostBits && isSmall(q.Model) {
			err = modeltest.PromiseWithin(mostNodes, q.Model, modeltest.Solve(q.Model), q.Result)
		}
		if err != nil && !errors.Is(err, modeltest.ErrUndecided) {
			t.Fatalf("%+v: %v\n%s", options, err, source)
		}
	})
}

// isSmall reports whether a model's assignments are few enough to list.
func isSmall(model *flatzinc.Model) bool {
	const most = 20_000
	assignments := int64(1)
	for _, variable := range model.Variables {
		size := min(variable.Domain.Size(), most+1)
		if variable.Type == flatzinc.Set {
			size = 1 << min(size, 20)
		}
		if assignments *= max(size, 1); assignments > most {
			return false
		}
	}
	return true
}
