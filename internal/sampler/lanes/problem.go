package lanes

import (
	"math/bits"

	"quboscope/internal/fault"
	"quboscope/internal/qubo"
)

const (
	// unroll is how many links a kernel follows at a time. Each bit's links are padded to a multiple of it.
	unroll = 4
	// maxPending is how many bits' flips a dense kernel gathers before it spreads them all in one pass over the fields.
	maxPending = 8
	// spareRows follow the fields. They take the padding's writes, in turn so that none waits for another, or hold the pending flips.
	spareRows = 2 * maxPending
	// maxBits keeps a link's target within 32 bits.
	maxBits = 1 << 28

	// Whole rows are quicker than lists of links from this many bits on, if one pair in denseShare is coupled.
	denseBits, denseShare = 24, 3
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
	stop   qubo.Stop
	cuts   []int
	routines
	// words is the size of a vector in uint64s, and width that of a lane in bits.
	words, width int
	linear       []int64
	rows         []row
	// A link leads to a neighbour: its target is where that bit's vector starts.
	// A dense layout has a link from each bit to each, and no targets.
	dense   bool
	targets []uint32
	// couplings has a word for each link, or two for lanes of 64 bits. Narrow lanes repeat to fill it,
	// since a processor broadcasts whole words for the price of a load.
	couplings []uint32
}

// Prepare lays out a matrix for sweeps at a β of hottest or more. It returns nil if it was stopped; sweeps heed the stop too.
// Where a thread has at most half of [Most] replicas to do, a block holds no more than that half.
func Prepare(m *qubo.Matrix, hottest float64, replicas int, stop qubo.Stop) (*Problem, error) {
	if m.Bits > maxBits {
		return nil, fault.New(fault.TooLarge, "cannot anneal %d bits; the most is %d", m.Bits, maxBits)
	}
	p := measure(m, stop)
	if p == nil {
		return nil, nil
	}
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
	p.words, p.routines = k.words, k.widths[bits.Len(uint(p.width/16))]
	p.dense = p.dense && p.flush != nil
	if !p.link() {
		return nil, nil
	}
	return p, nil
}

// Lanes returns the number of replicas in a block, a power of two.
func (p *Problem) Lanes() int { return p.words * 64 / p.width }

// measure finds each bit's bias, counts its links into row.end, and chooses the layout and the narrowest lane that holds every field.
func measure(m *qubo.Matrix, stop qubo.Stop) *Problem {
	p := &Problem{matrix: m, stop: stop, linear: make([]int64, m.Bits), rows: make([]row, m.Bits), width: 8}
	above := make([]uint64, m.Bits)
	var need uint64
	if !stop.Pass(m.Terms, func(terms []qubo.Term) {
		for _, t := range terms {
			up, down := uint64(max(t.Q, 0)), uint64(max(-t.Q, 0))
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
	}) {
		return nil
	}
	links := 0
	for i, linear := range p.linear {
		r := &p.rows[i]
		r.bias = uint64(max(int64(r.bias)-linear, 0))
		need |= r.bias + uint64(max(int64(above[i])+linear, 0))
		links += r.end
	}
	p.dense = m.Bits >= denseBits && links/m.Bits*denseShare >= m.Bits
	for p.width < bits.Len64(need) {
		p.width *= 2
	}
	return p
}

// link lists each bit's links, whose counts measure has left in row.end, and reports whether it finished.
func (p *Problem) link() bool {
	total := 0
	for i := range p.rows {
		r := &p.rows[i]
		count := (r.end + unroll - 1) / unroll * unroll
		if p.dense {
			count = len(p.rows)
		}
		r.start, r.end, total = total, total, total+count
	}
	p.cuts = qubo.Cuts(len(p.rows), func(bit int) int { return p.rows[bit].start })
	p.couplings = qubo.Allocate[uint32](p.stop, total*max(p.width/32, 1))
	if !p.dense {
		p.targets = qubo.Allocate[uint32](p.stop, total)
	}
	if p.stop.Now() {
		return false
	}
	finished := p.stop.Pass(p.matrix.Terms, func(terms []qubo.Term) {
		repeat := p.everyLane()
		for _, t := range terms {
			if t.I != t.J {
				q := uint64(t.Q) & p.laneMask() * repeat
				p.addLink(&p.rows[t.I], int(t.J), q)
				p.addLink(&p.rows[t.J], int(t.I), q)
			}
		}
	})
	for i, spare := 0, 0; finished && !p.dense && i < len(p.rows); i++ {
		for r := &p.rows[i]; r.end%unroll != 0; spare++ {
			p.addLink(r, len(p.rows)+spare%spareRows, 0)
		}
	}
	return finished
}

func (p *Problem) addLink(from *row, to int, q uint64) {
	link := from.start + to
	if !p.dense {
		link = from.end
		p.targets[link] = uint32(to * p.words)
		from.end++
	}
	if p.width == 64 {
		p.couplings[2*link], p.couplings[2*link+1] = uint32(q), uint32(q>>32)
	} else {
		p.couplings[link] = uint32(q)
	}
}

func (p *Problem) laneMask() uint64 { return 1<<p.width - 1 }

// everyLane is a word with 1 in each lane.
func (p *Problem) everyLane() uint64 { return ^uint64(0) / p.laneMask() }

// Estimate returns the work of one sweep of some replicas, in about nanoseconds, and the memory with some of them at once.
// It assumes the widest vectors on every machine.
func Estimate(m *qubo.Matrix, replicas, atOnce int) (work, bytes float64) {
	p := measure(m, nil)
	p.words, p.width = 8, max(p.width, 16)
	blocks := func(count int) float64 { return float64((count + p.Lanes() - 1) / p.Lanes()) }
	links, vectors := float64(2*len(m.Terms)+unroll*m.Bits), float64(m.Bits+spareRows)
	linkWork, linkBytes := 0.3, float64(4+max(p.width/8, 4))
	if p.dense {
		linkWork, linkBytes = 0.1, denseShare*(linkBytes-4)
	}
	return blocks(replicas) * (50 + 8*float64(m.Bits) + links*linkWork), links*linkBytes + vectors*(40+80*blocks(atOnce))
}
