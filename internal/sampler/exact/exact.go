// Package exact finds the lowest states of a QUBO with proof.
//
// It splits the bits into components that share no coupler, and solves each by the cheaper of two methods:
// enumeration in Gray code, or elimination of one bit after another, whose cost depends on the graph's width and not on its size.
package exact

import (
	"math"

	"quboscope/internal/checked"
	"quboscope/internal/fault"
	"quboscope/internal/qubo"
)

// Level is a state and its energy.
type Level struct {
	State  qubo.State
	Energy int64
}

// Spectrum is the low end of a matrix's energies.
type Spectrum struct {
	// Levels are distinct states in rising order of energy. No state that is left out is lower than the last.
	Levels []Level
	// Ground counts the states of the lowest energy, listed or not, up to [math.MaxInt64].
	Ground int64
}

// Host runs a search.
type Host interface {
	// Parallel does tasks 0 to count − 1, on any threads.
	Parallel(count int, task func(int))
	// MustStop may be asked on any thread.
	MustStop() bool
	// Advance is told, between calls of Parallel, of a further share of the work that is done.
	Advance(share float64)
}

// method is a way to solve one component.
type method interface {
	// cost is in about nanoseconds, and bytes.
	cost() (work, bytes float64)
	// solve returns what it has, possibly nothing, when the host must stop. Its shares of the work add up to 1.
	solve(host Host, count int) Spectrum
}

// Plan is how a matrix will be solved.
type Plan struct {
	// Work is in about nanoseconds of one core, and Bytes is the memory at the peak. Neither counts the levels.
	Work, Bytes float64

	matrix     *qubo.Matrix
	components []component
	methods    []method
}

// NewPlan chooses a method for each component, or says that the matrix is out of reach. It returns nil if it was stopped.
func NewPlan(m *qubo.Matrix, stop qubo.Stop) (*Plan, error) {
	p := &Plan{matrix: m, components: split(m, stop)}
	if stop.Now() {
		return nil, nil
	}
	for _, c := range p.components {
		chosen := cheapest(c.matrix, stop)
		if stop.Now() {
			return nil, nil
		}
		if chosen == nil {
			return nil, fault.New(fault.TooLarge,
				"%d bits are too closely coupled to be solved exactly: that reaches %d bits, or more where couplers are few; choose another sampler",
				c.matrix.Bits, MaxEnumerated)
		}
		work, bytes := chosen.cost()
		p.methods, p.Work, p.Bytes = append(p.methods, chosen), p.Work+work, max(p.Bytes, bytes)
	}
	return p, nil
}

func cheapest(m *qubo.Matrix, stop qubo.Stop) (chosen method) {
	// Below this, planning an elimination costs more than enumerating.
	const alwaysEnumerated = 14
	least := math.Inf(1)
	consider := func(candidate method) {
		if work, _ := candidate.cost(); work < least {
			chosen, least = candidate, work
		}
	}
	if m.Bits <= MaxEnumerated {
		consider(enumeration{m})
	}
	if m.Bits > alwaysEnumerated {
		for _, e := range planEliminations(m, stop) {
			consider(e)
		}
	}
	return chosen
}

// Solve returns the count lowest states, or all if there are fewer.
// If the host must stop, it returns at least one state, and nothing is proved.
func (p *Plan) Solve(host Host, count int) Spectrum {
	spectra := make([]Spectrum, len(p.methods))
	for k, m := range p.methods {
		if work, _ := m.cost(); !host.MustStop() {
			spectra[k] = m.solve(partOf{host, work / p.Work}, count)
		}
		if len(spectra[k].Levels) == 0 {
			spectra[k].Levels = []Level{{State: make(qubo.State, len(p.components[k].bits))}}
		}
	}
	return p.combine(host, spectra, count)
}

// partOf is the host of one component, which has a share of all the work.
type partOf struct {
	Host
	share float64
}

func (p partOf) Advance(share float64) { p.Host.Advance(share * p.share) }

func cappedProduct(a, b int64) int64 {
	if product, fits := checked.TryMul(a, b); fits {
		return product
	}
	return math.MaxInt64
}

func cappedSum(a, b int64) int64 { return a + min(b, math.MaxInt64-a) }
