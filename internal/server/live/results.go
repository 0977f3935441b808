package live

import (
	"context"
	"errors"

	"quboscope/internal/export"
	"quboscope/internal/fault"
	"quboscope/internal/pipeline"
	"quboscope/internal/qubo/format"
	"quboscope/internal/runs"
	"quboscope/internal/server/chart"
	"quboscope/internal/tune"
	"quboscope/internal/workspace"
	view "quboscope/web/templates/live"
	"quboscope/web/templates/ui"
)

// mostShown bounds a page of samples.
const mostShown = 200

type resultsQuestion struct {
	hand
	Filter string `json:"filter"`
	Shown  int    `json:"shown"`
}

type resultsAnswer struct {
	Headline  string        `json:"headline"`
	Totals    string        `json:"totals"`
	Histogram chart.Options `json:"histogram"`
	Samples   string        `json:"samples"`
	Summary   summary       `json:"summary"`
}

// summary is what a page remembers of some samples, to compare them with later ones.
type summary struct {
	tune.Shares
	Verdict tune.Kind `json:"verdict"`
	Stale   bool      `json:"stale"`
	// Reached counts the reads that are as good as the best among them.
	Reached int `json:"reached"`
	// Best is null without a solution. BestText is its objective or, for a bare QUBO, its energy.
	Best     runs.Packed `json:"best"`
	BestText string      `json:"bestText"`
}

func (r *review) summary() summary {
	s := summary{Shares: r.judgement.Shares, Verdict: r.judgement.Kind, Stale: r.judgement.Stale, Reached: r.judgement.Shares.Feasible}
	if best := r.bestSolution(); best != nil {
		s.Best = runs.Pack(best)
	}
	if s.Objective != nil {
		s.Reached, s.BestText = 0, ui.Number(*s.Objective)
		if r.Profile == pipeline.Adopted {
			s.BestText = energyText(r.QUBO, *s.Objective)
		}
		for _, one := range r.ranked {
			if one.broken == 0 && one.objective == *s.Objective {
				s.Reached += one.count
			}
		}
	}
	return s
}

// results fills the Anneal view.
func (s *Service) results(ctx context.Context, question resultsQuestion) (answer resultsAnswer, err error) {
	err = s.reviewing(ctx, question.hand, func(r *review) error {
		totals := view.Results{Shares: r.judgement.Shares, Bare: r.Profile == pipeline.Adopted, Proved: r.evidence.Proof != ""}
		if len(r.ranked) > 0 {
			totals.Lowest = energyText(r.QUBO, r.ranked[0].energy)
		}
		answer.Histogram, answer.Summary = histogram(r.QUBO, r.ranked), r.summary()
		return fragments{
			&answer.Headline: view.Headline(totals, r.judgement),
			&answer.Totals:   view.Totals(totals, r.judgement),
			&answer.Samples:  view.SampleList(r.samples(question.Filter, min(max(question.Shown, 1), mostShown))),
		}.render(ctx)
	})
	return answer, err
}

type importQuestion struct {
	workspace.Input
	Text string `json:"text"`
}

type importAnswer struct {
	Samples []runs.Sample `json:"samples"`
	Weights string        `json:"weights"`
}

// importSamples reads another sampler's file into the form of a run's samples.
func (s *Service) importSamples(ctx context.Context, question importQuestion) (answer importAnswer, err error) {
	q, err := s.workspace.QUBO(ctx, question.Input)
	if err != nil {
		return answer, err
	}
	var tally runs.Tally
	err = s.workspace.Work(ctx, q.Conversion, func(context.Context) error {
		samples, err := format.ReadSamples([]byte(question.Text), export.BitNames(q.Conversion))
		for _, sample := range samples {
			tally.Add(sample.State, sample.Count)
		}
		return err
	})
	if bad, ok := errors.AsType[*fault.Error](err); ok && bad.Line > 0 {
		// A place in a problem is one in the editor, and this is not.
		err = fault.New(bad.Kind, "Line %d: %s", bad.Line, bad.Message)
	}
	if err != nil {
		return answer, err
	}
	return importAnswer{tally.Samples, weightsText(q)}, s.checkCounts(q, tally.Samples)
}

// investigate answers once the evidence is at hand for the verdicts that follow.
func (s *Service) investigate(ctx context.Context, in workspace.Input) (none struct{}, err error) {
	_, err = s.workspace.Evidence(ctx, in)
	return none, err
}

// tuned answers once the tuned weights are at hand for the dials' marks.
func (s *Service) tuned(ctx context.Context, in workspace.Input) (none struct{}, err error) {
	in.Options = in.Options.Unweighted()
	in.Options.Weights = pipeline.Tuned
	_, err = s.workspace.QUBO(ctx, in)
	return none, err
}

type keyAnswer struct {
	Key string `json:"key"`
}

// key takes in a model that is too large for a message, so that an order can name it by its key.
func (s *Service) key(_ context.Context, in workspace.Input) (keyAnswer, error) {
	in, err := s.workspace.Resolve(in)
	return keyAnswer{in.Key}, err
}
