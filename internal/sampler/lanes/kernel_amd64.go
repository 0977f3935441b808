//go:build !purego

package lanes

import "golang.org/x/sys/cpu"

func vectorKernels() (found []kernel) {
	if cpu.X86.HasAVX512F && cpu.X86.HasAVX512BW && cpu.X86.HasAVX512DQ && cpu.X86.HasAVX512VL {
		found = append(found, kernel{"avx512", 8, [...]routines{
			{avx512Sweep8, avx512Gather8, avx512Flush8},
			{avx512Sweep16, avx512Gather16, avx512Flush16},
			{avx512Sweep32, avx512Gather32, avx512Flush32},
			{avx512Sweep64, avx512Gather64, avx512Flush64},
		}})
	}
	if cpu.X86.HasAVX2 {
		found = append(found, kernel{"avx2", 4, [...]routines{
			{avx2Sweep8, avx2Gather8, avx2Flush8},
			{avx2Sweep16, avx2Gather16, avx2Flush16},
			{avx2Sweep32, avx2Gather32, avx2Flush32},
			{avx2Sweep64, avx2Gather64, avx2Flush64},
		}})
	}
	return found
}

// The assembly is in sweep_amd64.s.

func avx512Sweep8(args *sweepArgs)
func avx512Sweep16(args *sweepArgs)
func avx512Sweep32(args *sweepArgs)
func avx512Sweep64(args *sweepArgs)
func avx512Gather8(args *sweepArgs)
func avx512Gather16(args *sweepArgs)
func avx512Gather32(args *sweepArgs)
func avx512Gather64(args *sweepArgs)
func avx512Flush8(args *sweepArgs)
func avx512Flush16(args *sweepArgs)
func avx512Flush32(args *sweepArgs)
func avx512Flush64(args *sweepArgs)
func avx2Sweep8(args *sweepArgs)
func avx2Sweep16(args *sweepArgs)
func avx2Sweep32(args *sweepArgs)
func avx2Sweep64(args *sweepArgs)
func avx2Gather8(args *sweepArgs)
func avx2Gather16(args *sweepArgs)
func avx2Gather32(args *sweepArgs)
func avx2Gather64(args *sweepArgs)
func avx2Flush8(args *sweepArgs)
func avx2Flush16(args *sweepArgs)
func avx2Flush32(args *sweepArgs)
func avx2Flush64(args *sweepArgs)
