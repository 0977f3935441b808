package main

import (
	"fmt"

	op "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// avx2 has no mask registers, so it widens each mask to a vector whose lanes are all ones or all zeros.
type avx2 struct {
	lane
	thresholds
	// laneBit has, in each lane, the bit that stands for it in a mask. For bytes, maskByte says which byte of the mask holds it.
	limit, laneBit, maskByte, one reg.VecVirtual
	set, flipping                 reg.VecVirtual
}

const evenThenOdd = op.U8(0b11_01_10_00)

func (v *avx2) shape() shape { return shape{asm.YMM, 32, 16, pick(v.lane, 1, 1, 1, 2)} }

func (v *avx2) setUp(args reg.Register) {
	v.thresholds = newThresholds(v.lane, asm.YMM, args)
	v.set, v.flipping = asm.YMM(), asm.YMM()
	v.laneBit = v.table("laneBit", func(lane int) uint64 { return 1 << (lane % int(v.lane)) })
	if v.lane < 64 {
		v.one = v.table("one", func(int) uint64 { return 1 })
	}
	if v.lane == 8 {
		v.limit, v.maskByte = v.byteLimit(), v.table("maskByte", func(lane int) uint64 { return uint64(lane / 8) })
	}
}

// table loads a constant vector.
func (v *avx2) table(name string, value func(lane int) uint64) reg.VecVirtual {
	quadwords, width := make([]uint64, 4), int(v.lane)
	for lane := range 256 / width {
		quadwords[lane*width/64] |= value(lane) << (lane * width % 64)
	}
	vector := asm.YMM()
	asm.VMOVDQU(constant(fmt.Sprint(name, width), quadwords...), vector)
	return vector
}

func (v *avx2) loadThresholds(window op.Mem) {
	switch v.lane {
	case 8:
		v.packBytes(window, v.limit)
		asm.VPERMQ(evenThenOdd, v.allowed, v.allowed)
	case 16:
		v.scaled(window, v.allowed)
	case 32:
		asm.VPMOVZXWD(v.scaled(window, asm.XMM()), v.allowed)
	case 64:
		variates := asm.XMM() // only four are there to be read
		asm.VMOVQ(window, variates)
		asm.VPMOVZXWQ(v.scaled(variates, variates), v.allowed)
	}
}

func (v *avx2) equal(a, b, to op.Op) {
	pick(v.lane, asm.VPCMPEQB, asm.VPCMPEQW, asm.VPCMPEQD, asm.VPCMPEQQ)(a, b, to)
}

func (v *avx2) widen(mask op.Mem, to reg.VecVirtual) {
	if v.lane == 8 {
		asm.VPBROADCASTD(mask, to)
		asm.VPSHUFB(v.maskByte, to, to)
	} else {
		v.broadcast(mask, to)
	}
	asm.VPAND(v.laneBit, to, to)
	v.equal(v.laneBit, to, to)
}

func (v *avx2) narrow(vector reg.VecVirtual, mask reg.GPVirtual) {
	if v.lane != 16 {
		pick(v.lane, asm.VPMOVMSKB, nil, asm.VMOVMSKPS, asm.VMOVMSKPD)(vector, mask.As32())
		return
	}
	bytes := asm.XMM()
	asm.VEXTRACTI128(op.U8(1), vector, bytes)
	asm.VPACKSSWB(bytes, vector.AsX(), bytes)
	asm.VPMOVMSKB(bytes, mask.As32())
}

func (v *avx2) decide(field reg.VecVirtual, bias, state op.Mem, flips reg.GPVirtual) {
	v.widen(state, v.set)
	// Complementing both sides turns field − bias into bias − field.
	rise, zero, other := asm.YMM(), v.broadcast(bias, asm.YMM()), asm.YMM()
	asm.VPXOR(field, v.set, rise)
	asm.VPXOR(zero, v.set, zero)
	switch v.lane {
	case 8, 16:
		pick(v.lane, asm.VPSUBUSB, asm.VPSUBUSW)(zero, rise, rise)
	case 32:
		asm.VPMAXUD(zero, rise, rise)
		v.subtract(zero, rise, rise)
	case 64:
		asm.VPCMPGTQ(zero, rise, other)
		v.subtract(zero, rise, rise)
		asm.VPAND(other, rise, rise)
	}
	v.coarsen(rise)
	if v.lane == 64 {
		asm.VPCMPGTQ(v.allowed, rise, rise)
		asm.VPXOR(other, other, other)
	} else {
		pick(v.lane, asm.VPMINUB, asm.VPMINUW, asm.VPMINUD)(v.allowed, rise, other)
	}
	v.equal(other, rise, v.flipping)
	v.narrow(v.flipping, flips)
}

func (v *avx2) force(mask, state op.Mem) {
	v.widen(state, v.set)
	v.widen(mask, v.flipping)
}

// aim turns flipping into 1, −1 or 0, for the lanes that have an instruction to apply a sign.
// For the others it narrows set to the lanes that clear their bit.
func (v *avx2) aim() {
	if v.lane == 64 {
		asm.VPAND(v.flipping, v.set, v.set)
		return
	}
	asm.VPOR(v.one, v.set, v.set)
	asm.VPAND(v.set, v.flipping, v.flipping)
}

func (v *avx2) directions() []reg.VecVirtual {
	return []reg.VecVirtual{v.flipping, v.set}[:v.shape().directions]
}

func (v *avx2) orient(step reg.VecVirtual, directions []op.Op) {
	if v.lane < 64 {
		pick(v.lane, asm.VPSIGNB, asm.VPSIGNW, asm.VPSIGND)(directions[0], step, step)
		return
	}
	asm.VPXOR(directions[1], step, step)
	asm.VPAND(directions[0], step, step)
}

func (v *avx2) update(field, coupling op.Mem) {
	step := v.broadcastCoupling(coupling, asm.YMM())
	v.orient(step, []op.Op{v.flipping, v.set})
	if v.lane == 64 {
		v.subtract(v.set, step, step)
	}
	v.add(field, step, step)
	asm.VMOVDQU(step, field)
}
