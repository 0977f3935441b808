package runs

import (
	"slices"
	"time"

	"quboscope/internal/pipeline"
	"quboscope/internal/pipeline/flatzinc"
	"quboscope/internal/qubo"
	"quboscope/internal/sampler"
)

// What one frame holds at most, which keeps it to a few kilobytes whatever the model.
const (
	FrameTraces = 8
	FrameBits   = 1024
	FrameValues = 400
)

// Frame is a run at one point of its schedule. Energies and temperatures are in the objective's units.
type Frame struct {
	Sweep    int     `json:"sweep"`
	Progress float64 `json:"progress"`
	// Replicas is nil for the exact sampler.
	*Replicas
	Temperature float64 `json:"temperature,omitempty"`
	// Field is the transverse field of quantum annealing.
	Field float64 `json:"field,omitempty"`
	// Ladder holds tempering's temperatures, hottest first, and SwapRates the share of accepted swaps between each two.
	Ladder    []float64 `json:"ladder,omitempty"`
	SwapRates []float64 `json:"swapRates,omitempty"`
}

// Replicas is what a frame tells of the watched replicas.
type Replicas struct {
	Energies []float64 `json:"energies"` // of the first few
	Mean     float64   `json:"mean"`     // of them all
	Best     float64   `json:"best"`     // the lowest energy in any frame so far
	Feasible float64   `json:"feasible"` // the share that the checker passes
	Leader   Leader    `json:"leader"`
}

// Leader is the watched replica whose energy is the lowest just now.
type Leader struct {
	// Objective and Penalty add up to its energy: the objective's layer, and the weighted penalties.
	Objective float64  `json:"objective"`
	Penalty   float64  `json:"penalty"`
	Broken    int      `json:"broken"`
	Bits      Packed   `json:"bits"`
	Values    []string `json:"values,omitempty"`
}

// watching chooses how many frames and replicas a run shows. Each replica of each frame is decoded and checked,
// so a large model gets fewer, and a long run more frames, since a pause waits for the next one.
func watching(q *pipeline.QUBO, length time.Duration) (frames, replicas int) {
	const (
		usualFrames, fewestFrames, mostFrames = 100, 20, 600
		frameTime                             = 100 * time.Millisecond
		mostReplicas                          = 32
		// looking is the number of arguments and bits that all the frames of a short run may look at.
		looking = 4_000_000
	)
	size := 1 + q.Matrix.Bits + len(q.Objective.Terms)
	for i := range q.Model.Constraints {
		for _, arg := range q.Model.Constraints[i].Args {
			size += max(len(arg.Items), 1)
		}
	}
	looks := looking / size
	replicas = min(max(looks/usualFrames, FrameTraces), mostReplicas)
	frames = min(max(looks/replicas, fewestFrames), usualFrames)
	return max(frames, min(int(length/frameTime), mostFrames)), replicas
}

// watcher turns a sampler's frames into ours.
type watcher struct {
	q       *pipeline.QUBO
	outputs []flatzinc.Output
	// seen holds each replica as it was last checked. Most stand still once the run is cold.
	seen []checkedState
}

type checkedState struct {
	state    qubo.State
	feasible bool
}

func newWatcher(q *pipeline.QUBO) *watcher { return &watcher{q: q, outputs: Outputs(q.Conversion)} }

func (w *watcher) frameOf(from *sampler.Frame) Frame {
	frame := Frame{
		Sweep: from.Sweep, Progress: from.Progress, Temperature: w.unscaled(from.Temperature), Field: w.unscaled(from.Field),
		SwapRates: from.SwapRates,
	}
	for _, temperature := range from.Ladder {
		frame.Ladder = append(frame.Ladder, w.unscaled(temperature))
	}
	if len(from.States) == 0 {
		return frame
	}
	lowest := slices.Index(from.Energies, slices.Min(from.Energies))
	frame.Replicas = &Replicas{
		Best: w.unscaled(float64(from.Best.Energy)), Feasible: w.feasibleShare(from.States),
		Leader: w.leader(from.States[lowest], from.Energies[lowest]),
	}
	for k, energy := range from.Energies {
		frame.Mean += w.unscaled(float64(energy)) / float64(len(from.Energies))
		if k < FrameTraces {
			frame.Energies = append(frame.Energies, w.unscaled(float64(energy)))
		}
	}
	return frame
}

func (w *watcher) leader(x qubo.State, energy int64) Leader {
	decoded := w.q.Decode(x)
	leader := Leader{
		Objective: w.unscaled(float64(energy)), Broken: len(decoded.Broken),
		Bits: Pack(x[:min(len(x), FrameBits)]), Values: Values(w.outputs, decoded.Values, FrameValues),
	}
	if len(w.q.Penalties) > 0 {
		objective := w.q.Objective.Energy(x)
		leader.Objective, leader.Penalty = float64(objective), w.unscaled(float64(energy-objective*w.q.Scale))
	}
	return leader
}

func (w *watcher) feasibleShare(states []qubo.State) float64 {
	if w.seen == nil {
		w.seen = make([]checkedState, len(states))
	}
	feasible := 0
	for k, x := range states {
		seen := &w.seen[k]
		if seen.state == nil || !slices.Equal(seen.state, x) {
			*seen = checkedState{append(seen.state[:0], x...), w.q.Decode(x).Feasible()}
		}
		if seen.feasible {
			feasible++
		}
	}
	return float64(feasible) / float64(len(states))
}

func (w *watcher) unscaled(value float64) float64 { return value / float64(w.q.Scale) }
