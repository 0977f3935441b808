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
	Mean    float64 `json:"mean"`
	Penalty float64 `json:"penalty"`
	Best    float64 `json:"best"` // the lowest energy in any frame so far
	// Feasible is the share that the checker passes. A larger model has it only in every few frames, and in the last.
	Feasible *float64 `json:"feasible,omitempty"`
	Leader   Leader   `json:"leader"`
}

// Leader is the watched replica whose energy is the lowest just now.
type Leader struct {
	Broken int      `json:"broken"`
	Bits   Packed   `json:"bits"`
	Values []string `json:"values,omitempty"`
}

// watch says how closely a run is followed.
type watch struct {
	frames, replicas int
	// checkEvery is how many frames go to one whose replicas are all decoded and checked, which costs more than annealing them.
	checkEvery int
}

// watchFor gives a large model fewer frames and replicas, and a long run more frames, since a pause waits for the next one.
func watchFor(q *pipeline.QUBO, length time.Duration) watch {
	const (
		usualFrames, fewestFrames, mostFrames = 100, 20, 3000
		frameTime                             = 100 * time.Millisecond
		mostReplicas, rarestCheck             = 32, 8
		// The arguments and bits that a short run's frames may show, and those that they may check.
		showing, checking = 4_000_000, 250_000
	)
	size := 1 + q.Matrix.Bits + len(q.Objective.Terms)
	for i := range q.Model.Constraints {
		for _, arg := range q.Model.Constraints[i].Args {
			size += max(len(arg.Items), 1)
		}
	}
	replicas := min(max(showing/size/usualFrames, FrameTraces), mostReplicas)
	frames := min(max(showing/size/replicas, fewestFrames), usualFrames)
	return watch{
		frames: max(frames, min(int(length/frameTime), mostFrames)), replicas: replicas,
		checkEvery: min(1+frames*replicas*size/checking, rarestCheck, frames/10),
	}
}

// watcher turns a sampler's frames into ours.
type watcher struct {
	q                *pipeline.QUBO
	outputs          []flatzinc.Output
	checkEvery, sent int
	// checked holds each replica as it was last checked. Most stand still once the run is cold.
	checked []checkedState
}

type checkedState struct {
	state    qubo.State
	feasible bool
}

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
	lowest, count := slices.Index(from.Energies, slices.Min(from.Energies)), float64(len(from.States))
	r := &Replicas{Best: w.unscaled(float64(from.Best.Energy)), Leader: w.leader(from.States[lowest])}
	for k, x := range from.States {
		energy := w.unscaled(float64(from.Energies[k]))
		r.Mean, r.Penalty = r.Mean+energy, r.Penalty+w.penalty(x, from.Energies[k])
		if k < FrameTraces {
			r.Energies = append(r.Energies, energy)
		}
	}
	r.Mean, r.Penalty = r.Mean/count, r.Penalty/count
	if w.sent%w.checkEvery == 0 || from.Sweep == from.Sweeps {
		r.Feasible = new(float64(w.countFeasible(from.States)) / count)
	}
	w.sent++
	return r
}

func (w *watcher) countFeasible(states []qubo.State) (feasible int) {
	if w.checked == nil {
		w.checked = make([]checkedState, len(states))
	}
	for k, x := range states {
		last := &w.checked[k]
		if last.state == nil || !slices.Equal(last.state, x) {
			*last = checkedState{append(last.state[:0], x...), w.q.Decode(x).Feasible()}
		}
		if last.feasible {
			feasible++
		}
	}
	return feasible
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
