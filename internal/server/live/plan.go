package live

import (
	"context"
	"encoding/json"
	"time"

	"quboscope/internal/fault"
	"quboscope/internal/pipeline"
	"quboscope/internal/runs"
	"quboscope/internal/server/chart"
	"quboscope/internal/workspace"
	view "quboscope/web/templates/live"
)

// A sweep and a tuning spend a fixed work, whatever the model.
const (
	sweepCost = time.Second
	tuneCost  = 2 * time.Second
)

// plan is an order that has been found sound, and what the queue needs to know of it.
type plan struct {
	kind  string
	cost  time.Duration
	stage stage
}

// stage is what a page needs in order to show the frames to come.
type stage struct {
	// Charts are by the id of their figure. They hold no data: a series' id says which number of a frame it draws.
	Charts map[string]chart.Options `json:"charts"`
	// Leader is HTML, with a place for each value and bit of a frame's leader.
	Leader  string `json:"leader,omitempty"`
	Sampler string `json:"sampler,omitempty"` // its title
	Sweeps  int    `json:"sweeps,omitempty"`
	// Weights come back with each question about the samples, to tell whether they have changed since.
	Weights string `json:"weights,omitempty"`
	// Groups name the weights of a tuning's rounds.
	Groups []string `json:"groups,omitempty"`
}

// plan refuses a bad order at once, before it has waited in line.
func (s *Service) plan(ctx context.Context, c command) (plan, error) {
	if c.Type == commandTune {
		conversion, err := s.workspace.Conversion(ctx, c.Input)
		if err != nil {
			return plan{}, err
		}
		tuning := stage{Charts: map[string]chart.Options{"tuning": tuningChart(conversion)}}
		for _, group := range conversion.Groups {
			tuning.Groups = append(tuning.Groups, group.Name)
		}
		return plan{runs.Tune, tuneCost, tuning}, nil
	}
	q, err := s.workspace.QUBO(ctx, c.Input)
	if err != nil {
		return plan{}, err
	}
	if c.Type == commandAnneal {
		return s.planRun(ctx, q, c.Settings)
	}
	group, err := runs.GroupNamed(q.Conversion, c.Group)
	if err != nil {
		return plan{}, err
	}
	return plan{runs.Sweep, sweepCost, stage{Charts: map[string]chart.Options{"sweep": sweepChart(q.Conversion, group)}}}, nil
}

func (s *Service) planRun(ctx context.Context, q *pipeline.QUBO, settings runs.Settings) (plan, error) {
	var run runs.Plan
	err := s.workspace.Work(ctx, q.Conversion, func(context.Context) (err error) {
		run, err = runs.NewPlan(q, settings)
		return err
	})
	if err != nil {
		return plan{}, err
	}
	if run.Bytes > float64(s.limits.RunBytes) || !s.holds(q, run.Config.Reads) {
		return plan{}, fault.New(fault.TooLarge, "this run, of %d reads of %d bits, needs more memory than the server allows; "+
			"ask for fewer reads, or use `fzn-qubo sample`", run.Config.Reads, q.Matrix.Bits)
	}
	staged := stage{Charts: traceCharts(q, run), Sampler: run.Sampler.Title, Weights: weightsText(q)}
	if run.Sampler.UsesSweeps {
		staged.Sweeps = run.Config.Sweeps
	}
	err = fragments{&staged.Leader: view.LeaderPicture(leaderOf(q.Conversion))}.render(ctx)
	return plan{runs.Anneal, run.Time, staged}, err
}

// holds reports whether so many distinct samples are few enough to be passed to and fro.
func (s *Service) holds(q *pipeline.QUBO, samples int) bool {
	const copies = 8
	return samples <= runs.MostReads && copies*samples*q.Matrix.Bits <= s.limits.RunBytes
}

// keepTuned spares a second search when the page then asks for the tuned weights.
func (s *Service) keepTuned(in workspace.Input, result []byte) error {
	var tuned runs.Tuned
	err := json.Unmarshal(result, &tuned)
	if err == nil {
		s.workspace.KeepTuned(in, tuned.Weights)
	}
	return err
}
