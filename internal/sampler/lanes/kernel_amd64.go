//go:build !purego

package lanes

import "golang.org/x/sys/cpu"

func vectorKernels() (found []kernel) {
	if cpu.X86.HasAVX512F && cpu.X86.HasAVX512BW && cpu.X86.HasAVX512DQ && cpu.X86.HasAVX512VL {
		found = append(found, kernel{"avx512", 8, [...]func(*sweepArgs){avx512Sweep8, avx512Sweep16, avx512Sweep32, avx512Sweep64}})
	}
	if cpu.X86.HasAVX2 {
		found = append(found, kernel{"avx2", 4, [...]func(*sweepArgs){avx2Sweep8, avx2Sweep16, avx2Sweep32, avx2Sweep64}})
	}
	return found
}

//go:noescape
func avx512Sweep8(args *sweepArgs)

//go:noescape
func avx512Sweep16(args *sweepArgs)

//go:noescape
func avx512Sweep32(args *sweepArgs)

//go:noescape
func avx512Sweep64(args *sweepArgs)

//go:noescape
func avx2Sweep8(args *sweepArgs)

//go:noescape
func avx2Sweep16(args *sweepArgs)

//go:noescape
func avx2Sweep32(args *sweepArgs)

//go:noescape
func avx2Sweep64(args *sweepArgs)
