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
	// masks, unless nil, holds for each bit the lanes that may flip it, and a sweep may overwrite it.
	// If forced, those lanes do flip, whatever Metropolis says.
	masks  []uint64
	forced bool
	// The bits from bit up to end are visited. Their rows come first in rows.
	bit, end  int
	rows      []row
	targets   []uint32
	couplings []uint32
	// variates is the table of exponentials, from the place of the block's first lane in a window.
	variates []uint16
	// stream is a congruential generator, stepped once a bit, whose top bits choose the window.
	stream uint64
	heat   Heat
	// A dense kernel has pending bits whose flips are not yet spread. Each has the start of its links,
	// and two vectors of directions, which are zero for a slot that is not in use.
	pending       int
	pendingStarts [maxPending]int //nolint:unused // the assembly reads and writes it
	directions    []uint64
}

// Block is the replicas that share a vector.
type Block struct {
	problem *Problem
	args    sweepArgs
	// source is the same in each block of [Most] replicas, and lane is this block's place among them.
	source random.Source
	lane   int
}

// NewBlock starts the replicas from first on, a multiple of [Problem.Lanes], at random states.
// Another rung gives independent replicas of the same numbers. It returns nil if it was stopped.
func (p *Problem) NewBlock(seed uint64, first, rung int) *Block {
	count, lane := len(p.rows), first%Most
	fields := qubo.Allocate[uint64](p.stop, (count+spareRows)*p.words)
	if fields == nil {
		return nil
	}
	b := &Block{problem: p, source: random.New(seed, first/Most, rung), lane: lane, args: sweepArgs{
		fields: fields, directions: fields[count*p.words:], states: make([]uint64, count), masks: make([]uint64, count), forced: true,
		targets: p.targets, couplings: p.couplings, variates: random.Exponentials()[lane:],
	}}
	everyLane, lanes := p.everyLane(), uint64(1)<<p.Lanes()-1
	for from, to := range p.stop.Spans(p.cuts) {
		for i := from; i < to; i++ {
			for k := range p.words {
				fields[i*p.words+k] = (p.rows[i].bias + uint64(p.linear[i])) * everyLane
			}
			b.args.masks[i] = b.source.Uint64() >> lane & lanes
		}
	}
	if p.stop.Now() {
		return nil
	}
	b.Sweep(Heat{})
	b.args.masks, b.args.forced, b.args.stream = nil, false, b.source.Uint64()
	return b
}

// Sweep offers each bit of each replica one flip, in the order of the bits. A stop leaves the later bits as they are.
// The pieces also let in Go's scheduler and collector, which cannot interrupt assembly.
func (b *Block) Sweep(heat Heat) {
	p, a := b.problem, &b.args
	a.heat = heat
	for from, to := range p.stop.Spans(p.cuts) {
		for a.bit, a.end = from, to; a.bit < to; {
			a.rows = p.rows[a.bit:]
			if !p.dense {
				p.sweep(a)
			} else if p.gather(a); a.pending > 0 {
				p.flush(a)
				a.pending = 0
				clear(a.directions)
			}
		}
	}
}

// SweepBetween is [Block.Sweep] for replicas that are tied, lane by lane, to those of two other blocks.
// A flip that would part a bit from both of them is offered only with a chance. This factor and Metropolis's together
// keep detailed balance for ties that each weigh a disagreement by the root of that chance. Scratch needs a word a bit.
func (b *Block) SweepBetween(before, after *Block, heat Heat, chance float64, scratch []uint64) {
	for i, state := range b.args.states {
		scratch[i] = (state ^ before.args.states[i]) | (state ^ after.args.states[i]) | b.source.Mask(chance)>>b.lane
	}
	b.args.masks = scratch
	b.Sweep(heat)
	b.args.masks = nil
}

// State writes the bits of one lane.
func (b *Block) State(lane int, into qubo.State) {
	for i, mask := range b.args.states {
		into[i] = uint8(mask >> (lane & 63) & 1)
	}
}

// Energies writes the energies of the first len(into) lanes.
func (b *Block) Energies(into []int64) {
	// Over the set bits, field + diagonal counts each term twice. Halves and remainders are added apart, since the whole may pass 64 bits.
	var halves, remainders [Most]int64
	p := b.problem
	wanted, width, laneMask := uint64(1)<<len(into)-1, uint(p.width), p.laneMask()
	for i, set := range b.args.states {
		vector, bias, linear := b.args.fields[i*p.words:][:p.words], p.rows[i].bias, p.linear[i]
		for set &= wanted; set != 0; set &= set - 1 {
			lane := uint(bits.TrailingZeros64(set)) % Most
			field := int64(vector[lane*width/64]>>(lane*width%64)&laneMask - bias)
			halves[lane] += field>>1 + linear>>1
			remainders[lane] += field&1 + linear&1
		}
	}
	for lane := range into {
		into[lane] = p.matrix.Offset + halves[lane] + remainders[lane]/2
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
