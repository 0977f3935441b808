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
)

var asm = build.NewContext()

// These must be those of package lanes.
const (
	unroll     = 4
	maxPending = 8
)

// shape is the vectors of an instruction set.
type shape struct {
	// vector allocates one of so many registers of so many bytes.
	vector           func() reg.VecVirtual
	bytes, registers int
	// directions is how many vectors say which way each lane flips. A single one holds 1, −1 or 0.
	// Of two, the first is −1 in the lanes that flip, and the second in those that clear their bit.
	directions int
}

func (s shape) move(from, to op.Op) {
	if s.bytes == 64 {
		asm.VMOVDQU64(from, to)
	} else {
		asm.VMOVDQU(from, to)
	}
}

func (s shape) load(from op.Op) reg.VecVirtual {
	to := s.vector()
	s.move(from, to)
	return to
}

// instructionSet emits the vector parts of a sweep, for one width of lane.
type instructionSet interface {
	shape() shape
	// setUp loads the constants.
	setUp(args reg.Register)
	// loadThresholds turns a window of variates into the rises that they allow.
	loadThresholds(window op.Mem)
	// decide finds the lanes that flip and leaves their mask in flips.
	decide(field reg.VecVirtual, bias, state op.Mem, flips reg.GPVirtual)
	// force takes the lanes that flip from a mask.
	force(mask, state op.Mem)
	// aim prepares update and directions, once it is known that some lane flips.
	aim()
	// update adds a coupling to a field in the lanes that set their bit, and takes it away in those that cleared it.
	update(field, coupling op.Mem)
	// directions returns the vectors that [shape] describes.
	directions() []reg.VecVirtual
	// orient gives a coupling the sign of each lane's flip. With two directions it only complements, and the second is yet to be subtracted.
	orient(step reg.VecVirtual, directions []op.Op)
}

func main() {
	flags := flag.NewFlagSet("generate", flag.ExitOnError)
	output := build.NewFlags(flags)
	_ = flags.Parse(os.Args[1:]) // it exits on an error
	asm.ConstraintExpr("!purego")
	for _, width := range []lane{8, 16, 32, 64} {
		emit("avx512", width, &avx512{lane: width})
		emit("avx2", width, &avx2{lane: width})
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

// routine is one function in the making.
type routine struct {
	lane
	shape
	set  instructionSet
	args reg.Register
}

func emit(prefix string, width lane, set instructionSet) {
	begin := func(name string) routine {
		asm.Function(fmt.Sprint(prefix, name, width))
		asm.Attributes(attr.NOSPLIT)
		asm.SignatureExpr("func(args uintptr)")
		return routine{width, set.shape(), set, asm.Load(asm.Param("args"), asm.GP64())}
	}
	begin("Sweep").visit(func(s sweeper) reg.VecVirtual { return s.load(op.Mem{Base: s.field}) }, sweeper.spread)
	begin("Gather").visit(sweeper.currentField, sweeper.postpone)
	begin("Flush").flush()
}

// arg addresses a field of sweepArgs.
func (r routine) arg(name string) op.Mem { return member(r.args, "sweepArgs_"+name) }

func finish() {
	asm.VZEROUPPER()
	asm.RET()
}
