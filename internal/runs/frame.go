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
	// Mean is the mean energy of them all, and Penalty the part of it that the weighted penalties make up.
	Mean     float64 `json:"mean"`
	Penalty  float64 `json:"penalty"`
	Best     float64 `json:"best"`     // the lowest energy in any frame so far
	Feasible float64 `json:"feasible"` // the share that the checker passes
	Leader   Leader  `json:"leader"`
}

// Leader is the watched replica whose energy is the lowest just now.
type Leader struct {
	Broken int      `json:"broken"`
	Bits   Packed   `json:"bits"`
	Values []string `json:"values,omitempty"`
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
	// seen holds each replica as it was last read. Most stand still once the run is cold.
	seen []reading
}

type reading struct {
	state    qubo.State
	feasible bool
	penalty  float64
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
	if len(from.States) > 0 {
		frame.Replicas = w.replicasOf(from)
	}
	return frame
}

func (w *watcher) replicasOf(from *sampler.Frame) *Replicas {
	if w.seen == nil {
		w.seen = make([]reading, len(from.States))
	}
	lowest := slices.Index(from.Energies, slices.Min(from.Energies))
	r := &Replicas{Best: w.unscaled(float64(from.Best.Energy)), Leader: w.leader(from.States[lowest])}
	for k, x := range from.States {
		energy, seen := w.unscaled(float64(from.Energies[k])), &w.seen[k]
		if seen.state == nil || !slices.Equal(seen.state, x) {
			*seen = reading{append(seen.state[:0], x...), w.q.Decode(x).Feasible(), w.penalty(x, from.Energies[k])}
		}
		r.Mean, r.Penalty = r.Mean+energy, r.Penalty+seen.penalty
		if seen.feasible {
			r.Feasible++
		}
		if k < FrameTraces {
			r.Energies = append(r.Energies, energy)
		}
	}
	count := float64(len(from.States))
	r.Mean, r.Penalty, r.Feasible = r.Mean/count, r.Penalty/count, r.Feasible/count
	return r
}

func (w *watcher) penalty(x qubo.State, energy int64) float64 {
	// A bare QUBO has none, and its layer is scaled already.
	if len(w.q.Penalties) == 0 {
		return 0
	}
	return w.unscaled(float64(energy - w.q.Scale*w.q.Objective.Energy(x)))
}

func (w *watcher) leader(x qubo.State) Leader {
	decoded := w.q.Decode(x)
	return Leader{len(decoded.Broken), Pack(x[:min(len(x), FrameBits)]), Values(w.outputs, decoded.Values, FrameValues)}
}

func (w *watcher) unscaled(value float64) float64 { return value / float64(w.q.Scale) }
