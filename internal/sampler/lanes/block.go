package lanes

import (
	"math/bits"

	"quboscope/internal/qubo"
	"quboscope/internal/sampler/random"
)

// sweepArgs is all that a kernel reads and writes. The assembly finds its fields by name.
type sweepArgs struct {
	// fields holds a vector for each bit, and states a mask with a bit for each lane.
	fields, states []uint64
	// forced, unless nil, holds the flips to make in place of those that Metropolis would.
	forced    []uint64
	rows      []row
	targets   []uint32
	couplings []byte
	// variates is the table of exponentials, from the place of the block's first lane in a window.
	variates []uint16
	// stream is a congruential generator, stepped once a bit, whose top bits choose the window.
	stream uint64
	heat   Heat
}

// Block is the replicas that share a vector.
type Block struct {
	problem *Problem
	args    sweepArgs
}

// NewBlock starts the replicas from first on, a multiple of [Problem.Lanes], at random states.
// Another rung gives independent replicas of the same numbers.
func (p *Problem) NewBlock(seed uint64, first, rung int) *Block {
	source, lane := random.New(seed, first/Most, rung), first%Most
	count := len(p.rows)
	b := &Block{p, sweepArgs{
		fields: make([]uint64, (count+spareRows)*p.words), states: make([]uint64, count), forced: make([]uint64, count),
		rows: p.rows, targets: p.targets, couplings: p.couplings, variates: random.Exponentials()[lane:],
	}}
	everyLane := ^uint64(0) / p.laneMask()
	for i, r := range p.rows {
		for k := range p.words {
			b.args.fields[i*p.words+k] = (r.bias + uint64(p.linear[i])) * everyLane
		}
		b.args.forced[i] = source.Uint64() >> lane & (1<<p.Lanes() - 1)
	}
	p.sweep(&b.args)
	b.args.forced, b.args.stream = nil, source.Uint64()
	return b
}

func (p *Problem) laneMask() uint64 { return 1<<p.width - 1 }

// Sweep offers each bit of each replica one flip, in the order of the bits.
func (b *Block) Sweep(heat Heat) {
	b.args.heat = heat
	b.problem.sweep(&b.args)
}

// State writes the bits of one lane.
func (b *Block) State(lane int, into qubo.State) {
	for i, mask := range b.args.states {
		into[i] = uint8(mask >> (lane & 63) & 1)
	}
}

// Energies writes the energies of the first len(into) lanes.
func (b *Block) Energies(into []int64) {
	p := b.problem
	if p.huge {
		state := make(qubo.State, len(p.rows))
		for lane := range into {
			b.State(lane, state)
			into[lane] = p.matrix.Energy(state)
		}
		return
	}
	// Over the set bits, field + diagonal counts each term twice.
	var doubled [Most]uint64
	wanted, width, laneMask := uint64(1)<<len(into)-1, uint(p.width), p.laneMask()
	for i, set := range b.args.states {
		vector, rest := b.args.fields[i*p.words:], uint64(p.linear[i])-p.rows[i].bias
		for set &= wanted; set != 0; set &= set - 1 {
			lane := uint(bits.TrailingZeros64(set))
			doubled[lane%Most] += vector[lane*width/64]>>(lane*width%64)&laneMask + rest
		}
	}
	for lane := range into {
		into[lane] = p.matrix.Offset + int64(doubled[lane])/2
	}
}

// Exchange swaps the replicas in a mask of lanes with those of another block of the same problem.
func (b *Block) Exchange(other *Block, chosen uint64) {
	p := b.problem
	swapMasked(b.args.states, other.args.states, 1, chosen)
	perWord := 64 / p.width
	for word := range p.words {
		var mask uint64
		for k := range perWord {
			mask |= chosen >> (word*perWord + k) & 1 * p.laneMask() << (k * p.width)
		}
		swapMasked(b.args.fields[word:], other.args.fields[word:], p.words, mask)
	}
}

func swapMasked(a, b []uint64, stride int, mask uint64) {
	for k := 0; mask != 0 && k < len(a); k += stride {
		differing := (a[k] ^ b[k]) & mask
		a[k] ^= differing
		b[k] ^= differing
	}
}
