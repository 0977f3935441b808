package runs

import (
	"quboscope/internal/fault"
	"quboscope/internal/qubo"
)

// Packed is a state with eight bits to a byte: bit i is the bit of value 2^(i mod 8) in byte i/8. In JSON it is base64.
type Packed []byte

// Pack packs a state.
func Pack(x qubo.State) Packed {
	packed := make(Packed, packedBytes(len(x)))
	for i, value := range x {
		packed[i/8] |= value << (i % 8)
	}
	return packed
}

// Unpack returns the state, which must have so many bits.
func (p Packed) Unpack(bits int) (qubo.State, error) {
	if len(p) != packedBytes(bits) {
		return nil, fault.New(fault.Unsupported, "these samples are not of this QUBO, which has %d bits; run it again", bits)
	}
	x := make(qubo.State, bits)
	for i := range x {
		x[i] = p[i/8] >> (i % 8) & 1
	}
	return x, nil
}

func packedBytes(bits int) int { return (bits + 7) / 8 }

// Sample is a state and the number of reads that ended in it.
type Sample struct {
	Bits  Packed `json:"bits"`
	Count int    `json:"count"`
}

// Tally gathers equal states, in the order in which they first came.
type Tally struct {
	Samples   []Sample
	positions map[string]int
}

// Add counts some reads of a state.
func (t *Tally) Add(x qubo.State, count int) {
	if t.positions == nil {
		t.positions = map[string]int{}
	}
	bits := Pack(x)
	at, found := t.positions[string(bits)]
	if !found {
		at = len(t.Samples)
		t.positions[string(bits)] = at
		t.Samples = append(t.Samples, Sample{Bits: bits})
	}
	t.Samples[at].Count += count
}
