package lanes

import (
	"math/bits"

	"quboscope/internal/fault"
	"quboscope/internal/qubo"
)

const (
	// unroll is how many links a kernel follows at a time. Each bit's links are padded to a multiple of it.
	unroll = 4
	// spareRows take the padding's writes, in turn so that none waits for another.
	spareRows = 16
	// maxBits keeps a link's target within 32 bits.
	maxBits = 1 << 28
)

// row is what a kernel needs to know of one bit.
type row struct {
	// bias is added to the bit's field to keep it from going below zero.
	bias uint64
	// start and end bound its links.
	start, end int
}

// Problem is a matrix laid out for a kernel. Any number of blocks can share it, on any threads.
type Problem struct {
	matrix *qubo.Matrix
	sweep  func(*sweepArgs)
	// words is the size of a vector in uint64s, and width that of a lane in bits.
	words, width int
	linear       []int64
	rows         []row
	// A link leads to a neighbour: its target is where that bit's vector starts, and its coupling takes one lane's width.
	targets   []uint32
	couplings []byte
	// huge says that twice an energy may pass 64 bits.
	huge bool
}

// Prepare lays out a matrix for sweeps at a β of hottest or more.
// Where a thread has at most half of [Most] replicas to do, a block holds no more than that half.
func Prepare(m *qubo.Matrix, hottest float64, replicas int) (*Problem, error) {
	if m.Bits > maxBits {
		return nil, fault.New(fault.TooLarge, "cannot anneal %d bits; the most is %d", m.Bits, maxBits)
	}
	p := &Problem{matrix: m, linear: make([]int64, m.Bits), rows: make([]row, m.Bits)}
	p.width = p.measure()
	if NewHeat(hottest).coarse > 0 {
		p.width = max(p.width, 16) // bytes cannot be shifted
	}
	k, err := chooseKernel(replicas * p.width)
	if err != nil {
		return nil, err
	}
	if replicas <= Most/2 {
		p.width = max(p.width, k.words*64/(Most/2))
	}
	p.words, p.sweep = k.words, k.sweeps[bits.Len(uint(p.width/16))]
	p.link()
	return p, nil
}

// Lanes returns the number of replicas in a block, a power of two.
func (p *Problem) Lanes() int { return p.words * 64 / p.width }

// measure finds each bit's bias, counts its links into row.end, and returns the narrowest lane that holds every field.
func (p *Problem) measure() (width int) {
	above := make([]uint64, len(p.rows))
	var magnitude, need uint64
	for _, t := range p.matrix.Terms {
		up, down := uint64(max(t.Q, 0)), uint64(max(-t.Q, 0))
		magnitude += up + down
		if t.I == t.J {
			p.linear[t.I] = t.Q
			continue
		}
		need |= (up + down) << 1 // a coupling keeps its sign
		above[t.I] += up
		above[t.J] += up
		p.rows[t.I].bias += down
		p.rows[t.J].bias += down
		p.rows[t.I].end++
		p.rows[t.J].end++
	}
	for i, linear := range p.linear {
		r := &p.rows[i]
		r.bias = uint64(max(int64(r.bias)-linear, 0))
		need |= r.bias + uint64(max(int64(above[i])+linear, 0))
	}
	p.huge = magnitude >= 1<<62
	width = 8
	for width < bits.Len64(need) {
		width *= 2
	}
	return width
}

// link lists each bit's links, whose counts measure has left in row.end.
func (p *Problem) link() {
	total := 0
	for i := range p.rows {
		r := &p.rows[i]
		r.start, r.end, total = total, total, total+(r.end+unroll-1)/unroll*unroll
	}
	p.targets, p.couplings = make([]uint32, total), make([]byte, total*p.width/8)
	for _, t := range p.matrix.Terms {
		if t.I != t.J {
			p.addLink(&p.rows[t.I], int(t.J), t.Q)
			p.addLink(&p.rows[t.J], int(t.I), t.Q)
		}
	}
	spare := 0
	for i := range p.rows {
		for r := &p.rows[i]; r.end%unroll != 0; spare++ {
			p.addLink(r, len(p.rows)+spare%spareRows, 0)
		}
	}
}

func (p *Problem) addLink(from *row, to int, q int64) {
	p.targets[from.end] = uint32(to * p.words)
	size := p.width / 8
	for k := range size {
		p.couplings[from.end*size+k] = byte(q >> (8 * k & 63))
	}
	from.end++
}

// Estimate returns the work of one sweep of some replicas, in about nanoseconds, and the memory with some of them at once.
// It assumes the widest vectors on every machine.
func Estimate(m *qubo.Matrix, replicas, atOnce int) (work, bytes float64) {
	p := &Problem{matrix: m, linear: make([]int64, m.Bits), rows: make([]row, m.Bits), words: 8}
	p.width = max(p.measure(), 16)
	blocks := func(count int) float64 { return float64((count + p.Lanes() - 1) / p.Lanes()) }
	links, vectors := float64(2*len(m.Terms)+unroll*m.Bits), float64(m.Bits+spareRows)
	return blocks(replicas) * (50 + 5*float64(m.Bits) + links/5), links*float64(4+p.width/8) + vectors*(40+80*blocks(atOnce))
}
