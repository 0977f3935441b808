// Package lanes does Metropolis sweeps of many replicas at once, one in each lane of a vector.
package lanes

import (
	"math"

	"quboscope/internal/qubo"
	"quboscope/internal/sampler/random"
)

// Most is the largest number of lanes in a block.
const Most = random.Window

// Heat is a temperature as the kernels use it: a rise is accepted when rise >> coarse ≤ variate · scale >> 16 >> fine.
type Heat struct{ scale, fine, coarse uint64 }

// NewHeat rounds the temperature 1/β to 16 significant bits.
func NewHeat(beta float64) Heat {
	fraction, exponent := math.Frexp(1 / beta / random.TableUnit)
	return Heat{uint64(fraction * (1 << 16)), uint64(min(max(-exponent, 0), 16)), uint64(min(max(exponent, 0), 63))}
}

// Problem is a matrix laid out for a kernel.
type Problem struct {
	matrix *qubo.Matrix
	graph  *qubo.Graph
}

// Prepare lays out a matrix.
func Prepare(m *qubo.Matrix, _ float64, _ int) (*Problem, error) {
	return &Problem{m, qubo.NewGraph(m)}, nil
}

// Estimate returns the work of one sweep of some reads, and the memory of some blocks.
func Estimate(m *qubo.Matrix, reads, blocks int) (work, bytes float64) {
	return float64(reads) * float64(8*m.Bits+len(m.Terms)) / 32, float64(32*len(m.Terms) + 72*m.Bits*blocks)
}

// Lanes returns the number of replicas in a block.
func (p *Problem) Lanes() int { return 1 }

// Block is the replicas that share a vector.
type Block struct {
	walker *qubo.Walker
	lane   uint64
	stream uint64
}

// NewBlock starts the replicas from first on at random states.
func (p *Problem) NewBlock(seed uint64, first, copy int) *Block {
	source := random.New(seed, first/Most, copy)
	b := &Block{lane: uint64(first % Most), stream: source.Uint64()}
	start := make(qubo.State, p.matrix.Bits)
	for i := range start {
		start[i] = uint8(source.Uint64() >> b.lane & 1)
	}
	b.walker = qubo.NewWalker(p.matrix, p.graph, start)
	return b
}

// Sweep offers each bit one flip.
func (b *Block) Sweep(heat Heat) {
	table := random.Exponentials()
	for i := range b.walker.State {
		b.stream = b.stream*0xD1342543DE82EF95 + 1
		if b.walker.Rise(i)>>heat.coarse <= int64(uint64(table[b.stream>>48+b.lane])*heat.scale>>16>>heat.fine) {
			b.walker.Flip(i)
		}
	}
}

// Energies writes the energies of the first lanes.
func (b *Block) Energies(into []int64) { into[0] = b.walker.Energy }

// State writes the bits of a lane.
func (b *Block) State(_ int, into qubo.State) { copy(into, b.walker.State) }
