package live

import (
	"cmp"
	"context"
	"fmt"
	"hash/maphash"
	"maps"
	"slices"
	"strings"

	"quboscope/internal/fault"
	"quboscope/internal/pipeline"
	"quboscope/internal/pipeline/flatzinc"
	"quboscope/internal/pipeline/penalty"
	"quboscope/internal/qubo"
	"quboscope/internal/qubo/format"
	"quboscope/internal/runs"
	"quboscope/internal/tune"
	"quboscope/internal/workspace"
	view "quboscope/web/templates/live"
	"quboscope/web/templates/ui"
)

// mostCount keeps the sum of the counts exact in a browser.
const mostCount = 1 << 38

// hand is the samples that a page holds, with the model and the weights to judge them under.
type hand struct {
	workspace.Input
	Samples []runs.Sample `json:"samples"`
	// Known are the best solutions of the page's earlier runs.
	Known []runs.Packed `json:"known"`
	// Weights are the [weightsText] that the samples were drawn under.
	Weights string `json:"weights"`
	// Stopped says that their run was cut short, and Investigating that the evidence is on its way.
	Stopped       bool `json:"stopped"`
	Imported      bool `json:"imported"`
	Investigating bool `json:"investigating"`
}

// review is a hand that has been ranked and judged.
type review struct {
	*pipeline.QUBO
	outputs   []flatzinc.Output
	ranked    []reading // the lowest first
	evidence  *tune.Evidence
	judgement view.Judgement
}

// reading is a distinct state. It keeps no values, since thousands may be at hand and a dozen shown.
type reading struct {
	state     qubo.State
	count     int
	energy    int64
	objective int64
	broken    int
	// looks is the same for states that agree in their outputs and in what they break.
	looks uint64
}

// reviewing ranks and judges a hand, and shows the review, within the workspace's bounds on work.
func (s *Service) reviewing(ctx context.Context, h hand, show func(*review) error) error {
	q, err := s.workspace.QUBO(ctx, h.Input)
	if err != nil {
		return err
	}
	if err := s.checkCounts(q, h.Samples); err != nil {
		return err
	}
	evidence, investigated := s.workspace.KnownEvidence(h.Input)
	return s.workspace.Work(ctx, q.Conversion, func(ctx context.Context) error {
		r := &review{QUBO: q, outputs: runs.Outputs(q.Conversion)}
		if err := cmp.Or(r.rank(ctx, h.Samples), r.learn(evidence, h.Known)); err != nil {
			return err
		}
		r.judgement = view.Judgement{
			Pending: h.Investigating && !investigated && len(h.Samples) > 0, Stopped: h.Stopped, Imported: h.Imported,
			Stale: h.Weights != "" && h.Weights != weightsText(q),
		}
		r.judge()
		return show(r)
	})
}

// weightsText is the same for any two QUBOs of a conversion whose weights are, however the options spell them.
func weightsText(q *pipeline.QUBO) string {
	apart := maps.Clone(q.Weights.Own)
	maps.DeleteFunc(apart, func(position int, own penalty.Weight) bool {
		return own == q.Weights.Groups[q.Penalties[position].Group]
	})
	return fmt.Sprint(q.Weights.Groups, apart)
}

func (s *Service) checkCounts(q *pipeline.QUBO, samples []runs.Sample) error {
	if !s.holds(q, len(samples)) {
		return fault.New(fault.TooLarge, "there are %d distinct samples of %d bits, more than a page can hold; "+
			"keep the lowest, or use `fzn-qubo diagnose`", len(samples), q.Matrix.Bits)
	}
	for _, sample := range samples {
		if sample.Count < 1 || sample.Count > mostCount {
			return fault.New(fault.Malformed, "a sample is counted %d times; give a count from 1 to %d", sample.Count, mostCount)
		}
	}
	return nil
}

var looksSeed = maphash.MakeSeed()

func (r *review) rank(ctx context.Context, samples []runs.Sample) error {
	for _, sample := range samples {
		x, err := sample.Bits.Unpack(r.Matrix.Bits)
		if err = cmp.Or(err, ctx.Err()); err != nil {
			return err
		}
		decoded := r.Decode(x)
		r.ranked = append(r.ranked, reading{x, sample.Count, r.Matrix.Energy(x), decoded.Objective.Int, len(decoded.Broken), r.looksOf(x, decoded)})
	}
	slices.SortStableFunc(r.ranked, func(a, b reading) int { return cmp.Or(cmp.Compare(a.energy, b.energy), a.broken-b.broken) })
	return nil
}

func (r *review) looksOf(x qubo.State, decoded pipeline.Decoded) uint64 {
	if len(r.outputs) == 0 {
		return maphash.Bytes(looksSeed, x)
	}
	var hash maphash.Hash
	hash.SetSeed(looksSeed)
	add := func(value flatzinc.Value) {
		maphash.WriteComparable(&hash, [3]int64{value.Int, int64(len(value.Set)), btoi(value.Known)})
		for _, members := range value.Set {
			maphash.WriteComparable(&hash, members)
		}
	}
	add(decoded.Objective)
	for _, output := range r.outputs {
		for _, item := range output.Items {
			add(decoded.Values.Of(item))
		}
	}
	for _, origin := range decoded.Broken {
		maphash.WriteComparable(&hash, origin)
	}
	return hash.Sum64()
}

func btoi(b bool) int64 {
	if b {
		return 1
	}
	return 0
}

// learn adds to the evidence the solutions at hand and those of earlier runs. Each is checked again.
func (r *review) learn(evidence *tune.Evidence, known []runs.Packed) error {
	const mostKnown = 16
	var states []qubo.State
	for _, bits := range known[:min(len(known), mostKnown)] {
		x, err := bits.Unpack(r.Matrix.Bits)
		if err != nil {
			return err
		}
		states = append(states, x)
	}
	if best := r.bestSolution(); best != nil {
		states = append(states, best)
	}
	r.evidence = evidence.With(r.Conversion, states...)
	return nil
}

// bestSolution returns the feasible state of the lowest energy, or nil.
func (r *review) bestSolution() qubo.State {
	if at := slices.IndexFunc(r.ranked, func(one reading) bool { return one.broken == 0 }); at >= 0 {
		return r.ranked[at].state
	}
	return nil
}

func (r *review) judge() {
	samples := make([]format.Sample, len(r.ranked))
	for i, one := range r.ranked {
		samples[i] = format.Sample{State: one.state, Count: one.count}
	}
	r.judgement.Verdict = tune.DiagnoseCounted(r.QUBO, samples, r.evidence)
	if witness := r.judgement.Witness; witness != nil {
		x := make(qubo.State, len(witness.Bits))
		for i := range x {
			x[i] = witness.Bits[i] - '0'
		}
		r.judgement.WitnessSample = new(r.sampleOf(reading{state: x, energy: witness.Energy}))
	}
}

// energyText writes an energy as the verdict does, in the objective's units, with its thousands apart.
func energyText(q *pipeline.QUBO, energy int64) string {
	whole := ui.Number(energy / q.Scale)
	if -q.Scale < energy && energy < 0 {
		whole = "−0"
	}
	if _, decimals, found := strings.Cut(tune.EnergyText(q, energy), "."); found {
		return whole + "." + decimals
	}
	return whole
}
