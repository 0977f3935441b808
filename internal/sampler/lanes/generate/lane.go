package main

import (
	"github.com/mmcloughlin/avo/attr"
	op "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// lane is the width of a lane in bits.
type lane int

// couplingBytes is the size of a coupling, which narrow lanes repeat to fill a word.
func (l lane) couplingBytes() int { return max(int(l)/8, 4) }

// coupling addresses one in a list.
func (l lane) coupling(list, index reg.Register) op.Mem {
	return op.Mem{Base: list, Index: index, Scale: uint8(l.couplingBytes())}
}

func (l lane) broadcastCoupling(from op.Mem, to reg.VecVirtual) reg.VecVirtual {
	return max(l, 32).broadcast(from, to)
}

// pick chooses among the forms of an instruction for 8, 16, 32 and 64 bits.
func pick[T any](l lane, forms ...T) T { return forms[map[lane]int{8: 0, 16: 1, 32: 2, 64: 3}[l]] }

func (l lane) broadcast(from op.Op, to reg.VecVirtual) reg.VecVirtual {
	pick(l, asm.VPBROADCASTB, asm.VPBROADCASTW, asm.VPBROADCASTD, asm.VPBROADCASTQ)(from, to)
	return to
}

func (l lane) add(ops ...op.Op) { pick(l, asm.VPADDB, asm.VPADDW, asm.VPADDD, asm.VPADDQ)(ops...) }

func (l lane) subtract(ops ...op.Op) { pick(l, asm.VPSUBB, asm.VPSUBW, asm.VPSUBD, asm.VPSUBQ)(ops...) }

// thresholds is the part of a kernel that applies the temperature, which is the same in either instruction set.
type thresholds struct {
	lane
	// vector allocates a register of the full size.
	vector func() reg.VecVirtual
	// allowed holds the rises that the next bit may take.
	allowed             reg.VecVirtual
	scale, fine, coarse reg.VecVirtual
}

func newThresholds(l lane, vector func() reg.VecVirtual, args reg.Register) thresholds {
	t := thresholds{l, vector, vector(), vector(), asm.XMM(), asm.XMM()}
	asm.VPBROADCASTW(member(args, "sweepArgs_heat+Heat_scale"), t.scale)
	asm.VMOVQ(member(args, "sweepArgs_heat+Heat_fine"), t.fine)
	asm.VMOVQ(member(args, "sweepArgs_heat+Heat_coarse"), t.coarse)
	return t
}

// scaled applies the temperature to as many variates as the register holds.
func (t thresholds) scaled(window op.Op, into reg.VecVirtual) reg.VecVirtual {
	scale := map[uint]reg.Register{16: t.scale.AsX(), 32: t.scale.AsY(), 64: t.scale.AsZ()}[into.Size()]
	asm.VPMULHUW(window, scale, into)
	asm.VPSRLW(t.fine, into, into)
	return into
}

// packBytes narrows two vectors of thresholds to one, in which the quadwords are yet to be put in order.
// Bytes are only used below a temperature of 4096, but thresholds there can still pass 32767, which packing takes as negative.
func (t thresholds) packBytes(window op.Mem, most reg.VecVirtual) {
	low, high := t.scaled(window, t.vector()), t.scaled(window.Offset(int(t.allowed.Size())), t.vector())
	asm.VPMINUW(most, low, low)
	asm.VPMINUW(most, high, high)
	asm.VPACKUSWB(high, low, t.allowed)
}

// byteLimit returns a vector of words that are 255.
func (t thresholds) byteLimit() reg.VecVirtual {
	limit := t.vector()
	asm.VMOVQ(load(op.U32(255)), limit.AsX())
	asm.VPBROADCASTW(limit.AsX(), limit)
	return limit
}

// coarsen shifts rises down to the unit of the thresholds.
func (t thresholds) coarsen(rise reg.VecVirtual) {
	if t.lane > 8 {
		pick(t.lane, nil, asm.VPSRLW, asm.VPSRLD, asm.VPSRLQ)(t.coarse, rise, rise)
	}
}

// constants holds the data that is in the file already, by name.
var constants = map[string]op.Mem{}

// constant puts quadwords in the file's data, once.
func constant(name string, quadwords ...uint64) op.Mem {
	if _, done := constants[name]; !done {
		constants[name] = asm.StaticGlobal(name)
		asm.DataAttributes(attr.RODATA | attr.NOPTR)
		for _, q := range quadwords {
			asm.AppendDatum(op.U64(q))
		}
	}
	return constants[name]
}
