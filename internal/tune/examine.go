package tune

import (
	"context"

	"quboscope/internal/pipeline"
	"quboscope/internal/qubo/format"
	"quboscope/internal/sampler"
)

// Examine gives the verdict on some samples or, if there are none, on a run that it makes under the config.
// It is [Investigate] and [Diagnose] in one, for callers that ask once.
func Examine(ctx context.Context, q *pipeline.QUBO, samples []format.Sample, config sampler.Config) (Verdict, error) {
	if len(samples) == 0 {
		result, err := Sample(ctx, q, config, nil)
		if err != nil {
			return Verdict{}, err
		}
		samples = onceEach(States(result))
	}
	evidence, err := Investigate(ctx, q.Conversion, config.Threads)
	if err != nil {
		return Verdict{}, err
	}
	return DiagnoseCounted(q, samples, evidence), nil
}
