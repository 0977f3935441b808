package main

import (
	op "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"

	"quboscope/internal/sampler/random"
)

// sweeper holds the registers of the loop over the bits.
type sweeper struct {
	routine
	field, row, bit, stream reg.GPVirtual
}

// visit emits the loop, given how to find a bit's field and what to do when it has flipped. That may jump to "next" or "done".
func (r routine) visit(field func(sweeper) reg.VecVirtual, flipped func(sweeper)) {
	s := sweeper{routine: r, field: asm.GP64(), row: load(r.arg("rows")), bit: load(r.arg("bit")), stream: load(r.arg("stream"))}
	asm.IMUL3Q(op.I8(r.bytes), s.bit, s.field)
	asm.ADDQ(r.arg("fields"), s.field)
	state, flips := op.Mem{Base: load(r.arg("states")), Index: s.bit, Scale: 8}, asm.GP64()
	mask := op.Mem{Base: load(r.arg("masks")), Index: s.bit, Scale: 8}
	r.set.setUp(r.args)
	s.loadThresholds()
	asm.JMP(op.LabelRef("visit"))

	asm.Label("veto")
	asm.ANDQ(flips, mask)
	asm.JZ(op.LabelRef("next"))
	asm.Label("force")
	asm.MOVQ(mask, flips)
	r.set.force(mask, state)
	asm.JMP(op.LabelRef("flip"))

	asm.Label("visit")
	asm.CMPB(r.arg("forced"), op.U8(0))
	asm.JNE(op.LabelRef("force"))
	r.set.decide(field(s), member(s.row, "row_bias"), state, flips)
	asm.Comment("Fetch the next bit's thresholds ahead of the branch, which is often mispredicted.")
	asm.IMULQ(load(op.Imm(random.StepFactor)), s.stream)
	asm.INCQ(s.stream)
	s.loadThresholds()
	asm.TESTQ(flips, flips)
	asm.JZ(op.LabelRef("next"))
	asm.TESTQ(mask.Base, mask.Base)
	asm.JNZ(op.LabelRef("veto"))

	asm.Label("flip")
	asm.XORQ(flips, state)
	r.set.aim()
	flipped(s)

	asm.Label("next")
	asm.ADDQ(op.I8(r.bytes), s.field)
	asm.LEAQ(member(s.row, "row__size"), s.row)
	asm.INCQ(s.bit)
	asm.CMPQ(s.bit, r.arg("end"))
	asm.JLT(op.LabelRef("visit"))
	asm.Label("done")
	asm.MOVQ(s.bit, r.arg("bit"))
	asm.MOVQ(s.stream, r.arg("stream"))
	finish()
}

func (s sweeper) loadThresholds() {
	place := load(s.stream)
	asm.SHRQ(op.U8(64-random.TableBits), place)
	s.set.loadThresholds(op.Mem{Base: load(s.arg("variates")), Index: place, Scale: 2})
}

// spread follows the links of a bit that flipped.
func (s sweeper) spread() {
	link, end := load(member(s.row, "row_start")), load(member(s.row, "row_end"))
	asm.CMPQ(link, end)
	asm.JEQ(op.LabelRef("next"))
	fields, targets, couplings := load(s.arg("fields")), load(s.arg("targets")), load(s.arg("couplings"))
	asm.Label("links")
	for k := range unroll {
		target := asm.GP64()
		asm.MOVL(op.Mem{Base: targets, Index: link, Scale: 4, Disp: 4 * k}, target.As32())
		s.set.update(op.Mem{Base: fields, Index: target, Scale: 8}, s.coupling(couplings, link).Offset(k*s.couplingBytes()))
	}
	asm.ADDQ(op.I8(unroll), link)
	asm.CMPQ(link, end)
	asm.JLT(op.LabelRef("links"))
}
