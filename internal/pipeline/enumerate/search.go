package enumerate

import (
	"slices"

	"quboscope/internal/checked"
	"quboscope/internal/pipeline/penalty"
	"quboscope/internal/qubo"
)

// search is exact branch and bound over bit strings, for a sum of layers.
type search struct {
	x        qubo.State
	touching [][]*summand // by bit
	total    int64        // of the summands' bounds
	// twin[b] says that bits b and b+1 can be swapped without effect, so that 01 need not be tried beside 10.
	twin   []bool
	fields []int64

	// stop is asked at every node. Once it has said yes, the search unwinds.
	stop    func() bool
	stopped bool
}

func newSearch(layout *penalty.Layout, summands []*summand, stop func() bool) *search {
	n := len(layout.Bits)
	s := &search{
		x: slices.Repeat(qubo.State{Open}, n), stop: stop,
		touching: make([][]*summand, n), twin: make([]bool, n), fields: make([]int64, n),
	}
	for _, part := range summands {
		part.update(s.x, s.fields)
		s.total = checked.Add(s.total, part.bound)
		for _, bit := range part.bits {
			s.touching[bit] = append(s.touching[bit], part)
		}
	}
	for i := range layout.Registers {
		s.findTwins(&layout.Registers[i])
	}
	return s
}

func (s *search) findTwins(register *penalty.Register) {
	for k := 1; k < register.Count && !register.Kind.Lists(); k++ {
		a, b := register.Value.Terms[k-1], register.Value.Terms[k]
		s.twin[a.Bit] = a.Coef == b.Coef && !slices.ContainsFunc(slices.Concat(s.touching[a.Bit], s.touching[b.Bit]),
			func(part *summand) bool { return !part.treatsAlike(a.Bit, b.Bit) })
	}
}

func (s *search) set(bit qubo.Bit, value uint8) {
	s.x[bit] = value
	for _, part := range s.touching[bit] {
		s.total -= part.bound
		part.update(s.x, s.fields)
		s.total = checked.Add(s.total, part.bound)
	}
}

// branch calls a function for each value of an open bit that leaves the total within a limit, which it may lower.
func (s *search) branch(bit qubo.Bit, limit *int64, descend func()) {
	for value := range uint8(2) {
		if value == 0 && s.twin[bit] && s.x[bit+1] == 1 || value == 1 && bit > 0 && s.twin[bit-1] && s.x[bit-1] == 0 {
			continue
		}
		s.stopped = s.stopped || s.stop()
		if s.set(bit, value); s.total <= *limit && !s.stopped {
			descend()
		}
	}
	s.set(bit, Open)
}

// each visits, for every setting of the first bits that has a completion of total 0, one such completion.
func (s *search) each(first, rest []qubo.Bit, visit func(qubo.State)) {
	if len(first) > 0 {
		s.branch(first[0], new(int64), func() { s.each(first[1:], rest, visit) })
	} else if x, _ := s.least(rest, 0); x != nil {
		visit(x)
	}
}

// least returns the setting of some open bits with the lowest total, or nil if that is above a limit.
// No summand may link those bits to other open ones.
func (s *search) least(bits []qubo.Bit, limit int64) (best qubo.State, total int64) {
	if s.total > limit {
		return nil, 0
	}
	best, total = slices.Clone(s.x), s.total
	for _, component := range s.components(bits) {
		// What earlier components add to the bound is not there for this one to spend.
		spent := total - s.total
		x, alone := s.leastLinked(component, limit-spent)
		if x == nil {
			return nil, 0
		}
		for _, bit := range component {
			best[bit] = x[bit]
		}
		total = alone + spent
	}
	return best, total
}

func (s *search) leastLinked(bits []qubo.Bit, limit int64) (best qubo.State, total int64) {
	floor := s.total
	s.branch(s.mostConstrained(bits), &limit, func() {
		if limit < floor {
			return
		}
		if x, found := s.least(bits, limit); x != nil {
			best, total, limit = x, found, found-1
		}
	})
	return best, total
}

// mostConstrained returns the weightiest open bit of the summand that has the fewest.
func (s *search) mostConstrained(bits []qubo.Bit) qubo.Bit {
	var tightest *summand
	for _, bit := range bits {
		for _, part := range s.touching[bit] {
			if tightest == nil || part.open < tightest.open {
				tightest = part
			}
		}
	}
	if tightest == nil {
		return bits[0]
	}
	return tightest.bits[slices.IndexFunc(tightest.bits, func(bit qubo.Bit) bool { return s.x[bit] == Open })]
}

// components splits those of some bits that are open into sets that share no summand, the smallest first.
func (s *search) components(bits []qubo.Bit) [][]qubo.Bit {
	var components [][]qubo.Bit
	placed := make([]bool, len(s.x))
	queue := make([]qubo.Bit, 0, len(bits))
	place := func(bit qubo.Bit) {
		if s.x[bit] == Open && !placed[bit] {
			placed[bit], queue = true, append(queue, bit)
		}
	}
	for _, seed := range bits {
		place(seed)
		for next := 0; next < len(queue); next++ { //nolint:intrange // the queue grows
			for _, part := range s.touching[queue[next]] {
				for _, bit := range part.bits {
					place(bit)
				}
			}
		}
		if len(queue) > 0 {
			components, queue = append(components, queue), queue[len(queue):]
		}
	}
	slices.SortStableFunc(components, func(a, b []qubo.Bit) int { return len(a) - len(b) })
	return components
}
