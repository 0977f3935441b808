// Command generate writes the assembly kernels of package lanes. Each is sweepPortable in vector instructions.
package main

import (
	"flag"
	"fmt"
	"os"

	"github.com/mmcloughlin/avo/attr"
	"github.com/mmcloughlin/avo/build"
	op "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"

	"quboscope/internal/sampler/random"
)

var asm = build.NewContext()

// unroll must be that of package lanes.
const unroll = 4

// instructionSet emits the vector parts of a sweep, for one width of lane.
type instructionSet interface {
	// vectorBytes is the size of a vector.
	vectorBytes() int
	// setUp loads the constants.
	setUp(args reg.Register)
	// loadThresholds turns a window of variates into the rises that they allow.
	loadThresholds(window op.Mem)
	// decide finds the lanes that flip and leaves their mask in flips.
	decide(field, bias, state op.Mem, flips reg.GPVirtual)
	// force takes the lanes that flip from a mask.
	force(mask, state op.Mem)
	// aim prepares update, once it is known that some lane flips.
	aim()
	// update adds a coupling to a field in the lanes that set their bit, and takes it away in those that cleared it.
	update(field, coupling op.Mem)
}

func main() {
	flags := flag.NewFlagSet("generate", flag.ExitOnError)
	output := build.NewFlags(flags)
	_ = flags.Parse(os.Args[1:]) // it exits on an error
	asm.ConstraintExpr("!purego")
	for _, width := range []lane{8, 16, 32, 64} {
		sweep(fmt.Sprint("avx512Sweep", width), width, &avx512{lane: width})
		sweep(fmt.Sprint("avx2Sweep", width), width, &avx2{lane: width})
	}
	file, _ := asm.Result() // Main reports the errors
	file.Includes = append(file.Includes, "go_asm.h")
	os.Exit(build.Main(output.Config(), asm))
}

// member addresses a field of a Go struct by the name that go_asm.h gives its offset.
func member(base reg.Register, name string) op.Mem {
	return op.Mem{Base: base, Symbol: op.Symbol{Name: name}}
}

func load(from op.Op) reg.GPVirtual {
	r := asm.GP64()
	asm.MOVQ(from, r)
	return r
}

// sweeper holds the registers of the loop over the bits.
type sweeper struct {
	lane
	set                                    instructionSet
	args                                   reg.Register
	field, row, bit, states, stream, flips reg.GPVirtual
}

func sweep(name string, width lane, set instructionSet) {
	asm.Function(name)
	asm.Attributes(attr.NOSPLIT)
	asm.SignatureExpr("func(args uintptr)")
	args := asm.Load(asm.Param("args"), asm.GP64())
	s := sweeper{
		lane: width, set: set, args: args, bit: load(op.U32(0)), flips: asm.GP64(),
		field: load(member(args, "sweepArgs_fields")), row: load(member(args, "sweepArgs_rows")),
		states: load(member(args, "sweepArgs_states")), stream: load(member(args, "sweepArgs_stream")),
	}
	state := op.Mem{Base: s.states, Index: s.bit, Scale: 8}
	set.setUp(args)
	s.loadThresholds()
	asm.JMP(op.LabelRef("test"))

	asm.Label("force")
	forced := op.Mem{Base: load(member(args, "sweepArgs_forced")), Index: s.bit, Scale: 8}
	asm.MOVQ(forced, s.flips)
	set.force(forced, state)
	asm.JMP(op.LabelRef("flip"))

	asm.Label("visit")
	asm.CMPQ(member(args, "sweepArgs_forced"), op.I8(0))
	asm.JNE(op.LabelRef("force"))
	set.decide(op.Mem{Base: s.field}, member(s.row, "row_bias"), state, s.flips)
	asm.Comment("Fetch the next bit's thresholds ahead of the branch, which is often mispredicted.")
	asm.IMULQ(load(op.Imm(random.StepFactor)), s.stream)
	asm.INCQ(s.stream)
	s.loadThresholds()
	asm.TESTQ(s.flips, s.flips)
	asm.JZ(op.LabelRef("next"))

	asm.Label("flip")
	asm.XORQ(s.flips, state)
	s.spread()

	asm.Label("next")
	asm.ADDQ(op.I8(set.vectorBytes()), s.field)
	asm.LEAQ(member(s.row, "row__size"), s.row)
	asm.INCQ(s.bit)
	asm.Label("test")
	asm.CMPQ(s.bit, member(args, "sweepArgs_rows").Offset(8))
	asm.JLT(op.LabelRef("visit"))
	asm.MOVQ(s.stream, member(args, "sweepArgs_stream"))
	asm.VZEROUPPER()
	asm.RET()
}

func (s sweeper) loadThresholds() {
	place := load(s.stream)
	asm.SHRQ(op.U8(64-random.TableBits), place)
	s.set.loadThresholds(op.Mem{Base: load(member(s.args, "sweepArgs_variates")), Index: place, Scale: 2})
}

// spread follows the links of a bit that flipped.
func (s sweeper) spread() {
	link, end := load(member(s.row, "row_start")), load(member(s.row, "row_end"))
	asm.CMPQ(link, end)
	asm.JEQ(op.LabelRef("next"))
	fields, targets := load(member(s.args, "sweepArgs_fields")), load(member(s.args, "sweepArgs_targets"))
	couplings := load(member(s.args, "sweepArgs_couplings"))
	s.set.aim()
	asm.Label("links")
	for k := range unroll {
		target := asm.GP64()
		asm.MOVL(op.Mem{Base: targets, Index: link, Scale: 4, Disp: 4 * k}, target.As32())
		s.set.update(op.Mem{Base: fields, Index: target, Scale: 8}, op.Mem{Base: couplings, Index: link, Scale: uint8(s.bytes()), Disp: k * s.bytes()})
	}
	asm.ADDQ(op.I8(unroll), link)
	asm.CMPQ(link, end)
	asm.JLT(op.LabelRef("links"))
}
