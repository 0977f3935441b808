package main

import (
	op "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// In a dense matrix a flip changes every field, and storing them all is the cost. So flips are left pending,
// and one pass spreads several with one store a field. Meanwhile, a visit adds the pending flips to the one field that it needs.

// slot addresses the directions of a pending flip.
func (r routine) slot(index reg.Register) op.Mem {
	slot := asm.GP64()
	asm.IMUL3Q(op.U32(2*r.bytes), index, slot)
	asm.ADDQ(r.arg("directions"), slot)
	return op.Mem{Base: slot}
}

func (s sweeper) currentField() reg.VecVirtual {
	field, index, column := s.load(op.Mem{Base: s.field}), load(op.U32(0)), asm.GP64()
	asm.LEAQ(s.coupling(load(s.arg("couplings")), s.bit), column)
	asm.JMP(op.LabelRef("anyPending"))
	asm.Label("addPending")
	slot := s.slot(index)
	step := s.broadcastCoupling(s.coupling(column, load(s.arg("pendingStarts").Idx(index, 8))), s.vector())
	directions := []op.Op{slot}
	if s.directions == 2 {
		directions = append(directions, s.load(slot.Offset(s.bytes)))
	}
	s.set.orient(step, directions)
	if s.directions == 2 {
		s.subtract(directions[1], step, step)
	}
	s.add(step, field, field)
	asm.INCQ(index)
	asm.Label("anyPending")
	asm.CMPQ(index, s.arg("pending"))
	asm.JLT(op.LabelRef("addPending"))
	return field
}

// postpone notes a flip, and ends the visits when no slot is left.
func (s sweeper) postpone() {
	index := load(s.arg("pending"))
	asm.MOVQ(load(member(s.row, "row_start")), s.arg("pendingStarts").Idx(index, 8))
	slot := s.slot(index)
	for k, direction := range s.set.directions() {
		s.move(direction, slot.Offset(k*s.bytes))
	}
	asm.INCQ(index)
	asm.MOVQ(index, s.arg("pending"))
	asm.CMPQ(index, op.I8(maxPending))
	asm.JLT(op.LabelRef("next"))
	asm.INCQ(s.bit)
	asm.JMP(op.LabelRef("done"))
}

func (r routine) flush() {
	const workingRegisters = 4
	slots, couplings, free := op.Mem{Base: load(r.arg("directions"))}, load(r.arg("couplings")), r.registers-workingRegisters
	var rows [maxPending]reg.GPVirtual
	var directions [maxPending][]op.Op
	for k := range maxPending {
		rows[k] = load(r.arg("pendingStarts").Offset(8 * k))
		asm.LEAQ(r.coupling(couplings, rows[k]), rows[k])
		for d := range r.directions {
			var direction op.Op = slots.Offset((2*k + d) * r.bytes)
			if free--; free >= 0 {
				direction = r.load(direction)
			}
			directions[k] = append(directions[k], direction)
		}
	}
	var clearing reg.VecVirtual
	if r.directions == 2 {
		clearing = r.load(directions[0][1])
		for _, d := range directions[1:] {
			r.add(d[1], clearing, clearing)
		}
	}

	field, bit := op.Mem{Base: load(r.arg("fields"))}, load(op.U32(0))
	asm.Label("fields")
	sum := r.load(field)
	if clearing != nil {
		r.subtract(clearing, sum, sum)
	}
	for k, row := range rows {
		step := r.broadcastCoupling(r.coupling(row, bit), r.vector())
		r.set.orient(step, directions[k])
		r.add(step, sum, sum)
	}
	r.move(sum, field)
	asm.ADDQ(op.I8(r.bytes), field.Base)
	asm.INCQ(bit)
	asm.Comment("The directions lie right after the last field.")
	asm.CMPQ(field.Base, slots.Base)
	asm.JCS(op.LabelRef("fields"))
	finish()
}
