package sampler

import (
	"cmp"
	"slices"

	"quboscope/internal/qubo"
)

// Batch is one read, or several that advance together. What it does must depend on the seed and the reads' numbers alone.
type Batch interface {
	// Sweep does one sweep of each read. Sweeps come in order, from 0.
	Sweep(sweep int)
	// Samples writes the present sample of its first len(into) reads, whose states are allocated already.
	Samples(into []Sample)
	// Describe adds the temperature, and whatever else the sampler has to show, to a frame.
	Describe(frame *Frame)
}

// Drive does all the reads of a job, in batches of a size, and sees to threads, frames, stopping and the result.
// It calls start, from any thread, for the batch of count reads from first on.
// Start may return nil once the job has had to stop.
func (j *Job) Drive(size int, start func(first, count int) Batch) {
	d := &driver{Job: j, batchSize: size, start: start, samples: make([]Sample, j.Reads)}
	if j.watch == nil {
		d.runWhole(0, d.batches())
	} else {
		d.runWatched()
	}
	j.result.Samples = slices.DeleteFunc(d.samples, func(s Sample) bool { return s.State == nil })
}

type driver struct {
	*Job
	batchSize int
	start     func(first, count int) Batch
	samples   []Sample
}

func (d *driver) batches() int { return ceilDiv(d.Reads, d.batchSize) }

func (d *driver) count(batch int) int { return min(d.batchSize, d.Reads-batch*d.batchSize) }

func (d *driver) begin(batch int) Batch { return d.start(batch*d.batchSize, d.count(batch)) }

// advance does the sweeps in a range, unless the job must stop.
func (d *driver) advance(b Batch, from, to int) {
	stride := ceilDiv(workBetweenLooks, d.size())
	for ; from < to && !d.mustStop(); from += stride {
		for sweep := from; sweep < min(from+stride, to); sweep++ {
			b.Sweep(sweep)
		}
	}
}

func (d *driver) collect(batch int, b Batch) {
	into := d.samples[batch*d.batchSize:][:d.count(batch)]
	allocateStates(into, d.Matrix.Bits)
	b.Samples(into)
}

// runWhole takes each batch in a range from its start to its samples. The first always begins.
func (d *driver) runWhole(from, to int) {
	d.parallel(to-from, func(k int) {
		if batch := from + k; batch == 0 || !d.mustStop() {
			if b := d.begin(batch); b != nil {
				d.advance(b, 0, d.Sweeps)
				d.collect(batch, b)
			}
		}
	})
}

// runWatched takes the first batches from frame to frame, and runs the others whole in between,
// so that the frames span the run however many reads it has.
func (d *driver) runWatched() {
	frames := min(max(cmp.Or(d.watch.Frames, DefaultFrames), 1), d.Sweeps)
	view := newView(d.Job)
	live := make([]Batch, min(ceilDiv(ceilDiv(len(view.shown), d.batchSize), d.Threads)*d.Threads, d.batches()))
	d.parallel(len(live), func(k int) { live[k] = d.begin(k) })
	if slices.Contains(live, nil) {
		return
	}
	d.emit(view.frame(live, d.batchSize, 0))

	rounds := ceilDiv(d.batches()-len(live), d.Threads)
	begun, done := len(live), 0
	for frame := 1; frame <= frames; frame++ {
		sweep := frame * d.Sweeps / frames
		d.parallel(len(live), func(k int) { d.advance(live[k], done, sweep) })
		due := min(len(live)+frame*rounds/frames*d.Threads, d.batches())
		d.runWhole(begun, due)
		if d.stopped.Load() {
			break
		}
		begun, done = due, sweep
		d.emit(view.frame(live, d.batchSize, sweep))
	}
	d.parallel(len(live), func(k int) { d.collect(k, live[k]) })
}

// view makes the frames of a job in memory that it reuses.
type view struct {
	job      *Job
	shown    []Sample
	energies []int64
	states   []qubo.State
	best     Sample
}

func newView(j *Job) *view {
	replicas := min(max(cmp.Or(j.watch.Replicas, DefaultReplicas), 1), j.Reads)
	v := &view{job: j, shown: make([]Sample, replicas), energies: make([]int64, replicas)}
	allocateStates(v.shown, j.Matrix.Bits)
	if j.watch.States {
		for _, s := range v.shown {
			v.states = append(v.states, s.State)
		}
	}
	return v
}

func (v *view) frame(live []Batch, size, sweep int) *Frame {
	for first := 0; first < len(v.shown); first += size {
		live[first/size].Samples(v.shown[first:min(first+size, len(v.shown))])
	}
	for k, s := range v.shown {
		v.energies[k] = s.Energy
	}
	if lowest := slices.MinFunc(v.shown, byEnergy); sweep == 0 || lowest.Energy < v.best.Energy {
		v.best.set(lowest.State, lowest.Energy)
	}
	frame := &Frame{
		Sweep: sweep, Sweeps: v.job.Sweeps, Progress: float64(sweep) / float64(v.job.Sweeps),
		Energies: v.energies, States: v.states, Best: &v.best,
	}
	live[0].Describe(frame)
	return frame
}

func allocateStates(samples []Sample, bits int) {
	all := make(qubo.State, len(samples)*bits)
	for k := range samples {
		samples[k].State = all[k*bits : (k+1)*bits : (k+1)*bits]
	}
}

func ceilDiv(a, b int) int { return (a + b - 1) / b }
