package exact

import (
	"cmp"
	"math"
	"math/bits"
	"slices"
	"sync"

	"quboscope/internal/qubo"
)

// MaxEnumerated is the most bits in a component that is enumerated.
const MaxEnumerated = 34

const (
	// The lowest bits are not walked but looked up, as a row and a column of a table.
	sideBits = 5
	// A task fixes all but this many bits, and takes a millisecond or so.
	taskBits      = 21
	tasksPerRound = 64
)

// enumeration visits every state. The upper bits are walked in Gray code, so that each step is one flip.
type enumeration struct{ matrix *qubo.Matrix }

func (e enumeration) cost() (work, bytes float64) {
	return 1000 + math.Ldexp(0.5, e.matrix.Bits), 8 << (2 * sideBits)
}

func (e enumeration) solve(host Host, count int) Spectrum {
	table, tasks := newLowTable(e.matrix), 1<<max(e.matrix.Bits-taskBits, 0)
	all := newShortlist(count, math.MaxInt64)
	var lock sync.Mutex
	for first := 0; first < tasks && !host.MustStop(); first += tasksPerRound {
		round := min(tasksPerRound, tasks)
		host.Parallel(round, func(k int) {
			if host.MustStop() {
				return
			}
			lock.Lock()
			own := newShortlist(count, all.cutoff)
			lock.Unlock()
			table.walk(uint64(first+k)<<taskBits, own)
			lock.Lock()
			defer lock.Unlock()
			all.merge(own)
		})
		host.Advance(float64(round) / float64(tasks))
	}
	all.trim()
	spectrum := Spectrum{Ground: all.ground}
	for _, c := range all.kept {
		spectrum.Levels = append(spectrum.Levels, Level{stateOf(c.code, e.matrix.Bits), c.energy})
	}
	return spectrum
}

func stateOf(code uint64, length int) qubo.State {
	state := make(qubo.State, length)
	for i := range state {
		state[i] = uint8(code >> i & 1)
	}
	return state
}

// lowTable holds what the couplers among the lowest bits add to the energy, for each value of those bits.
type lowTable struct {
	matrix              *qubo.Matrix
	graph               *qubo.Graph
	columnBits, rowBits int
	coupled             []int64
	// rowLeast is the least entry of each row.
	rowLeast []int64
}

func newLowTable(m *qubo.Matrix) *lowTable {
	low := min(m.Bits, 2*sideBits)
	t := &lowTable{matrix: m, graph: qubo.NewGraph(m), columnBits: low / 2, rowBits: low - low/2, coupled: make([]int64, 1<<low)}
	for code := 1; code < len(t.coupled); code++ {
		rest := code & (code - 1)
		t.coupled[code] = t.coupled[rest]
		for _, edge := range t.graph.Neighbours(bits.TrailingZeros(uint(code))) {
			t.coupled[code] += edge.Q & -int64(rest>>edge.To&1)
		}
	}
	for row := range slices.Chunk(t.coupled, 1<<t.columnBits) {
		t.rowLeast = append(t.rowLeast, slices.Min(row))
	}
	return t
}

// walk offers each state of one task.
func (t *lowTable) walk(code uint64, list *shortlist) {
	low := t.columnBits + t.rowBits
	walker := qubo.NewWalker(t.matrix, t.graph, stateOf(code, t.matrix.Bits))
	t.scan(walker, code, list)
	for step := uint(1); step < 1<<(min(t.matrix.Bits, taskBits)-low); step++ {
		bit := low + bits.TrailingZeros(step)
		walker.Flip(bit)
		code ^= 1 << bit
		t.scan(walker, code, list)
	}
}

// scan offers each value of the lowest bits, which are clear in the walker, skipping the rows that cannot reach the list.
func (t *lowTable) scan(walker *qubo.Walker, code uint64, list *shortlist) {
	var columns, rows [1 << sideBits]int64
	columnLeast := subsetSums(walker.Fields[:t.columnBits], &columns)
	subsetSums(walker.Fields[t.columnBits:][:t.rowBits], &rows)
	for row, least := range t.rowLeast {
		base := walker.Energy + rows[row]
		if base+least+columnLeast > list.cutoff {
			continue
		}
		for column, coupled := range t.coupled[row<<t.columnBits:][:1<<t.columnBits] {
			if energy := base + coupled + columns[column%len(columns)]; energy <= list.cutoff {
				list.offer(candidate{energy, code | uint64(row<<t.columnBits|column)})
			}
		}
	}
}

func subsetSums(values []int64, sums *[1 << sideBits]int64) (least int64) {
	for k, value := range values {
		least += min(value, 0)
		for subset := range 1 << k {
			sums[1<<k|subset] = sums[subset] + value
		}
	}
	return least
}

type candidate struct {
	energy int64
	code   uint64
}

// compare breaks ties by the state, so that the list does not depend on the order of the tasks.
func (a candidate) compare(b candidate) int {
	return cmp.Or(cmp.Compare(a.energy, b.energy), cmp.Compare(a.code, b.code))
}

// shortlist keeps the lowest candidates and counts those of the lowest energy.
type shortlist struct {
	count int
	kept  []candidate
	// No candidate after the one of energy cutoff and code lastCode can be among the lowest.
	cutoff         int64
	lastCode       uint64
	lowest, ground int64
}

func newShortlist(count int, cutoff int64) *shortlist {
	return &shortlist{count: count, cutoff: cutoff, lastCode: math.MaxUint64, lowest: math.MaxInt64}
}

func (s *shortlist) offer(c candidate) {
	s.tally(c.energy, 1)
	s.keep(c)
}

func (s *shortlist) merge(other *shortlist) {
	s.tally(other.lowest, other.ground)
	for _, c := range other.kept {
		s.keep(c)
	}
}

func (s *shortlist) tally(energy, states int64) {
	if energy < s.lowest {
		s.lowest, s.ground = energy, 0
	}
	if energy == s.lowest {
		s.ground += states
	}
}

func (s *shortlist) keep(c candidate) {
	if c.compare(candidate{s.cutoff, s.lastCode}) > 0 {
		return
	}
	if s.kept = append(s.kept, c); len(s.kept) >= 2*s.count {
		s.trim()
	}
}

func (s *shortlist) trim() {
	slices.SortFunc(s.kept, candidate.compare)
	if len(s.kept) >= s.count {
		s.kept = s.kept[:s.count]
		s.cutoff, s.lastCode = s.kept[s.count-1].energy, s.kept[s.count-1].code
	}
}
