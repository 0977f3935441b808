package main

import (
	op "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// avx512 keeps the lanes that set and that clear their bit in two mask registers.
type avx512 struct {
	lane
	thresholds
	limit, order      reg.VecVirtual
	setting, clearing reg.OpmaskVirtual
}

func (*avx512) shape() shape { return shape{asm.ZMM, 64, 32, 2} }

func (v *avx512) setUp(args reg.Register) {
	v.thresholds = newThresholds(v.lane, asm.ZMM, args)
	v.setting, v.clearing = asm.K(), asm.K()
	if v.lane == 8 {
		v.limit, v.order = v.byteLimit(), asm.ZMM()
		asm.VMOVDQU64(constant("packedOrder", 0, 2, 4, 6, 1, 3, 5, 7), v.order)
	}
}

func (v *avx512) loadThresholds(window op.Mem) {
	switch v.lane {
	case 8:
		v.packBytes(window, v.limit)
		asm.VPERMQ(v.allowed, v.order, v.allowed)
	case 16:
		v.scaled(window, v.allowed)
	case 32:
		asm.VPMOVZXWD(v.scaled(window, asm.YMM()), v.allowed)
	case 64:
		asm.VPMOVZXWQ(v.scaled(window, asm.XMM()), v.allowed)
	}
}

func (v *avx512) decide(value reg.VecVirtual, bias, state op.Mem, flips reg.GPVirtual) {
	zero := v.broadcast(bias, asm.ZMM())
	set, unset := asm.K(), asm.K()
	asm.KMOVQ(state, set)
	asm.KNOTQ(set, unset)
	v.accept(value, zero, unset, v.setting)
	v.accept(zero, value, set, v.clearing)
	asm.KORQ(v.setting, v.clearing, set)
	asm.KMOVQ(set, flips)
}

// accept finds those among some lanes in which the rise a − b is allowed.
func (v *avx512) accept(a, b reg.VecVirtual, among, accepted reg.OpmaskVirtual) {
	const lessOrEqual = op.U8(2)
	rise := asm.ZMM()
	if v.lane <= 16 {
		pick(v.lane, asm.VPSUBUSB, asm.VPSUBUSW)(b, a, rise)
	} else {
		pick(v.lane, nil, nil, asm.VPMAXUD, asm.VPMAXUQ)(b, a, rise)
		v.subtract(b, rise, rise)
	}
	v.coarsen(rise)
	pick(v.lane, asm.VPCMPUB, asm.VPCMPUW, asm.VPCMPUD, asm.VPCMPUQ)(lessOrEqual, v.allowed, rise, among, accepted)
}

func (v *avx512) force(mask, state op.Mem) {
	flips, set := asm.K(), asm.K()
	asm.KMOVQ(mask, flips)
	asm.KMOVQ(state, set)
	asm.KANDQ(flips, set, v.clearing)
	asm.KXORQ(flips, v.clearing, v.setting)
}

func (*avx512) aim() {}

func (v *avx512) directions() []reg.VecVirtual {
	either, flipping, clearing := asm.K(), asm.ZMM(), asm.ZMM()
	asm.KORQ(v.setting, v.clearing, either)
	widen := pick(v.lane, asm.VPMOVM2B, asm.VPMOVM2W, asm.VPMOVM2D, asm.VPMOVM2Q)
	widen(either, flipping)
	widen(v.clearing, clearing)
	return []reg.VecVirtual{flipping, clearing}
}

func (*avx512) orient(step reg.VecVirtual, directions []op.Op) {
	const xorThenAnd = op.U8((0xF0 ^ 0xCC) & 0xAA)
	asm.VPTERNLOGD(xorThenAnd, directions[0], directions[1], step)
}

func (v *avx512) update(field, coupling op.Mem) {
	value, q := asm.ZMM(), v.broadcastCoupling(coupling, asm.ZMM())
	asm.VMOVDQU64(field, value)
	v.add(q, value, v.setting, value)
	v.subtract(q, value, v.clearing, value)
	asm.VMOVDQU64(value, field)
}
