package sampler

import (
	"cmp"

	"quboscope/internal/qubo"
	"quboscope/internal/sampler/exact"
)

var exactSampler = Sampler{
	Name:    Exact,
	Title:   "Exact",
	Summary: "Lists the lowest states with proof, one a read. It reaches about 30 bits, and more where couplers are few.",
	Search:  solveExactly,
	Cost: func(m *qubo.Matrix, c Config) (Cost, error) {
		plan, err := exact.NewPlan(m, nil)
		if err != nil {
			return Cost{}, err
		}
		reads, bits := float64(c.Reads), float64(m.Bits)
		return Cost{Work: plan.Work + reads*(500+20*bits), Bytes: plan.Bytes + reads*(bits+200)}, nil
	},
}

func solveExactly(job *Job) error {
	plan, err := exact.NewPlan(job.Matrix, job.stop)
	if plan == nil {
		return err
	}
	host := &exactHost{job: job}
	host.show(0)
	spectrum := plan.Solve(host, job.Reads)
	for _, level := range spectrum.Levels {
		job.result.Samples = append(job.result.Samples, Sample(level))
	}
	if !job.stopped.Load() {
		job.result.Ground = spectrum.Ground
		host.show(1)
	}
	return nil
}

// exactHost lends a job's threads to an exact search, and turns its progress into frames.
type exactHost struct {
	job         *Job
	done, shown float64
}

func (h *exactHost) Parallel(count int, task func(int)) { h.job.parallel(count, task) }

func (h *exactHost) MustStop() bool { return h.job.mustStop() }

func (h *exactHost) Advance(share float64) {
	h.done += share
	if h.job.watch == nil || h.job.stopped.Load() {
		return
	}
	if step := 1 / float64(cmp.Or(h.job.watch.Frames, DefaultFrames)); h.done >= h.shown+step && h.done < 1-step/2 {
		h.show(h.done)
	}
}

func (h *exactHost) show(progress float64) {
	if h.shown = progress; h.job.watch != nil {
		h.job.emit(&Frame{Progress: progress})
	}
}
